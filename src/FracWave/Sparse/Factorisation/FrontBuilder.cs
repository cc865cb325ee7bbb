using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// Fills fronts, one after another: with a supernode's columns of the matrix, and its children's updates.
/// </summary>
internal sealed unsafe class FrontBuilder<TPlanes>(AssemblyTree tree, Combination matrix, UpdateStacks stacks)
    where TPlanes : unmanaged
{
    /// <summary>So many entries of a front stay in cache from being cleared until the last child is added.</summary>
    private const int EntriesPerPart = 32_768;

    /// <summary>
    /// Up to this height, clearing the whole square in one run is quicker than clearing the triangle.
    /// </summary>
    private const int SmallHeight = 64;

    /// <summary>The row of the front for each of its unknowns.</summary>
    private readonly int[] places = GC.AllocateUninitializedArray<int>(tree.Size);

    /// <summary>The row of the front for each row of each child's update.</summary>
    private int[] childRows = [];
    private int current;

    /// <summary>The real diagonal of the matrix in the supernode's columns.</summary>
    public double[] Diagonal { get; private set; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Build(int index, in Front<TPlanes> front)
    {
        NumberRows(current = index);
        int height = tree.Nodes[index].Height;
        if ((long)height * height <= 4 * EntriesPerPart)
        {
            Fill(front, 0, height);
        }
        else
        {
            FillInParts(front, height);
        }
    }

    private void FillInParts(Front<TPlanes> front, int height)
    {
        int step = Math.Max(4, 2 * EntriesPerPart / height);
        Cores.For((height + step - 1) / step, part => Fill(front, part * step, Math.Min(height, (part + 1) * step)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NumberRows(int index)
    {
        ref readonly Supernode node = ref tree.Nodes[index];
        ReadOnlySpan<int> border = tree.Border(index);
        int[] place = places;
        for (int j = 0; j < node.Width; j++)
        {
            place[node.First + j] = j;
        }

        for (int j = 0; j < border.Length; j++)
        {
            place[border[j]] = node.Width + j;
        }

        Diagonal = Diagonal.Length < node.Width ? new double[2 * node.Width] : Diagonal;
        int count = 0;
        for (int child = index - 1; child >= node.FirstDescendant; child = tree.Nodes[child].FirstDescendant - 1)
        {
            border = tree.Border(child);
            if (childRows.Length < count + border.Length)
            {
                Array.Resize(ref childRows, 2 * (count + border.Length));
            }

            Span<int> rows = childRows.AsSpan(count, border.Length);
            for (int i = 0; i < border.Length; i++)
            {
                rows[i] = place[border[i]];
            }

            count += border.Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(in Front<TPlanes> front, int first, int end)
    {
        ref readonly Supernode node = ref tree.Nodes[current];
        if (node.Height <= SmallHeight)
        {
            front.Column(0).Clear((int)(front.Column(node.Height).Real - front.Column(0).Real));
        }
        else
        {
            // The tiles on the diagonal reach above it, where stale numbers could be slow ones.
            for (int j = first; j < end; j++)
            {
                int top = Math.Max(0, j - OuterTiles.Rows) & -Simd.Width;
                (front.Column(j) + top).Clear(node.Height - top);
            }
        }

        SetEntries(front, node.First, first, Math.Min(end, node.Width));
        fixed (int* allRows = childRows)
        {
            int* rows = allRows;
            for (int child = current - 1; child >= node.FirstDescendant; child = tree.Nodes[child].FirstDescendant - 1)
            {
                AddUpdate(front, child, rows, first, end);
                rows += tree.Nodes[child].BorderCount;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetEntries(in Front<TPlanes> front, int firstUnknown, int first, int end)
    {
        int[] starts = matrix.First.Pattern.RowStarts,
            columns = matrix.First.Pattern.Columns,
            place = places;
        double[] x = matrix.First.Values,
            y = matrix.Second.Values;
        Complex a = matrix.A,
            b = matrix.B;
        for (int j = first; j < end; j++)
        {
            // By symmetry, the end of a row is the column from the diagonal down.
            Planar<TPlanes> column = front.Column(j);
            int unknown = firstUnknown + j,
                last = starts[unknown + 1];
            for (int entry = Indices.Locate(columns, starts[unknown], last, unknown); entry < last; entry++)
            {
                column[place[columns[entry]]] = new Complex(
                    a.Real * x[entry] + b.Real * y[entry],
                    sizeof(TPlanes) == 2 ? a.Imaginary * x[entry] + b.Imaginary * y[entry] : 0
                );
            }

            Diagonal[j] = column.Real[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUpdate(in Front<TPlanes> front, int child, int* rows, int first, int end)
    {
        int count = tree.Nodes[child].BorderCount;
        int j = first == 0 ? 0 : new ReadOnlySpan<int>(rows, count).BinarySearch(first);
        j = j < 0 ? ~j : j;
        fixed (double* stack = stacks.Holding(child))
        {
            Planar<TPlanes> update = stacks.Update<TPlanes>(child, stack) + UpdateStacks.ColumnStart(count, j);
            for (; j < count && rows[j] < end; update += count - j, j++)
            {
                front.Column(rows[j]).Scatter(rows + j, update, count - j);
            }
        }
    }
}
