using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// Consecutive columns of the factor that are stored as dense panels. Its front is the dense matrix on these unknowns
/// and on its border: the later unknowns that its subtree touches.
/// </summary>
internal struct Supernode
{
    /// <summary>The most columns in a panel: a whole number of tiles at every register width.</summary>
    public const int PanelWidth = 48;

    public int First;
    public int Width;

    /// <summary>The first supernode of its subtree, which it ends.</summary>
    public int FirstDescendant;

    /// <summary>Where its border starts in <see cref="Branch.Borders"/>.</summary>
    public int BorderStart;
    public int BorderCount;

    /// <summary>Where its panels start in the storage of its branch.</summary>
    public long Offset;

    /// <summary>Where its update starts on the stack of its branch.</summary>
    public long UpdateOffset;

    public readonly int End => First + Width;

    public readonly int Height => Width + BorderCount;

    /// <summary>The doubles in the lower triangle that it passes to its parent.</summary>
    public readonly long UpdateLength => (long)BorderCount * (BorderCount + 1) / 2;

    /// <summary>The doubles in its panels, whose columns are padded to whole registers.</summary>
    public readonly long StoredLength()
    {
        long length = 0;
        for (int column = 0; column < Width; column += PanelWidth)
        {
            length += (long)Math.Min(PanelWidth, Width - column) * Simd.Pad(Height - column);
        }

        return length;
    }
}
