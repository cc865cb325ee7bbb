using System.Runtime.CompilerServices;

namespace FracWave.Kernels;

/// <summary>
/// C += factor · A · B as a sum of outer products, on tiles of C that stay in registers: three registers down and
/// four columns across. A and C are column-major and are touched in whole registers, past the last row if need be.
/// </summary>
internal static unsafe class OuterTiles
{
    public const int Columns = 4;

    public const int Registers = 3;

    /// <summary>The rows of a tile at this machine's width.</summary>
    public static int Rows
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Registers * Simd.Width;
    }

    /// <summary>
    /// The product at this machine's width. In A, each tile of rows begins <paramref name="aTileStep"/> on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(int rows, int columns, double* a, nint aTileStep, double* b, double* c, in Job job)
    {
        if (Simd.Width == 8)
        {
            Add<Lanes512>(rows, columns, a, aTileStep, b, c, job);
        }
        else if (Simd.Width == 4)
        {
            Add<Lanes256>(rows, columns, a, aTileStep, b, c, job);
        }
        else
        {
            Add<Lanes128>(rows, columns, a, aTileStep, b, c, job);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<TLanes>(int rows, int columns, double* a, nint aTileStep, double* b, double* c, in Job job)
        where TLanes : struct, ILanes<TLanes>
    {
        for (; columns >= Columns; columns -= Columns, b += Columns * job.BColumnStep, c += Columns * job.CStride)
        {
            Strip<TLanes, Four>(rows, a, aTileStep, b, c, job);
        }

        if (columns == 1)
        {
            Strip<TLanes, One>(rows, a, aTileStep, b, c, job);
        }
        else if (columns == 2)
        {
            Strip<TLanes, Two>(rows, a, aTileStep, b, c, job);
        }
        else if (columns == 3)
        {
            Strip<TLanes, Three>(rows, a, aTileStep, b, c, job);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Strip<TLanes, TColumns>(int rows, double* a, nint aTileStep, double* b, double* c, in Job job)
        where TLanes : struct, ILanes<TLanes>
        where TColumns : unmanaged
    {
        for (; rows > 2 * TLanes.Count; rows -= Registers * TLanes.Count, a += aTileStep, c += Registers * TLanes.Count)
        {
            Tile<TLanes, Three, TColumns>(a, b, c, job);
        }

        if (rows > TLanes.Count)
        {
            Tile<TLanes, Two, TColumns>(a, b, c, job);
        }
        else if (rows > 0)
        {
            Tile<TLanes, One, TColumns>(a, b, c, job);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<TLanes, TRows, TColumns>(double* a, double* b, double* c, in Job job)
        where TLanes : struct, ILanes<TLanes>
        where TRows : unmanaged
        where TColumns : unmanaged
    {
        TLanes c00 = default,
            c10 = default,
            c20 = default,
            c01 = default,
            c11 = default,
            c21 = default;
        TLanes c02 = default,
            c12 = default,
            c22 = default,
            c03 = default,
            c13 = default,
            c23 = default;
        nint aStride = job.AStride,
            bStep = job.BRowStep,
            b1 = job.BColumnStep,
            b2 = 2 * b1,
            b3 = 3 * b1;
        nint cStride = job.CStride,
            laterStep = job.AheadStepInB == 0 ? aStride : job.AheadStepInB;
        double* later = (job.AheadStepInB == 0 ? a : b) + job.Ahead;
        if (sizeof(TRows) > 2 && sizeof(TColumns) > 3)
        {
            Fetch<TLanes>(c);
            Fetch<TLanes>(c + cStride);
            Fetch<TLanes>(c + 2 * cStride);
            Fetch<TLanes>(c + 3 * cStride);
        }

        for (int k = job.Depth; k > 0; k--, a += aStride, b += bStep, later += laterStep)
        {
            Fetch<TLanes>(later);
            TLanes a0 = TLanes.Load(a);
            TLanes a1 = sizeof(TRows) > 1 ? TLanes.Load(a + TLanes.Count) : default;
            TLanes a2 = sizeof(TRows) > 2 ? TLanes.Load(a + 2 * TLanes.Count) : default;
            Accumulate<TLanes, TRows>(a0, a1, a2, TLanes.Broadcast(*b), ref c00, ref c10, ref c20);
            if (sizeof(TColumns) > 1)
            {
                Accumulate<TLanes, TRows>(a0, a1, a2, TLanes.Broadcast(b[b1]), ref c01, ref c11, ref c21);
            }

            if (sizeof(TColumns) > 2)
            {
                Accumulate<TLanes, TRows>(a0, a1, a2, TLanes.Broadcast(b[b2]), ref c02, ref c12, ref c22);
            }

            if (sizeof(TColumns) > 3)
            {
                Accumulate<TLanes, TRows>(a0, a1, a2, TLanes.Broadcast(b[b3]), ref c03, ref c13, ref c23);
            }
        }

        TLanes factor = TLanes.Broadcast(job.Factor);
        bool overwrite = job.Overwrite;
        Write<TLanes, TRows>(factor, c00, c10, c20, c, overwrite);
        if (sizeof(TColumns) > 1)
        {
            Write<TLanes, TRows>(factor, c01, c11, c21, c + cStride, overwrite);
        }

        if (sizeof(TColumns) > 2)
        {
            Write<TLanes, TRows>(factor, c02, c12, c22, c + 2 * cStride, overwrite);
        }

        if (sizeof(TColumns) > 3)
        {
            Write<TLanes, TRows>(factor, c03, c13, c23, c + 3 * cStride, overwrite);
        }
    }

    /// <summary>Starts to fetch one column of a tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch<TLanes>(double* column)
        where TLanes : struct, ILanes<TLanes>
    {
        Simd.Prefetch(column + TLanes.Count);
        Simd.Prefetch(column + Registers * TLanes.Count - 1);
    }

    /// <summary>sum_i += x_i · weight, for the first <typeparamref name="TCount"/> of three registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate<TLanes, TCount>(
        TLanes x0,
        TLanes x1,
        TLanes x2,
        TLanes weight,
        ref TLanes sum0,
        ref TLanes sum1,
        ref TLanes sum2
    )
        where TLanes : struct, ILanes<TLanes>
        where TCount : unmanaged
    {
        sum0.AddProduct(x0, weight);
        if (sizeof(TCount) > 1)
        {
            sum1.AddProduct(x1, weight);
        }

        if (sizeof(TCount) > 2)
        {
            sum2.AddProduct(x2, weight);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write<TLanes, TRows>(TLanes factor, TLanes x0, TLanes x1, TLanes x2, double* c, bool overwrite)
        where TLanes : struct, ILanes<TLanes>
        where TRows : unmanaged
    {
        TLanes old0 = default,
            old1 = default,
            old2 = default;
        if (!overwrite)
        {
            old0 = TLanes.Load(c);
            old1 = sizeof(TRows) > 1 ? TLanes.Load(c + TLanes.Count) : default;
            old2 = sizeof(TRows) > 2 ? TLanes.Load(c + 2 * TLanes.Count) : default;
        }

        old0.AddProduct(factor, x0);
        old0.Store(c);
        if (sizeof(TRows) > 1)
        {
            old1.AddProduct(factor, x1);
            old1.Store(c + TLanes.Count);
        }

        if (sizeof(TRows) > 2)
        {
            old2.AddProduct(factor, x2);
            old2.Store(c + 2 * TLanes.Count);
        }
    }

    /// <summary>
    /// What all the tiles of one product share. With Overwrite, C starts from zero. While a tile is computed, memory
    /// from Ahead after its A is fetched; or from Ahead after its B, if a step is given for each unit of depth.
    /// </summary>
    public readonly record struct Job(
        int Depth,
        double Factor,
        nint AStride,
        nint BRowStep,
        nint BColumnStep,
        nint CStride,
        bool Overwrite = false,
        nint Ahead = 0,
        nint AheadStepInB = 0
    );
}
