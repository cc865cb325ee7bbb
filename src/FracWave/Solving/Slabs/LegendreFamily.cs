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
    private const int RecentKinds = 8;

    /// <summary>Enough for every slab of a short march, which a projection repeats many times.</summary>
    private const int MostMoments = 256;

    private readonly List<LegendreMatrices> recent = [];
    private readonly Dictionary<Kernel, MemoryKernel> pasts = [];
    private readonly Dictionary<(Kernel, LegendreMatrices), (Block, Block)> moments = [];

    /// <param name="bounds">Where it lies, and its size.</param>
    /// <param name="nodes">The nodes of a rule that can judge itself, or null for a plain Gauss rule.</param>
    public LegendreSlab Slab(TimeSlab bounds, int? nodes = null)
    {
        // Knots are rounded, so equal lengths differ by a few units in the last place of the time.
        double slack = Math.Min(4 * (Math.BitIncrement(bounds.End) - bounds.End), 1e-9 * bounds.Length);
        LegendreMatrices? matrices = recent.FindLast(known =>
            known.Size == bounds.Size && Math.Abs(known.Length - bounds.Length) <= slack
        );
        if (matrices is null)
        {
            recent.RemoveRange(0, Math.Max(0, recent.Count + 1 - RecentKinds));
            recent.Add(matrices = new LegendreMatrices(bounds.Length, bounds.Size));
        }

        return new LegendreSlab(bounds, this, matrices, nodes);
    }

    public MemoryKernel Past(Kernel kernel) =>
        pasts.GetValueOrDefault(kernel) ?? (pasts[kernel] = kernel.Past(horizon, shortest, largest));

    public (Block Ahead, Block Behind) Moments(Kernel kernel, LegendreMatrices matrices)
    {
        if (moments.Count > MostMoments)
        {
            moments.Clear();
        }

        return moments.TryGetValue((kernel, matrices), out (Block, Block) known)
            ? known
            : moments[(kernel, matrices)] = Past(kernel).Moments(matrices.Length, matrices.Size);
    }
}
