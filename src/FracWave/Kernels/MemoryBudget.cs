namespace FracWave.Kernels;

/// <summary>Refuses work that cannot fit in memory, before it is allocated.</summary>
internal static class MemoryBudget
{
    /// <summary>
    /// The memory that this process may use, in bytes: the machine's, or a container's or heap limit.
    /// </summary>
    public static double Total => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Throws unless <paramref name="bytes"/> more can be held.</summary>
    /// <param name="bytes">The estimated need.</param>
    /// <param name="what">The subject of the message, such as "A mesh of 6000000 cells".</param>
    /// <param name="remedy">The last sentence of the message, which says what to do.</param>
    public static void Require(double bytes, string what, string remedy)
    {
        // Collecting is slow, so garbage is told from live data only when that could change the answer.
        if (bytes > Total || (bytes > Total - GC.GetTotalMemory(false) && bytes > Total - GC.GetTotalMemory(true)))
        {
            double free = Total - GC.GetTotalMemory(false);
            throw new InsufficientMemoryException(
                Invariant($"{what} needs about {bytes / 1e9:G3} GB of memory, ")
                    + Invariant($"but only {free / 1e9:G3} GB is available. {remedy}")
            );
        }
    }
}
