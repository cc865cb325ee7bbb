using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Temporal;

namespace FracWave.Solving.Control;

/// <summary>
/// A trajectory over all of (0, T) with its basis, and after a solve to a tolerance its relative error.
/// </summary>
internal sealed record Outcome(Trajectory Path, ITemporalBasis Basis, double? ErrorEstimate = null)
{
    public SolverRoute Route => Path.Model.Modes is null ? SolverRoute.Direct : SolverRoute.Projected;

    /// <summary>The solution in the coefficients of the space, in whichever form is smaller.</summary>
    public Expansion Expand(DiscreteProblem problem)
    {
        (SpatialModel model, double unit, int size) = (Path.Model, problem.Equation.Unit, problem.Space.Size);
        int columns = Math.Min(model.Rows, Basis.Size);
        MemoryBudget.Require(
            8.0 * size * columns,
            $"Holding {size} × {columns} coefficients",
            "Use a smaller space or basis, or a larger tolerance."
        );
        Block initial = unit * (problem.Known * model.Start);
        if (model.Rows < Basis.Size)
        {
            Block x = unit * Path.Coefficients(),
                unknowns = model.Unknowns(x),
                fields = problem.Matrices.Extend(
                    model.Modes?.Subspace ?? Block.Identity(model.Size),
                    Block.Uninitialised(size, model.Rows)
                );
            problem.Known.CopyTo(fields.ColumnRange(model.Size, problem.Known.Columns));
            return new(
                initial,
                fields,
                Block.Stack(x.Columns, [model.Modes?.Combinations * unknowns ?? unknowns, model.Amplitudes(x)])
            );
        }

        // Pieces on all unknowns are large, and are not joined first.
        (Block whole, int first) = (Block.Uninitialised(size, Basis.Size), 0);
        foreach (
            Block part in model.Modes is null ? Path.Pieces.Select(piece => piece.ForBasis) : [Path.Coefficients()]
        )
        {
            Block x = unit == 1 ? part : unit * part,
                fields = problem.Matrices.Extend(
                    model.Modes?.Expand(model.Unknowns(x)) ?? model.Unknowns(x),
                    whole.ColumnRange(first, x.Columns)
                );
            Gemm.Add(1, problem.Known, false, model.Amplitudes(x), false, fields);
            first += x.Columns;
        }

        return new(initial, whole, null);
    }
}
