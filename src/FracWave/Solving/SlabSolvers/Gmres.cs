using FracWave.Kernels;

namespace FracWave.Solving.SlabSolvers;

/// <summary>GMRES without restarts, on whole blocks taken as vectors.</summary>
internal static class Gmres
{
    /// <summary>
    /// The best x for apply(x) = rightSide within the given steps, stopping at the relative residual asked for.
    /// Null if the operator gives null.
    /// </summary>
    public static Block? Solve(Func<Block, Block?> apply, Block rightSide, double tolerance, int mostSteps)
    {
        double size = rightSide.Norm();
        List<Block> directions = [1 / size * rightSide];
        List<double[]> triangle = [];
        List<(double Cos, double Sin)> rotations = [];
        List<double> residual = [size];
        for (int step = 0; step < mostSteps && Math.Abs(residual[step]) > tolerance * size; step++)
        {
            if (apply(directions[step]) is not Block next)
            {
                return null;
            }

            var column = new double[step + 1];
            for (int k = 0; k <= step; k++)
            {
                column[k] = Vectors.Dot(directions[k].Data, next.Data);
                next.Add(-column[k], directions[k]);
            }

            for (int k = 0; k < step; k++)
            {
                (double cos, double sin) = rotations[k];
                (column[k], column[k + 1]) = (
                    cos * column[k] + sin * column[k + 1],
                    cos * column[k + 1] - sin * column[k]
                );
            }

            double length = next.Norm(),
                pivot = double.Hypot(column[step], length);
            rotations.Add((column[step] / pivot, length / pivot));
            column[step] = pivot;
            triangle.Add(column);
            residual.Add(-rotations[step].Sin * residual[step]);
            residual[step] *= rotations[step].Cos;
            directions.Add(1 / length * next);
        }

        var solution = new Block(rightSide.Rows, rightSide.Columns);
        double[] weights = [.. residual];
        for (int k = triangle.Count - 1; k >= 0; k--)
        {
            weights[k] /= triangle[k][k];
            Vectors.AddScaled(-weights[k], triangle[k].AsSpan(0, k), weights);
            solution.Add(weights[k], directions[k]);
        }

        return solution;
    }
}
