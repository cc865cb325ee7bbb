using System.Runtime.ExceptionServices;

namespace FracWave.Kernels;

/// <summary>Every parallel loop goes through here, so that one place decides how many cores the library uses.</summary>
internal static class Cores
{
    /// <summary>
    /// The cores of this process. Work split by this, unlike <see cref="Count"/>, rounds alike on any thread.
    /// </summary>
    public static readonly int Granted = Math.Min(
        Environment.ProcessorCount,
        new[] { "FRACWAVE_THREADS", "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE" }
            .Select(name => int.TryParse(Environment.GetEnvironmentVariable(name), out int count) ? count : 0)
            .FirstOrDefault(count => count > 0, int.MaxValue)
    );

    [ThreadStatic]
    private static bool insideLoop;

    /// <summary>The cores that a loop started on this thread may use: one inside another loop.</summary>
    public static int Count => insideLoop ? 1 : Granted;

    /// <summary>Runs <c>body(0)</c> to <c>body(count − 1)</c>. The first exception comes out unwrapped.</summary>
    public static void For(int count, Action<int> body) => For(count, () => 0, (index, _) => body(index));

    /// <summary>The same, with one workspace for each thread that takes part.</summary>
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

    private static void Share<TWorkspace>(
        int threads,
        int count,
        Func<TWorkspace> createWorkspace,
        Action<int, TWorkspace> body
    )
    {
        int taken = -1;
        ExceptionDispatchInfo? failure = null;
        Parallel.For(0, threads, _ =>
        {
            bool wasInside = insideLoop;
            insideLoop = true;
            try
            {
                TWorkspace workspace = createWorkspace();
                for (int index; failure is null && (index = Interlocked.Increment(ref taken)) < count;)
                {
                    body(index, workspace);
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
