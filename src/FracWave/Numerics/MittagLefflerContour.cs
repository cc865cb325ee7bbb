using System.Numerics;
using System.Runtime.CompilerServices;

namespace FracWave.Numerics;

/// <summary>
/// E_{α,β}(x) as the inverse Laplace transform (1/2πi) ∫ e^s s^(α−β)/(s^α − x) ds, by the trapezoidal rule on a
/// parabola, which is the line Re w = const for w = √s. What a pole costs that rule is known exactly (Trefethen and
/// Weideman, SIAM Review 56, 2014) and is put back, so the contour need not avoid the poles.
/// </summary>
internal static class MittagLefflerContour
{
    // The branch point at 0 costs about exp(−2π·abscissa/Step), and the cut ends exp(−Reach²).
    private const double Step = 3.0 / 16;
    private const double LeastAbscissa = 1.25;
    private const double Reach = 6.8;

    /// <summary>The function at a finite x ≠ 0.</summary>
    public static double Evaluate(double alpha, double beta, double x)
    {
        // Near the saddle of e^s s^−β the terms do not cancel. A multiple of 1/8 has an exact square.
        double abscissa = Math.Max(LeastAbscissa, Math.Round(8 * Math.Sqrt(Math.Abs(beta))) / 8);
        Complex pole =
            x < 0 && alpha <= 1
                ? 0
                : Complex.FromPolarCoordinates(Math.Pow(Math.Abs(x), 0.5 / alpha), x > 0 ? 0 : Math.PI / (2 * alpha));

        // The rule's error is an integral along this line. A pole left of it is part of the branch point's share.
        double errorLine = Math.Sqrt(Math.Pow(Math.PI / (2 * Step), 2) + Math.Max(beta, 1)) - Math.PI / (2 * Step);
        if (pole.Real <= errorLine)
        {
            return Trapezoid(alpha, beta, x, abscissa, 0.5);
        }

        // Of the two symmetric grids, take the one whose nodes stay a quarter step from the pole.
        double steps = pole.Imaginary / Step,
            offset = Math.Abs(steps - Math.Round(steps)) < 0.25 ? 0.5 : 0;
        Complex residues = MittagLeffler.Residues(alpha, beta, x);
        Complex aliasing = Complex.Exp(2 * Math.PI / Step * (new Complex(abscissa, offset * Step) - pole));
        double poles = x > 0 ? residues.Real / (1 - aliasing.Real) : (residues / (1 - aliasing)).Real;
        return Trapezoid(alpha, beta, x, abscissa, offset) + poles;
    }

    /// <summary>The rule for (1/π) ∫ e^s w^(1−2β) s^α/(s^α − x) dv, where w = abscissa + iv and s = w².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Trapezoid(double alpha, double beta, double x, double abscissa, double offset)
    {
        double logAbscissa = Math.Log(abscissa),
            sum = 0;
        for (double v = offset * Step; v < Reach; v += Step)
        {
            // ln(w/abscissa) = stretch + i·angle, with the rounding of 1 + slope² undone: β magnifies it.
            double slope = v / abscissa,
                square = 1 + slope * slope;
            double stretch = (Math.Log(square) + (slope * slope - (square - 1)) / square) / 2,
                angle = Math.Atan(slope);
            Complex kernel = Complex.FromPolarCoordinates(
                Math.Exp((1 - 2 * beta) * stretch - v * v),
                (1 - 2 * beta) * angle + 2 * abscissa * v
            );

            // s^α − 1 is formed without cancellation, which matters for tiny α and x near 1.
            double halfLog = alpha * (logAbscissa + stretch),
                root = Math.Exp(halfLog),
                modulus = root * root;
            double modulusLessOne = x > 0 ? 2 * root * Math.Sinh(halfLog) : modulus - 1;
            (double sin, double cos) = Math.SinCos(alpha * angle);
            var powerLessOne = new Complex(modulusLessOne - 2 * modulus * sin * sin, 2 * modulus * sin * cos);
            sum += (v == 0 ? 1 : 2) * (kernel * (powerLessOne + 1) / (powerLessOne + (1 - x))).Real;
        }

        double halfPower = Math.Pow(abscissa, -beta);
        return Step / Math.PI * abscissa * sum * Math.Exp(abscissa * abscissa) * halfPower * halfPower;
    }
}
