using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Solving.Linear;

/// <summary>
/// A dense factor for a system's Jacobian. Rows of different orders differ by powers of the slab's length, so each is
/// scaled before pivoting.
/// </summary>
internal sealed class RowScaledLu
{
    private readonly double[] scales;
    private readonly DenseLu lu;

    /// <param name="matrix">It is overwritten.</param>
    public RowScaledLu(Block matrix)
    {
        scales = Array.ConvertAll(matrix.Transpose().ColumnNorms(), norm => 1 / Scaling.PowerOfTwo(norm));
        lu = new DenseLu(matrix.ScaleRows(scales, matrix));
    }

    /// <summary>Solves in place, for all the columns taken as one. A singular matrix gives NaN.</summary>
    public void Solve(Block x)
    {
        Block own = Block.OfColumn(x.Copy().Data).ScaleRows(scales);
        double[] solved = lu.IsSingular ? Array.ConvertAll(scales, _ => double.NaN) : lu.Solve(own).Data;
        new Block(solved, 0, x.Rows, x.Columns, x.Rows).CopyTo(x);
    }
}
