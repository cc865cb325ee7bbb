using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>A sparse matrix times a block of columns.</summary>
internal static unsafe class SparseProduct
{
    /// <summary>Enough entries to be worth waking another thread for.</summary>
    private const int EntriesPerPart = 16_384;

    // An operator of the public type itself would have to be public, which Block is not.
    extension(SymmetricMatrix)
    {
        public static Block operator *(SymmetricMatrix matrix, Block x)
        {
            var result = new Block(matrix.Size, x.Columns);
            Multiply(matrix, x, result);
            return result;
        }
    }

    public static void Multiply(SymmetricMatrix matrix, Block x, Block result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Rows, matrix.Size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(result.Rows, matrix.Size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(result.Columns, x.Columns);
        for (int column = 0, width; x.Rows > 0 && column < x.Columns; column += width)
        {
            width = Math.Min(SparseRows.Columns, x.Columns - column);
            (Block some, Block product) = (x.ColumnRange(column, width), result.ColumnRange(column, width));
            if (width > 2)
            {
                Interleaved(matrix, some, product);
            }
            else
            {
                InParts(matrix, (first, count) => Rows(matrix, first, first + count, some, product));
            }
        }
    }

    private static void InParts(SymmetricMatrix matrix, Action<int, int> rows)
    {
        int parts = Math.Min(matrix.Size, 1 + matrix.Values.Length / EntriesPerPart);
        int Start(int part) => (int)((long)matrix.Size * part / parts);
        Cores.For(parts, part => rows(Start(part), Start(part + 1) - Start(part)));
    }

    /// <summary>Three to eight columns, which are worth laying out row by row.</summary>
    private static void Interleaved(SymmetricMatrix matrix, Block x, Block result)
    {
        const int Width = SparseRows.Columns;
        double[] buffer = Recycler.Rent((long)Width * (x.Rows + 1));
        fixed (double* pinned = buffer)
        {
            double* lines = Simd.Align(pinned);
            InParts(matrix, (first, count) =>
            {
                new Span<double>(lines + (nint)first * Width, x.Columns < Width ? count * Width : 0).Clear();
                Copies.Read(x.RowRange(first, count), new Strided(lines + (nint)first * Width, Width, 1));
            });
            InParts(matrix, (first, count) => InterleavedRows(matrix, first, first + count, lines, result));
        }

        Recycler.Return(buffer);
    }

    // While .NET 10 zeroes a large stackalloc of constant size, a collection can misread the frame and crash.
    [SkipLocalsInit]
    private static void InterleavedRows(SymmetricMatrix matrix, int first, int end, double* lines, Block result)
    {
        const int RowsAtOnce = 128;
        double* sums = stackalloc double[RowsAtOnce * SparseRows.Columns];
        fixed (
            int* starts = matrix.Pattern.RowStarts,
                columns = matrix.Pattern.Columns
        )
        fixed (double* values = matrix.Values)
        {
            for (int row = first; row < end; row += RowsAtOnce)
            {
                int rows = Math.Min(RowsAtOnce, end - row);
                SparseRows.Multiply(rows, starts + row, columns, values, lines, sums);
                Copies.Write(new Strided(sums, SparseRows.Columns, 1), result.RowRange(row, rows));
            }
        }
    }

    /// <summary>
    /// One or two columns. The matrix sets the pace, so a second sum is free even if it repeats the first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rows(SymmetricMatrix matrix, int first, int end, Block x, Block result)
    {
        int[] starts = matrix.Pattern.RowStarts;
        fixed (int* columns = matrix.Pattern.Columns)
        fixed (
            double* values = matrix.Values,
                left = x.Column(0),
                right = x.Column(x.Columns - 1)
        )
        fixed (
            double* leftResult = result.Column(0),
                rightResult = result.Column(x.Columns - 1)
        )
        {
            for (int row = first; row < end; row++)
            {
                double leftSum = 0,
                    rightSum = 0;
                for (nint entry = starts[row], last = starts[row + 1]; entry < last; entry++)
                {
                    leftSum += values[entry] * left[columns[entry]];
                    rightSum += values[entry] * right[columns[entry]];
                }

                (leftResult[row], rightResult[row]) = (leftSum, rightSum);
            }
        }
    }
}
