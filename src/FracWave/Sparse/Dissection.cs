using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// Nested dissection: a separator splits the unknowns into two parts with no entry between them, and comes after both.
/// The separators and the smallest parts become the supernodes, each stored as a dense block.
/// </summary>
internal sealed class Dissection
{
    private const int LeafSize = 12;
    private const int SharedSize = 2000;

    private readonly SparsityPattern pattern;
    private readonly CellExtents? extents;
    private readonly CancellationToken cancellation;

    /// <summary>At the position of the last unknown of each supernode, the start of its subtree plus 1; else 0.</summary>
    private readonly int[] subtreeStarts;

    public Dissection(SparsityPattern pattern, int[] kept, CancellationToken cancellation)
    {
        (this.pattern, this.cancellation) = (pattern, cancellation);
        Order = [.. kept];
        subtreeStarts = new int[kept.Length];
        extents = pattern.Cells is { } cells && kept.Length > LeafSize ? new CellExtents(cells, pattern.Size) : null;

        // The first splits go level by level, until there are enough parts to keep every core busy.
        Part[] parts = [new Part(0, kept.Length)];
        while (parts.Length < 4 * Cores.Count && Array.Exists(parts, part => part.Count > SharedSize))
        {
            Part[] wholes = parts, halves = new Part[2 * parts.Length];
            Cores.For(wholes.Length, NewTools, (i, tools) => (halves[2 * i], halves[2 * i + 1]) = Split(wholes[i], tools));
            parts = Array.FindAll(halves, part => part.Count > 0);
        }

        Cores.For(parts.Length, NewTools, (i, tools) => Dissect(parts[i], tools));
    }

    /// <summary>The original index of each unknown, in the order of elimination.</summary>
    public int[] Order { get; }

    /// <summary>The first position in the subtree of the supernode that ends at a position, or −1 if none ends there.</summary>
    public int SubtreeStart(int position) => subtreeStarts[position] - 1;

    private Tools NewTools() => new(extents is null ? null : new PlaneCutter(extents), new GraphCutter(pattern));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Dissect(Part part, Tools tools)
    {
        // Recursing into the smaller half alone bounds the depth of the stack.
        while (part.Count > 0)
        {
            (Part left, Part right) = Split(part, tools);
            Dissect(left.Count < right.Count ? left : right, tools);
            part = left.Count < right.Count ? right : left;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Part Left, Part Right) Split(Part part, Tools tools)
    {
        cancellation.ThrowIfCancellationRequested();
        Span<int> unknowns = Order.AsSpan(part.Start, part.Count);
        (int left, int right) = (0, 0);
        if (part.Count > LeafSize)
        {
            Span<Side> sides = tools.Sides(part.Count);
            if (tools.Planes?.Cut(unknowns, sides) == true || tools.Graph.Cut(unknowns, sides))
            {
                (left, right) = tools.Arrange(unknowns, sides);
            }
        }

        if (left + right < part.Count)
        {
            subtreeStarts[part.Start + part.Count - 1] = part.Start + 1;
        }

        return (new Part(part.Start, left), new Part(part.Start + left, right));
    }

    private readonly record struct Part(int Start, int Count);

    /// <summary>What one thread works with.</summary>
    private sealed class Tools(PlaneCutter? planes, GraphCutter graph)
    {
        private Side[] sides = [];
        private int[] copy = [];

        public PlaneCutter? Planes { get; } = planes;

        public GraphCutter Graph { get; } = graph;

        public Span<Side> Sides(int count)
        {
            if (sides.Length < count)
            {
                (sides, copy) = (new Side[count], new int[count]);
            }

            return sides.AsSpan(0, count);
        }

        /// <summary>Puts the left part first and the separator last, each in its present order.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public (int Left, int Right) Arrange(Span<int> unknowns, ReadOnlySpan<Side> sides)
        {
            int left = 0, right = 0;
            foreach (Side side in sides)
            {
                left += side == Side.Left ? 1 : 0;
                right += side == Side.Right ? 1 : 0;
            }

            unknowns.CopyTo(copy);
            Span<int> next = [0, left, left + right];
            for (int i = 0; i < sides.Length; i++)
            {
                unknowns[next[(int)sides[i]]++] = copy[i];
            }

            return (left, right);
        }
    }
}
