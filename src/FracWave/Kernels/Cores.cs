using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace FracWave.Kernels;

/// <summary>Every parallel loop goes through here, so that one place decides how many cores the library uses.</summary>
internal static class Cores
{
    /// <summary>
    /// The cores of this process. Work split by this, unlike <see cref="Count"/>, rounds alike on any thread.
    /// </summary>
    public static readonly int Granted = Grant(Environment.ProcessorCount, Environment.GetEnvironmentVariable);

    [ThreadStatic]
    private static bool insideLoop;

    /// <summary>The cores that a loop started on this thread may use: one inside another loop.</summary>
    public static int Count => insideLoop ? 1 : Granted;

    /// <summary>The least of the processors, the user's wish and what Slurm gives this task.</summary>
    public static int Grant(int processors, Func<string, string?> variable)
    {
        int? Read(string name) => int.TryParse(variable(name), out int count) && count > 0 ? count : null;

        // Without a count for each task, the tasks on a node share its cores. Their number reads like "4(x2),3".
        int tasks =
            int.TryParse(variable("SLURM_TASKS_PER_NODE")?.Split('(', ',')[0], out int given)
            && variable("SLURM_STEP_ID") is not null
                ? Math.Max(1, given)
                : 1;
        int slurm = Read("SLURM_CPUS_PER_TASK") ?? Math.Max(1, (Read("SLURM_CPUS_ON_NODE") ?? int.MaxValue) / tasks);
        return Math.Min(processors, Math.Min(slurm, Read("FRACWAVE_THREADS") ?? int.MaxValue));
    }

    /// <summary>Runs <c>body(0)</c> to <c>body(count − 1)</c>. The first exception comes out unwrapped.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void For(int count, Action<int> body) => For(count, () => 0, (index, _) => body(index));

    /// <summary>The same, with one workspace for each thread that takes part.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void For<TWorkspace>(int count, Func<TWorkspace> createWorkspace, Action<int, TWorkspace> body)
    {
        int threads = Math.Min(Count, count);
        if (threads == 1)
        {
            TWorkspace workspace = createWorkspace();
            for (int index = 0; index < count; index++)
            {
                body(index, workspace);
            }
        }
        else if (threads > 1)
        {
            Share(threads, count, createWorkspace, body);
        }
    }

    /// <summary>
    /// Each thread starts on its own range of the indices, and then helps with the others. Loops over the same rows
    /// thus find them in the same core's cache, which is several times quicker than fetching them from another's.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Share<TWorkspace>(
        int threads,
        int count,
        Func<TWorkspace> createWorkspace,
        Action<int, TWorkspace> body
    )
    {
        const int Spacing = 16;
        int Start(int range) => (int)((long)count * range / threads);
        var taken = new int[threads * Spacing];
        ExceptionDispatchInfo? failure = null;
        Parallel.For(0, threads, thread =>
        {
            bool wasInside = insideLoop;
            insideLoop = true;
            try
            {
                TWorkspace workspace = createWorkspace();
                for (int turn = 0; turn < threads; turn++)
                {
                    int range = (thread + turn) % threads;
                    (int first, int end) = (Start(range), Start(range + 1));
                    int Take() => first - 1 + Interlocked.Increment(ref taken[range * Spacing]);
                    for (int index = Take(); index < end && failure is null; index = Take())
                    {
                        body(index, workspace);
                    }
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
            finally
            {
                insideLoop = wasInside;
            }
        });
        failure?.Throw();
    }
}
