using System.Runtime.CompilerServices;

namespace FracWave.Kernels;

/// <summary>
/// C += factor · Aᵀ · B as inner products, of four columns of A with three of B at a time. All three matrices are
/// column-major, and the depth is a whole number of registers.
/// </summary>
internal static unsafe class InnerTiles
{
    /// <summary>The product at this machine's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(int rows, int columns, double* a, double* b, double* c, in Job job)
    {
        if (Simd.Width == 8)
        {
            Add<Lanes512>(rows, columns, a, b, c, job);
        }
        else if (Simd.Width == 4)
        {
            Add<Lanes256>(rows, columns, a, b, c, job);
        }
        else
        {
            Add<Lanes128>(rows, columns, a, b, c, job);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<TLanes>(int rows, int columns, double* a, double* b, double* c, in Job job)
        where TLanes : struct, ILanes<TLanes>
    {
        // From the last column of A to the first, as a backward substitution reads a factor.
        int first = (rows - 1) & -4;
        a += first * job.AStride;
        c += first;
        for (rows -= first; first >= 0; first -= 4, rows = 4, a -= 4 * job.AStride, c -= 4)
        {
            for (int column = 0, turn = 0; column < columns; turn++)
            {
                // Without a distance to look ahead, the tiles take turns to fetch one of the next four columns of A.
                nint next = columns > 3 && turn < 4 ? (turn - 4) * job.AStride : 0;
                double* later = a + (job.Ahead != 0 ? job.Ahead : next);
                double* x = b + column * job.BStride,
                    y = c + column * job.CStride;
                if (columns - column is 3 or > 4)
                {
                    Tile<TLanes, Three>(rows, a, x, y, later, job);
                    column += 3;
                }
                else if (columns - column > 1)
                {
                    Tile<TLanes, Two>(rows, a, x, y, later, job);
                    column += 2;
                }
                else
                {
                    Tile<TLanes, One>(rows, a, x, y, later, job);
                    column++;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<TLanes, TColumns>(int rows, double* a, double* b, double* c, double* later, in Job job)
        where TLanes : struct, ILanes<TLanes>
        where TColumns : unmanaged
    {
        TLanes c00 = default,
            c01 = default,
            c02 = default,
            c10 = default,
            c11 = default,
            c12 = default;
        TLanes c20 = default,
            c21 = default,
            c22 = default,
            c30 = default,
            c31 = default,
            c32 = default;

        // A tile of fewer than four rows repeats the first, and drops the result.
        nint a1 = rows > 1 ? job.AStride : 0,
            a2 = rows > 2 ? 2 * a1 : 0,
            a3 = rows > 3 ? 3 * a1 : 0;
        nint bStride = job.BStride;
        nint laterStep = job.Ahead == 0 ? TLanes.Count : 4 * TLanes.Count;
        for (double* end = a + job.Depth; a < end; a += TLanes.Count, b += TLanes.Count)
        {
            Simd.Prefetch(later);
            Simd.Prefetch(later + 2 * TLanes.Count);
            later += laterStep;
            TLanes b0 = TLanes.Load(b);
            TLanes b1 = sizeof(TColumns) > 1 ? TLanes.Load(b + bStride) : default;
            TLanes b2 = sizeof(TColumns) > 2 ? TLanes.Load(b + 2 * bStride) : default;
            OuterTiles.Accumulate<TLanes, TColumns>(b0, b1, b2, TLanes.Load(a), ref c00, ref c01, ref c02);
            OuterTiles.Accumulate<TLanes, TColumns>(b0, b1, b2, TLanes.Load(a + a1), ref c10, ref c11, ref c12);
            OuterTiles.Accumulate<TLanes, TColumns>(b0, b1, b2, TLanes.Load(a + a2), ref c20, ref c21, ref c22);
            OuterTiles.Accumulate<TLanes, TColumns>(b0, b1, b2, TLanes.Load(a + a3), ref c30, ref c31, ref c32);
        }

        Write(rows, job.Factor, c00, c10, c20, c30, c);
        if (sizeof(TColumns) > 1)
        {
            Write(rows, job.Factor, c01, c11, c21, c31, c + job.CStride);
        }

        if (sizeof(TColumns) > 2)
        {
            Write(rows, job.Factor, c02, c12, c22, c32, c + 2 * job.CStride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write<TLanes>(int rows, double factor, TLanes x0, TLanes x1, TLanes x2, TLanes x3, double* c)
        where TLanes : struct, ILanes<TLanes>
    {
        if (rows > 3)
        {
            TLanes.AddSums(factor, x0, x1, x2, x3, c);
            return;
        }

        c[0] += factor * x0.Sum();
        if (rows > 1)
        {
            c[1] += factor * x1.Sum();
        }

        if (rows > 2)
        {
            c[2] += factor * x2.Sum();
        }
    }

    /// <summary>What all the tiles of one product share. Memory from Ahead after a tile of A is fetched.</summary>
    public readonly record struct Job(
        int Depth,
        double Factor,
        nint AStride,
        nint BStride,
        nint CStride,
        nint Ahead = 0
    );
}
