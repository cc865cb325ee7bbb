using FracWave.Kernels;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// Γ(Z) / Γ(Z + a) for a matrix Z whose numerical range lies in Re z &gt; 0. Z may be far from diagonalisable, so only
/// its resolvent is used, which is bounded there.
/// </summary>
internal static class MatrixGamma
{
    /// <summary>How far the recurrence moves Z, for Stirling's series to reach rounding.</summary>
    private const int Shift = 24;

    /// <summary>The Bernoulli numbers B_0 to B_13.</summary>
    private static readonly double[] Bernoulli =
    [
        1,
        -1.0 / 2,
        1.0 / 6,
        0,
        -1.0 / 30,
        0,
        1.0 / 42,
        0,
        -1.0 / 30,
        0,
        5.0 / 66,
        0,
        -691.0 / 2730,
        0,
    ];

    /// <param name="resolvent">(c, X) ↦ (Z + c)⁻¹·X.</param>
    /// <param name="size">The order of Z.</param>
    /// <param name="a">Between 0 and 2.</param>
    public static Block Ratio(Func<double, Block, Block> resolvent, int size, double a)
    {
        // With ρ = (1 − a)/2 and w = z − ρ,
        // ln(Γ(z)/Γ(z + a)) ~ −a·ln w − Σ_{n = 3, 5, …} 2·B_n(ρ) / (n(n − 1)·w^{n−1}).
        double rho = (1 - a) / 2;
        Block Inverse(double c, Block x) => resolvent(Shift - rho + c, x);
        Block identity = Block.Identity(size),
            series = new(size, size),
            power = identity;
        for (int n = 3; n < Bernoulli.Length; n += 2)
        {
            power = Inverse(0, Inverse(0, power));
            series.Add(-2 * BernoulliPolynomial(n, rho) / (n * (n - 1)), power);
        }

        Block ratio = identity;
        for (int k = 5; k >= 1; k--)
        {
            ratio = identity + 1.0 / k * (series * ratio);
        }

        ratio = InversePower(Inverse, a >= 1 ? Inverse(0, ratio) : ratio, Math.Min(a, Math.BitDecrement(2)) % 1);
        for (int k = 0; k < Shift; k++)
        {
            ratio.Add(a, resolvent(k, ratio));
        }

        return ratio;
    }

    /// <summary>W^{−a}·X = (sin πa / π) ∫₀^∞ c^{−a}·(W + c)⁻¹·X dc.</summary>
    private static Block InversePower(Func<double, Block, Block> resolvent, Block x, double a)
    {
        // Below the first c the resolvent is W⁻¹ to rounding, and above the last it is 1/c.
        const double Step = 0.25,
            First = 1e-15,
            Last = 1e23;
        if (a == 0)
        {
            return x;
        }

        var sum = new Block(x.Rows, x.Columns);
        foreach ((double c, double weight) in LogTrapezoid.Rule(First, Last, Step, 1 - a, a))
        {
            sum.Add(weight * Math.Pow(c, 1 - a), resolvent(c, x));
        }

        return double.SinPi(a) / Math.PI * sum;
    }

    private static double BernoulliPolynomial(int n, double x)
    {
        double value = 0,
            binomial = 1;
        for (int k = 0; k <= n; k++)
        {
            value = value * x + binomial * Bernoulli[k];
            binomial = binomial * (n - k) / (k + 1);
        }

        return value;
    }
}
