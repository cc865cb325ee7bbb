using FracWave.Kernels;
using FracWave.Temporal.Calculus;

namespace FracWave.Analysis;

/// <summary>
/// Writes several functions of space at a point: their values, then, if there is room, their x, y and z derivatives.
/// </summary>
internal delegate void SpaceFunctions(Point point, Span<double> values);

/// <summary>
/// One side of a difference: a sum of functions of space, each times an amplitude that depends on time.
/// </summary>
internal abstract class Operand
{
    /// <summary>The number of amplitudes.</summary>
    public abstract int Count { get; }

    public abstract void Amplitudes(double time, Span<double> values);

    public abstract void Slopes(double time, Span<double> values);

    /// <summary>A function of space for each column of amplitudes.</summary>
    public abstract SpaceFunctions Combine(Block amplitudes);

    /// <summary>The function of space at each time.</summary>
    public virtual SpaceFunctions At(double[] times) => Combine(Panel.Sample(Amplitudes, Count, times));

    protected static void WriteGradient(Span<double> values, int count, int k, Point gradient) =>
        (values[count + k], values[2 * count + k], values[3 * count + k]) = gradient;
}
