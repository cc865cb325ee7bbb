using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Evaluates an integrand over the cells, a batch at a time, so that the work around it is matrix products.
/// Sums are taken in the order of the cells, whatever the threads do. An instance is the workspace of one thread.
/// </summary>
internal sealed class CellSweep
{
    /// <summary>The numbers in a batch: few enough to stay in cache.</summary>
    private const int BatchEntries = 1 << 13;

    private readonly LagrangeSpace space;
    private readonly CellRule rule;
    private readonly Integrand integrand;
    private readonly Block fields;
    private readonly Block gathered;
    private readonly Block[] sampled;
    private readonly Block results;
    private readonly double[] input;
    private readonly double[] output;

    private CellSweep(
        LagrangeSpace space,
        CellRule rule,
        Integrand integrand,
        int count,
        Block fields,
        bool withGradients
    )
    {
        (this.space, this.rule, this.integrand, this.fields) = (space, rule, integrand, fields);
        int cells = BatchSize(rule, count, fields);
        gathered = new Block(space.Element.Size, cells * fields.Columns);
        sampled =
        [
            .. Enumerable
                .Range(0, withGradients ? space.Dimension + 1 : 1)
                .Select(_ => new Block(rule.Nodes.Length, gathered.Columns)),
        ];
        results = new Block(rule.Nodes.Length, cells * count);
        (input, output) = (new double[(withGradients ? 4 : 1) * fields.Columns], new double[count]);
    }

    /// <summary>Writes the local loads of consecutive cells: for each cell, a column for each load.</summary>
    public delegate void LocalLoads(int firstCell, int cells, Block local);

    public static Block Loads(LagrangeSpace space, Integrand integrand, int count, Block fields) =>
        Sum(space, count, BatchSize(space.Rule, count, fields), () =>
        {
            var sweep = new CellSweep(space, space.Rule, integrand, count, fields, withGradients: false);
            return (first, cells, local) =>
                Gemm.Add(1, space.Rule.Weighted[0], false, sweep.Evaluate(first, cells), false, local);
        });

    public static Block Integrals(
        LagrangeSpace space,
        CellRule rule,
        Integrand integrand,
        int count,
        Block fields,
        bool withGradients
    )
    {
        const int Parts = 64;
        int batch = BatchSize(rule, count, fields),
            total = space.Mesh.CellCount;
        var sums = new Block(count, Parts);
        Cores.For(
            Parts,
            () => new CellSweep(space, rule, integrand, count, fields, withGradients),
            (part, sweep) =>
            {
                for (
                    int first = (int)((long)total * part / Parts), end = (int)((long)total * (part + 1) / Parts);
                    first < end;
                    first += batch
                )
                {
                    Block values = sweep.Evaluate(first, Math.Min(batch, end - first));
                    for (int column = 0; column < values.Columns; column++)
                    {
                        sums[column % count, part] += Vectors.Dot(rule.Weights, values.Column(column));
                    }
                }
            }
        );
        return sums * Block.Create(Parts, 1, (_, _) => 1);
    }

    /// <summary>Adds up local loads, which each thread writes into zeroed columns through its own worker.</summary>
    public static Block Sum(LagrangeSpace space, int count, int batch, Func<LocalLoads> createWorker)
    {
        int total = space.Mesh.CellCount,
            perCell = space.Element.Size;
        int wave = Math.Min(total, batch * Math.Max(4 * Cores.Count, (1 << 18) / (batch * count * perCell)));
        Block loads = new(space.Size, count),
            local = new(perCell, wave * count);
        for (int start = 0; start < total; start += wave)
        {
            int cells = Math.Min(wave, total - start);
            Cores.For((cells + batch - 1) / batch, createWorker, (index, worker) =>
            {
                int size = Math.Min(batch, cells - index * batch);
                local.Data.AsSpan(index * batch * count * perCell, size * count * perCell).Clear();
                worker(start + index * batch, size, local.ColumnRange(index * batch * count, size * count));
            });
            Cores.For(count, column => Scatter(space, start, cells, local, column, loads));
        }

        return loads;
    }

    private static int BatchSize(CellRule rule, int count, Block fields) =>
        Math.Max(1, BatchEntries / (rule.Nodes.Length * Math.Max(count, fields.Columns)));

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

    /// <summary>
    /// The integrand times the cell's measure: a row for each node of the rule, and for each cell a column for each
    /// result.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Block Evaluate(int firstCell, int cells)
    {
        SampleFields(firstCell, cells);
        Point[] nodes = rule.Nodes;
        double[] values = sampled[0].Data,
            written = results.Data;
        int fieldCount = fields.Columns;
        for (int cell = 0; cell < cells; cell++)
        {
            CellGeometry geometry = space.Mesh.Geometry(firstCell + cell);
            CellFrame frame = sampled.Length > 1 ? new CellFrame(space.Mesh, firstCell + cell) : default;
            double measure = geometry.Measure;
            for (int q = 0; q < nodes.Length; q++)
            {
                for (int k = 0, at = cell * fieldCount * nodes.Length + q; k < fieldCount; k++, at += nodes.Length)
                {
                    input[k] = values[at];
                    if (sampled.Length > 1)
                    {
                        (input[fieldCount + k], input[2 * fieldCount + k], input[3 * fieldCount + k]) = frame.Gradient(
                            new Point(
                                sampled[1].Data[at],
                                sampled.Length > 2 ? sampled[2].Data[at] : 0,
                                sampled.Length > 3 ? sampled[3].Data[at] : 0
                            )
                        );
                    }
                }

                integrand(geometry.Map(nodes[q]), input, output);
                for (
                    int k = 0, at = cell * output.Length * nodes.Length + q;
                    k < output.Length;
                    k++, at += nodes.Length
                )
                {
                    written[at] = measure * output[k];
                }
            }
        }

        return results.ColumnRange(0, cells * output.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SampleFields(int firstCell, int cells)
    {
        int columns = cells * fields.Columns;
        for (int column = 0; column < columns; column++)
        {
            ReadOnlySpan<int> nodes = space.NodesOf(firstCell + column / fields.Columns);
            Span<double> field = fields.Column(column % fields.Columns),
                local = gathered.Column(column);
            for (int k = 0; k < nodes.Length; k++)
            {
                local[k] = field[nodes[k]];
            }
        }

        for (int slot = 0; columns > 0 && slot < sampled.Length; slot++)
        {
            Array.Clear(sampled[slot].Data);
            Gemm.Add(
                1,
                rule.Tables[slot],
                false,
                gathered.ColumnRange(0, columns),
                false,
                sampled[slot].ColumnRange(0, columns)
            );
        }
    }
}
