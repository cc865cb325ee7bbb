using System.Numerics;
using System.Runtime.CompilerServices;

namespace FracWave.Sparse;

/// <summary>
/// Finds the best cut by a plane. A histogram of the lower and of the upper ends of the <see cref="CellExtents"/> gives
/// the sizes of both sides at every position and in every direction at once.
/// </summary>
internal sealed unsafe class PlaneCutter(CellExtents extents)
{
    private const int MostBins = 2048;

    private readonly int ends = extents.Stride;
    private readonly float[] origins = new float[extents.Stride];
    private readonly float[] scales = new float[extents.Stride];
    private int[] counts = [];
    private int bins;

    /// <summary>Sets the side of each unknown, unless no plane divides them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cut Divide(ReadOnlySpan<int> unknowns, Span<Side> sides)
    {
        bins = Math.Min(MostBins, (int)(3 * Math.Sqrt(unknowns.Length)));
        if (counts.Length < ends * bins)
        {
            counts = new int[ends * bins];
        }

        counts.AsSpan(0, ends * bins).Clear();
        for (int first = 0; first < 2 * extents.Directions; first += Vector<float>.Count)
        {
            FitBins(unknowns, first);
            CountEnds(unknowns, first);
        }

        (Cut cut, int end, int lastLeft) = Choose(unknowns.Length);
        (float origin, float scale, float border) = (origins[end], scales[end], lastLeft + 1);
        float[] bounds = extents.Bounds;
        for (int i = 0; i < unknowns.Length; i++)
        {
            int place = unknowns[i] * ends + end;
            int startsRight = (bounds[place] - origin) * scale >= border ? 1 : 0;
            int endsRight = (bounds[place + 1] - origin) * scale >= border ? 1 : 0;
            sides[i] = (Side)(2 * endsRight - startsRight);
        }

        return cut;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitBins(ReadOnlySpan<int> unknowns, int first)
    {
        Vector<float> low = new(float.MaxValue),
            high = new(float.MinValue);
        fixed (float* bounds = &extents.Bounds[first])
        {
            nint stride = ends;
            foreach (int unknown in unknowns)
            {
                Vector<float> own = Vector.Load(bounds + unknown * stride);
                (low, high) = (Vector.MinNative(low, own), Vector.MaxNative(high, own));
            }
        }

        low.CopyTo(origins, first);
        high.CopyTo(scales, first);
        for (int end = first; end < first + Vector<float>.Count; end += 2)
        {
            float scale = (bins - 0.5f) / (scales[end + 1] - origins[end]);
            scales[end] = scales[end + 1] = float.IsFinite(scale) ? scale : 0;
            origins[end + 1] = origins[end];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountEnds(ReadOnlySpan<int> unknowns, int first)
    {
        Vector<float> origin = new(origins, first),
            scale = new(scales, first);
        Vector<int> offsets = Vector<int>.Indices + new Vector<int>(first),
            step = new(ends);
        int* places = stackalloc int[Vector<int>.Count];
        (nint stride, int used) = (ends, Math.Min(Vector<int>.Count, 2 * extents.Directions - first));
        fixed (float* bounds = &extents.Bounds[first])
        fixed (int* count = counts)
        {
            foreach (int unknown in unknowns)
            {
                Vector<float> bin = (Vector.Load(bounds + unknown * stride) - origin) * scale;
                (Vector.ConvertToInt32Native(bin) * step + offsets).Store(places);
                for (int* place = places; place < places + used; place += 2)
                {
                    count[place[0]]++;
                    count[place[1]]++;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Cut Cut, int End, int LastLeft) Choose(int total)
    {
        (double least, Cut best, int bestEnd, int lastLeft) = (double.PositiveInfinity, default, 0, 0);
        for (int end = 0; end < 2 * extents.Directions; end += 2)
        {
            for (int bin = 0, left = 0, right = total; bin < bins - 1; bin++)
            {
                right -= counts[bin * ends + end];
                left += counts[bin * ends + end + 1];
                var cut = new Cut(left, right, total - left - right);
                if (cut.Cost < least)
                {
                    (least, best, bestEnd, lastLeft) = (cut.Cost, cut, end, bin);
                }
            }
        }

        return (best, bestEnd, lastLeft);
    }
}
