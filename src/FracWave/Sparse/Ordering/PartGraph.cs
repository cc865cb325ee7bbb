using System.Runtime.CompilerServices;

namespace FracWave.Sparse;

/// <summary>The graph of a pattern, seen from the part of it that one thread is cutting.</summary>
internal sealed class PartGraph(SparsityPattern pattern)
{
    private int[] placesFromOne = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Enter(ReadOnlySpan<int> unknowns)
    {
        if (placesFromOne.Length == 0)
        {
            placesFromOne = new int[pattern.Size];
        }

        for (int i = 0; i < unknowns.Length; i++)
        {
            placesFromOne[unknowns[i]] = i + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Leave(ReadOnlySpan<int> unknowns)
    {
        foreach (int unknown in unknowns)
        {
            placesFromOne[unknown] = 0;
        }
    }

    /// <summary>The unknowns coupled with one, itself and those outside the part included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Neighbours(int unknown) => pattern.Row(unknown);

    /// <summary>The position of an unknown in the part, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOf(int unknown) => placesFromOne[unknown] - 1;
}
