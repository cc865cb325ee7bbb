using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Evaluates an integrand over the cells, a batch at a time, so that the work around it is matrix products.
/// Sums are taken in the order of the cells, whatever the threads do. An instance is the workspace of one thread.
/// </summary>
/// <remarks>
/// Its blocks have a column for each node, and in that the numbers of cell after cell, so that the integrand reads and
/// writes them in place.
/// </remarks>
internal sealed class CellSweep
{
    /// <summary>The numbers in a batch: few enough to stay in cache.</summary>
    private const int BatchEntries = 1 << 13;

    /// <summary>The local loads that are held before they are added up.</summary>
    private const int WaveEntries = 1 << 18;

    private readonly LagrangeSpace space;
    private readonly CellRule rule;
    private readonly FieldIntegrand integrand;
    private readonly Block gathered;
    private readonly Block[] sampled;
    private readonly Block results;
    private readonly double[] input;
    private readonly double[] measures;

    private CellSweep(LagrangeSpace space, CellRule rule, FieldIntegrand integrand)
    {
        (this.space, this.rule, this.integrand) = (space, rule, integrand);
        int cells = Math.Min(space.Mesh.CellCount, BatchSize(rule, integrand));
        gathered = new Block(cells * integrand.Fields.Columns, space.Element.Size);
        sampled =
        [
            .. Enumerable
                .Range(0, integrand.WithGradients ? space.Dimension + 1 : 1)
                .Select(_ => new Block(gathered.Rows, rule.Nodes.Length)),
        ];
        results = new Block(cells * integrand.Count, rule.Nodes.Length);
        (input, measures) = (new double[integrand.Inputs], new double[cells]);
    }

    /// <summary>Overwrites the local loads of consecutive cells: for each cell, a column for each load.</summary>
    public delegate void LocalLoads(int firstCell, int cells, Block local);

    public static Block Loads(LagrangeSpace space, CellRule rule, FieldIntegrand integrand) =>
        Sum(space, integrand.Count, BatchSize(rule, integrand), () =>
        {
            var sweep = new CellSweep(space, rule, integrand);
            return (first, cells, local) => sweep.Moments(first, cells, rule.Weighted[0], local);
        });

    public static Block Integrals(LagrangeSpace space, CellRule rule, FieldIntegrand integrand)
    {
        const int Parts = 64;
        (int batch, int total, int count) = (BatchSize(rule, integrand), space.Mesh.CellCount, integrand.Count);
        Block sums = new(count, Parts),
            weights = Block.OfColumn(rule.Weights).Transpose();
        Cores.For(
            Parts,
            () => (Sweep: new CellSweep(space, rule, integrand), Local: new Block(1, batch * count)),
            (part, worker) =>
            {
                int end = (int)((long)total * (part + 1) / Parts);
                for (int first = (int)((long)total * part / Parts); first < end; first += batch)
                {
                    int cells = Math.Min(batch, end - first);
                    worker.Sweep.Moments(first, cells, weights, worker.Local.ColumnRange(0, cells * count));
                    for (int k = 0; k < cells * count; k++)
                    {
                        sums[k % count, part] += worker.Local.Data[k];
                    }
                }
            }
        );
        return sums * Block.Create(Parts, 1, (_, _) => 1);
    }

    /// <summary>Adds up local loads, which each thread writes through its own worker.</summary>
    public static Block Sum(LagrangeSpace space, int count, int batch, Func<LocalLoads> createWorker)
    {
        int total = space.Mesh.CellCount,
            perCell = space.Element.Size;
        int wave = Math.Min(total, batch * Math.Max(4 * Cores.Count, WaveEntries / (batch * count * perCell)));
        Block loads = new(space.Size, count),
            local = Block.Uninitialised(perCell, wave * count);
        for (int start = 0; start < total; start += wave)
        {
            int cells = Math.Min(wave, total - start);
            Cores.For((cells + batch - 1) / batch, createWorker, (index, worker) =>
            {
                int size = Math.Min(batch, cells - index * batch);
                worker(start + index * batch, size, local.ColumnRange(index * batch * count, size * count));
            });
            Cores.For(count, column => Scatter(space, start, cells, local, column, loads));
        }

        return loads;
    }

    private static int BatchSize(CellRule rule, FieldIntegrand integrand) =>
        Math.Max(1, BatchEntries / (rule.Nodes.Length * Math.Max(integrand.Count, integrand.Fields.Columns)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(LagrangeSpace space, int firstCell, int cells, Block local, int column, Block loads)
    {
        Span<double> load = loads.Column(column);
        for (int cell = 0; cell < cells; cell++)
        {
            ReadOnlySpan<int> nodes = space.NodesOf(firstCell + cell);
            Span<double> values = local.Column(cell * loads.Columns + column);
            for (int k = 0; k < nodes.Length; k++)
            {
                load[nodes[k]] += values[k];
            }
        }
    }

    /// <summary>Overwrites a column for each cell and result with its integrals against the rows of weights.</summary>
    private void Moments(int firstCell, int cells, Block weights, Block local)
    {
        int count = integrand.Count;
        Gemm.Run(new(1, weights, false, Evaluate(firstCell, cells), true, local, Overwrites: true));
        for (int cell = 0, length = count * local.Rows; cell < cells; cell++)
        {
            Vectors.Scale(measures[cell], local.Data.AsSpan(local.Offset + cell * length, length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Block Evaluate(int firstCell, int cells)
    {
        SampleFields(firstCell, cells);
        Point[] nodes = rule.Nodes;
        (Integrand evaluate, int fields, int count) = (integrand.Evaluate, integrand.Fields.Columns, integrand.Count);
        (double[] values, double[] written) = (sampled[0].Data, results.Data);
        for (int cell = 0; cell < cells; cell++)
        {
            var frame = new CellFrame(space.Mesh, firstCell + cell);
            CellGeometry geometry = frame.Geometry;
            measures[cell] = geometry.Measure;
            for (int q = 0; q < nodes.Length; q++)
            {
                int at = q * gathered.Rows + cell * fields;
                evaluate(
                    geometry.Map(nodes[q]),
                    sampled.Length == 1 ? values.AsSpan(at, fields) : WithGradients(frame, at),
                    written.AsSpan(q * results.Rows + cell * count, count)
                );
            }
        }

        return results.RowRange(0, cells * count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] WithGradients(in CellFrame frame, int at)
    {
        int fields = integrand.Fields.Columns;
        for (int k = 0; k < fields; k++, at++)
        {
            input[k] = sampled[0].Data[at];
            (input[fields + k], input[2 * fields + k], input[3 * fields + k]) = frame.Gradient(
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
    private void SampleFields(int firstCell, int cells)
    {
        Block fields = integrand.Fields;
        (double[] local, int stride, int rows) = (gathered.Data, gathered.Rows, cells * fields.Columns);
        for (int column = 0; column < fields.Columns; column++)
        {
            Span<double> field = fields.Column(column);
            for (int cell = 0; cell < cells; cell++)
            {
                int at = cell * fields.Columns + column;
                foreach (int node in space.NodesOf(firstCell + cell))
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
