using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>A coefficient of the operator, resolved to the function that holds in each cell.</summary>
internal sealed class CellCoefficient
{
    private readonly Coefficient coefficient;
    private readonly Func<Point, double>?[]? byCell;

    public CellCoefficient(Mesh mesh, Coefficient coefficient)
    {
        this.coefficient = coefficient;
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
