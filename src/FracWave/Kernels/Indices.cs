using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FracWave.Kernels;

/// <summary>Sorting and searching short lists of indices, without the branches that a processor cannot predict.</summary>
internal static class Indices
{
    /// <summary>The room that <see cref="SortDistinct"/> needs after the values.</summary>
    public const int Slack = 16;

    private const int Short = 128;

    /// <summary>Fills the target with as many distinct values from the start of the source, in ascending order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SortDistinct(Span<int> source, Span<int> target)
    {
        int count = target.Length, width = Vector<int>.Count;
        if (count > Short)
        {
            source[..count].CopyTo(target);
            target.Sort();
            return;
        }

        // The place of a value is the number of smaller ones.
        Span<int> ranks = stackalloc int[Slack];
        ReadOnlySpan<int> values = source[..count];
        for (int first = 0; first < count; first += width)
        {
            Vector<int> own = new(source[first..]), smaller = default;
            foreach (int value in values)
            {
                smaller -= Vector.GreaterThan(own, new Vector<int>(value));
            }

            smaller.CopyTo(ranks);
            for (int i = first; i < Math.Min(count, first + width); i++)
            {
                target[ranks[i - first]] = values[i];
            }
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
