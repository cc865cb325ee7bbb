using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.SlabSolvers;

/// <summary>Solves given slabs, one after the other, to rounding.</summary>
/// <param name="Equation">The equation.</param>
/// <param name="Model">Its model, or a projection.</param>
internal sealed record FixedMarch(Equation Equation, SpatialModel Model)
{
    /// <summary>As near to rounding as an iteration reliably comes.</summary>
    private const double Accuracy = 2e-14;

    /// <summary>Factors are kept if an equal slab is among this many of the next.</summary>
    private const int Lookahead = 4;

    /// <summary>A solution near the one sought. Without it the nonlinear term is left out.</summary>
    public Trajectory? Guide { get; init; }

    /// <summary>Told of each slab, while its factors are at hand if <see cref="ObserverSolves"/>.</summary>
    public Action<Step>? Observer { get; init; }

    public bool ObserverSolves { get; init; }

    /// <summary>Told the share that is done.</summary>
    public Action<double>? Progress { get; init; }

    /// <param name="slabs">The slabs.</param>
    /// <param name="equations">Theirs, if they are at hand.</param>
    public Trajectory Run(IReadOnlyList<Slab> slabs, IEnumerable<SlabEquation>? equations = null)
    {
        NonlinearTerm? term = Guide is null ? null : Equation.Nonlinear;
        using var solver = new SlabSolver(Equation, Model, term, Lookahead);
        var path = new Trajectory(Equation, Model, slabs.Sum(slab => slab.Size));
        var goal = new Goal(Accuracy, Guide?.LargestNorm() ?? 0, IsPatient: true);
        foreach ((int index, SlabEquation equation) in (equations ?? Equation.On(slabs)).Index())
        {
            Slab slab = equation.Slab;
            bool recurs = Enumerable
                .Range(index + 1, Lookahead)
                .Any(next => next < slabs.Count && AreEqual(slab, slabs[next]));

            // The form refuses a singular basis, and tells of an ill-conditioned one, whichever way the slab is solved.
            _ = Equation.IsSystem ? null : equation.Schur.Value;
            solver.Progress = Progress is null ? null : share => Progress((index + share) / slabs.Count);
            List<PastTerm> past = path.Past(slab);
            SlabSystem system = solver.System(path, equation, past, goal);
            SlabSolution solution = solver.Solve(
                system,
                recurs || ObserverSolves || Model.Pencil.IsDiagonal,
                Guess(path, system)
            )
                ?? throw term?.Thrown
                    ?? new ConvergenceException(
                        slab.Start,
                        $"the {(term is null ? "" : "nonlinear ")}iteration does not converge on the interval "
                            + $"{slab.Bounds}. {term?.Fault ?? Hint(term)} "
                            + "Use shorter intervals or more functions, or solve to a tolerance (solveTo)."
                    );
            Observer?.Invoke(new Step(solver, system, past, path.Extend(equation, solution.X), solution));
            path.Append(equation, solution.X, solution.BackwardError);
            if (!recurs)
            {
                solver.Release(equation);
            }

            Progress?.Invoke((index + 1.0) / slabs.Count);
        }

        return path;
    }

    /// <summary>The number of functions in the slabs that need factors of their own.</summary>
    public static int FactoredFunctions(IReadOnlyList<Slab> slabs) =>
        slabs
            .Where(
                (slab, index) =>
                    !Enumerable
                        .Range(index - Lookahead, Lookahead)
                        .Any(earlier => earlier >= 0 && AreEqual(slab, slabs[earlier]))
            )
            .Sum(slab => slab.Size);

    private string Hint(NonlinearTerm? term) =>
        term?.ReadsVelocity == true && Equation.Order <= 0.5
            ? "A term in the velocity is infinite on a function t^μ with μ ≤ 1/2; use a piecewise basis."
            : "";

    private static bool AreEqual(Slab first, Slab second) =>
        first.Size == second.Size && Math.Abs(first.Length - second.Length) <= 1e-9 * first.Length;

    private Block? Guess(Trajectory path, SlabSystem system)
    {
        if (Guide is null)
        {
            return null;
        }

        Slab slab = system.Equation.Slab;
        (double[] times, Block fit) = slab.Fit();
        Block change = Model.Unknowns(Guide.At(times).AddToColumns(-1, path.State));
        if (system.Mask is not Block mask)
        {
            return change * fit;
        }

        // Each unknown is fitted by its own functions alone.
        Block trials = slab.Trials(times);
        double[] weights = [.. times.Select(_ => 1.0)];
        Block Fitted(int row) =>
            change.RowRange(row, 1)
            * Skeleton.LeastSquares(trials.ScaleRows(mask.RowRange(row, 1).Copy().Data), weights);
        return Block.Stack(slab.Size, [.. Enumerable.Range(0, mask.Rows).Select(Fitted)]);
    }
}
