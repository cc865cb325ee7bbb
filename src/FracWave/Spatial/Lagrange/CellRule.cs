using FracWave.Kernels;
using FracWave.Quadrature;

namespace FracWave.Spatial.Lagrange;

/// <summary>An element tabulated at the nodes of a rule.</summary>
internal sealed class CellRule
{
    public CellRule(LagrangeElement element, IQuadrature rule)
    {
        double volume = rule.Dimension == 3 ? 1.0 / 6 : 1.0 / rule.Dimension;
        Nodes = [.. rule.Nodes];
        Weights = [.. Nodes.Select((node, q) => rule.Weights[q] / rule.WeightFunction(node) / volume)];
        Tables = element.Tabulate(Nodes);
        Weighted = Array.ConvertAll(Tables, table =>
            Block.Create(table.Columns, table.Rows, (node, q) => Weights[q] * table[q, node])
        );
    }

    public Point[] Nodes { get; }

    /// <summary>Shares of the measure of a cell.</summary>
    public double[] Weights { get; }

    /// <summary>The values, then the reference derivatives: a row for each node of the rule.</summary>
    public Block[] Tables { get; }

    /// <summary>The transposes of those, times the weights.</summary>
    public Block[] Weighted { get; }
}
