using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Quadrature;

/// <summary>
/// Gauss rules on (0, 1). The eigenvalues of the Jacobi matrix (Golub and Welsch) locate every node, whatever the
/// exponents, but only to an absolute 1e-16. Newton's method in double-double then gives nodes and weights their
/// full relative precision.
/// </summary>
internal static class Gauss
{
    // Beyond this the integral of the weight can underflow.
    private const double LargestExponent = 500;

    private static readonly ConcurrentDictionary<int, LineRule> LegendreRules = new();

    /// <summary>The n-point rule for ∫₀¹ f(x) dx.</summary>
    public static LineRule Legendre(int n) => LegendreRules.GetOrAdd(n, static n => Create(n, 0, 0));

    /// <summary>The n-point rule for ∫₀¹ (1 − x)^a x^b f(x) dx.</summary>
    public static LineRule Jacobi(int n, double a, double b) => a == 0 && b == 0 ? Legendre(n) : Create(n, a, b);

    private static LineRule Create(int n, double a, double b)
    {
        LineRule.RequireCount(n);
        RequireExponent(a, nameof(a));
        RequireExponent(b, nameof(b));
        Step[] steps = Recurrence(n, a, b);
        double[] points = new double[n],
            weights = new double[n];
        for (int k = 0; k < n; k++)
        {
            (points[k], weights[k]) = (steps[k].Centre.High, steps[k].Coupling.High);
        }

        Tridiagonal.Diagonalise(points, weights, new Block(0, n));
        Array.Sort(points);
        double total = GammaFunction.BetaIntegral(a, b);
        for (int k = 0; k < (a == b ? (n + 1) / 2 : n); k++)
        {
            (DoubleDouble node, double share) = Refine(steps, points[k]);
            if (a == b)
            {
                (points[n - 1 - k], weights[n - 1 - k]) = ((1 - node).High, total * share);
            }

            (points[k], weights[k]) = (node.High, total * share);
        }

        points[^1] = Math.Min(points[^1], Math.BitDecrement(1));
        return new LineRule(points, weights, 2 * n - 1, a, b);
    }

    private static void RequireExponent(double exponent, string name)
    {
        if (!(exponent > -1 && exponent <= LargestExponent))
        {
            throw new ArgumentOutOfRangeException(
                name,
                Invariant($"The exponent {name} is {exponent}, but must be above −1 and at most {LargestExponent}; ")
                    + "from −1 down, the weight (1 − x)^a x^b has no integral."
            );
        }
    }

    /// <summary>From the weight's chain sequence ζ: centres ζ₂ₖ + ζ₂ₖ₊₁, couplings √(ζ₂ₖ₊₁ζ₂ₖ₊₂).</summary>
    private static Step[] Recurrence(int n, double a, double b)
    {
        var steps = new Step[n];
        DoubleDouble even = 0;
        for (int k = 0; k < n; k++)
        {
            DoubleDouble nextA = DoubleDouble.Sum(a, k + 1),
                nextB = DoubleDouble.Sum(b, k + 1),
                s = nextA + nextB;

            // At k = 0 the second factor is 1, though it reads 0/0 when a + b = −1.
            DoubleDouble odd = nextB / s * (k == 0 ? 1 : (s - (k + 1)) / (s - 1));
            DoubleDouble centre = even + odd;
            even = nextA * (k + 1) / (s * (s + 1));
            DoubleDouble coupling = (odd * even).Sqrt();
            steps[k] = new Step(centre, coupling, 1 / coupling);
        }

        return steps;
    }

    /// <summary>The zero of p_n near a guess, and its share 1/Σ p_k² (k &lt; n) of the total weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (DoubleDouble Node, double Share) Refine(Step[] steps, DoubleDouble x)
    {
        const int Rescaling = 300,
            MostIterations = 10;
        double shrink = Math.ScaleB(1, -Rescaling);
        for (int iteration = 1; ; iteration++)
        {
            // "Behind" is the previous polynomial times its coupling. Slopes only correct, so doubles do for them.
            DoubleDouble value = 1,
                behind = 0,
                squares = 0;
            double slope = 0,
                slopeBehind = 0,
                squaresSlope = 0;
            int exponent = 0;
            foreach (ref readonly Step step in steps.AsSpan())
            {
                squares += value.High * value.High;
                squaresSlope += 2 * value.High * slope;
                DoubleDouble offset = x - step.Centre;
                double nextSlope = (offset.High * slope + value.High - slopeBehind) * step.Reciprocal.High;
                DoubleDouble next = (offset * value - behind) * step.Reciprocal;
                (behind, slopeBehind) = (value * step.Coupling, slope * step.Coupling.High);
                (value, slope) = (next, nextSlope);
                if (Math.Abs(value.High) * shrink > 1)
                {
                    (value, behind, squares) = (value * shrink, behind * shrink, squares * (shrink * shrink));
                    (slope, slopeBehind) = (slope * shrink, slopeBehind * shrink);
                    (squaresSlope, exponent) = (squaresSlope * shrink * shrink, exponent - 2 * Rescaling);
                }
            }

            double correction = -value.High / slope;
            x += correction;
            if (Math.Abs(correction) <= 1e-11 * Math.Min(x.High, (1 - x).High) || iteration == MostIterations)
            {
                return (x, Math.ScaleB((1 / (squares + correction * squaresSlope)).High, exponent));
            }
        }
    }

    /// <summary>Coupling_k·p_{k+1} = (x − Centre_k)·p_k − Coupling_{k−1}·p_{k−1}, with p_0 = 1.</summary>
    private readonly record struct Step(DoubleDouble Centre, DoubleDouble Coupling, DoubleDouble Reciprocal);
}
