using System.Buffers;
using System.Runtime.CompilerServices;

namespace FracWave.Kernels;

/// <summary>
/// A product of <see cref="Gemm"/> at one register width: picks a route by shape, and blocks it for the caches.
/// </summary>
internal readonly unsafe struct BlockedProduct<TLanes>(
    int rows,
    int columns,
    int depth,
    double factor,
    Strided a,
    Strided b,
    Strided c,
    bool overwrites
)
    where TLanes : struct, ILanes<TLanes>
{
    /// <summary>Up to this many columns of B, packing A costs more than it saves.</summary>
    private const int FewColumns = 32;

    private const int PackedRows = 96;
    private const int PackedDepth = 256;
    private const int InnerDepth = 384;
    private const int InnerColumns = 48;

    /// <summary>The multiplications that are worth waking another thread for.</summary>
    private const double WorkPerPart = 400_000;

    private static int TileRows => OuterTiles.Registers * TLanes.Count;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Run(in Gemm.Product product)
    {
        (
            double factor,
            Block left,
            bool transposeLeft,
            Block right,
            bool transposeRight,
            Block result,
            bool overwrites
        ) = product;
        (int rows, int depth) = transposeLeft ? (left.Columns, left.Rows) : (left.Rows, left.Columns);
        (int inner, int columns) = transposeRight ? (right.Columns, right.Rows) : (right.Rows, right.Columns);
        if (rows != result.Rows || columns != result.Columns || depth != inner)
        {
            throw new ArgumentException(
                Invariant(
                    $"A {rows} × {depth} times a {inner} × {columns} matrix is not {result.Rows} × {result.Columns}."
                )
            );
        }

        if (rows == 0 || columns == 0 || depth == 0)
        {
            result.ColumnRange(0, overwrites ? columns : 0).Clear();
            return;
        }

        // The tiles do not check bounds, so a view that overhangs its array must fail here.
        _ = left.Column(left.Columns - 1);
        _ = right.Column(right.Columns - 1);
        _ = result.Column(columns - 1);
        fixed (
            double* x = &left[0, 0],
                y = &right[0, 0],
                z = &result[0, 0]
        )
        {
            Strided a = new(x, 1, left.Stride),
                b = new(y, 1, right.Stride),
                c = new(z, 1, result.Stride);
            new BlockedProduct<TLanes>(
                rows,
                columns,
                depth,
                factor,
                transposeLeft ? a.Transposed : a,
                transposeRight ? b.Transposed : b,
                c,
                overwrites
            ).Share();
        }
    }

    private bool IsInner => a.ColumnStep == 1 && b.RowStep == 1 && depth >= 4 * TLanes.Count;

    private void Share()
    {
        // Reading A from memory costs about as much as four columns of arithmetic.
        int parts = (int)Math.Min((double)rows * depth * (columns + 4) / WorkPerPart, 1024);
        if (parts < 2)
        {
            RunHere();
        }
        else if (IsInner && depth >= 4L * Math.Max(rows, columns))
        {
            ShareDepth(Math.Min(Math.Min(parts, 2 * Cores.Granted), 1 + depth / InnerDepth));
        }
        else
        {
            ShareResult(Math.Min(parts, 4 * Cores.Granted));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ShareResult(int parts)
    {
        BlockedProduct<TLanes> whole = this;
        int length = Math.Max(rows, columns),
            step = (length / parts / TileRows + 1) * TileRows;
        Cores.For((length + step - 1) / step, part => whole.Slice(part * step, step).RunHere());
    }

    private BlockedProduct<TLanes> Slice(int start, int count) =>
        rows >= columns
            ? Part(start, Math.Min(count, rows - start), 0, columns)
            : Part(0, rows, start, Math.Min(count, columns - start));

    private BlockedProduct<TLanes> Part(int top, int height, int left, int width) =>
        new(height, width, depth, factor, a.From(top, 0), b.From(0, left), c.From(top, left), overwrites);

    /// <summary>Each part sums its share of the depth apart, and the parts are added in order.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ShareDepth(int parts)
    {
        BlockedProduct<TLanes> whole = this;
        int step = (depth / parts / TLanes.Count + 1) * TLanes.Count;
        var sums = new Block[(depth + step - 1) / step];
        Cores.For(sums.Length, part => sums[part] = whole.PartialSum(part * step, step));
        Begin();
        foreach (Block sum in sums)
        {
            for (int column = 0; column < columns; column++)
            {
                Vectors.AddScaled(factor, sum.Column(column), new Span<double>(c.At(0, column), rows));
            }
        }
    }

    private Block PartialSum(int start, int count)
    {
        var sum = new Block(rows, columns);
        fixed (double* target = sum.Data)
        {
            (Strided left, Strided right, Strided result) = (a.From(0, start), b.From(start, 0), new(target, 1, rows));
            count = Math.Min(count, depth - start);
            new BlockedProduct<TLanes>(rows, columns, count, 1, left, right, result, overwrites: false).Inner();
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunHere()
    {
        if (IsInner)
        {
            Begin();
            Inner();
        }
        else if (rows < TLanes.Count || (long)rows * columns * depth <= 64)
        {
            Begin();
            Plain(0, 0);
        }
        else
        {
            Outer();
        }
    }

    /// <summary>Whole registers of rows. Where the result is overwritten, the last may overlap the one before.</summary>
    private void Outer()
    {
        int whole = rows - rows % TLanes.Count;
        if (a.RowStep == 1 && (columns <= FewColumns || (long)rows * depth <= 4096))
        {
            Streamed(whole);
        }
        else
        {
            Packed(whole);
        }

        if (overwrites && whole < rows)
        {
            Part(rows - TLanes.Count, TLanes.Count, 0, columns).Outer();
        }
        else
        {
            Plain(whole, 0);
        }
    }

    /// <summary>Readies the result for code that only adds.</summary>
    private void Begin()
    {
        for (int column = 0; overwrites && column < columns; column++)
        {
            new Span<double>(c.At(0, column), rows).Clear();
        }
    }

    /// <summary>Scalar code, for the rows and the depth from the given ones on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Plain(int firstRow, int firstDepth)
    {
        nint aStep = a.ColumnStep,
            bStep = b.RowStep;
        for (int row = firstRow; row < rows && firstDepth < depth; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                double sum = 0;
                double* x = a.At(row, firstDepth),
                    y = b.At(firstDepth, column);
                for (int k = firstDepth; k < depth; k++, x += aStep, y += bStep)
                {
                    sum += *x * *y;
                }

                *c.At(row, column) += factor * sum;
            }
        }
    }

    /// <summary>One pass over a transposed A, with a block of B in cache.</summary>
    private void Inner()
    {
        int whole = depth - depth % TLanes.Count,
            step = columns <= 3 ? 8 * InnerDepth : InnerDepth;
        for (int k = 0; k < whole; k += step)
        {
            var job = new InnerTiles.Job(Math.Min(step, whole - k), factor, a.RowStep, b.ColumnStep, c.ColumnStep);
            for (int j = 0; j < columns; j += InnerColumns)
            {
                int count = Math.Min(InnerColumns, columns - j);
                InnerTiles.Add<TLanes>(rows, count, a.At(0, k), b.At(k, j), c.At(0, j), job);
            }
        }

        Plain(0, whole);
    }

    /// <summary>
    /// One pass over A, as few columns at a time as the prefetcher can follow, with a block of C in cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Streamed(int whole)
    {
        int rowStep = columns <= OuterTiles.Columns ? 1008 : 192;
        int depthStep =
            (long)rows * depth <= 32768 ? 128
            : columns <= OuterTiles.Columns ? 8
            : 16;
        for (int i = 0; i < whole; i += rowStep)
        {
            for (int k = 0; k < depth; k += depthStep)
            {
                var job = new OuterTiles.Job(
                    Math.Min(depthStep, depth - k),
                    factor,
                    a.ColumnStep,
                    b.RowStep,
                    b.ColumnStep,
                    c.ColumnStep,
                    Overwrite: overwrites && k == 0,
                    Ahead: depthStep * a.ColumnStep
                );
                OuterTiles.Add<TLanes>(
                    Math.Min(rowStep, whole - i),
                    columns,
                    a.At(i, k),
                    TileRows,
                    b.At(k, 0),
                    c.At(i, 0),
                    job
                );
            }
        }
    }

    /// <summary>Copies each block of A into the order in which the tiles read it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Packed(int whole)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(PackedRows * Math.Min(depth, PackedDepth) + 8);
        fixed (double* start = buffer)
        {
            double* packed = Simd.Align(start);
            for (int k = 0; k < depth; k += PackedDepth)
            {
                var job = new OuterTiles.Job(
                    Math.Min(PackedDepth, depth - k),
                    factor,
                    TileRows,
                    b.RowStep,
                    b.ColumnStep,
                    c.ColumnStep,
                    Overwrite: overwrites && k == 0
                );
                for (int i = 0; i < whole; i += PackedRows)
                {
                    int height = Math.Min(PackedRows, whole - i);
                    Pack(a.From(i, k), height, job.Depth, packed);
                    OuterTiles.Add<TLanes>(height, columns, packed, TileRows * job.Depth, b.At(k, 0), c.At(i, 0), job);
                }
            }
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(Strided source, int height, int width, double* packed)
    {
        for (int k = 0; k < width; k++)
        {
            for (int i = 0; i < height; i += TileRows)
            {
                double* from = source.At(i, k),
                    to = packed + i * width + k * TileRows;
                int count = Math.Min(TileRows, height - i);
                if (source.RowStep == 1)
                {
                    for (int row = 0; row < count; row += TLanes.Count)
                    {
                        TLanes.Load(from + row).Store(to + row);
                    }
                }
                else
                {
                    for (int row = 0; row < count; row++)
                    {
                        to[row] = from[row * source.RowStep];
                    }
                }
            }
        }
    }
}
