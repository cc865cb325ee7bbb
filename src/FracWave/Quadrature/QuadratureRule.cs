using FracWave.Numerics;

namespace FracWave.Quadrature;

/// <summary>The built-in quadrature rules, and integration with any rule.</summary>
public static class QuadratureRule
{
    private const int HighestSimplexDegree = 1000;

    /// <summary>The Gauss–Legendre rule for ∫₀¹ f(x) dx, of degree 2n − 1.</summary>
    /// <param name="n">The number of nodes, from 1 to 8192.</param>
    public static IQuadrature GaussLegendre(int n) => Gauss.Legendre(n);

    /// <summary>
    /// The Gauss–Jacobi rule for ∫₀¹ (1 − x)^a x^b f(x) dx, of degree 2n − 1. Every node and weight, however small,
    /// has full relative precision.
    /// </summary>
    /// <param name="n">The number of nodes, from 1 to 8192.</param>
    /// <param name="a">The exponent at 1: above −1, and at most 500.</param>
    /// <param name="b">The exponent at 0: above −1, and at most 500.</param>
    public static IQuadrature GaussJacobi(int n, double a, double b) => Gauss.Jacobi(n, a, b);

    /// <summary>
    /// The tanh-sinh rule for ∫₀¹ f(x) dx, where f is smooth inside but may be singular at the ends. With 64 nodes
    /// it integrates x^−0.4, ln x and √(1 − x) to rounding; x^−0.9 takes 256. No node lies on an end.
    /// Doubles come no nearer to 1 than 1e-16, so (1 − x)^−p is only good to about 1e-16^(1 − p): move such a
    /// singularity to 0, or use <see cref="GaussJacobi"/>. The rule's degree is measured, as none is exact.
    /// </summary>
    /// <param name="n">The number of nodes, from 1 to 8192.</param>
    public static IQuadrature TanhSinh(int n) => DoubleExponential.Rule(n);

    /// <summary>
    /// A rule for ∫ f over the unit simplex {x ≥ 0, Σ x ≤ 1}, with positive weights and interior nodes.
    /// </summary>
    /// <param name="dimension">1 for the interval, 2 for the triangle, 3 for the tetrahedron.</param>
    /// <param name="degree">The total degree that must be exact, from 0 to 1000. The rule's may be higher.</param>
    public static IQuadrature Simplex(int dimension, int degree)
    {
        Require.InRange(dimension, 1, 3, nameof(dimension), "The dimension");
        Require.InRange(degree, 0, HighestSimplexDegree, nameof(degree), "The degree of the rule");
        return dimension == 1 ? Gauss.Legendre(degree / 2 + 1) : SimplexRule.Of(dimension, degree);
    }

    /// <summary>∫ w(x) f(x) dx over the rule's unit simplex, where w is the rule's weight function.</summary>
    /// <param name="rule">Any rule.</param>
    /// <param name="f">The integrand, without the weight function. It must be finite at the nodes.</param>
    public static double Integrate(this IQuadrature rule, Func<Point, double> f)
    {
        ArgumentNullException.ThrowIfNull(rule);
        ArgumentNullException.ThrowIfNull(f);
        return Sum(rule, node => node, f);
    }

    /// <summary>
    /// ∫ w((t − start)/(end − start)) f(t) dt from start to end: the weight function w is stretched with the rule,
    /// and keeps its values. f is not called at an end, unless no double lies between them.
    /// </summary>
    /// <param name="rule">A rule of dimension 1.</param>
    /// <param name="start">The image of 0.</param>
    /// <param name="end">The image of 1. If it lies below the start, the integral changes sign.</param>
    /// <param name="f">The integrand, without the weight function. It must be finite at the nodes.</param>
    public static double Integrate(this IQuadrature rule, double start, double end, Func<double, double> f)
    {
        ArgumentNullException.ThrowIfNull(rule);
        ArgumentNullException.ThrowIfNull(f);
        Require.That(
            rule.Dimension == 1,
            nameof(rule),
            $"The rule has dimension {rule.Dimension}, but an interval needs a rule of dimension 1."
        );
        double length = end - start;
        Require.That(
            double.IsFinite(length),
            nameof(end),
            $"The interval is ({start}, {end}), but must be finite; map it to a finite one first."
        );

        double lowest = Math.BitIncrement(Math.Min(start, end)),
            highest = Math.BitDecrement(Math.Max(start, end));
        return length == 0 ? 0 : length * Sum(rule, Place, point => f(point.X));

        Point Place(Point node) => new(Math.Min(Math.Max(start + length * node.X, lowest), highest));
    }

    private static double Sum(IQuadrature rule, Func<Point, Point> place, Func<Point, double> f)
    {
        (IReadOnlyList<Point> nodes, IReadOnlyList<double> weights) = (rule.Nodes, rule.Weights);
        Require.That(
            nodes.Count == weights.Count,
            nameof(rule),
            $"The rule has {nodes.Count} nodes and {weights.Count} weights, but needs as many of each."
        );

        DoubleDouble sum = 0;
        for (int k = 0; k < nodes.Count; k++)
        {
            Point point = place(nodes[k]);
            double value = f(point);
            Require.That(
                double.IsFinite(value),
                nameof(f),
                $"The integrand is {value} at {point}, but must be finite at every node."
            );
            sum += weights[k] * value;
        }

        return sum.High;
    }
}
