using FracWave.Kernels;
using FracWave.Temporal;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Slabs;

/// <summary>Makes the Legendre slabs of one march. Those of equal length and size share their matrices.</summary>
/// <param name="horizon">The end of the last slab.</param>
/// <param name="shortest">No slab is shorter.</param>
/// <param name="largest">No slab has more functions.</param>
internal sealed class LegendreFamily(double horizon, double shortest, int largest)
{
    /// <summary>Equal slabs are nearly always neighbours, or alternate among a few.</summary>
    private const int RecentShapes = 8;

    /// <summary>Enough for every slab of a short march, which a projection repeats many times.</summary>
    private const int MostMoments = 256;

    private readonly List<LegendreShape> recent = [];
    private readonly Dictionary<Kernel, MemoryKernel> pasts = [];
    private readonly Dictionary<(Kernel, LegendreShape), (Block, Block)> moments = [];

    /// <param name="bounds">Where it lies, and its size.</param>
    /// <param name="nodes">The nodes of a rule that can judge itself, or null for a plain Gauss rule.</param>
    public LegendreSlab Slab(TimeSlab bounds, int? nodes = null)
    {
        // Knots are rounded, so equal lengths differ by a few units in the last place of the time.
        double slack = Math.Min(4 * (Math.BitIncrement(bounds.End) - bounds.End), 1e-9 * bounds.Length);
        LegendreShape? shape = recent.FindLast(known =>
            known.Size == bounds.Size && Math.Abs(known.Length - bounds.Length) <= slack
        );
        if (shape is null)
        {
            recent.RemoveRange(0, Math.Max(0, recent.Count + 1 - RecentShapes));
            recent.Add(shape = new LegendreShape(bounds.Length, bounds.Size));
        }

        return new LegendreSlab(bounds, this, shape, nodes);
    }

    public MemoryKernel Past(Kernel kernel) =>
        pasts.GetValueOrDefault(kernel) ?? (pasts[kernel] = kernel.Past(horizon, shortest, largest));

    public (Block Ahead, Block Behind) Moments(Kernel kernel, LegendreShape shape)
    {
        if (moments.Count > MostMoments)
        {
            moments.Clear();
        }

        return moments.TryGetValue((kernel, shape), out (Block, Block) known)
            ? known
            : moments[(kernel, shape)] = Past(kernel).Moments(shape.Length, shape.Size);
    }
}
