using System.Numerics;
using FracWave.Kernels;

namespace FracWave.Solving.Linear;

/// <summary>
/// Small full matrices, which need not be symmetric: those of a system, with its Jacobian as the stiffness.
/// </summary>
internal sealed class DensePencil(Block[] matrices)
    : Pencil(Array.ConvertAll(matrices, matrix => Enumerable.Range(0, matrix.Rows).Select(i => matrix[i, i]).ToArray()))
{
    public override Block Multiply(int matrix, Block x, Block result) => Gemm.Set(matrices[matrix], x, result);

    /// <summary>A complex matrix R + i·J is the real one [[R, −J], [J, R]] on the two parts of a column.</summary>
    public override Factorisation Factor(Complex[] weights, CancellationToken cancellation)
    {
        int parts = Array.TrueForAll(weights, weight => weight.Imaginary == 0) ? 1 : 2;
        var sum = new Block(parts * Size, parts * Size);
        for (int row = 0; row < parts; row++)
        {
            for (int column = 0; column < parts; column++)
            {
                Block quarter = sum.RowRange(row * Size, Size).ColumnRange(column * Size, Size);
                foreach ((int k, Complex weight) in weights.Index())
                {
                    quarter.Add(row == column ? weight.Real : (row - column) * weight.Imaginary, matrices[k]);
                }
            }
        }

        var lu = new RowScaledLu(sum);
        return new(x => lu.Solve(x), double.NaN, null);
    }
}
