using FracWave.Kernels;
using FracWave.Temporal.Calculus;

namespace FracWave.Temporal;

/// <summary>
/// An interval of time and the functions that belong to it: their p_i′ and q_j vanish outside it, so each p_i is zero
/// before it and constant after it.
/// </summary>
/// <param name="Start">Where it begins.</param>
/// <param name="End">Where it ends.</param>
/// <param name="First">The index of its first function.</param>
/// <param name="Size">The number of its functions.</param>
/// <param name="IsPolynomial">Whether its q_j are polynomials of degree below <paramref name="Size"/>.</param>
public readonly record struct TimeSlab(double Start, double End, int First, int Size, bool IsPolynomial = false)
{
    internal double Length => End - Start;

    /// <inheritdoc/>
    public override string ToString() => Invariant($"[{Start}, {End}] with {Size} functions");

    /// <summary>Writes the integrals from its start of the slab's Legendre functions.</summary>
    internal void LegendreTrials(double time, Span<double> values)
    {
        Legendre.EvaluatePrimitives(Math.Clamp((time - Start) / Length, 0, 1), values);
        Vectors.Scale(Length, values);
    }

    /// <summary>
    /// The ends of the given number of parts, which crowd towards both ends of the slab as extrema of polynomials do.
    /// </summary>
    internal double[] ChebyshevTimes(int parts)
    {
        var times = new double[parts + 1];
        for (int k = 0; k <= parts; k++)
        {
            times[k] = k == parts ? End : Start + Length * (1 - double.CosPi((double)k / parts)) / 2;
        }

        return times;
    }
}
