/// Reading, measuring and exporting a solution U.
[<RequireQualifiedAccess>]
module FracWave.FSharp.Solution

open FracWave
open FracWave.Adaptivity
open FracWave.Analysis
open FracWave.Export
open MathNet.Numerics.LinearAlgebra

/// U at a time and a point.
let at (t: float) (point: Point) (solution: Solution) : float = solution.Value(t, point)

/// ∂U/∂t at a time and a point.
let velocityAt (t: float) (point: Point) (solution: Solution) : float = solution.Velocity(t, point)

/// ∇U at a time and a point.
let gradientAt (t: float) (point: Point) (solution: Solution) : Point = solution.Gradient(t, point)

/// U(·, t) as a function, which is quicker to read at many points.
let snapshot (t: float) (solution: Solution) : (Point -> float) =
    FuncConvert.FromFunc(solution.Snapshot t)

/// The coefficients of U(·, t) in the functions of the space.
let coefficients (t: float) (solution: Solution) : Vector<float> = solution.Coefficients t

/// The mesh of a solution in a Lagrange space, such as the last of `Solver.solveAdaptive`.
let mesh (solution: Solution) : Meshes.Mesh option = Option.ofObj (solution.Mesh())

/// An estimate of the error of the space: the largest L²(Ω) error over [0, T], relative to the largest norm of the
/// solution. It solves again in a richer space, so it sees dispersion, and costs several solves.
let spatialError (solution: Solution) : float = solution.SpatialError()

/// The estimate of the relative error: in time after `Solver.solveTo`, and in all after `Solver.solveAdaptive`.
let errorEstimate (solution: Solution) : float option =
    Option.ofNullable solution.ErrorEstimate

/// The norm of u − U.
let error (norm: Norm) (exact: ExactSolution) (solution: Solution) : float = norm.Error(solution, exact)

/// The norm of the difference from another solution on the same domain, such as a finer one.
let distance (norm: Norm) (other: Solution) (solution: Solution) : float = norm.Distance(solution, other)

/// Writes a ParaView series: the .pvd file named, and a binary .vtu file for each time, with `u` and `velocity`.
let saveVtk (path: string) (times: float list) (solution: Solution) : unit = solution.SaveVtk(path, times)

/// ∫ f p u over the domain, where u is U(p, t). The function is called from several threads at once.
let integrate (t: float) (f: Point -> float -> float) (solution: Solution) : float =
    solution.Integrate(t, Delegates.ofTwo f)

/// ∫ f p u gradient over the domain, where u and gradient are those of U at p and t.
let integrateWithGradient (t: float) (f: Point -> float -> Point -> float) (solution: Solution) : float =
    solution.IntegrateWithGradient(t, Delegates.ofThree f)

/// ∫ U(·, t) over the domain.
let integral (t: float) (solution: Solution) : float = integrate t (fun _ u -> u) solution

/// ½∫ (∂U/∂t)² at a time.
let kineticEnergy (t: float) (solution: Solution) : float = solution.KineticEnergy t

/// ½∫ (a|∇U|² + cU²) at a time, and ½∫ kU² over Robin boundaries. A nonlinear term is not counted.
let potentialEnergy (t: float) (solution: Solution) : float = solution.PotentialEnergy t

/// The potential energy and, for γ > 1, the kinetic energy. What the memory holds is not counted.
let energy (t: float) (solution: Solution) : float = solution.Energy t
