using System.Runtime.CompilerServices;

namespace FracWave.Numerics;

/// <summary>The classical polynomials P_n^(a,b), orthogonal on (−1, 1) with the weight (1 − x)^a (1 + x)^b.</summary>
public static class JacobiPolynomials
{
    /// <summary>Far above any use; the work and the storage grow with the degree.</summary>
    private const int HighestDegree = 100_000;

    /// <summary>Up to this degree the recurrence runs on the stack.</summary>
    private const int SmallDegree = 256;

    /// <summary>P_n^(a,b)(x), for a + b &gt; −2.</summary>
    public static double Value(int n, double a, double b, double x) => Derivative(n, a, b, x, 0);

    /// <summary>
    /// A derivative of P_n^(a,b) at x, by d/dx P_n^(a,b) = (n + a + b + 1)/2·P_{n−1}^(a+1,b+1) (DLMF 18.9.15).
    /// </summary>
    public static double Derivative(int n, double a, double b, double x, int order = 1)
    {
        Require.InRange(n, 0, HighestDegree, nameof(n), "The degree of a Jacobi polynomial");
        Require.InRange(order, 0, HighestDegree, nameof(order), "The order of the derivative");
        Require.That(
            a + b > -2 && double.IsFinite(a + b),
            nameof(a),
            $"The parameters of a Jacobi polynomial are a = {a} and b = {b}, but must be finite, with a + b above −2."
        );
        if (order > n)
        {
            return 0;
        }

        Span<double> values = n <= SmallDegree ? stackalloc double[n - order + 1] : new double[n - order + 1];
        Evaluate(a + order, b + order, x, values);
        double value = values[^1];
        for (int k = 1; k <= order; k++)
        {
            value *= (n + a + b + k) / 2;
        }

        return value;
    }

    /// <summary>Sets values[n] = P_n^(a,b)(x), by the three-term recurrence (DLMF 18.9.1); a + b &gt; −2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Evaluate(double a, double b, double x, Span<double> values)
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
