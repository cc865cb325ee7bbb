/// Systems D^{γ_i} y_i = f_i(t, y), with an order for each component. They may be stiff, and need no Jacobian.
[<RequireQualifiedAccess>]
module FracWave.FSharp.Ode

open FracWave
open FracWave.Temporal

/// A system that starts from zero, with orders 0 < γ_i ≤ 2 and the right side f t y, which is never called at t = 0.
let create (orders: float list) (finalTime: float) (f: float -> float[] -> float[]) : OdeProblem =
    OdeProblem(orders, finalTime, Delegates.ofTwo f)

/// Sets y(0).
let withInitialValues (values: float list) (problem: OdeProblem) : OdeProblem = problem.WithInitialValues values

/// Sets y′(0), which must be 0 where γ_i ≤ 1.
let withInitialVelocities (velocities: float list) (problem: OdeProblem) : OdeProblem =
    problem.WithInitialVelocities velocities

/// Names the times at which f is not smooth, or starts a very short pulse.
let withBreakpoints (times: float list) (problem: OdeProblem) : OdeProblem = problem.WithBreakpoints times

/// Solves with a basis, bound to each component's own order. Read `solution.Warnings`, which is empty when all is well.
let solve (recipe: BasisRecipe) (problem: OdeProblem) : OdeSolution = problem.Solve recipe

/// Chooses a piecewise basis that meets a tolerance: on the largest Euclidean norm of the error over [0, T], relative
/// to the largest norm of the solution.
let solveTo (tolerance: float) (problem: OdeProblem) : OdeSolution = problem.SolveTo tolerance

/// `solve`, with progress reports or cancellation.
let solveWith (options: SolverOptions) (recipe: BasisRecipe) (problem: OdeProblem) : OdeSolution =
    problem.Solve(recipe, options)

/// `solveTo`, with progress reports or cancellation.
let solveToWith (options: SolverOptions) (tolerance: float) (problem: OdeProblem) : OdeSolution =
    problem.SolveTo(tolerance, options)

/// y(t).
let at (t: float) (solution: OdeSolution) : float[] = solution.Values t

/// y′(t). No tolerance covers it.
let velocityAt (t: float) (solution: OdeSolution) : float[] = solution.Velocities t

/// After `solveTo`, the estimate of the relative error.
let errorEstimate (solution: OdeSolution) : float option =
    Option.ofNullable solution.ErrorEstimate
