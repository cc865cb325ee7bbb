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

    /// <summary>
    /// At the position of the last unknown of each supernode, the start of its subtree plus 1; else 0.
    /// </summary>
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
            Part[] wholes = parts,
                halves = new Part[2 * parts.Length];
            Cores.For(wholes.Length, NewBisector, (i, bisector) =>
                (halves[2 * i], halves[2 * i + 1]) = Split(wholes[i], bisector)
            );
            parts = Array.FindAll(halves, part => part.Count > 0);
        }

        Cores.For(parts.Length, NewBisector, (i, bisector) => Dissect(parts[i], bisector));
    }

    /// <summary>The original index of each unknown, in the order of elimination.</summary>
    public int[] Order { get; }

    /// <summary>
    /// The first position in the subtree of the supernode that ends at a position, or −1 if none ends there.
    /// </summary>
    public int SubtreeStart(int position) => subtreeStarts[position] - 1;

    private Bisector NewBisector() => new(pattern, extents);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Dissect(Part part, Bisector bisector)
    {
        // Recursing into the smaller half alone bounds the depth of the stack.
        while (part.Count > 0)
        {
            (Part left, Part right) = Split(part, bisector);
            Dissect(left.Count < right.Count ? left : right, bisector);
            part = left.Count < right.Count ? right : left;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Part Left, Part Right) Split(Part part, Bisector bisector)
    {
        cancellation.ThrowIfCancellationRequested();
        bool isJagged = part.IsJagged;
        Cut cut = part.Count > LeafSize ? bisector.Split(Order.AsSpan(part.Start, part.Count), ref isJagged) : default;
        if (cut.Left + cut.Right < part.Count)
        {
            subtreeStarts[part.Start + part.Count - 1] = part.Start + 1;
        }

        return (new Part(part.Start, cut.Left, isJagged), new Part(part.Start + cut.Left, cut.Right, isJagged));
    }

    private readonly record struct Part(int Start, int Count, bool IsJagged = true);
}
