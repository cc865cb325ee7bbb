using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Marching;

/// <summary>One pass over (0, T) that chooses each slab so that the error it adds stays below a target.</summary>
internal sealed class AdaptiveMarch
{
    /// <summary>Differences below this share of the solution are rounding.</summary>
    public const double Rounding = 1e-14;

    private const double ShortestShare = 1e-40;

    private readonly DiscreteProblem problem;
    private readonly Settings settings;
    private readonly Trajectory? companion;
    private readonly StepControl control;
    private readonly (Curve Curve, double[] Sizes)[] profiles;
    private readonly double termSize;
    private PiecewiseBasis basis;
    private int trials;

    /// <summary>
    /// An error that shorter slabs do not reduce, because earlier ones left it in modes too stiff to damp it.
    /// </summary>
    private double carried;

    public AdaptiveMarch(DiscreteProblem problem, SpatialModel model, Settings settings)
    {
        (this.problem, this.settings, Path) = (problem, settings, new Trajectory(model));
        (double gamma, double finalTime) = (problem.Problem.Gamma, problem.Problem.FinalTime);
        companion = settings.IsRough ? null : new Trajectory(model);
        control = new StepControl(gamma, Math.Clamp(2 * (int)(3 - 0.9 * Math.Log10(settings.Target)), 10, 24));
        profiles = [.. problem.Data.Profiles.Select(curve => (curve, curve.MeanSizes()))];
        termSize = problem.Data.NonlinearHistories?.MeanSizes().Max() ?? 0;
        basis = PiecewiseBasis.Empty(gamma, finalTime, ShortestShare * finalTime / 4);
        foreach (double stop in problem.Data.Singularities().Append(finalTime))
        {
            control.Restart(basis.FinalTime);
            while (basis.FinalTime < stop)
            {
                Step(stop);
                settings.Progress?.Invoke(basis.FinalTime / finalTime);
            }
        }
    }

    public Trajectory Path { get; }

    /// <summary>The largest norm of the solution.</summary>
    public double Scale { get; private set; }

    /// <summary>The estimate of the largest error, relative to <see cref="Scale"/>.</summary>
    public double Estimate => Rounding + (Scale > 0 ? LargestError / Scale : 0);

    /// <summary>
    /// The time at which the limit on work was reached, after which slabs were taken whatever their error.
    /// </summary>
    public double? ExhaustedAt { get; private set; }

    private double LargestError { get; set; }

    /// <summary>Tries ever shorter slabs until one is good enough, or nothing better can be had.</summary>
    private void Step(double stop)
    {
        double start = basis.FinalTime;
        double shortest = Math.Max(ShortestShare * problem.Problem.FinalTime, 4e-13 * start);
        (double Length, double Error)? first = null;
        while (true)
        {
            ExhaustedAt ??= basis.Size > settings.MostFunctions || ++trials > settings.MostFunctions / 2 ? start : null;
            PiecewiseBasis candidate = basis.Append(NextEnd(stop, shortest), control.Degree);
            SlabEquation equation = problem.Equation(candidate, basis.Slabs.Count, Path.Equations.LastOrDefault());
            using var trial = new SlabTrial(problem, Path, equation, Math.Max(settings.Target / 30, Rounding));

            double length = equation.Slab.Length;
            double scale = Math.Max(Math.Max(Scale, trial.Norm), settings.ExpectedScale);
            (double error, double excess) = Judge(trial, scale);
            first ??= (length, error);
            bool shorterIsNoBetter = length < first.Value.Length / 3 && error > first.Value.Error / 2;
            if (excess > 1 && shorterIsNoBetter && error < Math.Max(4 * settings.Target, 1e-11) * scale)
            {
                (carried, excess) = (2 * error, 0.01);
            }

            bool isShortest = length < 2.5 * shortest;
            if (excess > 1 && !isShortest && ExhaustedAt is null)
            {
                control.Reject(start, length, excess);
                continue;
            }

            // A linear solution that is badly resolved can be reported as such; a nonlinear one may not exist.
            bool isWild = problem.NonlinearTerm is not null && error - equation.Lift.Error > 0.01 * scale;
            if (!trial.IsSolved || isWild)
            {
                throw new ConvergenceException(start, Cause(trial, isShortest));
            }

            double accumulated = companion is null ? 0 : trial.Accompany(Path, companion);
            LargestError = Math.Max(LargestError, Math.Max(error, accumulated));
            Path.Append(equation, trial.X, trial.BackwardError);
            (basis, Scale) = (candidate, Math.Max(Scale, trial.Norm));
            control.Accept(start, length, Math.Min(excess, 1));
            return;
        }
    }

    /// <summary>
    /// The end of the next trial, which leaves no sliver before the stop. Once exhausted, lengths double.
    /// </summary>
    private double NextEnd(double stop, double shortest)
    {
        double start = basis.FinalTime;
        double length = Math.Max(control.Length, Math.Max(shortest, start - (ExhaustedAt ?? start)));
        double reach = control.IsRetrying ? length + shortest : 1.1 * length;
        return stop - start <= reach ? stop : Math.Min(start + length, (start + stop) / 2 + length / 4);
    }

    /// <summary>The error of a trial, and its ratio to the target.</summary>
    private (double Error, double Excess) Judge(SlabTrial trial, double scale)
    {
        if (!trial.IsSolved)
        {
            return (double.PositiveInfinity, double.PositiveInfinity);
        }

        double target = Math.Max(Math.Max(settings.Target, Rounding) * scale, carried);
        double error =
            trial.Error > target
                ? trial.Error
                : Math.Max(trial.Error, Rounding / 100 * scale) * trial.HiddenFactor(profiles);
        error = Math.Max(error, scale * UnsampledShare(trial.Equation.Slab));
        return (error, error == 0 ? 0 : error / target);
    }

    /// <summary>
    /// The share of the nonlinear term's history that the slab's rule cannot follow. Both degrees use that rule, so
    /// their difference would miss a pulse between its nodes.
    /// </summary>
    private double UnsampledShare(TimeSlab slab) =>
        problem.Data.NonlinearHistories is { Panels.Count: > 1 } histories && termSize > 0
            ? histories.ProjectionDefects(slab.Start, slab.End, 2 * slab.Size).Max()
                * slab.Length
                / histories.End
                / termSize
            : 0;

    private string Cause(SlabTrial trial, bool isShortest) =>
        !isShortest ? "it needs more steps than the limit on work allows. Solve up to an earlier time."
        : problem.Problem.NonlinearTerm is null ? "the solution overflows. Solve up to an earlier time."
        : Invariant(
            $"the nonlinear iteration does not converge even on the shortest step, where the norm of the "
                + $"solution has reached {problem.Unit * Scale:G3}. "
                + $"{trial.Fault ?? "It probably blows up there; solve up to an earlier time."}"
        );

    /// <param name="Target">The error that a slab may add, relative to the largest norm of the solution.</param>
    /// <param name="ExpectedScale">What to take for that norm while the solution so far is smaller.</param>
    /// <param name="MostFunctions">The limit on work.</param>
    /// <param name="IsRough">Whether to leave out the companion that shows how errors accumulate.</param>
    /// <param name="Progress">Told the share of (0, T) that is done.</param>
    internal sealed record Settings(
        double Target,
        double ExpectedScale,
        int MostFunctions,
        bool IsRough = false,
        Action<double>? Progress = null
    );
}
