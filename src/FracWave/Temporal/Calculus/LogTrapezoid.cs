namespace FracWave.Temporal.Calculus;

/// <summary>The trapezoidal rule in ln x, for an integral over all x &gt; 0.</summary>
internal static class LogTrapezoid
{
    /// <summary>
    /// The nodes from one x up to another, with weights for ∫ g(x) dx/x. Where g falls like x^rise towards 0 and like
    /// x^−fall towards infinity, the terms left out are geometric series, whose sums the end nodes take.
    /// </summary>
    public static IEnumerable<(double Node, double Weight)> Rule(
        double from,
        double to,
        double step,
        double rise,
        double fall
    )
    {
        double Series(double rate) => step * Math.Exp(rate * step / 2) / (2 * Math.Sinh(rate * step / 2));
        int last = (int)((Math.Log(to) - Math.Log(from)) / step);
        return Enumerable
            .Range(0, last + 1)
            .Select(k => (from * Math.Exp(k * step), k == 0 ? Series(rise) : k == last ? Series(fall) : step));
    }
}
