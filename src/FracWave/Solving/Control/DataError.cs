using FracWave.Solving.Data;
using FracWave.Solving.Equations;
using FracWave.Solving.Slabs;

namespace FracWave.Solving.Control;

/// <summary>
/// The error from the part of the data that a slab's test functions do not see, such as a burst of high frequency. No
/// property of the discrete solution shows it, and it is known before the slab is solved.
/// </summary>
internal static class DataError
{
    /// <summary>A bound on the norm of that error.</summary>
    /// <param name="equation">The equation.</param>
    /// <param name="slab">A polynomial slab.</param>
    /// <param name="liftMiss">What its trial functions miss of the boundary values, as at a step.</param>
    /// <param name="scale">The norm of the solution.</param>
    public static double Of(Equation equation, Slab slab, double liftMiss, double scale) =>
        equation.Signals.Value.Sum(signal =>
            Response(equation, signal, slab, [.. signal.Unseen(slab.Start, slab.End, slab.Size)])
        )
        + equation.BoundaryReach * Math.Max(0, liftMiss - ErrorEstimate.Rounding * scale)
        + scale * UnsampledShare(equation, slab);

    /// <summary>
    /// What is unseen is orthogonal to polynomials of degree m, so it holds no frequency much below 2m/length, and only
    /// modes of at least that frequency ω respond. They do so by at most ω^{1−γ} to an impulse, and by at most
    /// ω^{−γ}/sin(γπ/2) to a lasting force, which is the peak of their resonance.
    /// </summary>
    /// <param name="equation">The equation.</param>
    /// <param name="signal">The datum.</param>
    /// <param name="slab">The slab.</param>
    /// <param name="unseen">The width and size of the unseen part, on consecutive intervals.</param>
    public static double Response(Equation equation, Signal signal, Slab slab, (double Width, double Size)[] unseen)
    {
        (double order, double largest) = (signal.Order, unseen.Max(part => part.Size));
        if (order == 0)
        {
            return equation.BoundaryReach * largest;
        }

        double slowest = order == equation.Order ? Math.Pow(equation.LeastStiffness, 1 / order) : 0,
            frequency = Math.Max(2 * slab.Size / slab.Length, slowest),
            resonance = equation.Order > 1 ? 1 / Math.Max(double.SinPi(equation.Order / 2), double.Epsilon) : 1;
        double impulses = unseen.Sum(part => part.Size * Math.Pow(part.Width, Math.Min(order, 1)));
        return largest == 0
            ? 0
            : Math.Min(
                impulses * Math.Pow(frequency, Math.Min(0, 1 - order)),
                resonance * largest * Math.Pow(frequency, -order)
            );
    }

    /// <summary>
    /// The share of the nonlinear term's history that the slab's rule cannot follow. The rule's own estimate
    /// would miss a pulse between its nodes.
    /// </summary>
    private static double UnsampledShare(Equation equation, Slab slab) =>
        equation.NonlinearHistories is { } histories
            ? histories.Unseen(slab.Start, slab.End, slab.Rule.Times.Length).Sum(part => part.Width * part.Size)
                / equation.FinalTime
                / histories.MeanSize
            : 0;
}
