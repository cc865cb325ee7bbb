namespace FracWave.Sparse;

/// <summary>Where a cut puts an unknown. No entry of the matrix joins the left to the right.</summary>
internal enum Side : byte
{
    Left,
    Right,
    Separator,
}
