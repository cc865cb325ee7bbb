using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>Overwrites the entries with the full square matrices of a cell, one after another.</summary>
internal delegate void LocalMatrices(int cell, Span<double> entries);

/// <summary>
/// Sums the matrices of cells. Each thread owns the rows in one strip of the domain and visits, in ascending order, the
/// cells that touch them. So the sums are those of a serial loop, and only cells between strips are computed twice.
/// </summary>
internal static class CellAssembly
{
    private const int EntriesPerStrip = 20_000;
    private const int MostStrips = 64;
    private const int Samples = 512;

    /// <summary>The values of <paramref name="matrixCount"/> matrices on a pattern that was made from cells.</summary>
    public static double[][] Sum(SparsityPattern pattern, int matrixCount, Func<LocalMatrices> createWorker)
    {
        CellTable cells = pattern.Cells ?? throw new ArgumentException("The pattern has no cells.", nameof(pattern));
        int strips = Math.Clamp(pattern.Columns.Length / EntriesPerStrip, 1, Math.Min(Cores.Count, MostStrips));
        byte[] owners = Owners(cells, pattern.Size, strips);
        var sums = new double[matrixCount][];
        for (int matrix = 0; matrix < matrixCount; matrix++)
        {
            sums[matrix] = GC.AllocateUninitializedArray<double>(pattern.Columns.Length);
        }

        Cores.For(strips, strip =>
        {
            int start = (int)((long)pattern.Columns.Length * strip / strips);
            int end = (int)((long)pattern.Columns.Length * (strip + 1) / strips);
            Array.ForEach(sums, sum => sum.AsSpan(start..end).Clear());
        });
        Cores.For(strips, createWorker, (strip, worker) => SumStrip(pattern, cells, owners, strip, worker, sums));
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Owners(CellTable cells, int size, int strips)
    {
        var owners = new byte[size];
        if (strips == 1 || cells.Count == 0)
        {
            return owners;
        }

        double[] widest = [];
        int across = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            var sample = new double[Samples];
            for (int i = 0; i < Samples; i++)
            {
                // Multiples of the golden ratio do not fall in step with the rows of a regular mesh.
                sample[i] = cells.Centres[(int)(i * 0.6180339887498949 % 1 * cells.Count)][axis];
            }

            Array.Sort(sample);
            if (axis == 0 || sample[^1] - sample[0] > 0.9 * (widest[^1] - widest[0]))
            {
                (widest, across) = (sample, axis);
            }
        }

        for (int row = 0; row < size; row++)
        {
            double position = cells.Around(row) is [int cell, ..] ? cells.Centres[cell][across] : 0;
            for (int strip = 1; strip < strips && position >= widest[strip * Samples / strips]; strip++)
            {
                owners[row]++;
            }
        }

        return owners;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumStrip(
        SparsityPattern pattern,
        CellTable cells,
        byte[] owners,
        int strip,
        LocalMatrices worker,
        double[][] sums
    )
    {
        int perCell = cells.PerCell;
        int[] starts = pattern.RowStarts,
            columns = pattern.Columns,
            places = new int[perCell];
        var entries = new double[sums.Length * perCell * perCell];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            ReadOnlySpan<int> unknowns = cells.Unknowns(cell);
            bool computed = false;
            for (int i = 0; i < unknowns.Length; i++)
            {
                int row = unknowns[i];
                if (owners[row] != strip)
                {
                    continue;
                }

                if (!computed)
                {
                    worker(cell, entries);
                    computed = true;
                }

                int start = starts[row],
                    end = starts[row + 1];
                for (int j = 0; j < places.Length; j++)
                {
                    places[j] = Indices.Locate(columns, start, end, unknowns[j]);
                }

                for (int matrix = 0; matrix < sums.Length; matrix++)
                {
                    double[] sum = sums[matrix];
                    ReadOnlySpan<double> local = entries.AsSpan((matrix * perCell + i) * perCell, places.Length);
                    for (int j = 0; j < places.Length; j++)
                    {
                        sum[places[j]] += local[j];
                    }
                }
            }
        }
    }
}
