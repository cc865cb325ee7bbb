using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>Takes some rows and the same columns of matrices on one pattern, in a new order.</summary>
internal sealed class Restriction
{
    private const int RowsPerPart = 2048;
    private const int EntriesPerPart = 65_536;

    private readonly SparsityPattern original;
    private readonly int[] order;

    /// <summary>The new index of each original unknown, or −1.</summary>
    private readonly int[] positions;

    /// <summary>For each new entry, its position in the original pattern.</summary>
    private readonly int[] sources;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Restriction(SparsityPattern original, int[] order)
    {
        (this.original, this.order, positions) = (original, order, new int[original.Size]);
        Array.Fill(positions, -1);
        for (int position = 0; position < order.Length; position++)
        {
            positions[order[position]] = position;
        }

        var starts = new int[order.Length + 1];
        CountRows(starts.AsSpan(1));
        for (int row = 0; row < order.Length; row++)
        {
            starts[row + 1] += starts[row];
        }

        sources = GC.AllocateUninitializedArray<int>(starts[^1]);
        Pattern = new SparsityPattern(starts, GC.AllocateUninitializedArray<int>(starts[^1]));
        Cores.For((order.Length + RowsPerPart - 1) / RowsPerPart, FillRows);
    }

    public SparsityPattern Pattern { get; }

    public SymmetricMatrix Apply(double[] originalValues)
    {
        double[] values = GC.AllocateUninitializedArray<double>(sources.Length);
        Cores.For(1 + (values.Length - 1) / EntriesPerPart, part => Gather(originalValues, values, part));
        return new SymmetricMatrix(Pattern, values);
    }

    /// <summary>By symmetry, the rows that are dropped tell which entries the others lose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountRows(Span<int> lengths)
    {
        for (int unknown = 0; unknown < positions.Length; unknown++)
        {
            if (positions[unknown] >= 0)
            {
                lengths[positions[unknown]] += original.Row(unknown).Length;
                continue;
            }

            foreach (int neighbour in original.Row(unknown))
            {
                if (positions[neighbour] >= 0)
                {
                    lengths[positions[neighbour]]--;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRows(int part)
    {
        int[] kept = [],
            entries = [],
            ranks = [],
            position = positions,
            columns = Pattern.Columns;
        for (int row = part * RowsPerPart; row < Math.Min(order.Length, (part + 1) * RowsPerPart); row++)
        {
            ReadOnlySpan<int> neighbours = original.Row(order[row]);
            if (kept.Length < neighbours.Length + Indices.Slack)
            {
                int room = 2 * neighbours.Length + Indices.Slack;
                (kept, entries, ranks) = (new int[room], new int[room], new int[room]);
            }

            int count = 0,
                entry = original.RowStarts[order[row]],
                start = Pattern.RowStarts[row];
            foreach (int neighbour in neighbours)
            {
                int column = position[neighbour];
                (kept[count], entries[count]) = (column, entry++);
                count += column >= 0 ? 1 : 0;
            }

            Indices.Rank(kept, count, ranks);
            for (int i = 0; i < count; i++)
            {
                (columns[start + ranks[i]], sources[start + ranks[i]]) = (kept[i], entries[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(double[] from, double[] to, int part)
    {
        ReadOnlySpan<int> places = sources.AsSpan(part * EntriesPerPart);
        Span<double> target = to.AsSpan(part * EntriesPerPart, Math.Min(EntriesPerPart, places.Length));
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = from[places[i]];
        }
    }
}
