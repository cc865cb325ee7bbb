using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Solving.Projection;
using FracWave.Solving.Slabs;
using FracWave.Solving.SlabSolvers;
using FracWave.Temporal;

namespace FracWave.Solving.Control;

/// <summary>What a pass over (0, T) aims at.</summary>
/// <param name="Target">The error that a slab may add, relative to the largest norm of the solution.</param>
/// <param name="ExpectedScale">
/// What to take for that norm while the solution so far is smaller. If null, the first long trial tells.
/// </param>
internal sealed record MarchSettings(double Target, double? ExpectedScale)
{
    /// <summary>A limit on the temporal functions, beside that of the memory.</summary>
    public int MostFunctions { get; init; } = int.MaxValue;

    /// <summary>Told the share of (0, T) that is done.</summary>
    public Action<double>? Progress { get; init; }
}

/// <summary>
/// One pass over (0, T): propose a slab, solve it, estimate its error, and accept it or try a shorter one.
/// </summary>
internal sealed class AdaptiveMarch : IDisposable
{
    /// <summary>Errors below this share of the solution are rounding.</summary>
    public const double Rounding = 1e-14;

    /// <summary>An error below this share that shorter slabs do not reduce is the noise of the solves.</summary>
    private const double Noise = 1e-11;

    /// <summary>A slab must span a few thousand representable times, or its nodes would collide.</summary>
    private const double ShortestShareOfTime = 4e-13;

    /// <summary>A nonlinear solution with a larger relative error may not exist at all.</summary>
    private const double Wild = 1e-2;

    /// <summary>The share of a slab's inexactness that its iteration may take; its rule has the rest.</summary>
    private const double IterationShare = 0.5;

    private readonly Equation equation;
    private readonly MarchSettings settings;
    private readonly Trajectory path;
    private readonly List<SlabEquation> equations = [];
    private readonly SlabSolver solver;
    private readonly StepControl control;
    private readonly ErrorBudget budget;
    private readonly WorkLimit limit;
    private readonly LegendreFamily family;
    private readonly Perturbation? perturbation;
    private readonly double shortestAtStart;
    private double? expectedScale;
    private Block? lastTerm;
    private double scale;
    private double trustedScale;
    private double largestError;
    private double noiseFloor;
    private double excursion;

    private AdaptiveMarch(Equation equation, SpatialModel model, MarchSettings settings)
    {
        int degree = HighestDegree(equation, model, settings.Target);
        (this.equation, this.settings, expectedScale) = (equation, settings, settings.ExpectedScale);
        (path, budget) = (new Trajectory(equation, model), new ErrorBudget(equation));
        solver = new SlabSolver(equation, model, equation.Nonlinear, kinds: 1);
        control = new StepControl(
            equation.LeastOrder,
            degree,
            RouteCosts.SolvesAFactorisation(model.Pencil) / (equation.IsTwoTerm ? 1 : 4)
        );
        limit = new WorkLimit(equation, model, settings.MostFunctions);
        perturbation = equation.CanAmplify ? new Perturbation(equation, model) : null;

        // t^γ must fall below rounding on the first slab, and the square of its length must stay in range.
        shortestAtStart = Math.Max(
            1e-150,
            equation.FinalTime * Math.Pow(10, -Math.Clamp(20 / equation.LeastOrder, 40, 140))
        );
        family = new LegendreFamily(equation.FinalTime, shortestAtStart / 4, degree);
    }

    public static MarchResult Run(Equation equation, SpatialModel model, MarchSettings settings)
    {
        using var march = new AdaptiveMarch(equation, model, settings);
        return march.Run();
    }

    public void Dispose() => solver.Dispose();

    /// <summary>
    /// Work is least near two more degrees for each digit. Where every step of an iteration is dear, shorter slabs of a
    /// lower degree need fewer steps.
    /// </summary>
    private static int HighestDegree(Equation equation, SpatialModel model, double target)
    {
        const int FewUnknowns = 32;
        double digits = -Math.Log10(target);
        return equation.Nonlinear is not null && model.Size > FewUnknowns
            ? Math.Clamp(2 * (int)(2.5 + digits / 2), 8, 16)
            : Math.Clamp(2 * (int)(4 + digits), 10, 24);
    }

    private MarchResult Run()
    {
        foreach (double stop in equation.Singularities.Append(equation.FinalTime))
        {
            control.Restart(stop);
            while (control.Time < stop)
            {
                Advance(stop);
                settings.Progress?.Invoke(control.Time / equation.FinalTime);
            }
        }

        double estimate = Rounding + (scale > 0 ? largestError / Math.Max(trustedScale, Rounding * scale) : 0);
        return new MarchResult(path, equations, scale, estimate)
        {
            ExhaustedAt = limit.ExhaustedAt,
            Excursion = excursion,
        };
    }

    /// <summary>Tries ever shorter slabs until one is good enough, or nothing better can be had.</summary>
    private void Advance(double stop)
    {
        double shortest = Math.Max(shortestAtStart, ShortestShareOfTime * control.Time);
        (double Length, double Error)? first = null;
        if (limit.IsReached(path))
        {
            control.Hurry(limit.ExhaustedAt!.Value);
        }

        while (true)
        {
            TimeSlab bounds = control.Propose(path.Functions, shortest);
            Slab slab = family.Slab(bounds, Nodes(bounds.Size));
            bool isShortest = slab.Length < 2.5 * shortest,
                isFinal = (isShortest && !control.CanRaiseDegree) || limit.ExhaustedAt is not null;
            SlabEquation next = equation.On(slab, path.Model.Amplitudes(path.State));
            double known = Math.Max(scale, expectedScale ?? 0),
                dataError =
                    DataError.Of(equation, slab)
                    + equation.BoundaryReach * Math.Max(0, next.Lift.Miss - Rounding * known),
                unsampled = DataError.UnsampledShare(equation, slab, Nodes(bounds.Size));
            if (
                known > 0
                && !isFinal
                && Excess(slab, new SlabError(0, dataError + known * unsampled, 0), known) is > 1 and var early
            )
            {
                control.Reject(early, wasSolved: false);
                continue;
            }

            SlabTrial? trial = Try(next, known);
            expectedScale ??= scale == 0 && trial?.Tail.Norm > 0 ? trial.Tail.Norm / 10 : null;
            known = Math.Max(known, trial?.Tail.Norm ?? 0);
            SlabError error = (trial?.Error ?? default) with { Data = dataError + known * unsampled };
            double excess = trial is null ? double.PositiveInfinity : Excess(slab, error, known),
                own = error.Truncation + error.Inexact;
            first ??= trial is null ? null : (slab.Length, own);
            if (
                excess > 1
                && first is var (length, was)
                && slab.Length < length / 3
                && own > was / 2
                && own < Noise * known
            )
            {
                noiseFloor = Math.Max(noiseFloor, 2 * own);
                excess = trial is null ? excess : Excess(slab, error, known);
            }

            if (excess > 1 && !isFinal)
            {
                control.Reject(excess, wasSolved: true);
                continue;
            }

            if (
                trial is null
                || (equation.Nonlinear is not null && !control.IsAtOrigin && own - error.Data > Wild * known)
            )
            {
                throw Failure(isShortest);
            }

            // Within the rounding of a time, as at a step of the data, there is no instant at which to be wrong.
            bool isInstant =
                isShortest && slab.Start > 0 && excess > 1 && (control.IsAtOrigin || error.Data > own / 100);
            Accept(trial with { Error = isInstant ? default : error }, isInstant);
            control.Accept(
                slab.End,
                own + error.Data <= Math.Max(Rounding / 10 * known, noiseFloor) || isInstant ? 0 : Math.Min(excess, 1)
            );
            return;
        }
    }

    /// <summary>Few unknowns can afford a rule that integrates a cubic term exactly.</summary>
    private int Nodes(int size) => SlabSolver.IsLarge(path.Model) ? size + 3 : 2 * size + 2;

    /// <summary>The largest ratio of an error to what is allowed for it.</summary>
    private double Excess(Slab slab, SlabError error, double norm)
    {
        SlabError allowance = budget.Allowance(slab);
        double Ratio(double size, double share) =>
            size == 0 ? 0 : size / Math.Max(Math.Max(share * settings.Target, Rounding) * norm, noiseFloor);
        return Math.Max(
            Math.Max(Ratio(error.Truncation, allowance.Truncation), Ratio(error.Data, allowance.Data)),
            Ratio(error.Inexact, allowance.Inexact)
        );
    }

    /// <summary>Null if the slab has no finite solution that could be found.</summary>
    private SlabTrial? Try(SlabEquation next, double known)
    {
        Slab slab = next.Slab;
        double persistence = budget.Persistence(slab),
            allowed = settings.Target * budget.Allowance(slab).Inexact / persistence;
        List<PastTerm> past = path.Past(slab);
        SlabSystem system = solver.System(
            path,
            next,
            past,
            new Goal(Math.Max(IterationShare * allowed, Rounding / 10), known, IsPatient: false)
        );
        if (solver.Solve(system, keeps: true) is not { } solution)
        {
            return null;
        }

        var step = new Step(solver, system, past, path.Extend(next, solution.X), solution);
        Tail tail = Tail.Of(path.Model, step.Piece, lastTerm);
        if (!double.IsFinite(tail.Norm + tail.Whole))
        {
            return null;
        }

        var quadrature = QuadratureError.Of(equation, system, solution, allowed * known / 10);
        double truncation = tail.Fresh * (control.IsAtOrigin ? tail.SingularFactor(slab.Size, equation.LeastOrder) : 1);
        return new SlabTrial(
            step,
            tail,
            quadrature,
            new SlabError(truncation, 0, persistence * (quadrature?.Size ?? 0))
        );
    }

    private void Accept(SlabTrial trial, bool isInstant)
    {
        (Step step, Tail tail, SlabError error) = (trial.Step, trial.Tail, trial.Error);
        SlabEquation next = step.System.Equation;
        perturbation?.Follow(step, truncates: !isInstant, trial.Quadrature?.Defect);
        budget.Add(next.Slab, error with { Inexact = double.Hypot(error.Inexact, step.Solution.RemainderSize) });
        double here = Math.Max(
            budget.Carried + (isInstant ? 0 : 2 * (tail.Whole - tail.Fresh)),
            perturbation?.Error ?? 0
        );
        (scale, trustedScale) = (Math.Max(scale, tail.Norm), Math.Max(trustedScale, tail.Norm - here));
        (largestError, lastTerm) = (Math.Max(largestError, here), tail.Last);
        excursion = Math.Max(
            excursion,
            step.Solution.Last?.Reading?.Excursion / step.Solution.Last?.Snapshots?.Magnitude is > 0 and var share
                ? share
                : 0
        );
        path.Append(next, step.Solution.X, step.Solution.BackwardError);
        if (path.Model.Modes is not null)
        {
            equations.Add(next);
        }
    }

    private Exception Failure(bool isShortest) =>
        equation.Nonlinear?.Thrown
        ?? new ConvergenceException(
            control.Time,
            !isShortest
                    ? "it needs more steps than fit in memory. Solve up to an earlier time, or to a larger tolerance."
                : equation.Nonlinear is not { } term ? "the solution overflows. Solve up to an earlier time."
                : Invariant(
                    $"the nonlinear iteration does not converge even on the shortest step, where the norm of the "
                        + $"solution has reached {equation.Unit * scale:G3}. "
                        + $"{term.Fault ?? "It probably blows up there; solve up to an earlier time."}"
                )
        );
}
