namespace FracWave.FSharp

open FracWave
open FracWave.Analysis
open FracWave.Spatial
open FracWave.Temporal

/// Functions of space, for exact solutions.
[<RequireQualifiedAccess>]
module Shape =
    /// A function with its gradient and its Laplacian.
    let create (value: Point -> float) (gradient: Point -> Point) (laplacian: Point -> float) : Shape =
        Shape(value, gradient, laplacian)

    /// ∏ x_k(1 − x_k) over the given number of coordinates.
    let bubble (dimension: int) : Shape = Shape.Bubble dimension

    /// ∏ sin(k_i·π·x_i), with a wave number for each coordinate.
    let sines (waveNumbers: int list) : Shape = Shape.Sines waveNumbers

    /// The one function of `Space.mode lambda`.
    let mode (lambda: float) : Shape = Shape.Mode lambda

/// Functions of time, for exact solutions.
[<RequireQualifiedAccess>]
module Profile =
    /// A function with its derivative.
    let create (v: float -> float) (v': float -> float) : Profile = Profile(v, v')

    /// t^exponent.
    let power (exponent: float) : Profile = Profile.Power exponent

/// Problems with their true solutions. `exact.Problem` is the problem to solve.
[<RequireQualifiedAccess>]
module Exact =
    let private asStructs (terms: (Shape * Profile) list) =
        [ for shape, profile in terms -> struct (shape, profile) ]

    /// u = Σ shape·profile, with the source, initial data and boundary values that make it the solution for −Δ.
    let manufactured (gamma: float) (finalTime: float) (terms: (Shape * Profile) list) : ExactSolution =
        ExactSolution.Manufactured(gamma, finalTime, asStructs terms)

    /// The solution with f = 0 on the unit interval, square or cube, whose u0 and u1 are sums of products of sines.
    /// A mode is its wave numbers, its amplitude in u0 and its amplitude in u1.
    let sineModes (gamma: float) (finalTime: float) (modes: (int list * float * float) list) : ExactSolution =
        ExactSolution.SineModes(gamma, finalTime, [ for k, y0, y1 in modes -> struct (Array.ofList k, y0, y1) ])

    /// The solution of D^γ(y − y0 − t·y1) + λy = 0, for `Space.mode lambda`. For γ ≤ 1, y1 must be 0.
    let mode (gamma: float) (finalTime: float) (lambda: float) (y0: float) (y1: float) : ExactSolution =
        ExactSolution.Mode(gamma, finalTime, lambda, y0, y1)

    /// States that Σ shape·profile solves your problem. Every norm can be measured against it.
    let ofTerms (terms: (Shape * Profile) list) (problem: Problem) : ExactSolution =
        ExactSolution(problem, asStructs terms)

    /// States that u p t solves your problem. The norms l2At, maxAt and maxInTime can be measured against it.
    let ofFunction (u: Point -> float -> float) (problem: Problem) : ExactSolution =
        ExactSolution(problem, Delegates.ofTwo u)

    /// The same with its gradient, for the norms of H¹ too.
    let ofFunctionWithGradient
        (u: Point -> float -> float)
        (gradient: Point -> float -> Point)
        (problem: Problem)
        : ExactSolution =
        ExactSolution(problem, Delegates.ofTwo u, Delegates.ofTwo gradient)

    /// Changes the problem in a way that keeps the solution, such as naming breakpoints.
    let mapProblem (change: Problem -> Problem) (exact: ExactSolution) : ExactSolution =
        exact.WithProblem(change exact.Problem)

    /// u at a time and a point.
    let at (t: float) (point: Point) (exact: ExactSolution) : float = exact.Value(t, point)

    /// Q_M R_h u: the interpolant in time of the Ritz projection in space, as a solution whose errors can be measured.
    let interpolate (space: ISpatialSpace) (recipe: BasisRecipe) (exact: ExactSolution) : Solution =
        exact.Interpolate(space, recipe)

/// Norms of an error e, for `Solution.error` and `Solution.distance`.
[<RequireQualifiedAccess>]
module Norm =
    /// ‖e(t)‖ in L²(Ω).
    let l2At (t: float) : Norm = Norm.L2At t

    /// ‖∇e(t)‖ in L²(Ω). At T, it is the first error of the paper's tables.
    let h1SeminormAt (t: float) : Norm = Norm.H1SeminormAt t

    /// ‖e(t)‖ in H¹(Ω).
    let h1At (t: float) : Norm = Norm.H1At t

    /// ‖e(t)‖ in L∞(Ω).
    let maxAt (t: float) : Norm = Norm.MaxAt t

    /// ‖D^{γ0} ∂e/∂t‖ in L²(Ω × (0, T)), with γ0 = (γ − 1)/2: the second error of the paper's tables.
    let fractionalSeminorm: Norm = Norm.FractionalSeminorm

    /// The norm of H^{1+γ0}(0, T; L²(Ω)): that seminorm, and the L² norms of e and ∂e/∂t, added in squares.
    let fractional: Norm = Norm.Fractional

    /// ‖e‖ in L²(Ω × (0, T)).
    let l2InTime: Norm = Norm.L2InTime

    /// The largest ‖e(t)‖ in L²(Ω) over [0, T].
    let maxInTime: Norm = Norm.MaxInTime
