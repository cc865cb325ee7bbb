using FracWave.Kernels;
using FracWave.Quadrature;

namespace FracWave.Spatial;

/// <summary>
/// A product Gauss rule on a box, with transforms that work one axis at a time. The x index runs fastest.
/// </summary>
internal sealed class TensorGrid
{
    private readonly double[] lengths;
    private readonly double[] points;
    private readonly double[] masses;

    /// <param name="lengths">The sides of the box.</param>
    /// <param name="halfWaves">The rule integrates cosines with this many half waves along a side to rounding.</param>
    public TensorGrid(double[] lengths, int halfWaves)
    {
        int panels = (halfWaves + 127) / 128;
        LineRule rule = Gauss.Legendre((int)(0.8 * halfWaves / panels) + 26);
        this.lengths = lengths;
        points = [.. Enumerable.Range(0, panels).SelectMany(panel => rule.Points.Select(x => (panel + x) / panels))];
        masses = [.. Enumerable.Range(0, panels).SelectMany(_ => rule.Masses.Select(mass => mass / panels))];
    }

    public Point FirstPoint => new(Node(0, 0).Coordinate, Node(1, 0).Coordinate, Node(2, 0).Coordinate);

    private int Count => (int)Math.Pow(points.Length, lengths.Length);

    /// <summary>
    /// From a column of values for each point, to a row of sums against each product of the tables' functions.
    /// </summary>
    public static Block Moments(Block values, Block[] tables)
    {
        int count = values.Rows;
        foreach (Block table in tables.Reverse())
        {
            values = table.TimesTranspose(Reshape(values, values.Data.Length / table.Columns));
        }

        return Reshape(values, values.Data.Length / count);
    }

    /// <summary>
    /// From a row of coefficients for each product of the tables' functions, to a column of values for each point.
    /// </summary>
    public static Block Expand(Block coefficients, Block[] tables)
    {
        int count = coefficients.Columns;
        foreach (Block table in tables)
        {
            coefficients = Reshape(coefficients, table.Rows).TransposeTimes(table);
        }

        return Reshape(coefficients, count);
    }

    /// <summary>
    /// For each axis, the values function(axis, k, x) in row k, with a column for each x of the rule.
    /// </summary>
    public Block[] Tabulate(int count, Func<int, int, double, double> function) =>
        [
            .. lengths.Select(
                (length, axis) => Block.Create(count, points.Length, (k, q) => function(axis, k, length * points[q]))
            ),
        ];

    /// <summary>Room for a column of values at each point.</summary>
    public Block Allocate(int rows)
    {
        double entries = (double)rows * Count;
        MemoryBudget.Require(
            entries > Array.MaxLength ? double.PositiveInfinity : 24 * entries,
            $"Sampling {rows} fields at {Count} points",
            "Use fewer modes."
        );
        return new Block(rows, Count);
    }

    /// <summary>The integrand times the weight, in a column for each point.</summary>
    public Block Weighted(Integrand integrand, int count, Block fields)
    {
        Block results = Allocate(count);
        int n = points.Length;
        Cores.For(Count / n, line =>
        {
            (double y, double weightY) = Node(1, line % n);
            (double z, double weightZ) = Node(2, line / n);
            for (int i = 0; i < n; i++)
            {
                (double x, double weightX) = Node(0, i);
                integrand(new Point(x, y, z), fields.Column(line * n + i), results.Column(line * n + i));
                Vectors.Scale(weightX * weightY * weightZ, results.Column(line * n + i));
            }
        });
        return results;
    }

    private static Block Reshape(Block block, int rows) => new(block.Data, 0, rows, block.Data.Length / rows, rows);

    private (double Coordinate, double Weight) Node(int axis, int index) =>
        axis < lengths.Length ? (lengths[axis] * points[index], lengths[axis] * masses[index]) : (0, 1);
}
