using FracWave.Kernels;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Projection;

/// <summary>
/// The one place that chooses between the direct and the projected route. Costs are in the time of a flop in a large
/// dense product; work that waits for memory counts several times.
/// </summary>
internal static class RouteCosts
{
    /// <summary>Past this, the dense eigenproblem of the projection dominates.</summary>
    private const int LargestSubspace = 1500;

    /// <summary>The projection to try first, or null to solve directly.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="functions">The number of temporal functions that the direct route would solve for.</param>
    /// <param name="slabs">The number of slabs that they are in.</param>
    public static KrylovProjection? Choose(DiscreteProblem problem, int functions, int slabs)
    {
        SolverRoute asked = problem.Context.Options.Route;
        Pencil pencil = problem.Model.Pencil;
        int rank = Math.Min(problem.Model.Loads.Columns, functions);
        if (problem.Problem.NonlinearTerm is not null)
        {
            Require.That(
                asked != SolverRoute.Projected,
                "options",
                $"The projected route needs a right side of low rank, which a nonlinear term does not give. "
                    + $"Choose the automatic or the direct route."
            );
            return null;
        }

        if (asked == SolverRoute.Direct || pencil.Size == 0 || rank == 0)
        {
            return null;
        }

        int most = (int)
            Math.Min(LargestSubspace, Math.Min(MemoryBudget.Total / 5 / 8, Array.MaxLength / 2) / pencil.Size);
        if (asked == SolverRoute.Projected)
        {
            return new KrylovProjection(problem, most);
        }

        // The projection may go on until it has cost as much as the direct route, and starts if it should need half
        // that.
        double direct =
            (functions + slabs) / 2.0 * (3 * Factorisation(pencil) + 2 * KrylovStep(pencil, functions / 4, 2));
        int affordable = 0;
        for (
            double work = Factorisation(pencil);
            affordable < most && work + 3 * ProjectedSolve(affordable, functions, slabs) < direct;
            affordable += rank
        )
        {
            work += KrylovStep(pencil, affordable, rank);
        }

        double expected = Math.Min(pencil.Size, 20 * Math.Sqrt(rank) * (slabs > 1 ? 2 : 1));
        return pencil.FactorCost.Entries > 0 && affordable > expected
            ? new KrylovProjection(problem, Math.Min(most, 2 * affordable))
            : null;
    }

    /// <summary>One solve with some right sides, and their orthogonalisation against the columns so far.</summary>
    public static double KrylovStep(Pencil pencil, int columns, int width) =>
        (4 * pencil.FactorCost.Entries + 10.0 * pencil.Size * (columns + 30)) * (width + 6);

    /// <summary>The eigenproblem of a projection, and the march of its modes.</summary>
    public static double ProjectedSolve(int columns, int functions, int slabs) =>
        40.0 * columns * columns * columns + (4.0 * functions + 3000) * functions * columns + 4e6 * slabs;

    private static double Factorisation(Pencil pencil) =>
        1.5 * pencil.FactorCost.Flops + 150 * pencil.FactorCost.Entries + 2e5;
}
