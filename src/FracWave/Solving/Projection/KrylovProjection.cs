using FracWave.Kernels;
using FracWave.Solving.Marching;

namespace FracWave.Solving.Projection;

/// <summary>
/// Solves the space-time system on a rational Krylov space of (Stiffness + σ·Mass)⁻¹·Mass. The right side has low rank,
/// and so has the residual of a projection. That true residual, once preconditioned, is both the estimate of the error
/// and the source of the next directions. A few dozen real solves then replace a complex factorisation for each pair of
/// temporal functions.
/// </summary>
internal sealed class KrylovProjection(DiscreteProblem problem, int mostColumns) : IDisposable
{
    /// <summary>
    /// A stalled residual this small is the rounding of the matrices, which the direct route has too.
    /// </summary>
    private readonly double roundingLevel = Math.Max(3e-11, 30 * problem.RoundingFloor);

    /// <summary>
    /// A direction that holds less than this share of the error that the foremost one holds waits its turn.
    /// </summary>
    private const double Greed = 1e-3;

    private const int WidestBlock = 32;

    private readonly SpatialModel model = problem.Model;
    private readonly ResidualSketch residual = new(problem.Model);
    private readonly List<Shift> shifts = [];
    private Subspace? grown;

    /// <summary>
    /// The solution on the projected model, to a tolerance relative to its largest norm, or null if the projection
    /// stalls or outgrows its limit. The space carries over to the next call.
    /// </summary>
    public Trajectory? Solve(IReadOnlyList<SlabEquation> equations, double tolerance)
    {
        try
        {
            return Iterate(equations, tolerance);
        }
        catch (ArithmeticException)
        {
            // With a negative reaction, a projected mode can make a matrix singular that the direct route never forms.
            return null;
        }
    }

    public void Dispose() => shifts.ForEach(shift => shift.Dispose());

    private Trajectory? Iterate(IReadOnlyList<SlabEquation> equations, double tolerance)
    {
        int functions = equations[^1].Basis.Size,
            rank = Math.Min(Math.Min(model.Loads.Columns, functions), WidestBlock);
        Subspace subspace = grown ??= Start(equations, Math.Min(rank, 8));
        (double best, int stalls) = (double.PositiveInfinity, 0);
        while (subspace.Count <= mostColumns)
        {
            Trajectory path = LinearMarch.Run(subspace.Project(), equations, problem.Context.Cancellation);
            (double scale, double estimate, int before) = (path.LargestNorm(), 0, subspace.Count);
            List<(Shift Shift, int First, int Count)> blocks = [];
            foreach (Shift shift in shifts)
            {
                // Two random sums can both be small by chance, so near the end there are at least four.
                shift.Width = Math.Max(
                    shift.Width,
                    best < 300 * tolerance || (best == double.PositiveInfinity && before > 0) ? 4 : 2
                );
                Block errors = shift.Solve(residual.Of(path, shift));
                (Block directions, double size) = residual.Foremost(
                    errors,
                    Greed,
                    Math.Max(tolerance * scale, Greed * estimate)
                );
                estimate = Math.Max(estimate, size);
                shift.Width = Math.Min(
                    directions.Columns == shift.Width ? 2 * shift.Width : directions.Columns + 2,
                    rank
                );
                blocks.Add(
                    (
                        shift,
                        subspace.Count,
                        subspace.Append(errors, directions.ColumnRange(0, Math.Min(rank, directions.Columns)))
                    )
                );
            }

            double error = estimate == 0 ? 0 : estimate / scale;
            (best, stalls) = error < best / 2 ? (error, 0) : (best, stalls + 1);
            if (
                error <= tolerance
                || subspace.Count == before
                || (stalls > 3 && error < roundingLevel / 10)
                || (stalls > 12 + before / 4 && error < Math.Max(1e-6, roundingLevel))
            )
            {
                return error <= Math.Max(tolerance, roundingLevel) ? path : null;
            }

            problem.Context.ReportSolving(0.2 + 0.8 * Math.Log(Math.Min(error, 1)) / Math.Log(tolerance));
            Continue(subspace, blocks, RouteCosts.ProjectedSolve(subspace.Count, functions, equations.Count));
        }

        return null;
    }

    private Subspace Start(IReadOnlyList<SlabEquation> equations, int width)
    {
        problem.Context.ReportSolving(0);
        foreach (double sigma in Shift.Choose(problem, equations))
        {
            shifts.Add(Shift.Definite(model.Pencil, sigma, problem.Context.Cancellation));
            shifts[^1].Width = width;
        }

        return shifts[0].NewSubspace(model);
    }

    /// <summary>
    /// Plain Krylov steps from the latest blocks, for as long as they cost less than the next projected solve.
    /// </summary>
    private void Continue(Subspace subspace, List<(Shift Shift, int First, int Count)> blocks, double budget)
    {
        for (int turn = 0; blocks.Exists(block => block.Count > 0); turn = (turn + 1) % blocks.Count)
        {
            (Shift shift, int first, int count) = blocks[turn];
            budget -= count == 0 ? 0 : 2 * RouteCosts.KrylovStep(model.Pencil, subspace.Count, count);
            if (budget < 0)
            {
                return;
            }

            problem.Context.Cancellation.ThrowIfCancellationRequested();
            blocks[turn] = (
                shift,
                subspace.Count,
                subspace.Append(shift.Solve(model.Pencil.Mass(subspace.Columns.ColumnRange(first, count))))
            );
        }
    }
}
