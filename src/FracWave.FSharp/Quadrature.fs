namespace FracWave.FSharp

open FracWave
open FracWave.Quadrature

/// Quadrature rules on (0, 1) and on the unit simplex, and integration with them.
[<RequireQualifiedAccess>]
module Quadrature =

    /// The n-point Gauss–Legendre rule for ∫₀¹ f(x) dx, of degree 2n − 1.
    let gaussLegendre (n: int) : IQuadrature = QuadratureRule.GaussLegendre n

    /// The n-point Gauss–Jacobi rule for ∫₀¹ (1 − x)^a x^b f(x) dx, of degree 2n − 1. Both exponents must exceed −1.
    let gaussJacobi (n: int) (a: float) (b: float) : IQuadrature = QuadratureRule.GaussJacobi(n, a, b)

    /// The n-point tanh-sinh rule for ∫₀¹ f(x) dx, where f may be singular at the ends. With 64 nodes it integrates
    /// x^−0.4, ln x and √(1 − x) to rounding. Put a point where f is unbounded at 0: doubles are too sparse near 1.
    let tanhSinh (n: int) : IQuadrature = QuadratureRule.TanhSinh n

    /// A rule of at least this degree on the unit interval (dimension 1), triangle (2) or tetrahedron (3),
    /// with positive weights and interior nodes.
    let simplex (dimension: int) (degree: int) : IQuadrature =
        QuadratureRule.Simplex(dimension, degree)

    /// ∫ w(p) f(p) dp over the rule's unit simplex, where w is its weight function. On (0, 1), read p.X.
    let integrate (f: Point -> float) (rule: IQuadrature) : float = QuadratureRule.Integrate(rule, f)

    /// ∫ w((t − a)/(b − a)) f(t) dt from a to b, by a rule on (0, 1) with the weight function w.
    let integrateOn (a: float) (b: float) (f: float -> float) (rule: IQuadrature) : float =
        QuadratureRule.Integrate(rule, a, b, f)
