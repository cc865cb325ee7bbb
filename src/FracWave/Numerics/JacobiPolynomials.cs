using System.Runtime.CompilerServices;

namespace FracWave.Numerics;

/// <summary>The classical polynomials P_n^(a,b), orthogonal on (−1, 1) with the weight (1 − x)^a (1 + x)^b.</summary>
internal static class JacobiPolynomials
{
    /// <summary>Sets values[n] = P_n^(a,b)(x), by the three-term recurrence (DLMF 18.9.1); a + b &gt; −2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(double a, double b, double x, Span<double> values)
    {
        if (values.Length > 0)
        {
            values[0] = 1;
        }

        // Written out, since the recurrence divides by zero here when a + b is 0 or −1.
        if (values.Length > 1)
        {
            values[1] = (a - b + (a + b + 2) * x) / 2;
        }

        for (int n = 2; n < values.Length; n++)
        {
            double s = 2 * n + a + b;
            double scale = 1 / (2 * n * (n + a + b) * (s - 2));
            double last = (s - 1) * (s * (s - 2) * x + (a - b) * (a + b)) * scale;
            double beforeLast = 2 * (n + a - 1) * (n + b - 1) * s * scale;
            values[n] = last * values[n - 1] - beforeLast * values[n - 2];
        }
    }
}
