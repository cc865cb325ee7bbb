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
    private Block scratch = new(model.Size, 0);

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

        scratch = scratch.Columns >= 3 * width ? scratch : Block.Uninitialised(model.Size, 4 * width);
        Block residual = scratch.ColumnRange(0, width),
            fields = scratch.ColumnRange(width, 2 * width).Clear();
        ProjectedModes modes = path.Model.Modes!;
        Gemm.Add(
            -1,
            modes.Subspace,
            false,
            modes.Combinations * (path.Coefficients * Block.Join(functions, [inertia, displacement])),
            false,
            fields
        );
        model.Pencil.Mass(fields.ColumnRange(0, width), residual);
        residual.Add(1, model.Pencil.Stiffness(fields.ColumnRange(width, width), fields.ColumnRange(0, width)));
        Gemm.Add(1, model.Loads, false, loads, false, residual);
        return residual;
    }

    /// <summary>
    /// The principal directions of the preconditioned sums, down to a share of the first, and the root mean square of
    /// their norms. There are no directions if that is negligible.
    /// </summary>
    public (Block Directions, double Size) Foremost(Block errors, double share, double negligible)
    {
        int width = errors.Columns;
        Block spare = scratch.ColumnRange(width, width);
        (double[] squares, Block combinations) = SymmetricEigen.Of(
            1.0 / width * errors.TransposeTimes(model.Pencil.Mass(errors, spare))
        );
        double size = Math.Sqrt(Math.Abs(squares.Sum())),
            least = Math.Max(share * share * squares[^1], negligible * negligible / (4 * width));
        int count = size <= negligible ? 0 : squares.Count(square => square >= least);
        Block directions = spare.ColumnRange(0, count).Clear();
        Gemm.Add(
            1,
            errors,
            false,
            Block.Create(width, count, (row, k) => combinations[row, width - 1 - k]),
            false,
            directions
        );
        return (directions, size);
    }
}
