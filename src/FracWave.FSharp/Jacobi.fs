/// The Jacobi polynomials P_n^(a,b), orthogonal on (−1, 1) with the weight (1 − x)^a (1 + x)^b.
[<RequireQualifiedAccess>]
module FracWave.FSharp.Jacobi

open FracWave.Numerics

/// P_n^(a,b)(x), for a + b > −2. With a = b = 0 it is Legendre's polynomial.
let eval (n: int) (a: float) (b: float) (x: float) : float = JacobiPolynomials.Value(n, a, b, x)

/// The derivative of P_n^(a,b) at x.
let derivative (n: int) (a: float) (b: float) (x: float) : float =
    JacobiPolynomials.Derivative(n, a, b, x)

/// The k-th derivative of P_n^(a,b) at x.
let nthDerivative (k: int) (n: int) (a: float) (b: float) (x: float) : float =
    JacobiPolynomials.Derivative(n, a, b, x, k)
