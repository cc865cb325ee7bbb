using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// The interpolative decomposition: a few columns of a matrix, and the combinations of them that give all others.
/// </summary>
internal static class Skeleton
{
    /// <summary>
    /// values ≈ values[:, Columns]·Combinations, to a tolerance relative to the longest weighted column.
    /// </summary>
    public static (int[] Columns, Block Combinations) Of(Block values, double[] weights, double tolerance)
    {
        Block weighted = values.Copy();
        for (int column = 0; column < values.Columns; column++)
        {
            Vectors.Scale(weights[column], weighted.Column(column));
        }

        (_, Block r, int[] pivots) = PivotedQr.Of(weighted, tolerance);
        Block combinations = SolveTriangle(r, pivots, r);
        return (
            pivots,
            Block.Create(pivots.Length, values.Columns, (k, column) =>
                combinations[k, column] * (weights[pivots[k]] / weights[column])
            )
        );
    }

    /// <summary>
    /// The matrix that takes values at weighted nodes (a column each) to least-squares coefficients of the functions.
    /// </summary>
    public static Block LeastSquares(Block functions, double[] weights)
    {
        double[] roots = Array.ConvertAll(weights, Math.Sqrt);
        Block columns = functions.Transpose().ScaleRows(roots);
        double[] inverseSizes = Array.ConvertAll(columns.ColumnNorms(), norm => 1 / Math.Max(1e-300, norm));
        (Block q, Block r, int[] pivots) = PivotedQr.Of(columns.Transpose().ScaleRows(inverseSizes).Transpose(), 1e-14);
        return new Block(functions.Rows, functions.Columns)
            .AddToRows(pivots, SolveTriangle(r, pivots, q.ScaleRows(roots).Transpose()))
            .ScaleRows(inverseSizes)
            .Transpose();
    }

    /// <summary>Solves with the upper triangle that the pivot columns of R form.</summary>
    private static Block SolveTriangle(Block r, int[] pivots, Block rightSides)
    {
        Block solution = rightSides.Copy();
        for (int column = 0; column < solution.Columns; column++)
        {
            Span<double> x = solution.Column(column);
            for (int k = pivots.Length - 1; k >= 0; k--)
            {
                x[k] /= r[k, pivots[k]];
                Vectors.AddScaled(-x[k], r.Column(pivots[k])[..k], x);
            }
        }

        return solution;
    }
}
