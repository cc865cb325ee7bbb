using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.SlabSolvers;

/// <summary>
/// Preconditioners from the Jacobian of a slab with few unknowns, which take any terms and any stiffness.
/// </summary>
internal static class DenseJacobian
{
    /// <summary>Up to this order the whole Jacobian is factored in about a millisecond.</summary>
    private const int LargestWhole = 300;

    public static Preconditioner At(Equation equation, SlabSystem system, Iterate iterate)
    {
        if (system.Term is not null && system.Mask is null && iterate.X.Rows * iterate.X.Columns > LargestWhole)
        {
            return Frozen(equation, system, iterate);
        }

        var lu = new RowScaledLu(Whole(system, iterate));
        return residual =>
        {
            Block change = residual.Copy();
            lu.Solve(change);
            return change;
        };
    }

    /// <summary>
    /// With the Jacobian held at its value in mid-slab, it is a stiffness, and the Schur form applies: the
    /// simplified Newton method of Hairer and Wanner, Solving Ordinary Differential Equations II, IV.8.
    /// </summary>
    private static Preconditioner Frozen(Equation equation, SlabSystem system, Iterate iterate)
    {
        (Pencil pencil, Slab slab) = (system.Model.Pencil, system.Equation.Slab);
        Linearisation slope = system.Linearise(iterate)!.Through(system.Rule.Spread(1));
        Block identity = Block.Identity(pencil.Size);

        // The first term must have an invertible temporal matrix, which in a system the mass has not.
        List<(Block Spatial, Block Temporal)> terms =
        [
            .. Enumerable
                .Range(0, pencil.Count)
                .Select(k => (pencil.Multiply(k, identity), system.Equation.Temporal[k]))
                .Where(term => term.Item2.Norm() > 0),
        ];
        Block jacobian = slope.Matrices(pencil.Size, byVelocity: false)[0];
        if (!equation.IsSystem && equation.Terms.Count(term => term.Matrix == Pencil.StiffnessIndex) == 1)
        {
            jacobian.Add(1, terms[Pencil.StiffnessIndex].Spatial);
            terms.RemoveAt(Pencil.StiffnessIndex);
        }

        terms.Insert(1, (jacobian, slab.Products));
        terms.AddRange(
            slope.ReadsVelocity
                ? [(slope.Matrices(pencil.Size, byVelocity: true)[0], slab.Own(Kernel.Derivative(1)))]
                : []
        );
        var solver = new SchurSolver(
            new DensePencil([.. terms.Select(term => term.Spatial)]),
            new SchurForm(terms[0].Temporal, terms[1].Temporal),
            [.. terms[2..].Select(term => term.Temporal)],
            equation.Context.Cancellation
        )
        {
            Room = int.MaxValue,
        };
        return residual => solver.Solve(residual);
    }

    /// <summary>Unknown i and function j have the index i + size·j.</summary>
    private static Block Whole(SlabSystem system, Iterate iterate)
    {
        (int size, int functions) = (iterate.X.Rows, iterate.X.Columns);
        Pencil pencil = system.Model.Pencil;
        Linearisation? slope = system.Linearise(iterate);
        double order = (double)size * functions;
        if (order > 10 * LargestWhole)
        {
            MemoryBudget.Require(
                24 * order * order,
                $"The Jacobian of {size} components",
                "Use a piecewise basis, or solveTo."
            );
        }

        var matrix = new Block(size * functions, size * functions);
        for (int unknown = 0; unknown < size; unknown++)
        {
            var unit = new Block(size, 1);
            unit[unknown, 0] = 1;
            Block[] spatial = [.. Enumerable.Range(0, pencil.Count).Select(k => pencil.Multiply(k, unit))];
            (Block? byValue, Block? byVelocity) = Slopes(slope, unit);
            for (int i = 0; i < functions; i++)
            {
                var column = new Block(matrix.Data, (unknown + size * i) * matrix.Rows, size, functions, size);
                for (int k = 0; k < spatial.Length; k++)
                {
                    Gemm.Add(1, spatial[k], false, system.Equation.Temporal[k].ColumnRange(i, 1), true, column);
                }

                void AddTested(Block? slopes, Func<Block> table)
                {
                    if (slopes is Block known)
                    {
                        column.Add(1, known * system.Rule.Weights.ScaleRows(table().RowRange(i, 1).Copy().Data));
                    }
                }

                AddTested(byValue, () => system.Rule.Trials);
                AddTested(byVelocity, () => system.Rule.Derivatives);
            }
        }

        return system.Mask is Block mask ? Restricted(matrix, mask.Copy().Data) : matrix;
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
}
