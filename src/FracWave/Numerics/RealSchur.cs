using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>The real Schur form, by Francis's double-shift QR iteration (Golub and Van Loan, section 7.5).</summary>
internal static class RealSchur
{
    private const double Epsilon = 2.220446049250313e-16;
    private const int ExceptionalEvery = 10;
    private const int MostSweeps = 600;

    /// <summary>
    /// A = Q T Qᵀ with Q orthogonal. T is exactly zero below the diagonal, but for a block [[a, b], [c, a]] with
    /// b·c &lt; 0 for each pair of eigenvalues a ± i√(−bc).
    /// </summary>
    /// <exception cref="ArithmeticException">An entry is not finite, or the iteration does not converge.</exception>
    public static (Block Vectors, Block Triangle) Of(Block matrix)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrix.Columns, matrix.Rows);
        (Block t, double scale) = Scaling.Split(matrix, "The Schur form");
        Block q = ReduceToHessenberg(t);
        int sweeps = 0;
        for (int last = t.Rows - 1; last > 0;)
        {
            int first = Deflate(t, last, sweeps > 3 * ExceptionalEvery);
            if (first >= last - 1)
            {
                if (first < last)
                {
                    Standardise(t, q, first);
                }

                (last, sweeps) = (first - 1, 0);
            }
            else if (++sweeps <= MostSweeps)
            {
                Sweep(t, q, first, last, Shift(t, first, last, sweeps));
            }
            else
            {
                throw new ArithmeticException(
                    Invariant($"The Schur form of a matrix of size {t.Rows} did not converge.")
                );
            }
        }

        return (q, scale * t);
    }

    private static Block ReduceToHessenberg(Block t)
    {
        double[] taus = new double[Math.Max(t.Rows - 2, 0)];
        for (int k = 0; k < taus.Length; k++)
        {
            Span<double> column = t.Column(k)[(k + 1)..];
            taus[k] = Reflection.Create(column);
            Reflection.ApplyToColumns(taus[k], column[1..], t.From(k + 1, k + 1));
            Reflection.ApplyToRows(taus[k], column[1..], t.From(0, k + 1));
        }

        Block q = Reflection.Product(t, taus, 1, t.Rows);
        for (int k = 0; k < taus.Length; k++)
        {
            t.Column(k)[(k + 2)..].Clear();
        }

        return q;
    }

    /// <summary>
    /// Cuts at the lowest negligible subdiagonal entry, and returns the row below the cut. Negligible means beside
    /// its neighbours, which preserves small eigenvalues, or once the iteration has stalled, beside the whole matrix.
    /// </summary>
    private static int Deflate(Block t, int last, bool stalled)
    {
        double floor = stalled ? 1 : 1e-120;
        for (int k = last; k > 0; k--)
        {
            if (Math.Abs(t[k, k - 1]) <= Epsilon * (Math.Abs(t[k - 1, k - 1]) + Math.Abs(t[k, k]) + floor))
            {
                t[k, k - 1] = 0;
                return k;
            }
        }

        return 0;
    }

    /// <summary>An eigenvalue of the last 2 × 2 block, or now and then an unrelated value, to break a cycle.</summary>
    private static Complex Shift(Block t, int first, int last, int sweeps)
    {
        if (sweeps % ExceptionalEvery == 0)
        {
            int k = sweeps % (2 * ExceptionalEvery) == 0 ? last : first + 2;
            double size = Math.Abs(t[k, k - 1]) + Math.Abs(t[k - 1, k - 2]);
            return t[k, k] + Complex.FromPolarCoordinates(size, 0.07 * sweeps);
        }

        double gap = (t[last - 1, last - 1] - t[last, last]) / 2,
            product = t[last - 1, last] * t[last, last - 1];
        double discriminant = gap * gap + product;
        return discriminant <= 0
            ? new Complex(t[last, last] + gap, Math.Sqrt(-discriminant))
            : t[last, last] - product / (gap + Math.CopySign(Math.Sqrt(discriminant), gap));
    }

    /// <summary>One QR step with a shift and its conjugate, by chasing a bulge down the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(Block t, Block q, int first, int last, Complex shift)
    {
        // The first column of (T − shift)(T − conjugate), over its rough size.
        double offset = t[first, first] - shift.Real,
            below = t[first + 1, first];
        double size = Math.Abs(offset) + Math.Abs(shift.Imaginary) + Math.Abs(below);
        double[] v =
        [
            offset / size * offset + shift.Imaginary / size * shift.Imaginary + below / size * t[first, first + 1],
            below / size * (offset + (t[first + 1, first + 1] - shift.Real)),
            below / size * t[first + 2, first + 1],
        ];
        for (int k = first; k < last - 1; k++)
        {
            Span<double> bulge = k == first ? v : t.Column(k - 1).Slice(k, 3);
            double tau = Reflection.Create(bulge),
                v1 = bulge[1],
                v2 = bulge[2];
            bulge[1] = bulge[2] = 0;
            for (int column = k; column < t.Columns; column++)
            {
                Span<double> x = t.Data.AsSpan(t.Offset + k + column * t.Stride, 3);
                double amount = tau * (x[0] + v1 * x[1] + v2 * x[2]);
                (x[0], x[1], x[2]) = (x[0] - amount, x[1] - amount * v1, x[2] - amount * v2);
            }

            MixThreeColumns(t.RowRange(0, Math.Min(k + 3, last) + 1), k, tau, v1, v2);
            MixThreeColumns(q, k, tau, v1, v2);
        }

        Rotation rotation = Rotation.Aligning(t[last - 1, last - 2], t[last, last - 2], out double length);
        (t[last - 1, last - 2], t[last, last - 2]) = (length, 0);
        Rotate(t, q, last - 1, rotation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MixThreeColumns(Block matrix, int column, double tau, double v1, double v2)
    {
        Span<double> x = matrix.Column(column),
            y = matrix.Column(column + 1),
            z = matrix.Column(column + 2);
        Span<Vector<double>> wideX = MemoryMarshal.Cast<double, Vector<double>>(x);
        Span<Vector<double>> wideY = MemoryMarshal.Cast<double, Vector<double>>(y);
        Span<Vector<double>> wideZ = MemoryMarshal.Cast<double, Vector<double>>(z);
        for (int i = 0; i < wideX.Length; i++)
        {
            Vector<double> amount = tau * (wideX[i] + v1 * wideY[i] + v2 * wideZ[i]);
            wideX[i] -= amount;
            wideY[i] -= amount * v1;
            wideZ[i] -= amount * v2;
        }

        for (int i = wideX.Length * Vector<double>.Count; i < x.Length; i++)
        {
            double amount = tau * (x[i] + v1 * y[i] + v2 * z[i]);
            (x[i], y[i], z[i]) = (x[i] - amount, y[i] - amount * v1, z[i] - amount * v2);
        }
    }

    /// <summary>Equalises the diagonal of the 2 × 2 block at k, and splits it if its eigenvalues are real.</summary>
    private static void Standardise(Block t, Block q, int k)
    {
        double gap = (t[k, k] - t[k + 1, k + 1]) / 2;
        double discriminant = gap * gap + t[k, k + 1] * t[k + 1, k];
        if (discriminant < 0)
        {
            // The angle θ has tan 2θ = (d − a)/(b + c).
            double sum = t[k, k + 1] + t[k + 1, k];
            (double cos2, double sin2) = Rotation.Aligning(Math.Abs(sum), sum < 0 ? 2 * gap : -2 * gap, out _);
            Rotate(t, q, k, Rotation.Aligning(1 + cos2, sin2, out _));
            t[k, k] = t[k + 1, k + 1] = (t[k, k] + t[k + 1, k + 1]) / 2;

            // An entry this small might underflow when the scale is put back, and leave a block that is no pair.
            if (Math.Abs(t[k, k + 1]) < Epsilon * Epsilon * Math.Abs(t[k + 1, k]))
            {
                t[k, k + 1] = 0;
            }

            (gap, discriminant) = (0, t[k, k + 1] * t[k + 1, k]);
        }

        // Rounding in that rotation can turn a nearly double pair real.
        if (discriminant >= 0)
        {
            Rotate(t, q, k, Rotation.Aligning(gap + Math.CopySign(Math.Sqrt(discriminant), gap), t[k + 1, k], out _));
            t[k + 1, k] = 0;
        }
    }

    /// <summary>The similarity that mixes k and k + 1, which must be the last two of an unreduced block.</summary>
    private static void Rotate(Block t, Block q, int k, Rotation rotation)
    {
        rotation.MixRows(t.From(0, k), k);
        rotation.MixColumns(t.RowRange(0, k + 2), k);
        rotation.MixColumns(q, k);
    }
}
