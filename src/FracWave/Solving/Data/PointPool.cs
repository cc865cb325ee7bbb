using System.Runtime.CompilerServices;

namespace FracWave.Solving.Data;

/// <summary>
/// Keeps a spread of the points offered to it from any threads: in each of a fixed number of hash buckets, the one of
/// highest priority. What it keeps does not depend on their order.
/// </summary>
internal sealed class PointPool
{
    public const int Capacity = 1024;

    private readonly Point[] points = new Point[Capacity];
    private readonly double[] priorities = new double[Capacity];
    private readonly Lock gate = new();

    /// <summary>Bits that look random, and are the same for a point in every run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Hash(Point point) =>
        Mix(
            BitConverter.DoubleToUInt64Bits(point.X)
                + Mix(BitConverter.DoubleToUInt64Bits(point.Y) + Mix(BitConverter.DoubleToUInt64Bits(point.Z) + 1))
        );

    /// <summary>Offers a point with a random priority.</summary>
    public void Offer(Point point) => Offer(point, 1 + (Hash(point) >> 12));

    /// <summary>Offers a point with a positive priority.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(Point point, double priority)
    {
        ulong hash = Hash(point),
            bucket = hash % Capacity;
        if (priority >= priorities[bucket])
        {
            lock (gate)
            {
                if (priority > priorities[bucket] || (priority == priorities[bucket] && hash > Hash(points[bucket])))
                {
                    (points[bucket], priorities[bucket]) = (point, priority);
                }
            }
        }
    }

    /// <summary>The points kept, by falling priority.</summary>
    public Point[] Points() =>
        [
            .. Enumerable
                .Range(0, Capacity)
                .Where(k => priorities[k] > 0)
                .OrderByDescending(k => priorities[k])
                .Select(k => points[k]),
        ];

    /// <summary>The finaliser of SplitMix64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
