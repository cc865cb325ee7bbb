using System.Runtime.CompilerServices;

namespace FracWave.Sparse;

/// <summary>Finds the best cut by a plane, among all positions in each direction of the <see cref="CellExtents"/>.</summary>
internal sealed class PlaneCutter(CellExtents extents)
{
    private const int MostBins = 2048;

    private int[] counts = [];

    /// <summary>What a cut costs, as a guide to the fill that follows; infinite if a side is empty.</summary>
    public static double Cost(int left, int right, int separator) =>
        left == 0 || right == 0 ? double.PositiveInfinity : (separator + 0.01) / ((double)left * right);

    /// <summary>Sets the side of each unknown, unless no plane divides them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Cut(ReadOnlySpan<int> unknowns, Span<Side> sides)
    {
        int ends = 2 * extents.Directions, bins = Math.Min(MostBins, (int)(3 * Math.Sqrt(unknowns.Length)));
        float[] bounds = extents.Bounds;
        Span<float> origins = stackalloc float[ends], scales = stackalloc float[ends];
        for (int end = 0; end < ends; end += 2)
        {
            float low = float.MaxValue, high = float.MinValue;
            foreach (int unknown in unknowns)
            {
                low = float.MinNative(low, bounds[unknown * ends + end]);
                high = float.MaxNative(high, bounds[unknown * ends + end + 1]);
            }

            origins[end] = origins[end + 1] = low;
            scales[end] = scales[end + 1] = (bins - 0.5f) / (high - low);
        }

        if (counts.Length < ends * bins)
        {
            counts = new int[ends * bins];
        }

        counts.AsSpan(0, ends * bins).Clear();
        foreach (int unknown in unknowns)
        {
            for (int end = 0; end < ends; end++)
            {
                counts[end * bins + Bin(bounds[unknown * ends + end], origins[end], scales[end], bins)]++;
            }
        }

        (double least, int best, int lastLeft) = (double.PositiveInfinity, 0, 0);
        for (int end = 0; end < ends; end += 2)
        {
            for (int bin = 0, left = 0, right = unknowns.Length; bin < bins - 1; bin++)
            {
                right -= counts[end * bins + bin];
                left += counts[(end + 1) * bins + bin];
                double cost = Cost(left, right, unknowns.Length - left - right);
                if (cost < least)
                {
                    (least, best, lastLeft) = (cost, end, bin);
                }
            }
        }

        if (double.IsInfinity(least))
        {
            return false;
        }

        for (int i = 0; i < unknowns.Length; i++)
        {
            int low = Bin(bounds[unknowns[i] * ends + best], origins[best], scales[best], bins);
            int high = Bin(bounds[unknowns[i] * ends + best + 1], origins[best], scales[best], bins);
            sides[i] = high <= lastLeft ? Side.Left : low > lastLeft ? Side.Right : Side.Separator;
        }

        return true;
    }

    private static int Bin(float position, float origin, float scale, int bins) =>
        Math.Clamp((int)((position - origin) * scale), 0, bins - 1);
}
