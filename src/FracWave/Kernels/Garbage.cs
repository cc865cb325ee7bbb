using System.Diagnostics;

namespace FracWave.Kernels;

/// <summary>
/// Large arrays are freed only by a full collection, which the runtime puts off until they have tripled the heap. A
/// march leaves some behind at every step, so it asks for one sooner, as long as that takes little of its time.
/// </summary>
internal static class Garbage
{
    /// <summary>Less than this is not worth a collection.</summary>
    private const double LeastBytes = 32e6;

    /// <summary>Nor is less than this share of what survived the last one.</summary>
    private const double LeastShare = 0.15;

    /// <summary>
    /// The share of the time that they may take. In a host with many objects they are slow, and so rare.
    /// </summary>
    private const double TimeShare = 0.03;

    private static readonly Lock Gate = new();
    private static long allocated;
    private static long survived;
    private static long notBefore;

    public static void Limit()
    {
        if (
            GC.GetTotalAllocatedBytes() - allocated < Math.Max(LeastBytes, LeastShare * survived)
            || Stopwatch.GetTimestamp() < notBefore
            || !Gate.TryEnter()
        )
        {
            return;
        }

        long start = Stopwatch.GetTimestamp();
        List<double[]> wanted = Recycler.Latest(LeastBytes);
        GC.Collect();
        GC.KeepAlive(wanted);
        (allocated, survived) = (GC.GetTotalAllocatedBytes(), GC.GetTotalMemory(false));
        notBefore = start + (long)((Stopwatch.GetTimestamp() - start) / TimeShare);
        Gate.Exit();
    }
}
