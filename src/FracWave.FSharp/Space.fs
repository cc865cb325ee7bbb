/// Spatial spaces.
[<RequireQualifiedAccess>]
module FracWave.FSharp.Space

open FracWave.Meshes
open FracWave.Quadrature
open FracWave.Spatial

/// Continuous piecewise polynomials P_m: m up to 8 on intervals and triangles, and 6 on tetrahedra.
let lagrange (m: int) (mesh: Mesh) : ISpatialSpace = SpatialSpace.Lagrange(mesh, m)

/// The same, with matrices and loads integrated by the given rule.
let lagrangeWith (rule: IQuadrature) (m: int) (mesh: Mesh) : ISpatialSpace = SpatialSpace.Lagrange(mesh, m, rule)

/// One unknown: the scalar equation, with −Δ replaced by λ. Data and solution are read at the origin.
let mode (lambda: float) : ISpatialSpace = SpatialSpace.Mode lambda

/// Products of sin(kπx/L), k = 1 … modes, on the box with the given side lengths, such as [ 1.0; 1.0 ].
let sine (lengths: float list) (modes: int) : ISpatialSpace = SpatialSpace.Sine(lengths, modes)
