using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Linear;

namespace FracWave.Solving.SlabSolvers;

/// <summary>
/// The whole Jacobian of a slab with few unknowns, factored densely. It takes any terms and any stiffness. A system too
/// large for one factor is cut into runs of consecutive unknowns, and the couplings between runs are left out.
/// </summary>
internal static class DenseJacobian
{
    /// <summary>The order of a dense factor that takes some tens of milliseconds.</summary>
    private const int LargestFactor = 1024;

    public static Preconditioner At(SlabSystem system, Iterate iterate)
    {
        (int size, int functions) = (iterate.X.Rows, iterate.X.Columns);
        int run = Math.Max(1, LargestFactor / functions);
        List<Action<Block, Block>> solvers = [];
        for (int first = 0; first < size; first += run)
        {
            solvers.Add(Factor(Matrix(system, iterate, first, Math.Min(run, size - first)), first, functions));
        }

        return residual =>
        {
            Block change = Block.Uninitialised(size, functions);
            solvers.ForEach(solve => solve(residual, change));
            return change;
        };
    }

    /// <summary>Unknown i of the run and function j have the index i + count·j.</summary>
    private static Block Matrix(SlabSystem system, Iterate iterate, int first, int count)
    {
        (int size, int functions) = (iterate.X.Rows, iterate.X.Columns);
        Pencil pencil = system.Model.Pencil;
        Linearisation? slope = system.Linearise(iterate);
        var matrix = new Block(count * functions, count * functions);
        for (int unknown = 0; unknown < count; unknown++)
        {
            var unit = new Block(size, 1);
            unit[first + unknown, 0] = 1;
            Block[] spatial =
            [
                .. Enumerable.Range(0, pencil.Count).Select(k => pencil.Multiply(k, unit).RowRange(first, count)),
            ];
            (Block? byValue, Block? byVelocity) = Slopes(slope, unit);
            for (int i = 0; i < functions; i++)
            {
                var column = new Block(matrix.Data, (unknown + count * i) * matrix.Rows, count, functions, count);
                for (int k = 0; k < spatial.Length; k++)
                {
                    Gemm.Add(1, spatial[k], false, system.Equation.Temporal[k].ColumnRange(i, 1), true, column);
                }

                void AddTested(Block? slopes, Func<Block> table)
                {
                    if (slopes is Block known)
                    {
                        column.Add(
                            1,
                            known.RowRange(first, count)
                                * system.Rule.Weights.ScaleRows(table().RowRange(i, 1).Copy().Data)
                        );
                    }
                }

                AddTested(byValue, () => system.Rule.Trials);
                AddTested(byVelocity, () => system.Rule.Derivatives);
            }
        }

        return system.Mask is Block mask ? Restricted(matrix, mask.RowRange(first, count).Copy().Data) : matrix;
    }

    /// <summary>The derivatives of the loads at each node by one unknown, and by its velocity.</summary>
    private static (Block? ByValue, Block? ByVelocity) Slopes(Linearisation? slope, Block unit)
    {
        if (slope is null)
        {
            return (null, null);
        }

        Block none = new(unit.Rows, slope.Times.Length),
            ones = none.Copy().AddToColumns(1, unit);
        return (slope.Apply(ones, null), slope.ReadsVelocity ? slope.Apply(none, ones) : null);
    }

    private static Block Restricted(Block matrix, double[] mask) =>
        Block.Create(matrix.Rows, matrix.Columns, (row, column) => mask[row] * mask[column] == 1 ? matrix[row, column]
            : row == column ? 1
            : 0);

    /// <summary>
    /// Rows of different orders differ by powers of the slab's length, so each is scaled before pivoting.
    /// </summary>
    private static Action<Block, Block> Factor(Block matrix, int first, int functions)
    {
        int count = matrix.Rows / functions;
        double[] scales = Array.ConvertAll(matrix.Transpose().ColumnNorms(), norm => 1 / Scaling.PowerOfTwo(norm));
        var lu = new DenseLu(matrix.ScaleRows(scales, matrix));
        return (residual, change) =>
        {
            Block own = Block.OfColumn(residual.RowRange(first, count).Copy().Data).ScaleRows(scales);
            double[] solved = lu.IsSingular ? Array.ConvertAll(scales, _ => double.NaN) : lu.Solve(own).Data;
            new Block(solved, 0, count, functions, count).CopyTo(change.RowRange(first, count));
        };
    }
}
