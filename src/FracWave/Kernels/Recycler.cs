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
        (length < Shortest ? null : TakeIdle(length)) ?? GC.AllocateUninitializedArray<double>(checked((int)length));

    /// <summary>A block with any contents, whose <see cref="Block.Data"/> may be returned.</summary>
    public static Block Rent(int rows, int columns) => new(Rent((long)rows * columns), 0, rows, columns, rows);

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

    private static double[]? TakeIdle(long length)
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
                    && array.Length < (best?.Length ?? 2 * length)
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
