using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;
using FracWave.Solving.SlabSolvers;

namespace FracWave.Solving.Projection;

/// <summary>
/// A few random sums over time of the residual that a projected solution leaves in the full equations. Its results
/// live in work space, until the next call.
/// </summary>
internal sealed class ResidualSketch(SpatialModel model)
{
    private readonly Random random = new(1);
    private readonly Scratch scratch = new(model.Size);
    private readonly List<(SlabEquation Equation, Block[] Operands)> slabs = [];

    /// <summary>Notes a slab of a projected solution. The first one starts a new solution.</summary>
    public void Record(Step step)
    {
        SlabEquation equation = step.System.Equation;
        if (equation.Slab.Start == 0)
        {
            slabs.Clear();
        }

        slabs.Add(
            (equation, [.. Enumerable.Range(0, 2).Select(k => equation.Operand(k, step.Piece.Coefficients, step.Past))])
        );
    }

    /// <summary>As many sums as the shift's width, with the weights of its <see cref="Shift.Response"/>.</summary>
    public Block Of(SpatialModel projected, Shift shift)
    {
        int width = shift.Width;
        Block loads = new(model.Loads.Columns, width),
            states = new(projected.Rows, 2 * width);
        foreach ((SlabEquation equation, Block[] operands) in slabs)
        {
            int samples = equation.Slab.Samples.Columns;
            Block mixing = shift.Response(
                equation,
                Block.Create(samples, width, (_, _) => (2 * random.Next(2) - 1) / Math.Sqrt(samples))
            );
            Gemm.Add(1, equation.Weights, false, mixing, false, loads);
            for (int k = 0; k < operands.Length; k++)
            {
                Gemm.Add(-1, operands[k], false, mixing, false, states.ColumnRange(k * width, width));
            }
        }

        Block room = scratch.Take(3 * width),
            fields = room.ColumnRange(width, 2 * width),
            known = projected.Amplitudes(states);
        Gemm.Set(projected.Modes!.Subspace, projected.Modes.Combinations * projected.Unknowns(states), fields);
        Block residual = model.Pencil.Sum(
            fields.ColumnRange(0, width),
            fields.ColumnRange(width, width),
            room.ColumnRange(0, width)
        );
        Gemm.Add(1, model.Loads, false, loads, false, residual);
        Gemm.Add(1, model.Known[Pencil.MassIndex], false, known.ColumnRange(0, width), false, residual);
        Gemm.Add(1, model.Known[Pencil.StiffnessIndex], false, known.ColumnRange(width, width), false, residual);
        return residual;
    }

    /// <summary>
    /// The combinations of the preconditioned sums that are their principal directions, down to a share of the first,
    /// and the root mean square of their norms. There are no directions if that is negligible.
    /// </summary>
    public (Block Combinations, double Size) Foremost(Block errors, double share, double negligible)
    {
        int width = errors.Columns;
        Block spare = scratch.Take(2 * width).ColumnRange(width, width);
        (double[] squares, Block combinations) = SymmetricEigen.Of(
            1.0 / width * errors.TransposeTimes(model.Pencil.Multiply(Pencil.MassIndex, errors, spare))
        );
        double size = Math.Sqrt(Math.Abs(squares.Sum())),
            least = Math.Max(share * share * squares[^1], negligible * negligible / (4 * width));
        int count = size <= negligible ? 0 : squares.Count(square => square >= least);
        return (Block.Create(width, count, (row, k) => combinations[row, width - 1 - k]), size);
    }
}
