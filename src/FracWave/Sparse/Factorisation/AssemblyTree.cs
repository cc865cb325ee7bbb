using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// The supernodes, children before parents, and their division into branches that can run side by side.
/// </summary>
internal sealed class AssemblyTree
{
    /// <summary>Fewer unknowns than this are not worth a thread.</summary>
    private const int SmallestBranch = 600;

    private readonly int[] branchOfNode;

    public AssemblyTree(Dissection dissection)
    {
        Size = dissection.Order.Length;
        Nodes = FindSupernodes(dissection);
        branchOfNode = new int[Nodes.Length];
        Branches = Divide(Math.Max(SmallestBranch, Cores.Granted == 1 ? Size : Size / (3 * Cores.Granted)));
        Levels = new int[Branches.Length == 0 ? 0 : Branches.Max(branch => branch.Level) + 1][];
        for (int level = 0; level < Levels.Length; level++)
        {
            Levels[level] = [.. Enumerable.Range(0, Branches.Length).Where(index => Branches[index].Level == level)];
        }
    }

    public int Size { get; }

    public Supernode[] Nodes { get; }

    public Branch[] Branches { get; }

    /// <summary>The branches of each level, from the leaves up.</summary>
    public int[][] Levels { get; }

    public int BranchOf(int node) => branchOfNode[node];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Border(int node) =>
        Branches[branchOfNode[node]].Borders.AsSpan(Nodes[node].BorderStart, Nodes[node].BorderCount);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Supernode[] FindSupernodes(Dissection dissection)
    {
        int count = 0;
        for (int last = 0; last < dissection.Order.Length; last++)
        {
            count += dissection.SubtreeStart(last) >= 0 ? 1 : 0;
        }

        var nodes = new Supernode[count];
        for (int index = 0, first = 0, last = 0; index < count; last++)
        {
            if (dissection.SubtreeStart(last) is int start and >= 0)
            {
                int descendant = index;
                while (descendant > 0 && nodes[descendant - 1].First >= start)
                {
                    descendant = nodes[descendant - 1].FirstDescendant;
                }

                nodes[index++] = new()
                {
                    First = first,
                    Width = last + 1 - first,
                    FirstDescendant = descendant,
                };
                first = last + 1;
            }
        }

        return nodes;
    }

    /// <summary>
    /// Gathers subtrees into branches of up to the given number of unknowns. Larger ones lose their roots.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Branch[] Divide(int limit)
    {
        var ranges = new List<(int First, int End, bool IsTop)>();
        for (int last = Nodes.Length - 1; last >= 0; last = ranges[^1].First - 1)
        {
            int first = Nodes[last].FirstDescendant;
            if (Nodes[last].End - Nodes[first].First > limit)
            {
                ranges.Add((last, last + 1, true));
            }
            else if (ranges is [.., (_, int end, false)] && Nodes[end - 1].End - Nodes[first].First <= limit)
            {
                ranges[^1] = (first, end, false);
            }
            else
            {
                ranges.Add((first, last + 1, false));
            }
        }

        var branches = new Branch[ranges.Count];
        for (int index = 0; index < branches.Length; index++)
        {
            (int first, int end, _) = ranges[^(index + 1)];
            int level = 0;
            for (int child = first - 1; child >= Nodes[first].FirstDescendant; child = Nodes[child].FirstDescendant - 1)
            {
                level = Math.Max(level, branches[branchOfNode[child]].Level + 1);
            }

            branches[index] = new Branch(Nodes, first, end, level);
            branchOfNode.AsSpan(first..end).Fill(index);
        }

        return branches;
    }
}
