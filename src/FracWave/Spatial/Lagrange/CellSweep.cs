using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Evaluates an integrand over a batch of cells, so that the work around it is matrix products. An instance is the
/// workspace of one thread.
/// </summary>
/// <remarks>
/// Its blocks have a column for each node, and in that the numbers of cell after cell, so that the integrand reads and
/// writes them in place.
/// </remarks>
internal sealed class CellSweep
{
    /// <summary>The numbers in a batch: few enough to stay in cache.</summary>
    private const int BatchEntries = 1 << 13;

    private readonly LagrangeSpace space;
    private readonly FieldIntegrand integrand;
    private readonly PlacedRule placed;
    private readonly Block gathered;
    private readonly Block[] sampled;
    private readonly Block results;
    private readonly double[] input;
    private readonly double[] measures;

    public CellSweep(LagrangeSpace space, FieldIntegrand integrand, int nodes)
    {
        (this.space, this.integrand, placed) = (space, integrand, new PlacedRule(space.Mesh));
        int cells = Math.Min(space.Mesh.CellCount, BatchSize(nodes, integrand));
        gathered = new Block(cells * integrand.Fields.Columns, space.Element.Size);
        sampled =
        [
            .. Enumerable
                .Range(0, integrand.WithGradients ? space.Dimension + 1 : 1)
                .Select(_ => new Block(gathered.Rows, nodes)),
        ];
        results = new Block(cells * integrand.Count, nodes);
        (input, measures) = (new double[integrand.Inputs], new double[cells]);
    }

    /// <summary>For each cell of the last batch, the factor that its values still lack.</summary>
    public ReadOnlySpan<double> Measures => measures;

    public static int BatchSize(int nodes, FieldIntegrand integrand) =>
        Math.Max(1, BatchEntries / (nodes * Math.Max(1, Math.Max(integrand.Count, integrand.Fields.Columns))));

    /// <summary>
    /// The integrand: a column for each node of the rule, and for each cell a row for each result. In a curved cell
    /// the values include the measure, which varies.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Block Evaluate(CellRule rule, ReadOnlySpan<int> cells)
    {
        SampleFields(rule, cells);
        Point[] nodes = rule.Nodes;
        (int fields, int count) = (integrand.Fields.Columns, integrand.Count);
        (double[] values, double[] written) = (sampled[0].Data, results.Data);
        for (int k = 0; k < cells.Length; k++)
        {
            placed.Place(rule, cells[k]);
            Integrand evaluate = integrand.InCell?.Invoke(cells[k]) ?? integrand.Evaluate;
            bool isCurved = placed.IsCurved;
            measures[k] = isCurved ? 1 : placed[0].Measure;
            for (int q = 0; q < nodes.Length; q++)
            {
                ref readonly CellGeometry map = ref placed[q];
                int at = q * gathered.Rows + k * fields;
                Span<double> output = written.AsSpan(q * results.Rows + k * count, count);
                evaluate(map.Map(nodes[q]), sampled.Length == 1 ? values.AsSpan(at, fields) : Inputs(map, at), output);
                if (isCurved)
                {
                    Vectors.Scale(map.Measure, output);
                }
            }
        }

        return results.RowRange(0, cells.Length * count);
    }

    /// <summary>
    /// Overwrites a column for each cell and result of the last batch with its integrals against rows of weights.
    /// </summary>
    public Block Moments(Block values, Block weights, Block local)
    {
        Gemm.Run(new(1, weights, false, values, true, local, Overwrites: true));
        for (int k = 0, length = integrand.Count * local.Rows; k * integrand.Count < values.Rows; k++)
        {
            Vectors.Scale(measures[k], local.Data.AsSpan(local.Offset + k * length, length));
        }

        return local;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Inputs(in CellGeometry map, int at)
    {
        int fields = integrand.Fields.Columns;
        for (int k = 0; k < fields; k++, at++)
        {
            input[k] = sampled[0].Data[at];
            (input[fields + k], input[2 * fields + k], input[3 * fields + k]) = map.TrueGradient(
                new Point(
                    sampled[1].Data[at],
                    sampled.Length > 2 ? sampled[2].Data[at] : 0,
                    sampled.Length > 3 ? sampled[3].Data[at] : 0
                )
            );
        }

        return input;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SampleFields(CellRule rule, ReadOnlySpan<int> cells)
    {
        Block fields = integrand.Fields;
        (double[] local, int stride, int rows) = (gathered.Data, gathered.Rows, cells.Length * fields.Columns);
        for (int column = 0; column < fields.Columns; column++)
        {
            Span<double> field = fields.Column(column);
            for (int k = 0; k < cells.Length; k++)
            {
                int at = k * fields.Columns + column;
                foreach (int node in space.NodesOf(cells[k]))
                {
                    local[at] = field[node];
                    at += stride;
                }
            }
        }

        for (int slot = 0; rows > 0 && slot < sampled.Length; slot++)
        {
            Block target = sampled[slot].RowRange(0, rows);
            Gemm.Run(new(1, gathered.RowRange(0, rows), false, rule.Tables[slot], true, target, Overwrites: true));
        }
    }
}
