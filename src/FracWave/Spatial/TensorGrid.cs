using System.Collections.Concurrent;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Quadrature;

namespace FracWave.Spatial;

/// <summary>
/// A product of composite Gauss rules on a box, with transforms that work one axis at a time. The x index runs fastest.
/// </summary>
internal sealed class TensorGrid
{
    /// <summary>Gauss's rule needs π/4 nodes for each half wave, and some more for its digits.</summary>
    private const double NodesPerHalfWave = 0.8;

    private const int SpareNodes = 26;

    /// <summary>The spare nodes of a split interval, which is judged again anyway.</summary>
    private const int FewSpareNodes = 12;

    private const int HalfWavesPerInterval = 128;

    private static readonly ConcurrentDictionary<LineRule, Block> KnownPolynomials = new();

    private readonly double[] lengths;
    private readonly int halfWaves;
    private readonly Interval[][] intervals;
    private readonly double[][] points;
    private readonly double[][] weights;

    /// <param name="lengths">The sides of the box.</param>
    /// <param name="halfWaves">The rule integrates cosines with this many half waves along a side to rounding.</param>
    public TensorGrid(double[] lengths, int halfWaves)
        : this(lengths, halfWaves, [.. lengths.Select(_ => Even(halfWaves))]) { }

    private TensorGrid(double[] lengths, int halfWaves, Interval[][] intervals)
    {
        (this.lengths, this.halfWaves, this.intervals) = (lengths, halfWaves, intervals);
        double[][] Along(Func<Interval, IEnumerable<double>> shares, double unused) =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(axis =>
                        axis < lengths.Length
                            ? intervals[axis].SelectMany(shares).Select(share => lengths[axis] * share).ToArray()
                            : [unused]
                    ),
            ];

        points = Along(part => part.Rule.Points.Select(x => part.Start + part.Width * x), 0);
        weights = Along(part => part.Rule.Weights.Select(weight => part.Width * weight), 1);
    }

    public Point FirstPoint => new(points[0][0], points[1][0], points[2][0]);

    public long Count => (long)points[0].Length * points[1].Length * points[2].Length;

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

    /// <summary>This grid, or a finer even one if it has fewer points than that.</summary>
    public TensorGrid WithAtLeast(int count) =>
        Count >= count
            ? this
            : new(lengths, Math.Max(halfWaves, (int)(Math.Pow(count, 1.0 / lengths.Length) / NodesPerHalfWave)));

    /// <summary>The grid with some intervals halved, which are given by their axis and their place along it.</summary>
    public TensorGrid Split(Func<int, int, bool> isSplit)
    {
        Interval[] Halves(Interval whole)
        {
            double width = whole.Width / 2;
            LineRule rule = Gauss.Legendre((int)(NodesPerHalfWave * halfWaves * width) + FewSpareNodes);
            return [new(whole.Start, width, rule), new(whole.Start + width, width, rule)];
        }

        Interval[] Along(Interval[] parts, int axis) =>
            [.. parts.SelectMany((part, k) => isSplit(axis, k) ? Halves(part) : [part])];
        return new(lengths, halfWaves, [.. intervals.Select(Along)]);
    }

    /// <summary>
    /// For each axis, the values function(axis, k, x) in row k, with a column for each x of the rule.
    /// </summary>
    public Block[] Tabulate(int count, Func<int, int, double, double> function) =>
        [
            .. lengths.Select(
                (_, axis) => Block.Create(count, points[axis].Length, (k, q) => function(axis, k, points[axis][q]))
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
        return new Block(rows, (int)Count);
    }

    /// <summary>The integrand times the weight, in a column for each point.</summary>
    public Block Weighted(Integrand integrand, int count, Block fields)
    {
        Block results = Allocate(count);
        int n = points[0].Length;
        Cores.For((int)Count / n, line =>
        {
            (int k, int j) = Math.DivRem(line, points[1].Length);
            for (int i = 0; i < n; i++)
            {
                Span<double> values = results.Column(line * n + i);
                integrand(new Point(points[0][i], points[1][j], points[2][k]), fields.Column(line * n + i), values);
                Vectors.Scale(weights[0][i] * weights[1][j] * weights[2][k], values);
            }
        });
        return results;
    }

    /// <summary>
    /// For each interval of an axis, what its rule cannot follow of weighted values: the magnitudes of the last two
    /// Legendre coefficients along it, summed over the other axes. A row for each result.
    /// </summary>
    public Block Tails(Block values, int axis)
    {
        int count = values.Rows,
            inner = count * points[..axis].Aggregate(1, (product, line) => product * line.Length),
            stride = inner * points[axis].Length;
        var tails = new Block(count, intervals[axis].Length);
        Cores.For(tails.Columns, index =>
        {
            int first = intervals[axis][..index].Sum(part => part.Rule.Points.Length);
            Block last = KnownPolynomials.GetOrAdd(intervals[axis][index].Rule, LastPolynomials),
                coefficients = new(inner, 2);
            for (int start = first * inner; start < values.Data.Length; start += stride)
            {
                Gemm.Set(new Block(values.Data, start, inner, last.Rows, inner), last, coefficients);
                for (int k = 0; k < coefficients.Data.Length; k++)
                {
                    tails[k % count, index] += Math.Abs(coefficients.Data[k]);
                }
            }
        });
        return tails;
    }

    public double Width(int axis, int index) => intervals[axis][index].Width;

    private static Interval[] Even(int halfWaves)
    {
        int count = (halfWaves + HalfWavesPerInterval - 1) / HalfWavesPerInterval;
        LineRule rule = Gauss.Legendre((int)(NodesPerHalfWave * halfWaves / count) + SpareNodes);
        return [.. Enumerable.Range(0, count).Select(k => new Interval((double)k / count, 1.0 / count, rule))];
    }

    private static Block Reshape(Block block, int rows) => new(block.Data, 0, rows, block.Data.Length / rows, rows);

    /// <summary>The two highest Legendre polynomials that a rule's nodes tell apart: a row for each node.</summary>
    private static Block LastPolynomials(LineRule rule)
    {
        int n = rule.Points.Length;
        (var last, var all) = (new Block(n, 2), new double[n]);
        for (int q = 0; q < n; q++)
        {
            JacobiPolynomials.Evaluate(0, 0, 2 * rule.Points[q] - 1, all);
            (last[q, 0], last[q, 1]) = (all[^2], all[^1]);
        }

        return last;
    }

    /// <summary>A part of an axis, in shares of its length.</summary>
    private sealed record Interval(double Start, double Width, LineRule Rule);
}
