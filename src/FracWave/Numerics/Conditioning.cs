using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>How much a matrix can magnify relative errors.</summary>
internal static class Conditioning
{
    /// <summary>
    /// The condition number once rows and columns have like sizes, which the units of neither change.
    /// </summary>
    public static double Scaled(Block matrix)
    {
        static Block Balance(Block block) =>
            block.Transpose().ScaleRows(Array.ConvertAll(block.ColumnNorms(), norm => 1 / Scaling.PowerOfTwo(norm)));
        return Of(Balance(Balance(matrix)));
    }

    /// <summary>
    /// The largest singular value over the smallest; infinity if the matrix is singular or not finite.
    /// Past about 1e15 the value means only "at least that".
    /// </summary>
    public static double Of(Block matrix)
    {
        if (matrix.Rows == 0 || matrix.Columns == 0)
        {
            return 1;
        }

        if (matrix.Rows == matrix.Columns ? new DenseLu(matrix).IsSingular : !double.IsFinite(Scaling.Largest(matrix)))
        {
            return double.PositiveInfinity;
        }

        // Math.NET's tests for zero are absolute, hence the scaling.
        var values = Scaling.Split(matrix, "The condition number").Unit.AsMatrix().Svd(computeVectors: false).S;
        return values.Minimum() > 0 ? values.Maximum() / values.Minimum() : double.PositiveInfinity;
    }
}
