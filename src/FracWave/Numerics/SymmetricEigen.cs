using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>The eigenvalues and eigenvectors of a real symmetric matrix.</summary>
internal static class SymmetricEigen
{
    /// <summary>(A + Aᵀ)/2 = V diag(Values) Vᵀ, with V orthogonal and the values ascending.</summary>
    /// <exception cref="ArithmeticException">An entry is not finite.</exception>
    public static (double[] Values, Block Vectors) Of(Block matrix)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrix.Columns, matrix.Rows);
        int size = matrix.Rows;
        (Block work, double scale) = Scaling.Split(matrix, "The symmetric eigenproblem");
        double[] taus = Tridiagonalise(work);
        double[] values = new double[size],
            beside = new double[size];
        int[] order = new int[size];
        for (int k = 0; k < size; k++)
        {
            (values[k], beside[k], order[k]) = (work[k, k], k + 1 < size ? work[k + 1, k] : 0, k);
        }

        Block vectors = Reflection.Product(work, taus, 1, size);
        Tridiagonal.Diagonalise(values, beside, vectors);
        Array.Sort(values, order);
        for (int k = 0; k < size; k++)
        {
            values[k] *= scale;
            vectors.Column(order[k]).CopyTo(work.Column(k));
        }

        return (values, work);
    }

    /// <summary>Reduces the symmetric part in the lower triangle, which then also holds the reflections.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Tridiagonalise(Block matrix)
    {
        int size = matrix.Rows;
        for (int column = 0; column < size; column++)
        {
            for (int row = column + 1; row < size; row++)
            {
                matrix[row, column] = (matrix[row, column] + matrix[column, row]) / 2;
            }
        }

        double[] taus = new double[Math.Max(size - 2, 0)],
            workspace = new double[size];
        for (int k = 0; k < taus.Length; k++)
        {
            Span<double> v = matrix.Column(k)[(k + 1)..];
            taus[k] = Reflection.Create(v);
            if (taus[k] != 0)
            {
                double image = v[0];
                v[0] = 1;
                ReflectBothSides(taus[k], v, matrix.From(k + 1, k + 1), workspace.AsSpan(0, v.Length));
                v[0] = image;
            }
        }

        return taus;
    }

    /// <summary>A −= v wᵀ + w vᵀ in the lower triangle, where w = p − (τ/2)(pᵀv) v and p = τ A v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReflectBothSides(double tau, ReadOnlySpan<double> v, Block lower, Span<double> w)
    {
        w.Clear();
        for (int j = 0; j < v.Length; j++)
        {
            Span<double> column = lower.Column(j)[j..];
            w[j] += tau * Vectors.Dot(column, v[j..]);
            Vectors.AddScaled(tau * v[j], column[1..], w[(j + 1)..]);
        }

        Vectors.AddScaled(-tau / 2 * Vectors.Dot(w, v), v, w);
        for (int j = 0; j < v.Length; j++)
        {
            Span<double> column = lower.Column(j)[j..];
            Vectors.AddScaled(-w[j], v[j..], column);
            Vectors.AddScaled(-v[j], w[j..], column);
        }
    }
}
