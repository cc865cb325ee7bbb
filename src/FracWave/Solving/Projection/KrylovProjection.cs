using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Solving.Slabs;
using FracWave.Solving.SlabSolvers;

namespace FracWave.Solving.Projection;

/// <summary>A solution on a projection, with the estimate of the projection's own relative error.</summary>
internal sealed record Projected(Trajectory Path, double Error);

/// <summary>
/// Solves the space-time system on a rational Krylov space of (Stiffness + σ·Mass)⁻¹·Mass. The right side has low rank,
/// and so has the residual of a projection. That true residual, once preconditioned, is both the estimate of the error
/// and the source of the next directions. A few dozen real solves then replace a complex factorisation for each pair of
/// temporal functions. The space carries over from one call to the next.
/// </summary>
/// <param name="equation">The equation, of which it takes the terms in the mass and the stiffness.</param>
/// <param name="mostColumns">The largest space.</param>
/// <param name="mostShifts">The most factorisations.</param>
internal sealed class KrylovProjection(Equation equation, int mostColumns, int mostShifts = Shift.Most) : IDisposable
{
    /// <summary>
    /// A direction that holds less than this share of the error that the foremost one holds waits its turn.
    /// </summary>
    private const double Greed = 1e-3;

    /// <summary>Wider blocks are no quicker for each column.</summary>
    private const int WidestBlock = 32;

    /// <summary>The width of the first block, before the rank of the residual is known.</summary>
    private const int FirstWidth = 8;

    /// <summary>
    /// Within this factor of the tolerance, the estimate may end the solve and must not be low by chance.
    /// </summary>
    private const double NearTheEnd = 300;

    /// <summary>Near rounding, so many rounds that fail to halve the error are a stall.</summary>
    private const int IdleRoundsNearRounding = 3;

    /// <summary>
    /// Above it the error of waves rests for long before it falls: so many rounds, and one for so many columns.
    /// </summary>
    private const int IdleRounds = 12;
    private const int ColumnsAnIdleRound = 4;

    /// <summary>A larger error is never taken as stalled; the costs decide whether to go on.</summary>
    private const double LargestStall = 1e-6;

    /// <summary>
    /// A stalled residual this small is the rounding of the matrices, which the direct route has too.
    /// </summary>
    private readonly double roundingLevel = Math.Max(3e-11, 30 * equation.RoundingFloor);

    private readonly SpatialModel model = equation.Model;
    private readonly ResidualSketch residual = new(equation.Model);
    private readonly List<Shift> shifts = [];
    private Subspace? grown;

    /// <summary>
    /// The solution to a tolerance relative to its largest norm, or null if the projection stalls, outgrows its limit
    /// or would cost more than the direct route.
    /// </summary>
    public Projected? Solve(IReadOnlyList<SlabEquation> slabs, double tolerance) =>
        Guarded(slabs, tolerance, int.MaxValue);

    /// <summary>The solution on about the given number of columns, however rough that is.</summary>
    public Projected? Sketch(IReadOnlyList<SlabEquation> slabs, double tolerance, int columns) =>
        Guarded(slabs, tolerance, columns);

    public void Dispose()
    {
        shifts.ForEach(shift => shift.Dispose());
        grown = null;
    }

    private Projected? Guarded(IReadOnlyList<SlabEquation> slabs, double tolerance, int enough)
    {
        try
        {
            return Iterate(slabs, tolerance, enough);
        }
        catch (ArithmeticException)
        {
            // With a negative reaction, a projected mode can make a matrix singular that the direct route never forms.
            return null;
        }
    }

    private Projected? Iterate(IReadOnlyList<SlabEquation> equations, double tolerance, int enough)
    {
        Slab[] slabs = [.. equations.Select(slab => slab.Slab)];
        var costs = new RouteCosts(equation, slabs);
        int rank = Math.Min(costs.Rank, WidestBlock);
        Subspace subspace = grown ??= Start(equations, Math.Min(rank, FirstWidth));
        (double best, int stalls) = (double.PositiveInfinity, 0);
        while (true)
        {
            Trajectory path = new FixedMarch(equation, subspace.Project()) { Observer = residual.Record }.Run(
                slabs,
                equations
            );
            int before = subspace.Count;
            if (before >= enough)
            {
                return new Projected(path, Math.Min(best, 1));
            }

            bool isNearTheEnd = best < NearTheEnd * tolerance || (best == double.PositiveInfinity && before > 0);
            (double error, List<Frontier> blocks) = Grow(subspace, path, tolerance, rank, isNearTheEnd);
            (best, stalls) = error < best / 2 ? (error, 0) : (best, stalls + 1);
            if (error <= tolerance || subspace.Count == before || HasStalled(error, stalls, before))
            {
                return error <= Math.Max(tolerance, roundingLevel) || enough < int.MaxValue
                    ? new Projected(path, error)
                    : null;
            }

            double progress = Math.Log(Math.Min(Math.Min(error, best), 1)) / Math.Log(tolerance);
            if (enough == int.MaxValue && before > 0 && costs.ShouldLeave(before, progress))
            {
                return null;
            }

            equation.Context.ReportSolving(enough == int.MaxValue ? 0.2 + 0.8 * progress : 0);
            Continue(subspace, blocks, costs, enough);
        }
    }

    private bool HasStalled(double error, int rounds, int columns) =>
        (rounds > IdleRoundsNearRounding && error < roundingLevel / 10)
        || (rounds > IdleRounds + columns / ColumnsAnIdleRound && error < Math.Max(LargestStall, roundingLevel));

    private Subspace Start(IReadOnlyList<SlabEquation> slabs, int width)
    {
        equation.Context.ReportSolving(0);
        foreach (double sigma in Shift.Choose(equation, slabs, mostShifts))
        {
            shifts.Add(Shift.Definite(model.Pencil, sigma, equation.Context.Cancellation));
            shifts[^1].Width = width;
        }

        return shifts[0].NewSubspace(model, mostColumns);
    }

    /// <summary>
    /// Adds the foremost directions of the residual for each shift, and gives the relative error that it shows.
    /// </summary>
    private (double Error, List<Frontier> Blocks) Grow(
        Subspace subspace,
        Trajectory path,
        double tolerance,
        int rank,
        bool isNearTheEnd
    )
    {
        // A mode responds to a residual as if its stiffness were at least T^−γ.
        double slowest = Math.Max(
            path.Model.Pencil.StiffnessDiagonal.DefaultIfEmpty(double.PositiveInfinity).Min(),
            Math.Pow(equation.FinalTime, -equation.Order)
        );
        (double scale, double estimate) = (path.LargestNorm() / shifts[0].Blindness(slowest), 0);
        List<Frontier> blocks = [];
        foreach (Shift shift in shifts)
        {
            // Two random sums can both be small by chance, so near the end there are at least four.
            shift.Width = Math.Max(shift.Width, isNearTheEnd ? 4 : 2);
            Block errors = shift.Solve(residual.Of(path.Model, shift));
            (Block directions, double size) = residual.Foremost(
                errors,
                Greed,
                Math.Max(tolerance * scale, Greed * estimate)
            );
            estimate = Math.Max(estimate, size);
            shift.Width = Math.Min(directions.Columns == shift.Width ? 2 * shift.Width : directions.Columns + 2, rank);
            blocks.Add(
                new(
                    shift,
                    subspace.Count,
                    subspace.Append(errors, directions.ColumnRange(0, Math.Min(rank, directions.Columns)))
                )
            );
        }

        return (estimate == 0 ? 0 : estimate / scale, blocks);
    }

    /// <summary>
    /// Plain Krylov steps from the latest blocks, for as long as they cost less than the next projected solve.
    /// </summary>
    private void Continue(Subspace subspace, List<Frontier> blocks, RouteCosts costs, int enough)
    {
        double budget = costs.ProjectedSolve(subspace.Count);
        for (int turn = 0; blocks.Exists(block => block.Count > 0); turn = (turn + 1) % blocks.Count)
        {
            (Shift shift, int first, int count) = blocks[turn];
            budget -= count == 0 ? 0 : 2 * costs.KrylovStep(subspace.Count, count);
            if (budget < 0 || subspace.Count >= Math.Min(enough, mostColumns))
            {
                return;
            }

            equation.Context.Cancellation.ThrowIfCancellationRequested();
            blocks[turn] = new(
                shift,
                subspace.Count,
                subspace.Append(shift.Solve(model.Pencil.Mass(subspace.Columns.ColumnRange(first, count))))
            );
        }
    }

    /// <summary>The columns that a shift added last.</summary>
    private sealed record Frontier(Shift Shift, int First, int Count);
}
