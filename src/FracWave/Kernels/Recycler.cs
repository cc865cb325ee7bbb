namespace FracWave.Kernels;

/// <summary>
/// Lends large arrays again, since the first touch of fresh memory costs more than the arithmetic on it. Idle arrays
/// are held weakly, so the collector takes them once the work is over.
/// </summary>
internal static class Recycler
{
    /// <summary>Shorter arrays come from the young generation, which is cheaper than this.</summary>
    private const int Shortest = 4096;

    private static readonly List<WeakReference<double[]>> Idle = [];

    /// <summary>An array of at least the given length, with any contents.</summary>
    public static double[] Rent(long length) =>
        (length < Shortest ? null : TakeIdle(length, 2 * length - 1))
        ?? GC.AllocateUninitializedArray<double>(checked((int)length));

    /// <summary>The same, of just that length.</summary>
    public static double[] RentExactly(int length) =>
        (length < Shortest ? null : TakeIdle(length, length)) ?? GC.AllocateUninitializedArray<double>(length);

    /// <summary>
    /// The idle arrays that were returned last, up to a number of bytes. They outlive a collection while held.
    /// </summary>
    public static List<double[]> Latest(double bytes)
    {
        List<double[]> held = [];
        lock (Idle)
        {
            for (int i = Idle.Count - 1; i >= 0 && bytes > 0; i--)
            {
                held.AddRange(Idle[i].TryGetTarget(out double[]? array) ? [array] : []);
                bytes -= 8.0 * (array?.Length ?? 0);
            }
        }

        return held;
    }

    /// <summary>Takes back an array, which the caller must not touch again.</summary>
    public static void Return(double[] array)
    {
        if (array.Length >= Shortest)
        {
            lock (Idle)
            {
                Idle.Add(new WeakReference<double[]>(array));
            }
        }
    }

    private static double[]? TakeIdle(long length, long longest)
    {
        lock (Idle)
        {
            Idle.RemoveAll(entry => !entry.TryGetTarget(out _));
            (double[]? best, int place) = (null, 0);
            for (int i = 0; i < Idle.Count; i++)
            {
                if (
                    Idle[i].TryGetTarget(out double[]? array)
                    && array.Length >= length
                    && array.Length < (best?.Length ?? longest + 1)
                )
                {
                    (best, place) = (array, i);
                }
            }

            if (best is not null)
            {
                Idle.RemoveAt(place);
            }

            return best;
        }
    }
}
