using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// The consecutive supernodes that one thread takes at a time: whole subtrees, or one supernode above those.
/// Branches of one level do not depend on each other.
/// </summary>
internal sealed class Branch(Supernode[] allNodes, int firstNode, int endNode, int level)
{
    public int FirstNode { get; } = firstNode;

    public int EndNode { get; } = endNode;

    /// <summary>Its first unknown.</summary>
    public int First { get; } = allNodes[firstNode].First;

    /// <summary>The number of its unknowns.</summary>
    public int Count { get; } = allNodes[endNode - 1].End - allNodes[firstNode].First;

    public int Level { get; } = level;

    /// <summary>The ascending border of each supernode, one after another.</summary>
    public int[] Borders { get; private set; } = [];

    /// <summary>The unknowns beyond this branch that it touches.</summary>
    public int[] Outside { get; private set; } = [];

    /// <summary>
    /// The borders again, with the unknowns of the branch numbered from 0 and followed by those outside.
    /// </summary>
    public int[] LocalBorders { get; private set; } = [];

    /// <summary>The doubles in its part of the factor.</summary>
    public long StoredLength { get; private set; }

    /// <summary>The most doubles that wait at one time for a parent within the branch.</summary>
    public long StackLength { get; private set; }

    /// <summary>The rows of its largest front.</summary>
    public int Height { get; private set; }

    /// <summary>Finds the borders, once those of the levels below are known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Analyse(AssemblyTree tree, SparsityPattern pattern, int[] marks)
    {
        Supernode[] nodes = tree.Nodes;
        var borders = new List<int>();
        int[] found = new int[64];
        long stack = 0;
        for (int index = FirstNode; index < EndNode; index++)
        {
            ref Supernode node = ref nodes[index];
            int count = 0,
                end = node.End,
                stamp = index + 1;
            for (int child = index - 1; child >= node.FirstDescendant; child = nodes[child].FirstDescendant - 1)
            {
                ReadOnlySpan<int> border =
                    child < FirstNode
                        ? tree.Border(child)
                        : CollectionsMarshal.AsSpan(borders).Slice(nodes[child].BorderStart, nodes[child].BorderCount);
                Reserve(ref found, count + border.Length);
                foreach (int row in border)
                {
                    found[count] = row;
                    count += (row >= end ? 1 : 0) & (marks[row] != stamp ? 1 : 0);
                    marks[row] = stamp;
                }

                stack -= child < FirstNode ? 0 : nodes[child].UpdateLength;
            }

            for (int column = node.First; column < end; column++)
            {
                ReadOnlySpan<int> rows = pattern.Row(column);
                Reserve(ref found, count + rows.Length);
                for (int i = rows.Length - 1; rows[i] >= end; i--)
                {
                    found[count] = rows[i];
                    count += marks[rows[i]] != stamp ? 1 : 0;
                    marks[rows[i]] = stamp;
                }
            }

            (node.BorderStart, node.BorderCount, node.UpdateOffset) = (borders.Count, count, stack);
            CollectionsMarshal.SetCount(borders, borders.Count + count);
            Indices.SortDistinct(found, CollectionsMarshal.AsSpan(borders)[node.BorderStart..]);
            for (int first = 0; first < node.Width; first += Supernode.BlockColumnWidth)
            {
                (int width, int rows) = node.BlockColumn(first);
                StoredLength += (long)width * rows;
            }

            StackLength = Math.Max(StackLength, stack += node.UpdateLength);
            Height = Math.Max(Height, node.Height);
        }

        Borders = [.. borders];
        NumberLocally(First, First + Count, marks);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reserve(ref int[] list, int count)
    {
        if (list.Length < count + Indices.Slack)
        {
            Array.Resize(ref list, 2 * count + Indices.Slack);
        }
    }

    /// <summary>
    /// Keeps each border ascending. Negative marks, which no supernode uses, hold the numbers outside.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NumberLocally(int first, int end, int[] marks)
    {
        var outside = new List<int>();
        int[] borders = Borders,
            local = GC.AllocateUninitializedArray<int>(borders.Length);
        foreach (int row in borders)
        {
            if (row >= end && marks[row] >= 0)
            {
                marks[row] = -1;
                outside.Add(row);
            }
        }

        outside.Sort();
        for (int i = 0; i < outside.Count; i++)
        {
            marks[outside[i]] = ~(end - first + i);
        }

        for (int i = 0; i < borders.Length; i++)
        {
            local[i] = borders[i] < end ? borders[i] - first : ~marks[borders[i]];
        }

        (Outside, LocalBorders) = ([.. outside], local);
    }
}
