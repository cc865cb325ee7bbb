using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// The lower triangle of a dense symmetric matrix, and the elimination of its leading columns a block column at a time.
/// Kernels overrun into the upper triangle and into spare rows, whose contents never reach a result.
/// </summary>
internal readonly unsafe struct Front<TPlanes>
    where TPlanes : unmanaged
{
    private const int BlockColumnWidth = Supernode.BlockColumnWidth;
    private const int RowsPerPart = 96;

    /// <summary>So many rows of L₂ stay in the second cache, and make runs long enough to stream.</summary>
    private const int RowsPerUpdate = 576;
    private const int ColumnsPerUpdate = 96;
    private const int SmallestShared = 300;
    private const int BlockStride = 2 * BlockColumnWidth + 8;

    private readonly int height;
    private readonly nint stride;
    private readonly Planar<TPlanes> entries;

    /// <summary>
    /// A block column's diagonal block, with the identity below it, which the elimination turns into L₁⁻ᵀ.
    /// </summary>
    private readonly Planar<TPlanes> block;

    /// <summary>L₂D, column-major.</summary>
    private readonly Planar<TPlanes> scaled;

    /// <summary>L₂, tile by tile.</summary>
    private readonly Planar<TPlanes> packed;

    /// <param name="scratch">Room for <see cref="ScratchLength"/> numbers.</param>
    /// <param name="height">The number of rows.</param>
    public Front(Planar<TPlanes> scratch, int height)
    {
        (this.height, stride, block) = (height, (nint)Stride(height), scratch);
        scaled = block + (BlockColumnWidth + 1) * BlockStride;
        packed = scaled + stride * Math.Min(height, BlockColumnWidth);
        entries = packed + (stride + OuterTiles.Rows * 4) * Math.Min(height, BlockColumnWidth);
    }

    public static long ScratchLength(int height) =>
        (BlockColumnWidth + 1) * BlockStride
        + (2 * Stride(height) + OuterTiles.Rows * 4) * Math.Min(height, BlockColumnWidth)
        + Stride(height) * height;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Planar<TPlanes> Column(int column) => entries + column * stride;

    /// <summary>
    /// Eliminates the columns of one block column, and stores them as <see cref="FactorEntries"/> describes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(int first, int width, Planar<TPlanes> inversePivots, Planar<TPlanes> blockColumn)
    {
        FactorBlock(first, width, inversePivots);
        int below = height - first - width;
        if (below >= SmallestShared && Cores.Count > 1)
        {
            EliminateShared(first, width, inversePivots);
        }
        else
        {
            for (int row = 0; row < below; row += RowsPerPart)
            {
                SolveRows(first, width, inversePivots, row);
            }

            for (int row = 0; row < below; row += RowsPerUpdate)
            {
                Update(first, width, row, 0, below);
            }
        }

        Store(first, width, blockColumn);
    }

    /// <summary>Packs the lower triangle from a column on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StoreUpdate(int first, Planar<TPlanes> update)
    {
        for (int j = first; j < height; update += height - j, j++)
        {
            update.Set(Column(j) + j, height - j);
        }
    }

    /// <summary>An odd number of cache lines, so that columns do not crowd into a few sets of the cache.</summary>
    private static long Stride(int height) => (height + 15L) & -8 | 8;

    private void EliminateShared(int first, int width, Planar<TPlanes> inversePivots)
    {
        Front<TPlanes> self = this;
        int below = height - first - width,
            across = 1 + (below - 1) / ColumnsPerUpdate;
        Cores.For(1 + (below - 1) / RowsPerPart, part =>
            self.SolveRows(first, width, inversePivots, part * RowsPerPart)
        );
        Cores.For(across * (1 + (below - 1) / RowsPerUpdate), part =>
            self.Update(first, width, part / across * RowsPerUpdate, part % across * ColumnsPerUpdate, ColumnsPerUpdate)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorBlock(int first, int width, Planar<TPlanes> inversePivots)
    {
        Planar<TPlanes> multipliers = block + BlockColumnWidth * BlockStride;
        for (int k = 0; k < width; k++)
        {
            Planar<TPlanes> column = block + k * BlockStride;
            (column + k).Set(Column(first + k) + first + k, width - k);
            (column + width).Clear(width + Simd.Width);
            column[width + k] = 1;
            for (int j = 0; j < k; j++)
            {
                multipliers[j] = Planar<TPlanes>.Times(block[j * BlockStride + k], inversePivots[j]);
            }

            (column + k).AddOuter(width, 1, block + k, OuterTiles.Rows, multipliers, new(k, -1, BlockStride, 1, 0, 0));
            Complex pivot = column[k];
            Complex inverse = sizeof(TPlanes) == 2 ? Complex.Reciprocal(pivot) : 1 / pivot.Real;
            if (!Complex.IsFinite(pivot) || !Complex.IsFinite(inverse) || pivot == Complex.Zero)
            {
                throw new SingularMatrixException();
            }

            inversePivots[k] = inverse;
        }
    }

    /// <summary>For one part of the rows: L₂D = A₂L₁⁻ᵀ, then L₂, then −L₂L₁⁻¹ in place of A₂.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveRows(int first, int width, Planar<TPlanes> inversePivots, int row)
    {
        int rows = Math.Min(RowsPerPart, height - first - width - row);
        Planar<TPlanes> source = Column(first) + first + width + row,
            inverse = block + width;
        Planar<TPlanes> tiles = packed + (nint)row * width;
        for (int j = 0; j < width; j += OuterTiles.Columns)
        {
            int columns = Math.Min(OuterTiles.Columns, width - j);
            var job = new OuterTiles.Job(j + columns, 1, stride, 1, BlockStride, stride, Overwrite: true);
            (scaled + row + j * stride).AddOuter(
                rows,
                columns,
                source,
                OuterTiles.Rows,
                inverse + j * BlockStride,
                job
            );
        }

        for (int i = 0; i < rows; i += OuterTiles.Rows)
        {
            for (int j = 0; j < width; j++)
            {
                (tiles + i * width + j * OuterTiles.Rows).SetScaled(
                    inversePivots[j],
                    scaled + row + i + j * stride,
                    Math.Min(OuterTiles.Rows, Simd.Pad(rows - i))
                );
            }
        }

        for (int j = 0; j < width; j += OuterTiles.Columns)
        {
            var job = new OuterTiles.Job(width - j, -1, OuterTiles.Rows, BlockStride, 1, stride, Overwrite: true);
            (source + j * stride).AddOuter(
                rows,
                Math.Min(OuterTiles.Columns, width - j),
                tiles + j * OuterTiles.Rows,
                OuterTiles.Rows * width,
                inverse + j * BlockStride + j,
                job
            );
        }
    }

    /// <summary>Subtracts L₂DL₂ᵀ from one block of the rest, as far as the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(int first, int width, int row, int column, int columns)
    {
        int end = Math.Min(row + RowsPerUpdate, height - first - width);
        Planar<TPlanes> corner = Column(first + width) + first + width;
        var job = new OuterTiles.Job(width, -1, OuterTiles.Rows, stride, 1, stride);
        for (int j = column; j < Math.Min(end, column + columns); j += OuterTiles.Rows)
        {
            int top = Math.Max(row, j);
            (corner + top + j * stride).AddOuter(
                end - top,
                Math.Min(OuterTiles.Rows, end - j),
                packed + (nint)top * width,
                OuterTiles.Rows * width,
                scaled + j,
                job
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(int first, int width, Planar<TPlanes> blockColumn)
    {
        int rows = height - first,
            padded = Simd.Pad(rows);
        for (int j = 0; j < width; j++)
        {
            Planar<TPlanes> column = Column(first + j) + first;
            for (int i = 0; i < width; i++)
            {
                column[i] = block[i * BlockStride + width + j];
            }

            (column + rows).Clear(Simd.Width);
            (blockColumn + (nint)j * padded).Set(column, padded);
        }
    }
}
