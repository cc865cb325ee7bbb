using System.Runtime.CompilerServices;

namespace FracWave.Sparse;

/// <summary>Where a cut puts an unknown. No entry of the matrix joins the left to the right.</summary>
internal enum Side : byte
{
    Left,
    Right,
    Separator,
}

/// <summary>The number of unknowns on each side of a cut. The default is no cut.</summary>
internal readonly record struct Cut(int Left, int Right, int Separator)
{
    public bool Divides => Left > 0 && Right > 0;

    /// <summary>
    /// A guide to the fill that follows: low for a small separator and even sides, infinite for no cut.
    /// </summary>
    public double Cost
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Separator + 0.01) / ((double)Left * Right);
    }
}
