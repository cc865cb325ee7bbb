using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Spatial.Lagrange;

/// <summary>Sums over the cells by a fixed rule, in the order of the cells whatever the threads do.</summary>
internal static class CellSums
{
    /// <summary>The local loads that are held before they are added up.</summary>
    private const int WaveEntries = 1 << 18;

    /// <summary>An integral is summed in so many parts, however many threads there are.</summary>
    private const int Parts = 64;

    /// <summary>Overwrites the local loads of some cells: for each cell, a column for each load.</summary>
    public delegate void LocalLoads(ReadOnlySpan<int> cells, Block local);

    public static Block Loads(LagrangeSpace space, FieldIntegrand integrand)
    {
        Block loads = Block.Uninitialised(space.Size, integrand.Count).Clear();
        foreach (CellGroup group in space.Groups)
        {
            CellRule rule = group.Rule;
            Add(space, group.Cells, CellSweep.BatchSize(rule.Nodes.Length, integrand), loads, () =>
            {
                var sweep = new CellSweep(space, integrand, rule.Nodes.Length);
                return (cells, local) => sweep.Moments(sweep.Evaluate(rule, cells), rule.WeightedValues, local);
            });
        }

        return loads;
    }

    /// <summary>The integrals, in one row.</summary>
    public static Block Integrals(LagrangeSpace space, FieldIntegrand integrand)
    {
        int count = integrand.Count;
        var sums = new Block(count, Parts);
        foreach (CellGroup group in space.Groups)
        {
            (CellRule rule, long total) = (group.ErrorRule, group.Cells.Length);
            int batch = CellSweep.BatchSize(rule.Nodes.Length, integrand);
            Block weights = Block.OfColumn(rule.Weights).Transpose();
            Cores.For(
                Parts,
                () => (Sweep: new CellSweep(space, integrand, rule.Nodes.Length), Local: new Block(1, batch * count)),
                (part, worker) =>
                {
                    int end = (int)(total * (part + 1) / Parts);
                    for (int first = (int)(total * part / Parts); first < end; first += batch)
                    {
                        Block values = worker.Sweep.Evaluate(
                            rule,
                            group.Cells.AsSpan(first, Math.Min(batch, end - first))
                        );
                        worker.Sweep.Moments(values, weights, worker.Local.ColumnRange(0, values.Rows));
                        for (int k = 0; k < values.Rows; k++)
                        {
                            sums[k % count, part] += worker.Local.Data[k];
                        }
                    }
                }
            );
        }

        return (sums * Block.Create(Parts, 1, (_, _) => 1)).Transpose();
    }

    /// <summary>Adds up local loads, which each thread writes through its own worker.</summary>
    public static void Add(LagrangeSpace space, int[] cells, int batch, Block loads, Func<LocalLoads> createWorker)
    {
        (int count, int perCell) = (loads.Columns, space.Element.Size);
        int wave = Math.Min(cells.Length, batch * Math.Max(4 * Cores.Count, WaveEntries / (batch * count * perCell)));
        Block local = Block.Uninitialised(perCell, wave * count);
        for (int start = 0; start < cells.Length; start += wave)
        {
            int inWave = Math.Min(wave, cells.Length - start);
            Cores.For((inWave + batch - 1) / batch, createWorker, (index, worker) =>
            {
                int size = Math.Min(batch, inWave - index * batch);
                worker(
                    cells.AsSpan(start + index * batch, size),
                    local.ColumnRange(index * batch * count, size * count)
                );
            });
            Cores.For(count, column => Scatter(space, cells.AsSpan(start, inWave), local, column, loads));
        }

        local.Release();
    }

    /// <summary>Adds the local loads of some cells to one column of the loads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(LagrangeSpace space, ReadOnlySpan<int> cells, Block local, int column, Block loads)
    {
        Span<double> load = loads.Column(column);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            ReadOnlySpan<int> nodes = space.NodesOf(cells[cell]);
            Span<double> values = local.Column(cell * loads.Columns + column);
            for (int k = 0; k < nodes.Length; k++)
            {
                load[nodes[k]] += values[k];
            }
        }
    }
}
