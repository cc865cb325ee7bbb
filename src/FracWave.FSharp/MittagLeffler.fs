namespace FracWave.FSharp

/// The Mittag-Leffler function, in which the modes of the fractional wave equation are written.
[<RequireQualifiedAccess>]
module MittagLeffler =

    /// <summary>
    /// E_{α,β}(x) = Σ x^k/Γ(αk + β), for 0 &lt; α ≤ 2, β ≥ −1 and real x. The error is about 1e-14: absolute in
    /// general, and relative for large values and in the algebraic tail at large negative x.
    /// </summary>
    /// <example>
    /// D^γ y = −λy with y(0) = 1 and y′(0) = 0 is solved by <c>MittagLeffler.eval gamma 1.0 (-lambda * t ** gamma)</c>.
    /// </example>
    let eval (alpha: float) (beta: float) (x: float) : float =
        FracWave.Numerics.MittagLeffler.Evaluate(alpha, beta, x)
