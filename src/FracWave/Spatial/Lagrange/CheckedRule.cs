using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Spatial.Lagrange;

/// <summary>A rule, with the nodes of a lower one added at weight zero to tell its error.</summary>
internal sealed class CheckedRule
{
    /// <summary>
    /// For each corner, the difference of the two rules for ∫ f·λ. Symmetric rules would agree on ∫ f for any odd f.
    /// </summary>
    private readonly Block differences;

    /// <summary>The mean of the two rules, so that a size counts whatever either sees.</summary>
    private readonly double[] means;

    public CheckedRule(LagrangeElement element, CellRule rule, CellRule lower)
    {
        Rule = new(element, [.. rule.Nodes, .. lower.Nodes], [.. rule.Weights, .. new double[lower.Nodes.Length]]);
        double[] signed = [.. rule.Weights, .. lower.Weights.Select(weight => -weight)];
        differences = LagrangeElement.Of(element.Dimension, 1).Tabulate(Rule.Nodes)[0].ScaleRows(signed);
        means = Array.ConvertAll(signed, weight => Math.Abs(weight) / 2);
    }

    public CellRule Rule { get; }

    /// <summary>For each row of values of a sweep, the error of the lower rule and ∫ |f|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Errors, double[] Sizes) Judge(Block values, ReadOnlySpan<double> measures, int count, double share)
    {
        (double[] errors, double[] sizes) = (new double[values.Rows], new double[values.Rows]);
        for (int q = 0; q < values.Columns; q++)
        {
            Span<double> column = values.Column(q);
            double weight = means[q];
            for (int row = 0; row < column.Length; row++)
            {
                sizes[row] += weight * Math.Abs(column[row]);
            }
        }

        Block apart = values * differences;
        for (int row = 0; row < errors.Length; row++)
        {
            double measure = share * measures[row / count];
            sizes[row] *= measure;
            for (int corner = 0; corner < apart.Columns; corner++)
            {
                errors[row] += measure * Math.Abs(apart[row, corner]);
            }
        }

        return (errors, sizes);
    }
}
