using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Quadrature;

/// <summary>Takahasi and Mori's tanh-sinh rule: the midpoint rule in s, for x = 1/(1 + exp(−π sinh s)).</summary>
internal static class DoubleExponential
{
    // Nodes come within exp(−depth) of an end. Doubles resolve 0 far better than 1, and x² should not underflow.
    private const double DeepestAtZero = 345;
    private const double DeepestAtOne = 37;

    /// <summary>The n-point rule on (0, 1).</summary>
    public static LineRule Rule(int n)
    {
        LineRule.RequireCount(n);

        // A step h errs by about exp(−7/h). The cut ends should cost no more, even for x^(−1/2).
        double step = 1,
            start = 0;
        for (int iteration = 0; iteration < 20; iteration++)
        {
            start = -Math.Asinh(Math.Min(14 / step, DeepestAtZero) / Math.PI);
            step = (Math.Asinh(Math.Min(7 / step, DeepestAtOne) / Math.PI) - start) / n;
        }

        double[] points = new double[n],
            weights = new double[n];
        DoubleDouble total = 0;
        for (int k = 0; k < n; k++)
        {
            double s = Math.FusedMultiplyAdd(k + 0.5, step, start);
            double odds = Math.Exp(-Math.PI * Math.Abs(Math.Sinh(s))),
                toEnd = odds / (1 + odds);
            points[k] = s < 0 ? toEnd : Math.Min(1 - toEnd, Math.BitDecrement(1));
            weights[k] = Math.Cosh(s) * toEnd * (1 - toEnd);
            total += weights[k];
        }

        Vectors.Scale(1 / total.High, weights);
        return new LineRule(points, weights, MeasureDegree(points, weights));
    }

    /// <summary>No degree is exact: this is the last up to which Legendre polynomials err by rounding.</summary>
    private static int MeasureDegree(double[] points, double[] weights)
    {
        double[] values = new double[points.Length],
            integrals = new double[points.Length];
        for (int k = 0; k < points.Length; k++)
        {
            JacobiPolynomials.Evaluate(0, 0, 2 * points[k] - 1, values);
            Vectors.AddScaled(weights[k], values, integrals);
        }

        return integrals.Skip(1).TakeWhile(integral => Math.Abs(integral) < 4e-15).Count();
    }
}
