using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// A function read once at many times, to find the pulses that fall between the nodes of a panel.
/// </summary>
internal sealed class Scan
{
    /// <summary>The number of times for a user's data. It takes about a millisecond.</summary>
    public const int Fine = 1 << 15;

    /// <summary>The share of a panel that a miss may stand for: the widest gap between its nodes.</summary>
    private const double Gap = 0.05;

    private readonly double[] times;
    private readonly Block values;

    /// <summary>Reads the function at ascending times.</summary>
    public Scan(TimeFunction function, int components, double[] times, CancellationToken cancellation)
    {
        (this.times, values) = (times, new Block(components, times.Length));
        for (int k = 0; k < times.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            function(times[k], values.Column(k));
        }
    }

    /// <summary>The irrational offset keeps them off round times, where users put singularities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] EvenTimes(double start, double end, int count)
    {
        var times = new double[count];
        for (int k = 0; k < count; k++)
        {
            times[k] = start + (k + 1 / Math.E) * (end - start) / count;
        }

        return times;
    }

    /// <summary>Those of some ascending times that lie strictly inside a panel.</summary>
    public static Range Inside(double[] times, Panel panel)
    {
        int first = Array.BinarySearch(times, panel.Start),
            end = Array.BinarySearch(times, panel.End);
        return (first < 0 ? ~first : first + 1)..Math.Max(end, ~end);
    }

    /// <summary>Raises the error of each component to what the panel's worst miss stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compare(Panel panel, double[] errors)
    {
        Range inside = Inside(times, panel);
        Block fitted = panel.ValuesAt(times.AsSpan(inside));
        for (int c = 0; c < errors.Length; c++)
        {
            double worst = 0;
            for (int k = 0; k < fitted.Rows; k++)
            {
                worst = double.MaxNative(worst, Math.Abs(values[c, inside.Start.Value + k] - fitted[k, c]));
            }

            errors[c] = Math.Max(errors[c], Gap * worst);
        }
    }
}
