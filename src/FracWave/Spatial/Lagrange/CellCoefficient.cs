using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>A coefficient of the operator, resolved to the function that holds in each cell.</summary>
internal sealed class CellCoefficient
{
    /// <summary>It may jump on a facet, so there it is read this far towards the centre of each cell.</summary>
    private const double Inset = 1e-6;

    private readonly Mesh mesh;
    private readonly Coefficient coefficient;
    private readonly Func<Point, double>?[]? byCell;

    public CellCoefficient(Mesh mesh, Coefficient coefficient)
    {
        (this.mesh, this.coefficient) = (mesh, coefficient);
        foreach ((string region, Func<Point, double> value) in coefficient.Regions)
        {
            byCell ??= new Func<Point, double>[mesh.CellCount];
            foreach (int cell in mesh.CellsOf(region))
            {
                byCell[cell] = value;
            }
        }
    }

    public Func<Point, double> In(int cell) => byCell?[cell] ?? coefficient.Elsewhere;

    /// <summary>The value at a place on a cell's surface, as seen from inside.</summary>
    public double Beside(int cell, Barycentric place)
    {
        Barycentric centre = Barycentric.Centre((2 << mesh.Dimension) - 1);
        return In(cell)(mesh.Map(cell).Position((1 - Inset) * place + Inset * centre));
    }

    /// <summary>Writes the values at the nodes of a rule, and tells whether they are all the same.</summary>
    public bool Sample(PlacedRule rule, Span<double> values)
    {
        if (coefficient.IsDefault)
        {
            values.Fill(coefficient.Elsewhere(default));
            return true;
        }

        Func<Point, double> function = In(rule.Cell);
        bool isConstant = true;
        for (int q = 0; q < rule.Nodes.Length; q++)
        {
            values[q] = function(rule.Position(q));
            isConstant &= values[q] == values[0];
        }

        return isConstant;
    }
}
