using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// The kernel by which D^α, −1 &lt; α &lt; 1, sees the past, as a sum of exponentials:
/// τ^{−1−α} / Γ(−α) = −(sin πα / π) ∫₀^∞ x^α·e^{−xτ} dx ≈ Factor·Σ_m Amplitudes[m]²·e^{−Rates[m]·τ}.
/// An exponential separates t from s, and has exact Legendre moments, so intervals that touch or differ vastly in
/// length need no special rule.
/// </summary>
internal sealed class MemoryKernel
{
    /// <summary>
    /// The trapezoidal rule in u, with x = exp(u − e^{−u}) / horizon, is exact to rounding at this step.
    /// </summary>
    private const double Step = 0.22;

    /// <summary>e^{−Negligible} is below rounding.</summary>
    private const double Negligible = 44;

    /// <param name="alpha">The order.</param>
    /// <param name="horizon">The longest τ.</param>
    /// <param name="shortest">The length of the shortest interval that moments will be taken on.</param>
    public MemoryKernel(double alpha, double horizon, double shortest)
    {
        Factor = -double.SinPi(alpha) / Math.PI;
        double first = -Math.Log(Negligible / (1 + alpha)),
            last = Math.Log(horizon / shortest) + Negligible + 4;
        int count = (int)((last - first) / Step) + 1;
        (Rates, Amplitudes) = (new double[count], new double[count]);
        for (int m = 0; m < count; m++)
        {
            double u = first + m * Step,
                logRate = u - Math.Exp(-u) - Math.Log(horizon);
            Rates[m] = Math.Exp(logRate);
            Amplitudes[m] = Math.Sqrt(Step * (1 + Math.Exp(-u))) * Math.Exp((1 + alpha) / 2 * logRate);
        }

        // Faster exponentials see only the common end of two intervals. Their terms fall like x^{α−1}, so the last
        // one takes the sum of that geometric series.
        double halfRate = (1 - alpha) * Step / 2;
        Amplitudes[^1] /= Math.Sqrt(2 * Math.Exp(-halfRate) * Math.Sinh(halfRate));
    }

    public double Factor { get; }

    /// <summary>Ascending.</summary>
    public double[] Rates { get; }

    private double[] Amplitudes { get; }

    /// <summary>
    /// Row m, column n: Amplitudes[m]·∫ e^{−Rates[m]·τ}·ℓ_n dt on an interval. <c>Ahead</c> measures τ from its start,
    /// and <c>Behind</c> back from its end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Block Ahead, Block Behind) Moments(double length, int terms)
    {
        Block ahead = new(Rates.Length, terms),
            behind = new(Rates.Length, terms);
        Span<double> moments = stackalloc double[terms];
        for (int m = 0; m < Rates.Length; m++)
        {
            Legendre.ExponentialMoments(Rates[m] * length, moments);
            for (int n = 0; n < terms; n++)
            {
                ahead[m, n] = Amplitudes[m] * length * moments[n];
                behind[m, n] = Legendre.Parity(n) * ahead[m, n];
            }
        }

        return (ahead, behind);
    }

    /// <summary>
    /// Writes row m of the source times e^{−Rates[m]·τ}, as far as that is not negligible, and counts those rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Fade(Block source, double tau, Block target)
    {
        Span<double> decay = stackalloc double[Rates.Length];
        int count = 0;
        for (; count < Rates.Length && Rates[count] * tau < Negligible; count++)
        {
            decay[count] = Math.Exp(-Rates[count] * tau);
        }

        for (int column = 0; column < source.Columns; column++)
        {
            Span<double> from = source.Column(column),
                to = target.Column(column);
            for (int m = 0; m < count; m++)
            {
                to[m] = decay[m] * from[m];
            }
        }

        return count;
    }

    /// <summary>D^α, a time τ after its end, of a function with the given <c>Behind</c> moments, as a row.</summary>
    public Block Response(Block memory, double tau)
    {
        var weights = new Block(Rates.Length, 1);
        Fade(Block.OfColumn(Amplitudes), tau, weights);
        return Factor * weights.TransposeTimes(memory);
    }
}
