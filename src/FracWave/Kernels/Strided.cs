using System.Runtime.CompilerServices;

namespace FracWave.Kernels;

/// <summary>A matrix in pinned memory, without bounds: entry (i, j) is at Start + i·RowStep + j·ColumnStep.</summary>
internal readonly unsafe struct Strided(double* start, nint rowStep, nint columnStep)
{
    public readonly double* Start = start;
    public readonly nint RowStep = rowStep;
    public readonly nint ColumnStep = columnStep;

    public Strided Transposed => new(Start, ColumnStep, RowStep);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* At(nint row, nint column) => Start + row * RowStep + column * ColumnStep;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Strided From(nint row, nint column) => new(At(row, column), RowStep, ColumnStep);
}
