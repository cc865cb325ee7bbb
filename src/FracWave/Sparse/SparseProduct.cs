using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>A sparse matrix times a block of columns.</summary>
internal static unsafe class SparseProduct
{
    /// <summary>Few enough entries to stay in cache from one group of columns to the next.</summary>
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
        if (x.Rows == 0 || x.Columns == 0)
        {
            return;
        }

        int parts = 1 + matrix.Values.Length / EntriesPerPart;
        Cores.For(parts, part =>
        {
            int first = (int)((long)x.Rows * part / parts), end = (int)((long)x.Rows * (part + 1) / parts);
            int column = 0;
            for (; column + 4 <= x.Columns; column += 4)
            {
                Rows<Four>(matrix, first, end, x.ColumnRange(column, 4), result.ColumnRange(column, 4));
            }

            for (; column + 2 <= x.Columns; column += 2)
            {
                Rows<Two>(matrix, first, end, x.ColumnRange(column, 2), result.ColumnRange(column, 2));
            }

            if (column < x.Columns)
            {
                Rows<One>(matrix, first, end, x.ColumnRange(column, 1), result.ColumnRange(column, 1));
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rows<TColumns>(SymmetricMatrix matrix, int first, int end, Block x, Block result)
        where TColumns : unmanaged
    {
        int[] starts = matrix.Pattern.RowStarts;
        fixed (int* columns = matrix.Pattern.Columns)
        fixed (double* values = matrix.Values, x0 = &x[0, 0])
        {
            double* x1 = x0 + x.Stride, x2 = x1 + x.Stride, x3 = x2 + x.Stride;
            for (int row = first; row < end; row++)
            {
                double sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
                for (nint entry = starts[row], last = starts[row + 1]; entry < last; entry++)
                {
                    nint column = columns[entry];
                    double value = values[entry];
                    sum0 += value * x0[column];
                    if (sizeof(TColumns) > 1)
                    {
                        sum1 += value * x1[column];
                    }

                    if (sizeof(TColumns) > 2)
                    {
                        sum2 += value * x2[column];
                        sum3 += value * x3[column];
                    }
                }

                result[row, 0] = sum0;
                if (sizeof(TColumns) > 1)
                {
                    result[row, 1] = sum1;
                }

                if (sizeof(TColumns) > 2)
                {
                    (result[row, 2], result[row, 3]) = (sum2, sum3);
                }
            }
        }
    }
}
