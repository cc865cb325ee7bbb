using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>Householder QR with column pivoting, stopped at the numerical rank.</summary>
internal static class PivotedQr
{
    // A sum of squares that subtraction has shrunk by this factor has lost half its digits, and is formed afresh.
    private const double Stale = 1e-8;

    /// <summary>
    /// A ≈ Q·R, where Q has k orthonormal columns and R has k rows, with its columns in the order of A's.
    /// No column of A − Q·R is longer than <paramref name="relativeTolerance"/> times the longest of A.
    /// The k pivots are the columns that were chosen, in turn: those columns of R form an upper triangle.
    /// </summary>
    /// <exception cref="ArithmeticException">An entry is not finite.</exception>
    public static (Block Q, Block R, int[] Pivots) Of(Block matrix, double relativeTolerance)
    {
        (Block work, double scale) = Scaling.Split(matrix, "The QR factorisation");
        int columns = work.Columns;
        int[] order = new int[columns];
        double[] squares = new double[columns],
            taus = new double[Math.Min(work.Rows, columns)];
        double threshold = 0;
        for (int j = 0; j < columns; j++)
        {
            (order[j], squares[j]) = (j, SquaresFrom(work, 0, j));
            threshold = Math.Max(threshold, relativeTolerance * relativeTolerance * squares[j]);
        }

        double[] lastFormed = [.. squares];
        int rank = 0;
        for (; rank < taus.Length; rank++)
        {
            int pivot = rank;
            for (int j = rank + 1; j < columns; j++)
            {
                pivot = squares[order[j]] > squares[order[pivot]] ? j : pivot;
            }

            if (squares[order[pivot]] <= threshold)
            {
                break;
            }

            (order[rank], order[pivot]) = (order[pivot], order[rank]);
            Exchange(work.Column(rank), work.Column(pivot));
            Span<double> column = work.Column(rank)[rank..];
            taus[rank] = Reflection.Create(column);
            Reflection.ApplyToColumns(taus[rank], column[1..], work.From(rank, rank + 1));
            for (int j = rank + 1; j < columns; j++)
            {
                squares[order[j]] -= work[rank, j] * work[rank, j];
                if (squares[order[j]] < Stale * lastFormed[order[j]])
                {
                    squares[order[j]] = lastFormed[order[j]] = SquaresFrom(work, rank + 1, j);
                }
            }
        }

        var r = new Block(rank, columns);
        for (int j = 0; j < columns; j++)
        {
            Vectors.AddScaled(scale, work.Column(j)[..Math.Min(j + 1, rank)], r.Column(order[j]));
        }

        return (Reflection.Product(work, taus.AsSpan(0, rank), 0, rank), r, order[..rank]);
    }

    private static double SquaresFrom(Block matrix, int row, int column)
    {
        Span<double> values = matrix.Column(column)[row..];
        return Vectors.Dot(values, values);
    }

    private static void Exchange(Span<double> left, Span<double> right)
    {
        for (int i = 0; i < left.Length; i++)
        {
            (left[i], right[i]) = (right[i], left[i]);
        }
    }
}
