using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Temporal.Calculus;

namespace FracWave.Temporal.Memory;

/// <summary>
/// Amplitude²·e^{−Rate·τ}. An infinite rate stands for the product of the end values of two slabs that touch.
/// </summary>
internal readonly record struct Exponential(double Rate, double Amplitude);

/// <summary>
/// A kernel as a sum of exponentials, k(τ) ≈ Factor·Σ_m Amplitudes[m]²·e^{−Rates[m]·τ}. An exponential separates t from
/// s, and has exact Legendre moments, so intervals that touch or differ vastly in length need no special rule: the
/// block between two slabs is Factor·Aheadᵀ·Fade(Behind, gap).
/// </summary>
internal sealed class MemoryKernel
{
    /// <summary>e^{−Negligible} is below rounding.</summary>
    public const double Negligible = 40;

    private readonly double[] amplitudes;

    public MemoryKernel(double factor, IEnumerable<Exponential> terms)
    {
        Exponential[] sorted = [.. terms.OrderBy(term => term.Rate)];
        Factor = factor;
        Rates = Array.ConvertAll(sorted, term => term.Rate);
        amplitudes = Array.ConvertAll(sorted, term => term.Amplitude);
    }

    public double Factor { get; }

    /// <summary>Ascending.</summary>
    public double[] Rates { get; }

    /// <summary>This kernel times e^{−rate·τ}.</summary>
    public MemoryKernel Faster(double rate) =>
        new(Factor, Rates.Select((own, m) => new Exponential(own + rate, amplitudes[m])));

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
            bool isJump = double.IsPositiveInfinity(Rates[m]);
            if (isJump)
            {
                Legendre.Evaluate(0, moments);
            }
            else
            {
                Legendre.ExponentialMoments(Rates[m] * length, moments);
            }

            for (int n = 0; n < terms; n++)
            {
                ahead[m, n] = amplitudes[m] * ((isJump ? 1 : length) * moments[n]);
                behind[m, n] = Legendre.Parity(n) * ahead[m, n];
            }
        }

        return (ahead, behind);
    }

    /// <summary>The number of rates, from the slowest, of which anything is left after a time τ.</summary>
    public int Alive(double tau)
    {
        int found = Array.BinarySearch(Rates, Negligible / tau);
        return tau == 0 ? Rates.Length : Math.Max(found, ~found);
    }

    /// <summary>
    /// Writes row m of the source times e^{−Rates[m]·τ}, for the rates that are then alive, and counts those.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Fade(Block source, double tau, Block target)
    {
        var decay = new double[Alive(tau)];
        for (int m = 0; m < decay.Length; m++)
        {
            decay[m] = tau == 0 ? 1 : Math.Exp(-Rates[m] * tau);
        }

        source.RowRange(0, decay.Length).ScaleRows(decay, target);
        return decay.Length;
    }

    /// <summary>k ∗ v, a time τ after the end of a function v with the given <c>Behind</c> moments, as a row.</summary>
    public Block Response(Block memory, double tau)
    {
        var weights = new Block(Rates.Length, 1);
        Fade(Block.OfColumn(amplitudes), tau, weights);
        return Factor * weights.TransposeTimes(memory);
    }

    /// <summary>The coefficients of each k ∗ ℓ_n on one slab, for a sum that holds down to τ = 0.</summary>
    public Block Convolution(double length, int terms) =>
        Factor
        * Legendre.ConvolutionMatrix(Moments(length, 2 * terms).Ahead.TransposeTimes(Block.OfColumn(amplitudes)));
}
