namespace FracWave.Kernels;

/// <summary>The dense matrix product.</summary>
internal static class Gemm
{
    /// <summary>result += factor · op(left) · op(right), where op transposes if asked. Any size may be zero.</summary>
    public static void Add(double factor, Block left, bool transposeLeft, Block right, bool transposeRight, Block result)
    {
        int depth = transposeLeft ? left.Rows : left.Columns;
        for (int column = 0; column < result.Columns; column++)
        {
            for (int k = 0; k < depth; k++)
            {
                double weight = factor * (transposeRight ? right[column, k] : right[k, column]);
                for (int row = 0; row < result.Rows; row++)
                {
                    result[row, column] += weight * (transposeLeft ? left[k, row] : left[row, k]);
                }
            }
        }
    }
}
