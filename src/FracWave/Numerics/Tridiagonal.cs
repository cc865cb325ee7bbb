using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>The implicit QR iteration, with Wilkinson's shift, for symmetric tridiagonal matrices.</summary>
internal static class Tridiagonal
{
    private const double Epsilon = 1.1102230246251565e-16;

    /// <summary>Replaces the diagonal by the eigenvalues, in no order. The matrix should have a norm near 1.</summary>
    /// <param name="diagonal">The diagonal.</param>
    /// <param name="beside">Entry k couples k and k + 1. It is destroyed.</param>
    /// <param name="vectors">Is multiplied from the right by the eigenvectors. It may have no rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Diagonalise(double[] diagonal, double[] beside, Block vectors)
    {
        int sweeps = 0;
        for (int last = diagonal.Length - 1; last > 0;)
        {
            int first = last;
            while (
                first > 0
                && Math.Abs(beside[first - 1])
                    > Epsilon * (Math.Abs(diagonal[first - 1]) + Math.Abs(diagonal[first]) + Epsilon * Epsilon)
            )
            {
                first--;
            }

            if (first > 0)
            {
                beside[first - 1] = 0;
            }

            if (first == last)
            {
                last--;
            }
            else if (sweeps++ < 60 * diagonal.Length)
            {
                Sweep(diagonal, beside, first, last, vectors);
            }
            else
            {
                throw new ArithmeticException(
                    Invariant($"The eigenvalues of a symmetric matrix of size {diagonal.Length} did not converge.")
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(double[] diagonal, double[] beside, int first, int last, Block vectors)
    {
        double gap = (diagonal[last - 1] - diagonal[last]) / 2,
            square = beside[last - 1] * beside[last - 1];
        double shift = diagonal[last] - square / (gap + Math.CopySign(Math.Sqrt(gap * gap + square), gap));
        double lead = diagonal[first] - shift,
            bulge = beside[first];
        for (int k = first; k < last; k++)
        {
            Rotation rotation = Rotation.Aligning(lead, bulge, out double length);
            (double cos, double sin) = rotation;
            if (k > first)
            {
                beside[k - 1] = length;
            }

            double mixed = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * beside[k];
            diagonal[k] += sin * mixed;
            diagonal[k + 1] -= sin * mixed;
            lead = beside[k] = cos * mixed - beside[k];
            if (k + 1 < last)
            {
                bulge = sin * beside[k + 1];
                beside[k + 1] *= cos;
            }

            if (vectors.Rows > 0)
            {
                rotation.MixColumns(vectors, k);
            }
        }
    }
}
