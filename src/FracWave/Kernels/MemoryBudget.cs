namespace FracWave.Kernels;

/// <summary>Refuses work that cannot fit in memory, before it is allocated.</summary>
internal static class MemoryBudget
{
    /// <summary>
    /// Slurm counts the whole process, of which the runtime and the compiled code take about this much.
    /// </summary>
    private const double Runtime = 150e6;

    private static readonly double Granted = Grant(Environment.GetEnvironmentVariable);

    /// <summary>
    /// The bytes that this process may use: the machine's, or the limit of a container, the heap or Slurm.
    /// </summary>
    public static double Total { get; } =
        Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, Math.Max(Granted / 2, Granted - Runtime));

    /// <summary>
    /// What Slurm grants a job on this node, which it states in mebibytes; infinite if it states nothing.
    /// </summary>
    public static double Grant(Func<string, string?> variable)
    {
        double? Read(string name) => long.TryParse(variable(name), out long value) && value > 0 ? value : null;
        double cores = Read("SLURM_CPUS_ON_NODE") ?? Read("SLURM_CPUS_PER_TASK") ?? 1;
        return (1 << 20) * (Read("SLURM_MEM_PER_NODE") ?? cores * Read("SLURM_MEM_PER_CPU") ?? double.PositiveInfinity);
    }

    /// <summary>
    /// Runs work whose many small needs are not checked one by one, and names it if they exhaust the memory.
    /// </summary>
    public static T Guard<T>(double usualBytes, string what, string remedy, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (OutOfMemoryException error) when (error is not InsufficientMemoryException)
        {
            string need = usualBytes > Total ? Invariant($"about {usualBytes / 1e9:G2} GB of memory") : "more memory";
            throw new InsufficientMemoryException(
                Invariant($"{what} needs {need}, but only {Total / 1e9:G3} GB is available. {remedy}"),
                error
            );
        }
    }

    /// <summary>
    /// The bytes that are free. Collecting is slow, so garbage is told from live data only if fewer than wanted seem
    /// so.
    /// </summary>
    public static double Free(double wanted)
    {
        if (Total - GC.GetGCMemoryInfo().TotalCommittedBytes < wanted || Total - GC.GetTotalMemory(false) < wanted)
        {
            // A limit on the heap counts the gaps between large arrays too, and only this kind of collection closes
            // them.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        return Total - GC.GetTotalMemory(false);
    }

    /// <summary>Throws unless <paramref name="bytes"/> more can be held.</summary>
    /// <param name="bytes">The estimated need.</param>
    /// <param name="what">The subject of the message, such as "A mesh of 6000000 cells".</param>
    /// <param name="remedy">The last sentence of the message, which says what to do.</param>
    public static void Require(double bytes, string what, string remedy)
    {
        if (bytes > Total || bytes > Free(bytes))
        {
            double used = GC.GetTotalMemory(false);
            throw new InsufficientMemoryException(
                Invariant($"{what} needs about {bytes / 1e9:G3} GB of memory, ")
                    + Invariant(
                        $"beside the {used / 1e9:G3} GB in use, but only {Total / 1e9:G3} GB is available in "
                            + $"all. {remedy}"
                    )
            );
        }
    }
}
