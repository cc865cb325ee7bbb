using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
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
    public int TemporalFunctionLimit { get; init; } = int.MaxValue;

    /// <summary>Told the share of (0, T) that is done.</summary>
    public Action<double>? Progress { get; init; }
}

/// <summary>
/// One pass over (0, T): propose a slab, solve it, estimate its error, and accept it or try a shorter one.
/// </summary>
internal sealed class AdaptiveMarch : IDisposable
{
    /// <summary>A slab must span a few thousand representable times, or its nodes would collide.</summary>
    private const double ShortestShareOfTime = 4e-13;

    /// <summary>
    /// The shortest slabs after a singularity settle within this share of its time. At a low order, stiff modes take
    /// a thousand of them to shed the error of the first.
    /// </summary>
    private const double Settling = 1e-9;

    /// <summary>A step at t = 0 has no time of its own, and is judged as if it came at this share of T.</summary>
    private const double TimeOfFirstStep = 1e-2;

    /// <summary>Up to this many times the shortest length, halving a slab would gain nothing.</summary>
    private const double NearlyShortest = 2.5;

    /// <summary>A shortest slab whose data make this share of its error has a jump of the data inside.</summary>
    private const double ShareOfJump = 1e-2;

    /// <summary>A nonlinear solution with a larger relative error may not exist at all.</summary>
    private const double Wild = 1e-2;

    private readonly Equation equation;
    private readonly Trajectory path;
    private readonly List<SlabEquation> equations = [];
    private readonly SlabChoices choices;
    private readonly LegendreFamily family;
    private readonly SlabSolver solver;
    private readonly StepControl control;
    private readonly ErrorEstimate estimate;
    private readonly WorkLimit limit;
    private double excursion;

    private AdaptiveMarch(Equation equation, SpatialModel model, MarchSettings settings)
    {
        (this.equation, path, choices) = (
            equation,
            new Trajectory(equation, model),
            new SlabChoices(equation, model, settings.Target)
        );
        family = new LegendreFamily(equation.FinalTime, choices.Shortest / 4, choices.HighestDegree);
        solver = new SlabSolver(equation, model, equation.Nonlinear, kinds: 1);
        control = new StepControl(equation.LeastOrder, choices.HighestDegree, choices.FactorCost);
        estimate = new ErrorEstimate(equation, model, settings.Target, settings.ExpectedScale);
        limit = new WorkLimit(equation, model, settings.TemporalFunctionLimit);
    }

    /// <summary>The time that an instant is short against.</summary>
    private double Clock => Math.Max(path.Time, equation.StartsWithStep ? TimeOfFirstStep * equation.FinalTime : 0);

    public static MarchResult Run(Equation equation, SpatialModel model, MarchSettings settings)
    {
        using var march = new AdaptiveMarch(equation, model, settings);
        foreach (double stop in equation.Singularities.Append(equation.FinalTime))
        {
            march.control.Restart(stop);
            while (march.path.Time < stop)
            {
                march.Advance();
                settings.Progress?.Invoke(march.path.Time / equation.FinalTime);
            }
        }

        return new MarchResult(march.path, march.equations, march.estimate.Scale, march.estimate.Relative)
        {
            ExhaustedAt = march.limit.ExhaustedAt,
            Excursion = march.excursion,
        };
    }

    public void Dispose() => solver.Dispose();

    /// <summary>Tries ever shorter slabs until one is good enough, or nothing better can be had.</summary>
    private void Advance()
    {
        double shortest = Math.Max(choices.Shortest, ShortestShareOfTime * Clock);
        if (limit.IsReached(path))
        {
            control.Hurry(limit.ExhaustedAt!.Value);
        }

        ((double Length, double Error)? first, Trial? trial) = (null, null);
        while (true)
        {
            SlabEquation next = equation.On(
                SlabAt(control.Propose(path.Functions, shortest)),
                path.Model.Amplitudes(path.State)
            );
            bool isShortest = next.Slab.Length < NearlyShortest * shortest,
                isFinal = (isShortest && !control.CanRaiseDegree) || limit.ExhaustedAt is not null;
            if (!isFinal && DataExcess(next) is > 1 and var early)
            {
                control.Reject(early, wasSolved: false);
                continue;
            }

            trial = Solve(next, isFinal, trial) is { } step ? estimate.Judge(step, control.IsAtOrigin) : null;
            if (trial is null)
            {
                // From rest, a term like √u is as hard on every shorter slab. Only a scale lets a tiny one pass.
                estimate.Expect(solver.RoughNorm);
            }
            else
            {
                first ??= (next.Slab.Length, trial.Own);
                estimate.NoticeNoise(trial, first.Value.Length, first.Value.Error);
            }

            double excess = trial is null ? double.PositiveInfinity : estimate.Excess(trial);
            if (excess <= 1 || isFinal)
            {
                Accept(trial, excess, isShortest);
                return;
            }

            control.Reject(excess, wasSolved: true);
        }
    }

    private LegendreSlab SlabAt(TimeSlab bounds) => family.Slab(bounds, choices.Nodes(bounds.Size));

    /// <summary>
    /// The data cost no solve, so a length that needs new factors must suit the slabs that will share them.
    /// </summary>
    private double DataExcess(SlabEquation next) =>
        control
            .Followers(next.Slab.Bounds)
            .Select(bounds => estimate.DataExcess(SlabAt(bounds), 0))
            .Prepend(estimate.DataExcess(next.Slab, next.Lift.Miss))
            .FirstOrDefault(excess => excess > 1);

    /// <param name="next">The slab.</param>
    /// <param name="isFinal">Whether it will be taken whatever its error.</param>
    /// <param name="rejected">
    /// A longer trial from the same start, which is a good guess if it was nearly good enough.
    /// </param>
    private Step? Solve(SlabEquation next, bool isFinal, Trial? rejected)
    {
        List<PastTerm> past = path.Past(next.Slab);

        // With further matrices, what an unfinished iteration lacks is in the last terms, like a truncation.
        bool judgesEarly = !isFinal && path.Model.IsLarge && path.Model.Pencil.Count == 2;
        Goal goal = estimate.GoalFor(next.Slab) with
        {
            IsHopeless = judgesEarly ? x => estimate.IsHopeless(path.Extend(next, x)) : null,
        };
        Block? guess = null;
        if (!equation.IsTwoTerm && rejected is { Step.Piece: var longer } && rejected.Own < Wild * rejected.Scale)
        {
            (double[] times, Block fit) = next.Slab.Fit();
            guess = path.Model.Unknowns(longer.Coefficients) * (longer.Slab.Trials(times) * fit);
        }

        rejected?.Step.Release();
        SlabSystem system = solver.System(path, next, past, goal);
        return solver.Solve(system, keeps: true, guess) is { } solution
            ? new Step(solver, system, past, path.Extend(next, solution.X), solution)
            : null;
    }

    private void Accept(Trial? trial, double excess, bool isShortest)
    {
        // Within the rounding of a time, as at a step of the data, there is no instant at which to be wrong.
        bool isSettling = control.Elapsed < Settling * Clock,
            holdsJump = trial?.Error.Data > ShareOfJump * trial?.Own,
            isInstant = isShortest && Clock > 0 && excess > 1 && (isSettling || holdsJump),
            isWild =
                equation.Nonlinear is not null
                && !control.IsAtOrigin
                && !isSettling
                && trial?.Own - trial?.Error.Data > Wild * trial?.Scale;
        if (trial is null || isWild)
        {
            throw Failure(isShortest);
        }

        (SlabEquation next, SlabSolution solution) = (trial.Step.System.Equation, trial.Step.Solution);
        estimate.Accept(trial, isInstant);
        control.Accept(next.Slab.End, isInstant ? 0 : Math.Min(excess, 1));
        path.Append(next, solution.X, solution.BackwardError);
        if (solution.Last is { Reading.Excursion: > 0 and var outside, Snapshots.Magnitude: var magnitude })
        {
            excursion = Math.Max(excursion, outside / magnitude);
        }

        if (path.Model.Modes is not null)
        {
            equations.Add(next);
        }

        trial.Step.Release();
    }

    private Exception Failure(bool isShortest) =>
        equation.Nonlinear?.Thrown
        ?? new ConvergenceException(
            path.Time,
            !isShortest
                    ? "it needs more steps than fit in memory. Solve up to an earlier time or to fewer digits, and "
                        + "smooth a term that jumps where the solution comes to rest."
                : equation.Nonlinear is not { } term ? "the solution overflows. Solve up to an earlier time."
                : Invariant(
                    $"the nonlinear iteration does not converge even on the shortest step, where the norm of the "
                        + $"solution has reached {equation.Unit * estimate.Scale:G3}. "
                        + $"{term.Fault ?? "It probably blows up there; solve up to an earlier time."}"
                )
        );
}
