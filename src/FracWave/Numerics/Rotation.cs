using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>The Givens rotation (x, y) → (Cos·x + Sin·y, Cos·y − Sin·x).</summary>
internal readonly record struct Rotation(double Cos, double Sin)
{
    /// <summary>The rotation that takes (x, y) to (length, 0). Neither may be huge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rotation Aligning(double x, double y, out double length)
    {
        double magnification = Math.Abs(x) + Math.Abs(y) < 1e-140 ? Math.ScaleB(1, 700) : 1;
        x *= magnification;
        y *= magnification;
        double norm = Math.Sqrt(x * x + y * y);
        length = norm / magnification;
        return norm == 0 ? new(1, 0) : new(x / norm, y / norm);
    }

    /// <summary>Mixes a column with the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MixColumns(Block matrix, int column)
    {
        Span<double> x = matrix.Column(column),
            y = matrix.Column(column + 1);
        Span<Vector<double>> wideX = MemoryMarshal.Cast<double, Vector<double>>(x);
        Span<Vector<double>> wideY = MemoryMarshal.Cast<double, Vector<double>>(y);
        Vector<double> cos = new(Cos),
            sin = new(Sin);
        for (int i = 0; i < wideX.Length; i++)
        {
            Vector<double> first = wideX[i],
                second = wideY[i];
            wideX[i] = Vector.MultiplyAddEstimate(cos, first, sin * second);
            wideY[i] = Vector.MultiplyAddEstimate(cos, second, -sin * first);
        }

        for (int i = wideX.Length * Vector<double>.Count; i < x.Length; i++)
        {
            (x[i], y[i]) = (Cos * x[i] + Sin * y[i], Cos * y[i] - Sin * x[i]);
        }
    }

    /// <summary>Mixes a row with the next.</summary>
    public void MixRows(Block matrix, int row)
    {
        for (int column = 0; column < matrix.Columns; column++)
        {
            double x = matrix[row, column],
                y = matrix[row + 1, column];
            matrix[row, column] = Cos * x + Sin * y;
            matrix[row + 1, column] = Cos * y - Sin * x;
        }
    }
}
