using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FracWave.Kernels;

/// <summary>
/// Sorting and searching short lists of indices, without the branches that a processor cannot predict.
/// </summary>
internal static class Indices
{
    /// <summary>The spare room that sorting needs after its values.</summary>
    public const int Slack = 16;

    private const int Short = 128;

    /// <summary>
    /// Fills the target with as many distinct values from the start of the source, in ascending order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void SortDistinct(Span<int> source, Span<int> target)
    {
        if (target.Length > Short)
        {
            source[..target.Length].CopyTo(target);
            target.Sort();
            return;
        }

        Span<int> ranks = stackalloc int[Short + Slack];
        Rank(source, target.Length, ranks);
        for (int i = 0; i < target.Length; i++)
        {
            target[ranks[i]] = source[i];
        }
    }

    /// <summary>For each of the first distinct values, the number of smaller ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rank(ReadOnlySpan<int> values, int count, Span<int> ranks)
    {
        if (count > 4 * Short)
        {
            int[] sorted = [.. values[..count]];
            Array.Sort(sorted);
            for (int i = 0; i < count; i++)
            {
                ranks[i] = Array.BinarySearch(sorted, values[i]);
            }

            return;
        }

        for (int first = 0; first < count; first += Vector<int>.Count)
        {
            Vector<int> own = new(values[first..]),
                smaller = default;
            foreach (int value in values[..count])
            {
                smaller -= Vector.GreaterThan(own, new Vector<int>(value));
            }

            smaller.CopyTo(ranks[first..]);
        }
    }

    /// <summary>The position of a value that occurs in the ascending run values[start..end].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Locate(int[] values, int start, int end, int value)
    {
        while (end - start > Short / 2)
        {
            int middle = (start + end) >>> 1;
            (start, end) = values[middle] <= value ? (middle, end) : (start, middle);
        }

        for (; start <= values.Length - 16; start += 16)
        {
            ref int first = ref values[start];
            uint hits = Matches(ref first, value) | (Matches(ref Unsafe.Add(ref first, 8), value) << 8);
            if (hits != 0)
            {
                return start + BitOperations.TrailingZeroCount(hits);
            }
        }

        return Array.IndexOf(values, value, start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Matches(ref int eight, int value) =>
        Vector256.Equals(Vector256.LoadUnsafe(ref eight), Vector256.Create(value)).ExtractMostSignificantBits();
}
