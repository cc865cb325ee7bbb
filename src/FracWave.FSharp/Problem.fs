namespace FracWave.FSharp

open System
open FracWave
open FracWave.Temporal

/// Curried functions as delegates, without an allocation for each call.
module internal Delegates =
    let ofTwo (f: 'A -> 'B -> 'Result) : Func<'A, 'B, 'Result> =
        let adapted = OptimizedClosures.FSharpFunc<_, _, _>.Adapt f
        Func<_, _, _>(fun a b -> adapted.Invoke(a, b))

    let ofThree (f: 'A -> 'B -> 'C -> 'Result) : Func<'A, 'B, 'C, 'Result> =
        let adapted = OptimizedClosures.FSharpFunc<_, _, _, _>.Adapt f
        Func<_, _, _, _>(fun a b c -> adapted.Invoke(a, b, c))

/// Conditions on a part of the boundary, with data g p t. The normal points outwards.
[<RequireQualifiedAccess>]
module Boundary =
    /// Dirichlet: u = g.
    let value (g: Point -> float -> float) : BoundaryCondition =
        BoundaryCondition.Value(Delegates.ofTwo g)

    /// Neumann: a∂ₙu = g.
    let flux (g: Point -> float -> float) : BoundaryCondition =
        BoundaryCondition.Flux(Delegates.ofTwo g)

    /// Robin: a∂ₙu + ku = g.
    let robin (k: float) (g: Point -> float -> float) : BoundaryCondition =
        BoundaryCondition.Robin(k, Delegates.ofTwo g)

/// D^γ(u − u0 − t·u1) + Σ w·(k ∗ u′) − ∇·(a∇u + Σ w∇(k ∗ u′)) + cu + g(x, t, u, u′, ∇u) = f.
/// Each `with` function replaces one part, and each `add` function adds a term.
/// The functions given are called from several threads at once.
[<RequireQualifiedAccess>]
module Problem =
    /// Zero data, the operator −Δ and u = 0 on the boundary, for 0 < γ ≤ 2 on (0, T).
    let create (gamma: float) (finalTime: float) : Problem = Problem(gamma, finalTime)

    /// Sets u0.
    let withInitialValue (f: Point -> float) (problem: Problem) : Problem = problem.WithInitialValue f

    /// Sets u1, which an equation has only above γ = 1.
    let withInitialVelocity (f: Point -> float) (problem: Problem) : Problem = problem.WithInitialVelocity f

    /// Sets how u0 enters the space. InitialProjection.L2 suits discontinuous data.
    let withInitialProjection (projection: InitialProjection) (problem: Problem) : Problem =
        problem.WithInitialProjection projection

    /// Sets the source to f p t. It is never called at t = 0, so it may be singular there.
    let withSource (f: Point -> float -> float) (problem: Problem) : Problem = problem.WithSource(Delegates.ofTwo f)

    /// Sets the source to the sum of shape p * profile t, which is quicker to integrate.
    let withSeparableSource (terms: ((Point -> float) * (float -> float)) list) (problem: Problem) : Problem =
        problem.WithSeparableSource [ for shape, profile in terms -> struct (Func<_, _> shape, Func<_, _> profile) ]

    /// Adds f p t to the source that the problem has, such as that of a manufactured solution.
    let addSource (f: Point -> float -> float) (problem: Problem) : Problem = problem.AddSource(Delegates.ofTwo f)

    /// Adds δ(x − point) * profile t to the source. Setting another source leaves it in place.
    let addPointSource (point: Point) (profile: float -> float) (problem: Problem) : Problem =
        problem.AddPointSource(point, profile)

    /// Names the times at which the source or boundary data are not smooth, or start a very short pulse.
    let withBreakpoints (times: float list) (problem: Problem) : Problem = problem.WithBreakpoints times

    /// Sets the positive coefficient a of −∇·(a∇u), outside the regions that have their own.
    let withDiffusivity (a: Point -> float) (problem: Problem) : Problem = problem.WithDiffusivity a

    /// Sets the diffusivity in a named region of the mesh.
    let withDiffusivityIn (region: string) (a: Point -> float) (problem: Problem) : Problem =
        problem.WithDiffusivity(a, region)

    /// Sets the coefficient c of the term cu, outside the regions that have their own.
    let withReaction (c: Point -> float) (problem: Problem) : Problem = problem.WithReaction c

    /// Sets the reaction in a named region of the mesh.
    let withReactionIn (region: string) (c: Point -> float) (problem: Problem) : Problem =
        problem.WithReaction(c, region)

    /// Sets the condition on a named boundary. Where boundaries overlap, the one set last holds; the rest stays u = 0.
    let withBoundary (name: string) (condition: BoundaryCondition) (problem: Problem) : Problem =
        problem.WithBoundary(name, condition)

    /// Sets further Caputo terms c·D^β u on the left side, as pairs (c, β) with 0 < β < γ. The order 1 is c·u′.
    let withDamping (terms: (float * float) list) (problem: Problem) : Problem =
        problem.WithDamping [ for coefficient, order in terms -> struct (coefficient, order) ]

    /// Adds w·(k ∗ u′) to the left side, for a weight w ≥ 0 and a relaxation function k.
    let addDamping (w: Point -> float) (relaxation: Relaxation) (problem: Problem) : Problem =
        problem.AddDamping(w, relaxation)

    /// Adds a damping in a named region of the mesh only.
    let addDampingIn (region: string) (w: Point -> float) (relaxation: Relaxation) (problem: Problem) : Problem =
        problem.AddDamping(w, relaxation, region)

    /// Adds −∇·(w∇(k ∗ u′)) to the left side, for a weight w ≥ 0. Flux conditions are then on the total flux.
    let addViscosity (w: Point -> float) (relaxation: Relaxation) (problem: Problem) : Problem =
        problem.AddViscosity(w, relaxation)

    /// Adds a viscosity in a named region of the mesh only.
    let addViscosityIn (region: string) (w: Point -> float) (relaxation: Relaxation) (problem: Problem) : Problem =
        problem.AddViscosity(w, relaxation, region)

    /// Sets the term g p t s on the left side, where s.Value, s.Velocity and s.Gradient are u, ∂u/∂t and ∇u.
    let withStateTerm (g: Point -> float -> State -> float) (problem: Problem) : Problem =
        problem.WithStateTerm(Delegates.ofThree g)

    /// Sets the term g p t u on the left side. No derivative of it is needed.
    let withNonlinearTerm (g: Point -> float -> float -> float) (problem: Problem) : Problem =
        problem.WithNonlinearTerm(Delegates.ofThree g)

    /// Makes two named boundaries the same, of which one is a translate of the other. Call it once for each direction.
    let withPeriodic (first: string) (second: string) (problem: Problem) : Problem = problem.WithPeriodic(first, second)
