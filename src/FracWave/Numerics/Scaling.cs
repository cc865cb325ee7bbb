using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>Scaling by powers of two, which is exact, and keeps squares from overflowing or underflowing.</summary>
internal static class Scaling
{
    /// <summary>A power of two near a magnitude, whose reciprocal is finite too; 1 for zero.</summary>
    public static double PowerOfTwo(double magnitude) =>
        magnitude == 0 ? 1 : Math.ScaleB(1, Math.Clamp(Math.ILogB(magnitude), -1022, 1022));

    /// <summary>The largest absolute entry; NaN if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Largest(Block matrix)
    {
        double largest = 0;
        Vector<double> lanes = Vector<double>.Zero;
        for (int column = 0; column < matrix.Columns; column++)
        {
            Span<double> values = matrix.Column(column);
            int i = 0;
            for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
            {
                lanes = Vector.Max(lanes, Vector.Abs(new Vector<double>(values[i..])));
            }

            for (; i < values.Length; i++)
            {
                largest = Math.Max(largest, Math.Abs(values[i]));
            }
        }

        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }

    /// <summary>Splits a matrix into Scale·Unit, where Unit is a new block whose largest entry is near 1.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="purpose">What is being computed, such as "The Schur form", for the message.</param>
    /// <exception cref="ArithmeticException">An entry is not finite.</exception>
    public static (Block Unit, double Scale) Split(Block matrix, string purpose)
    {
        double largest = Largest(matrix);
        if (!double.IsFinite(largest))
        {
            throw new ArithmeticException(
                Invariant(
                    $"{purpose} needs finite entries, but the {matrix.Rows} × {matrix.Columns} matrix holds {largest}."
                )
            );
        }

        double scale = PowerOfTwo(largest);
        return (1 / scale * matrix, scale);
    }
}
