using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Solving.Projection;

/// <summary>
/// A few random sums over time of the residual that a projected solution leaves in the full equations. Its results
/// live in work space, until the next call.
/// </summary>
internal sealed class ResidualSketch(SpatialModel model)
{
    private readonly Random random = new(1);
    private readonly Scratch scratch = new(model.Size);

    /// <summary>As many sums as the shift's width, with the weights of its <see cref="Shift.Response"/>.</summary>
    public Block Of(Trajectory path, Shift shift)
    {
        (int functions, int width) = (path.Basis.Size, shift.Width);
        Block loads = new(model.Loads.Columns, width),
            inertia = new(functions, width),
            displacement = new(functions, width),
            later = new(1, width);
        foreach (SlabEquation equation in path.Equations.Reverse())
        {
            int samples = equation.Samples.Columns,
                first = equation.Slab.First;
            Block mixing = shift.Response(
                equation,
                Block.Create(samples, width, (_, _) => (2 * random.Next(2) - 1) / Math.Sqrt(samples))
            );
            loads.Add(1, equation.Weights * mixing);
            inertia.RowRange(0, first).Add(1, equation.History.TransposeTimes(mixing));
            inertia.RowRange(first, equation.Size).Add(1, equation.Time.Fractional.TransposeTimes(mixing));
            displacement
                .RowRange(first, equation.Size)
                .Add(1, equation.Time.Mass.TransposeTimes(mixing) + equation.EndValues * later);
            later.Add(1, equation.Integrals.TransposeTimes(mixing));
        }

        Block room = scratch.Take(3 * width),
            fields = room.ColumnRange(width, 2 * width);
        ProjectedModes modes = path.Model.Modes!;
        Gemm.Set(
            modes.Subspace,
            modes.Combinations * (path.Coefficients * (-1 * Block.Join(functions, [inertia, displacement]))),
            fields
        );
        Block residual = model.Pencil.Sum(
            fields.ColumnRange(0, width),
            fields.ColumnRange(width, width),
            room.ColumnRange(0, width)
        );
        Gemm.Add(1, model.Loads, false, loads, false, residual);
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
            1.0 / width * errors.TransposeTimes(model.Pencil.Mass(errors, spare))
        );
        double size = Math.Sqrt(Math.Abs(squares.Sum())),
            least = Math.Max(share * share * squares[^1], negligible * negligible / (4 * width));
        int count = size <= negligible ? 0 : squares.Count(square => square >= least);
        return (Block.Create(width, count, (row, k) => combinations[row, width - 1 - k]), size);
    }
}
