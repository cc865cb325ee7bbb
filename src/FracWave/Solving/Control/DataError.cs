using FracWave.Solving.Data;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Calculus;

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
    /// A bound on the relative error from the data's own fits, which no slab reduces. It warns of each datum that
    /// causes more than is quiet.
    /// </summary>
    public static double OfFits(Equation equation, Trajectory path, double quiet)
    {
        double slowest = Math.Max(1 / equation.FinalTime, Math.Pow(equation.SlowestStiffness, 1 / equation.Order)),
            total = 0;
        foreach (Signal signal in equation.Signals.Value.Concat(Spikes(equation)).Where(datum => datum.IsPoorlyFitted))
        {
            (double Width, double Size)[] misfits = signal.Misfits(0, equation.FinalTime);
            double error = Response(equation, signal.Order, slowest, misfits) / path.LargestNorm();
            if (equation.IsUnstable)
            {
                // Growth magnifies the misfit as it does the datum.
                error += misfits.Sum(part => part.Width * part.Size) / equation.FinalTime / signal.MeanSize;
            }

            Verdicts.Misfit(equation.Context, signal.Name, error, quiet);
            total += error;
        }

        return total;
    }

    /// <summary>
    /// The norm of the error that no shorter slab removes: from those fits, and from the rounding of the times at which
    /// steep boundary values are read.
    /// </summary>
    public static double Noise(Equation equation, Slab slab) =>
        equation.Signals.Value.Sum(signal =>
            (signal.IsPoorlyFitted ? Response(equation, signal, slab, signal.Misfits(slab.Start, slab.End)) : 0)
            + (signal.Order == 0 ? equation.BoundaryReach * signal.Jitter(slab.Start, slab.End) : 0)
        );

    /// <summary>
    /// What is unseen is orthogonal to polynomials of degree m, so it holds no frequency much below 2m/length.
    /// </summary>
    /// <param name="equation">The equation.</param>
    /// <param name="signal">The datum.</param>
    /// <param name="slab">The slab.</param>
    /// <param name="unseen">The width and size of the unseen part, on consecutive intervals.</param>
    public static double Response(Equation equation, Signal signal, Slab slab, (double Width, double Size)[] unseen)
    {
        double slowest = signal.Order == equation.Order ? Math.Pow(equation.LeastStiffness, 1 / signal.Order) : 0;
        return Response(equation, signal.Order, Math.Max(2 * slab.Size / slab.Length, slowest), unseen);
    }

    /// <summary>
    /// Modes of at least the frequency ω respond by at most ω^{1−γ} to an impulse, and by at most ω^{−γ}/sin(γπ/2) to a
    /// lasting force, which is the peak of their resonance.
    /// </summary>
    private static double Response(
        Equation equation,
        double order,
        double frequency,
        (double Width, double Size)[] parts
    )
    {
        double largest = parts.Max(part => part.Size);
        if (order == 0)
        {
            return equation.BoundaryReach * largest;
        }

        double resonance = equation.Order > 1 ? 1 / Math.Max(double.SinPi(equation.Order / 2), double.Epsilon) : 1;
        double impulses = parts.Sum(part => part.Size * Math.Pow(part.Width, Math.Min(order, 1)));
        return largest == 0
            ? 0
            : Math.Min(
                impulses * Math.Pow(frequency, Math.Min(0, 1 - order)),
                resonance * largest * Math.Pow(frequency, -order)
            );
    }

    /// <summary>
    /// The nonlinear term as a source. A slab reads the term itself and not its fit, so only what lies
    /// within an instant of a singularity is lost.
    /// </summary>
    private static IEnumerable<Signal> Spikes(Equation equation)
    {
        if (equation.NonlinearHistories is not { IsPoorlyFitted: true } histories)
        {
            return [];
        }

        // Its values are those at points, where a signal's are norms over the domain.
        double toNorm = Math.Sqrt(equation.Model.Pencil.MassDiagonal.Sum()) / equation.Unit;
        Curve curve = new([
            .. histories.Curve.Panels.Select(panel =>
                panel with { Misfit = panel.Length < Signal.Instant * panel.Start ? toNorm * panel.Misfit : 0 }
            ),
        ]);
        return [new Signal(curve, equation.LeastOrder, histories.Name)];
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
