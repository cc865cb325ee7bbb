using System.Runtime.CompilerServices;

namespace FracWave.Sparse;

/// <summary>The unknowns of each cell, the cells around each unknown, and where the cells lie.</summary>
internal sealed class CellTable
{
    private readonly int[] unknowns;
    private readonly int[] aroundStarts;
    private readonly int[] around;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellTable(int size, int[] unknowns, int perCell, Point[] centres)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(unknowns.Length, (long)perCell * centres.Length);
        (this.unknowns, PerCell, Centres) = (unknowns, perCell, centres);
        int[] starts = aroundStarts = new int[size + 1];
        int[] cells = around = GC.AllocateUninitializedArray<int>(unknowns.Length);
        foreach (int unknown in unknowns)
        {
            starts[unknown]++;
        }

        for (int unknown = 0; unknown < size; unknown++)
        {
            starts[unknown + 1] += starts[unknown];
        }

        for (int cell = centres.Length - 1; cell >= 0; cell--)
        {
            foreach (int unknown in Unknowns(cell))
            {
                cells[--starts[unknown]] = cell;
            }
        }
    }

    public int PerCell { get; }

    public Point[] Centres { get; }

    public int Count => Centres.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Unknowns(int cell) => unknowns.AsSpan(cell * PerCell, PerCell);

    /// <summary>The cells that hold an unknown, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Around(int unknown) =>
        around.AsSpan(aroundStarts[unknown], aroundStarts[unknown + 1] - aroundStarts[unknown]);
}
