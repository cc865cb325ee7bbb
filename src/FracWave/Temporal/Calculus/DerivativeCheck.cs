using FracWave.Kernels;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// Catches a derivative that does not belong to its function, which would give wrong numbers in silence.
/// </summary>
internal static class DerivativeCheck
{
    /// <summary>A change may miss by this share of the function's whole variation, or by its rounding.</summary>
    private const double Slack = 1e-6,
        Rounding = 1e-13;

    /// <summary>Uneven, so that no symmetry hides a fault.</summary>
    private static readonly double[] Shares = [0, 0.1234, 0.4321, 0.7654];

    /// <summary>Throws unless each function changes by the integral of its derivative.</summary>
    public static void Require(Curve derivatives, TimeFunction functions, Func<int, string> name)
    {
        double start = derivatives.Start,
            length = derivatives.End - start;
        double[] times = [.. Shares.Select(share => start + share * length), derivatives.End];
        Block values = Panel.Sample(functions, derivatives.Components, times);
        double[] sizes = derivatives.MeanSizes();
        for (int k = 1; k < times.Length; k++)
        {
            Block integrals = derivatives.Products(Curve.Constant(start, times[k]));
            for (int i = 0; i < values.Rows; i++)
            {
                double change = values[i, k] - values[i, 0];
                FracWave.Require.That(
                    Math.Abs(change - integrals[i, 0]) <= Slack * length * sizes[i] + Rounding * Math.Abs(values[i, 0]),
                    "derivative",
                    $"The derivative given for {name(i)} does not belong to it: from t = {start} to "
                        + $"{times[k]:G6} the function changes by {change:G6}, but the derivative integrates to "
                        + $"{integrals[i, 0]:G6}."
                );
            }
        }
    }
}
