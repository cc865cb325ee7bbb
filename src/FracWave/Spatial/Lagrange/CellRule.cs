using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Quadrature;

namespace FracWave.Spatial.Lagrange;

/// <summary>An element tabulated at the nodes of a rule.</summary>
internal sealed class CellRule(LagrangeElement element, Point[] nodes, double[] weights)
{
    private Block[]? weightedValues;

    public CellRule(LagrangeElement element, IQuadrature rule)
        : this(element, [.. rule.Nodes], Shares(rule)) { }

    public CellRule(LagrangeElement element, int degree)
        : this(element, QuadratureRule.Simplex(element.Dimension, degree)) { }

    public Point[] Nodes { get; } = nodes;

    /// <summary>Shares of the measure of the reference simplex.</summary>
    public double[] Weights { get; } = weights;

    /// <summary>The values, then the reference derivatives: a row for each node of the rule.</summary>
    public Block[] Tables => field ??= element.Tabulate(Nodes);

    /// <summary>The transposes of those, times the weights.</summary>
    public Block[] Weighted => field ??= Array.ConvertAll(Tables, table => table.ScaleRows(Weights).Transpose());

    /// <summary>The first of those alone.</summary>
    public Block WeightedValues => (weightedValues ??= [element.WeightedValues(Nodes, Weights)])[0];

    /// <summary>The same rule, shrunk to a part of the cell.</summary>
    public CellRule On(Patch patch) =>
        patch.Depth == 0
            ? this
            : new(element, Array.ConvertAll(Nodes, patch.Map), Array.ConvertAll(Weights, patch.Shrink));

    private static double[] Shares(IQuadrature rule)
    {
        double volume = 1.0 / CellGeometry.Factorial(rule.Dimension);
        return [.. rule.Nodes.Select((node, q) => rule.Weights[q] / rule.WeightFunction(node) / volume)];
    }
}
