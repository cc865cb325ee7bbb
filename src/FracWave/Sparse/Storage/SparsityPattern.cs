using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// Where a symmetric matrix has entries: compressed sorted rows, with both triangles and the diagonal.
/// </summary>
internal sealed class SparsityPattern(int[] rowStarts, int[] columns, CellTable? cells = null)
{
    private const int RowsPerPart = 2048;

    public int Size => RowStarts.Length - 1;

    public int[] RowStarts { get; } = rowStarts;

    public int[] Columns { get; } = columns;

    /// <summary>The cells that the pattern came from, if any.</summary>
    public CellTable? Cells { get; } = cells;

    /// <summary>The pattern in which two unknowns are coupled when they share a cell. The arrays are kept.</summary>
    public static SparsityPattern FromCells(int size, int[] cellUnknowns, int perCell, Point[] cellCentres)
    {
        var cells = new CellTable(size, cellUnknowns, perCell, cellCentres);
        var starts = new int[size + 1];
        int parts = (size + RowsPerPart - 1) / RowsPerPart;
        Cores.For(parts, () => new RowBuilder(cells, size), (part, builder) => builder.Count(part, starts));
        long total = 0;
        for (int row = 1; row <= size; row++)
        {
            starts[row] = (int)(total += starts[row]);
        }

        const string Remedy = "Use a coarser mesh or a lower degree.";
        if (total > Array.MaxLength)
        {
            throw new InsufficientMemoryException(
                Invariant($"The matrices would have {total} entries, but at most {Array.MaxLength} fit. {Remedy}")
            );
        }

        MemoryBudget.Require(20.0 * total, "The pair of mass and stiffness matrices", Remedy);
        int[] columns = GC.AllocateUninitializedArray<int>((int)total);
        Cores.For(parts, () => new RowBuilder(cells, size), (part, builder) => builder.Fill(part, starts, columns));
        return new SparsityPattern(starts, columns, cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Row(int row) => Columns.AsSpan(RowStarts[row], RowStarts[row + 1] - RowStarts[row]);

    /// <summary>The position of an entry among the values, or −1 if the pattern lacks it.</summary>
    public int Find(int row, int column)
    {
        int offset = Row(row).BinarySearch(column);
        return offset < 0 ? -1 : RowStarts[row] + offset;
    }

    /// <summary>The pattern with the entries of this one and of another of the same size.</summary>
    public SparsityPattern Union(SparsityPattern other)
    {
        var starts = new int[Size + 1];
        var merged = new List<int>(Columns.Length);
        for (int row = 0; row < Size; row++)
        {
            ReadOnlySpan<int> left = Row(row),
                right = other.Row(row);
            for (int i = 0, j = 0; i < left.Length || j < right.Length;)
            {
                int x = i < left.Length ? left[i] : Size,
                    y = j < right.Length ? right[j] : Size;
                merged.Add(Math.Min(x, y));
                i += x <= y ? 1 : 0;
                j += y <= x ? 1 : 0;
            }

            starts[row + 1] = merged.Count;
        }

        return merged.Count == Columns.Length ? this
            : merged.Count == other.Columns.Length ? other
            : new SparsityPattern(starts, [.. merged]);
    }

    /// <summary>Finds rows as the union of the cells around an unknown.</summary>
    private sealed class RowBuilder(CellTable cells, int size)
    {
        private readonly int[] seenBy = new int[size];
        private int[] found = [];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Count(int part, int[] lengths)
        {
            for (int first = part * RowsPerPart, row = first; row < Math.Min(size, first + RowsPerPart); row++)
            {
                lengths[row + 1] = row > first && RepeatsPrevious(row) ? lengths[row] : Gather(row);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(int part, int[] starts, int[] columns)
        {
            for (int first = part * RowsPerPart, row = first; row < Math.Min(size, first + RowsPerPart); row++)
            {
                Span<int> target = columns.AsSpan(starts[row]..starts[row + 1]);
                if (row > first && RepeatsPrevious(row))
                {
                    columns.AsSpan(starts[row - 1], target.Length).CopyTo(target);
                }
                else
                {
                    Gather(row);
                    Indices.SortDistinct(found, target);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private bool RepeatsPrevious(int row) =>
            !cells.Around(row).IsEmpty && cells.Around(row).SequenceEqual(cells.Around(row - 1));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private int Gather(int row)
        {
            ReadOnlySpan<int> around = cells.Around(row);
            int most = (int)Math.Min(size, (long)around.Length * cells.PerCell) + 1 + Indices.Slack;
            if (found.Length < most)
            {
                found = new int[2 * most];
            }

            int[] seen = seenBy,
                list = found;
            int count = 1,
                stamp = row + 1;
            (list[0], seen[row]) = (row, stamp);
            foreach (int cell in around)
            {
                foreach (int column in cells.Unknowns(cell))
                {
                    list[count] = column;
                    count += seen[column] != stamp ? 1 : 0;
                    seen[column] = stamp;
                }
            }

            return count;
        }
    }
}
