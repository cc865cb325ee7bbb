using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// Consecutive columns of the factor that are stored as dense block columns. Its front is the dense matrix on these
/// unknowns and on its border: the later unknowns that its subtree touches.
/// </summary>
internal struct Supernode
{
    /// <summary>The most columns in a block column: a whole number of tiles at every register width.</summary>
    public const int BlockColumnWidth = 48;

    public int First;
    public int Width;

    /// <summary>The first supernode of its subtree, which it ends.</summary>
    public int FirstDescendant;

    /// <summary>Where its border starts in <see cref="Branch.Borders"/>.</summary>
    public int BorderStart;
    public int BorderCount;

    /// <summary>Where its update starts on the stack of its branch.</summary>
    public long UpdateOffset;

    public readonly int End => First + Width;

    public readonly int Height => Width + BorderCount;

    /// <summary>The doubles in the lower triangle that it passes to its parent.</summary>
    public readonly long UpdateLength => (long)BorderCount * (BorderCount + 1) / 2;

    /// <summary>The first column of its last block column.</summary>
    public readonly int LastBlockColumn => (Width - 1) / BlockColumnWidth * BlockColumnWidth;

    /// <summary>The stored size of the block column that starts at a column, padded to whole registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (int Width, int Rows) BlockColumn(int first) =>
        (Math.Min(BlockColumnWidth, Width - first), Simd.Pad(Height - first));
}
