namespace FracWave.FSharp

open System.Threading
open FracWave
open FracWave.Adaptivity
open FracWave.Meshes
open FracWave.Spatial
open FracWave.Temporal

/// Settings of a solve. They change its result by no more than rounding, or than its tolerance.
[<RequireQualifiedAccess>]
module SolverOptions =
    /// F# cannot copy a C# record with changes, so every property is named here.
    let private make route cancellation progress reuse (rest: SolverOptions) =
        SolverOptions(
            Route = route,
            Cancellation = cancellation,
            Progress = progress,
            ReuseMatrices = reuse,
            SkipsChecks = rest.SkipsChecks
        )

    /// The automatic route, with no cancellation and no progress reports.
    let defaults: SolverOptions = SolverOptions()

    /// Forces SolverRoute.Direct or SolverRoute.Projected.
    let withRoute (route: SolverRoute) (options: SolverOptions) : SolverOptions =
        make route options.Cancellation options.Progress options.ReuseMatrices options

    /// Lets the token stop the solve, with an OperationCanceledException.
    let withCancellation (token: CancellationToken) (options: SolverOptions) : SolverOptions =
        make options.Route token options.Progress options.ReuseMatrices options

    /// Calls the function, on the solving thread, as the work advances.
    let withProgress (report: SolveProgress -> unit) (options: SolverOptions) : SolverOptions =
        make options.Route options.Cancellation (System.Action<_> report) options.ReuseMatrices options

    /// Promises that the diffusivity and reaction are pure functions, so that a space may keep their matrices.
    let reusingMatrices (options: SolverOptions) : SolverOptions =
        make options.Route options.Cancellation options.Progress true options

/// Solves problems. Any number of solves may run at once, on the same space too.
[<RequireQualifiedAccess>]
module Solver =
    /// Solves with a given temporal basis. Read `solution.Warnings`, which is empty when all is well.
    let solve (space: ISpatialSpace) (recipe: BasisRecipe) (problem: Problem) : Solution = problem.Solve(space, recipe)

    /// Chooses a piecewise basis that meets a tolerance on the temporal error: the largest L²(Ω) error over [0, T],
    /// relative to the largest norm of the solution. The error of the space is not covered.
    let solveTo (tolerance: float) (space: ISpatialSpace) (problem: Problem) : Solution =
        problem.SolveTo(space, tolerance)

    /// Refines the mesh locally, with P_m, until space and time together meet the tolerance, in the norm of `solveTo`.
    /// If memory or rounding sets a limit first, the solution warns and gives what was reached.
    let solveAdaptive (tolerance: float) (m: int) (mesh: Mesh) (problem: Problem) : Solution =
        problem.SolveAdaptive(mesh, m, tolerance)

    /// `solve`, with options.
    let solveWith (options: SolverOptions) (space: ISpatialSpace) (recipe: BasisRecipe) (problem: Problem) : Solution =
        problem.Solve(space, recipe, options)

    /// `solveTo`, with options.
    let solveToWith (options: SolverOptions) (tolerance: float) (space: ISpatialSpace) (problem: Problem) : Solution =
        problem.SolveTo(space, tolerance, options)

    /// `solveAdaptive`, with options.
    let solveAdaptiveWith
        (options: SolverOptions)
        (tolerance: float)
        (m: int)
        (mesh: Mesh)
        (problem: Problem)
        : Solution =
        problem.SolveAdaptive(mesh, m, tolerance, options)

    /// `solveAdaptiveWith`, which also stops, with a warning, before the space has more than so many functions.
    let solveAdaptiveUpTo
        (mostFunctions: int)
        (options: SolverOptions)
        (tolerance: float)
        (m: int)
        (mesh: Mesh)
        (problem: Problem)
        : Solution =
        problem.SolveAdaptive(mesh, m, tolerance, options, mostFunctions)
