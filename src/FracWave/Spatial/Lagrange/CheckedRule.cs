using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Spatial.Lagrange;

/// <summary>What two rules make of a function on a patch.</summary>
/// <param name="Size">∫ |f|.</param>
/// <param name="Error">The error of the lower rule.</param>
/// <param name="Drift">Their difference for ∫ f, with its sign.</param>
internal readonly record struct RuleCheck(double Size, double Error, double Drift);

/// <summary>A rule, with the nodes of a lower one added at weight zero to tell its error.</summary>
internal sealed class CheckedRule
{
    /// <summary>How near the ends of an interval it is read: at them, data may jump or be singular.</summary>
    private const double Inset = 1e-3;

    /// <summary>
    /// Columns of weights that give 0 for polynomials. For each corner, the difference of the two rules for ∫ f·λ:
    /// symmetric rules would agree on ∫ f for any odd f.
    /// </summary>
    private readonly Block nullRules;

    /// <summary>The mean of the two rules, so that a size counts whatever either sees.</summary>
    private readonly double[] means;

    private readonly int corners;

    public CheckedRule(LagrangeElement element, CellRule rule, CellRule lower)
    {
        // On an interval, one jump between an end and the first node would escape both rules. Elsewhere a jump runs
        // through many patches, and those that see it have their neighbours split.
        Point[] ends = element.Dimension == 1 ? [new(Inset), new(1 - Inset)] : [],
            nodes = [.. rule.Nodes, .. lower.Nodes, .. ends];
        Rule = new(element, nodes, [.. rule.Weights, .. new double[nodes.Length - rule.Nodes.Length]]);
        double[] signed = [.. rule.Weights, .. lower.Weights.Select(weight => -weight), .. new double[ends.Length]];
        (means, corners) = (Array.ConvertAll(signed, weight => Math.Abs(weight) / 2), element.Dimension + 1);
        nullRules = Block.Join(
            nodes.Length,
            [
                LagrangeElement.Of(element.Dimension, 1).Tabulate(nodes)[0].ScaleRows(signed),
                .. ends.Select(end => rule.Nodes.Min(node => node.X) * Extrapolation(nodes, end)),
            ]
        );
    }

    /// <summary>
    /// A rule that is judged by its own nodes, at no further cost: by what they show beyond a polynomial of the highest
    /// degree that leaves some of them to spare. That overstates its error by far, and tells of no drift.
    /// </summary>
    public CheckedRule(LagrangeElement element, CellRule rule)
    {
        const int Spare = 3;
        int degree = 0;
        while (LagrangeElement.Of(element.Dimension, degree + 1).Size + Spare <= rule.Nodes.Length)
        {
            degree++;
        }

        double[] roots = Array.ConvertAll(rule.Weights, Math.Sqrt);
        Block polynomials = LagrangeElement.Of(element.Dimension, degree).Tabulate(rule.Nodes)[0].ScaleRows(roots),
            basis = PivotedQr.Of(polynomials, 0).Q;
        Block beyond = PivotedQr.Of(Block.Identity(roots.Length) - basis.TimesTranspose(basis), 1e-6).Q;
        (Rule, means, nullRules) = (rule, rule.Weights, beyond.ScaleRows(roots));
    }

    public CellRule Rule { get; }

    /// <summary>A check for each row of the values of a sweep, on a patch with a given share of each cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RuleCheck[] Judge(Block values, ReadOnlySpan<double> measures, int count, double share)
    {
        var sizes = new double[values.Rows];
        for (int q = 0; q < values.Columns; q++)
        {
            Span<double> column = values.Column(q);
            double weight = means[q];
            for (int row = 0; row < column.Length; row++)
            {
                sizes[row] += weight * Math.Abs(column[row]);
            }
        }

        (Block apart, var checks) = (values * nullRules, new RuleCheck[values.Rows]);
        for (int row = 0; row < checks.Length; row++)
        {
            (double measure, double error, double drift) = (share * measures[row / count], 0, 0);
            for (int k = 0; k < apart.Columns; k++)
            {
                (error, drift) = (error + Math.Abs(apart[row, k]), drift + (k < corners ? apart[row, k] : 0));
            }

            checks[row] = new RuleCheck(measure * sizes[row], measure * error, measure * drift);
        }

        return checks;
    }

    /// <summary>
    /// The weights of the value at an end, less that of the polynomial through the nodes of both rules.
    /// </summary>
    private static Block Extrapolation(Point[] nodes, Point end)
    {
        Point[] inner = nodes[..^2];
        double Lagrange(Point node) =>
            inner
                .Where(other => other != node)
                .Aggregate(1.0, (p, other) => p * (end.X - other.X) / (node.X - other.X));
        return Block.OfColumn([
            .. inner.Select(node => -Lagrange(node)),
            .. nodes[^2..].Select(node => node == end ? 1.0 : 0),
        ]);
    }
}
