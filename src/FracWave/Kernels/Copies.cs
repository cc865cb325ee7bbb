using System.Runtime.CompilerServices;

namespace FracWave.Kernels;

/// <summary>Copies between a block and pinned memory, which is column-major or row-major.</summary>
internal static unsafe class Copies
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Read(Block source, Strided target)
    {
        if (target.RowStep == 1)
        {
            for (int column = 0; column < source.Columns; column++)
            {
                source.Column(column).CopyTo(new Span<double>(target.At(0, column), source.Rows));
            }

            return;
        }

        fixed (
            double* start = source.Column(0),
                _ = source.Column(source.Columns - 1)
        )
        {
            Transpose(source.Rows, source.Columns, new Strided(start, 1, source.Stride), target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(Strided source, Block target)
    {
        if (source.RowStep == 1)
        {
            for (int column = 0; column < target.Columns; column++)
            {
                new Span<double>(source.At(0, column), target.Rows).CopyTo(target.Column(column));
            }

            return;
        }

        fixed (
            double* start = target.Column(0),
                _ = target.Column(target.Columns - 1)
        )
        {
            Transpose(target.Rows, target.Columns, source, new Strided(start, 1, target.Stride));
        }
    }

    /// <summary>
    /// Four columns of a few rows at a time, so that both layouts are read and written by whole lines.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(int rows, int columns, Strided source, Strided target)
    {
        const int RowsPerPart = 512;
        nint across = source.ColumnStep,
            onto = target.ColumnStep;
        for (int top = 0; top < rows; top += RowsPerPart)
        {
            for (int column = 0; column < columns;)
            {
                double* from = source.At(top, column),
                    to = target.At(top, column);
                bool isFour = column + 4 <= columns;
                int count = Math.Min(RowsPerPart, rows - top);
                for (int i = 0; i < count; i++, from += source.RowStep, to += target.RowStep)
                {
                    to[0] = from[0];
                    if (isFour)
                    {
                        to[onto] = from[across];
                        to[2 * onto] = from[2 * across];
                        to[3 * onto] = from[3 * across];
                    }
                }

                column += isFour ? 4 : 1;
            }
        }
    }
}
