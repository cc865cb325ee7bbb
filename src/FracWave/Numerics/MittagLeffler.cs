using System.Numerics;

namespace FracWave.Numerics;

/// <summary>
/// The Mittag-Leffler function E_{α,β}(x) = Σ x^k/Γ(αk + β), in which the fractional wave equation's modes are
/// written: y0·E_{γ,1}(−λt^γ) + y1·t·E_{γ,2}(−λt^γ).
/// </summary>
public static class MittagLeffler
{
    private const double Negligible = 1e-17;

    // From here on 1/Γ(β) underflows, and with it everything but a growing exponential.
    private const double HugeBeta = 250;

    /// <summary>
    /// E_{α,β}(x), to about 1e-14: absolute in general, and relative for large values and in the algebraic tail at
    /// large negative x. A value too large for a double is +∞. For α = 2 the function oscillates for ever, and
    /// below x = −1e34 its phase √−x is no longer resolved to that accuracy.
    /// </summary>
    /// <param name="alpha">α, with 0 &lt; α ≤ 2.</param>
    /// <param name="beta">β ≥ −1. Values below 1 arise in derivatives: (t^(β−1) E_{α,β}(λt^α))′ has β − 1.</param>
    /// <param name="x">Any real number, or an infinity at which the function has a limit.</param>
    public static double Evaluate(double alpha, double beta, double x)
    {
        Validate(alpha, beta, x);
        double size = Math.Abs(x),
            radius = Math.Pow(size, 1 / alpha);
        if (double.IsInfinity(x) || (x > 0 && radius > 1e300))
        {
            return x > 0 ? double.PositiveInfinity : 0;
        }

        if (alpha == 1 && beta == 1)
        {
            return Math.Exp(x);
        }

        if (beta > HugeBeta)
        {
            return x > 0 && radius > beta ? Residues(alpha, beta, x).Real : 0;
        }

        if (size <= 0.25)
        {
            return PowerSeries(alpha, beta, x);
        }

        // The expansion's least term is about exp(−radius); the other two conditions make its terms fall quickly.
        return radius >= 50 && size >= 4 && size >= 2 * Math.Pow(Math.Abs(beta), alpha)
            ? AsymptoticSeries(alpha, beta, x, radius)
            : MittagLefflerContour.Evaluate(alpha, beta, x);
    }

    /// <summary>
    /// The residue s^(1−β) e^s/α at the root s of s^α = x with 0 ≤ arg s ≤ π, doubled if its conjugate is another.
    /// The real part is what these poles add to the function. The root's modulus is formed in double-double, since
    /// the exponential magnifies its error by its size.
    /// </summary>
    internal static Complex Residues(double alpha, double beta, double x)
    {
        DoubleDouble size = Math.Abs(x);
        double rough = Math.Pow(size.High, 1 / alpha);

        // How far s is turned past the imaginary axis when x < 0, over π.
        double turn = (2 - alpha) / (2 * alpha),
            damping = double.SinPi(turn);

        // Near α = 1 the pair lies at the branch cut, a Stokes line, where it counts half on either side.
        bool atCut = Math.Abs(alpha - 1) < 1e-3;
        if (x < 0 && ((alpha < 1 && !atCut) || rough * damping > 900))
        {
            return 0;
        }

        DoubleDouble logRadius = size.Log() / alpha,
            logPower = DoubleDouble.Sum(1, -beta) * logRadius;
        DoubleDouble radius =
            alpha == 2 ? size.Sqrt() : DoubleDouble.Sum(rough, rough * (logRadius - ((DoubleDouble)rough).Log()).High);
        if (x > 0)
        {
            return (radius + logPower - ((DoubleDouble)alpha).Log()).Exp();
        }

        // Im s = radius − lag. The parts of the phase differ too much in size to be added.
        double lag = 2 * rough * Math.Pow(double.SinPi(turn / 2), 2);
        Complex phase = Unit(radius.High) * Unit(radius.Low) * Unit(Math.PI * (1 - beta) / alpha - lag);
        return (atCut ? 1 : 2) / alpha * (logPower - radius * damping).Exp() * phase;

        static Complex Unit(double angle) => Complex.FromPolarCoordinates(1, angle);
    }

    private static void Validate(double alpha, double beta, double x)
    {
        if (!(alpha > 0 && alpha <= 2))
        {
            throw new ArgumentOutOfRangeException(
                nameof(alpha),
                Invariant($"alpha is {alpha}, but must lie above 0 and be at most 2.")
            );
        }

        if (!(beta >= -1 && double.IsFinite(beta)))
        {
            throw new ArgumentOutOfRangeException(
                nameof(beta),
                Invariant($"beta is {beta}, but must be finite and at least −1; ")
                    + "reach lower values by E(α, β, x) = 1/Γ(β) + x·E(α, α + β, x)."
            );
        }

        if (double.IsNaN(x))
        {
            throw new ArgumentException("x is NaN, but must be a number; check how it was computed.", nameof(x));
        }

        if (double.IsNegativeInfinity(x) && alpha == 2 && beta <= 1)
        {
            throw new ArgumentOutOfRangeException(
                nameof(x),
                Invariant($"x is −∞, but must be finite: with alpha 2 and beta {beta} there is no limit.")
            );
        }
    }

    private static double PowerSeries(double alpha, double beta, double x)
    {
        double sum = 0,
            power = 1;
        for (int k = 0; ; k++, power *= x)
        {
            (double coefficient, double envelope) = ReciprocalGamma((DoubleDouble)alpha * k + beta);
            sum += power * coefficient;
            if (Math.Abs(power) * envelope <= Negligible * Math.Abs(sum))
            {
                return sum;
            }
        }
    }

    /// <summary>The residues − Σ x^−k/Γ(β − αk) over k ≥ 1, cut off at its least term at the latest.</summary>
    private static double AsymptoticSeries(double alpha, double beta, double x, double radius)
    {
        double sum = Residues(alpha, beta, x).Real,
            power = 1 / x;
        for (int k = 1; alpha * k - beta < Math.Min(radius, 100); k++, power /= x)
        {
            (double coefficient, double envelope) = ReciprocalGamma(beta - (DoubleDouble)alpha * k);
            sum -= power * coefficient;
            if (Math.Abs(power) * envelope <= Negligible * Math.Abs(sum))
            {
                break;
            }
        }

        return sum;
    }

    /// <summary>
    /// 1/Γ(z), and its size but for the zeros, which must not end a series. Near a zero the value is proportional to
    /// the distance from it, so z comes unrounded.
    /// </summary>
    private static (double Value, double Envelope) ReciprocalGamma(DoubleDouble z)
    {
        if (z.High >= 0.5)
        {
            double value = GammaFunction.Reciprocal(z.High) * (1 - z.Low * Math.Log(z.High));
            return (value, value);
        }

        double nearest = Math.Round(z.High),
            envelope = GammaFunction.Of(1 - z.High) / Math.PI;
        double sine = Math.Sin(Math.PI * (z - nearest).High);
        return (envelope * (double.IsEvenInteger(nearest) ? sine : -sine), envelope);
    }
}
