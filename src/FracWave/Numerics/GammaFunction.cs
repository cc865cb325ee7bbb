namespace FracWave.Numerics;

/// <summary>Γ and its relatives on the whole real line, each to a few units in the last place.</summary>
internal static class GammaFunction
{
    private const double StirlingFrom = 24;
    private const double OverflowsFrom = 172;

    // Below this Γ(x) is 1/x to rounding, and that may overflow.
    private const double Tiny = 1e-100;

    /// <summary>
    /// The Taylor coefficients of (1/Γ(1 + z) − 1)/z, highest first: enough for |z| ≤ 1/2. In mpmath, at 30 digits,
    /// they are <c>taylor(rgamma, 1, 21)[:0:-1]</c>.
    /// </summary>
    private static ReadOnlySpan<double> Taylor =>
        [
            5.100370287454476e-13,
            -3.696805618642206e-12,
            7.782263439905071e-12,
            1.0434267116911005e-10,
            -1.18127457048702e-09,
            5.002007644469223e-09,
            6.116095104481416e-09,
            -2.056338416977607e-07,
            1.133027231981696e-06,
            -1.2504934821426706e-06,
            -2.013485478078824e-05,
            0.0001280502823881162,
            -0.00021524167411495098,
            -0.0011651675918590652,
            0.0072189432466631,
            -0.009621971527876973,
            -0.04219773455554433,
            0.16653861138229148,
            -0.04200263503409524,
            -0.6558780715202539,
            0.5772156649015329,
        ];

    /// <summary>Γ(x); NaN at the poles.</summary>
    public static double Of(double x)
    {
        if (IsPole(x) || double.IsNaN(x))
        {
            return double.NaN;
        }

        return Math.Abs(x) switch
        {
            < Tiny => 1 / x,
            < StirlingFrom => ByRecurrence(x).High,
            < OverflowsFrom - 2 => x > 0 ? ByStirling(x) : -Math.PI / (x * double.SinPi(x)) / ByStirling(-x),
            < 1e300 => Sign(x) * LogMagnitude(x).Exp(),
            _ => double.PositiveInfinity,
        };
    }

    /// <summary>1/Γ(x), which is 0 at the poles.</summary>
    public static double Reciprocal(double x) =>
        IsPole(x) ? 0
        : Math.Abs(x) is < Tiny or > OverflowsFrom - 2 ? Ratio(1, x)
        : 1 / Of(x);

    /// <summary>Γ(a)/Γ(b), also where both overflow. It is 0 if b is a pole, and NaN if a is.</summary>
    public static double Ratio(double a, double b)
    {
        if (IsPole(a) || double.IsNaN(a + b))
        {
            return double.NaN;
        }

        if (IsPole(b))
        {
            return 0;
        }

        if (Math.Abs(a) is > Tiny and < StirlingFrom && Math.Abs(b) is > Tiny and < StirlingFrom)
        {
            return (ByRecurrence(a) / ByRecurrence(b)).High;
        }

        // So far out, Γ(b + d)/Γ(b) is b^d to rounding, or else is out of range.
        double magnitude =
            Math.Max(a, b) > 1e18 ? Math.Pow(Math.Max(a, b), a - b) : (LogMagnitude(a) - LogMagnitude(b)).Exp();
        return Sign(a) * Sign(b) * magnitude;
    }

    /// <summary>∫₀¹ (1 − x)^a x^b dx = Γ(a + 1)Γ(b + 1)/Γ(a + b + 2), for a, b &gt; −1.</summary>
    public static double BetaIntegral(double a, double b)
    {
        DoubleDouble p = DoubleDouble.Sum(a, 1),
            q = DoubleDouble.Sum(b, 1);
        return (LogAt(p) + LogAt(q) - LogAt(p + q)).Exp();

        // The rounding of the argument is undone to first order, with ψ(x) ≈ ln(x + 1/2) − 1/x.
        static DoubleDouble LogAt(DoubleDouble x) =>
            LogMagnitude(x.High) + x.Low * (Math.Log(x.High + 0.5) - 1 / x.High);
    }

    private static bool IsPole(double x) => x <= 0 && x == Math.Floor(x);

    private static double Sign(double x) => x > 0 || double.IsEvenInteger(Math.Floor(x)) ? 1 : -1;

    private static DoubleDouble LogMagnitude(double x)
    {
        if (Math.Abs(x) < Tiny)
        {
            return 0 - ((DoubleDouble)Math.Abs(x)).Log();
        }

        if (Math.Abs(x) < StirlingFrom)
        {
            return (ByRecurrence(x) * Sign(x)).Log();
        }

        if (x < 0)
        {
            return ((DoubleDouble)Math.Abs(Math.PI / (x * double.SinPi(x)))).Log() - LogMagnitude(-x);
        }

        var logRootTwoPi = new DoubleDouble(0.9189385332046728, -3.8782941580672414e-17);
        return DoubleDouble.Sum(x, -0.5) * ((DoubleDouble)x).Log() - x + logRootTwoPi + StirlingSeries(x);
    }

    /// <summary>Steps by Γ(x + 1) = xΓ(x) from the Taylor series about 1.</summary>
    private static DoubleDouble ByRecurrence(double x)
    {
        int nearest = (int)Math.Round(x);
        double z = x - nearest;
        double series = 0;
        foreach (double coefficient in Taylor)
        {
            series = series * z + coefficient;
        }

        DoubleDouble numerator = 1,
            denominator = DoubleDouble.Sum(1, z * series);
        for (int k = 1; k < nearest; k++)
        {
            numerator *= z + k;
        }

        for (int k = nearest; k <= 0; k++)
        {
            denominator *= z + k;
        }

        return numerator / denominator;
    }

    private static double ByStirling(double x)
    {
        const double RootTwoPi = 2.5066282746310007;
        double halfPower = Math.Pow(x, (x - 0.5) / 2);
        return halfPower * Math.Exp(-x) * halfPower * (RootTwoPi * Math.Exp(StirlingSeries(x)));
    }

    /// <summary>ln Γ(x) − (x − 1/2) ln x + x − ln √(2π) (DLMF 5.11.1).</summary>
    private static double StirlingSeries(double x)
    {
        double y = 1 / (x * x);
        return (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y * (1.0 / 1680 - y * (1.0 / 1188))))) / x;
    }
}
