using FracWave.Meshes;
using FracWave.Spatial.Lagrange;

namespace FracWave.Adaptivity;

/// <summary>Solve, estimate, refine, until the tolerance or a limit is met.</summary>
internal sealed class AdaptiveLoop(Problem problem, int degree, double tolerance, SolverOptions options, int mostFunctions)
{
    /// <summary>A step aims at this share of the tolerance, since a near miss costs another solve of full size.</summary>
    private const double Aim = 0.6;

    /// <summary>A step may multiply the cells by about this, so that all before the last cost a fraction of it.</summary>
    private const double Growth = 6;

    /// <summary>Rates tell little beyond this reduction of the error.</summary>
    private const double LargestReduction = 100;

    /// <summary>The share of an estimate that temporal errors may be, if both solves use up their tolerance.</summary>
    private const double TemporalShare = 0.4;

    private const double LoosestTemporal = 1e-3;
    private const double TightestTemporal = 1e-13;

    /// <summary>After so many steps that do not lower the best error by a fifth, refining is taken not to help.</summary>
    private const int MostIdleSteps = 6;

    /// <summary>How often a step that does not fit is tried again, shorter.</summary>
    private const int Retreats = 2;

    private double done;

    private IReadOnlyList<(string, string)> Periodic => problem.Operator.Periodic;

    public Solution Run(Mesh mesh)
    {
        Trial trial = Try(new LagrangeSpace(mesh, degree, null, Periodic), expected: 0.01, upTo: 0.02);
        (double best, int idle, int retreats) = (trial.Error, 0, 0);
        while (trial.Error > tolerance)
        {
            bool isTemporal = Trial.Safety(degree) * trial.Temporal > trial.Error / 2;
            if (isTemporal && trial.Temporal > 2 * lastTemporal || isTemporal && lastTemporal <= TightestTemporal)
            {
                return Finish(trial, "The error in time cannot be made smaller. Ask for fewer digits.");
            }

            if (idle >= MostIdleSteps || RefinementPlan.IsAtRounding(trial.Space.Mesh, trial.Missed))
            {
                return Finish(
                    trial,
                    "Refining no longer helps: rounding sets the limit, or the solution is too singular, as at a "
                        + "jump of the initial value or a value fixed at a point. Ask for fewer digits."
                );
            }

            double factor = Math.Pow(Reduction(trial), Math.Pow(0.5, retreats));
            try
            {
                LagrangeSpace space = isTemporal ? trial.Space : new(Refine(trial, factor), degree, null, Periodic);
                if (space.Size > Math.Max(mostFunctions, trial.Space.Size))
                {
                    throw new InsufficientMemoryException(
                        $"A finer mesh needs {space.Size} functions, but the limit is {mostFunctions}."
                    );
                }

                // The work grows with the size of the space, like a power of the error.
                double expected = trial.Error / factor;
                trial = Try(space, expected, Math.Pow(tolerance / expected, mesh.Dimension / (degree + 1.0)));
            }
            catch (OutOfMemoryException refusal)
            {
                if (++retreats > Retreats)
                {
                    string why = refusal is InsufficientMemoryException ? refusal.Message.Split(". ")[0] : "Memory ran out";
                    return Finish(trial, $"{why.TrimEnd('.')}. Ask for fewer digits, or try a higher degree.");
                }

                continue;
            }

            (best, idle) = trial.Error < 0.8 * best ? (trial.Error, 0) : (best, trial.IsBlind ? idle : idle + 1);
        }

        return Finish(trial, null);
    }

    private double lastTemporal;

    /// <summary>An equal share of what is left, in as few steps as their growth allows.</summary>
    private double Reduction(Trial trial)
    {
        double left = Math.Log(trial.Error / (Aim * tolerance)),
            most = Math.Min(Math.Log(LargestReduction), Math.Log(Growth) * (degree + 1) / trial.Space.Dimension);
        return Math.Exp(left / Math.Ceiling(left / most));
    }

    private Mesh Refine(Trial trial, double factor)
    {
        // Data that even the richer space misses leave no trace in the indicators.
        Mesh mesh = trial.Space.Mesh;
        return trial.IsBlind && trial.Solution.Warnings.Any(warning => warning.Message.Contains(Warning.Oscillation))
            ? RefinementPlan.Uniform(mesh, Periodic)
            : new RefinementPlan(mesh, degree, trial.Missed).Reduce(factor, Periodic);
    }

    /// <param name="space">The space of degree m.</param>
    /// <param name="expected">Its likely error, to which time need only be resolved in proportion.</param>
    /// <param name="upTo">The share of all the work that will be done after it.</param>
    private Trial Try(LagrangeSpace space, double expected, double upTo)
    {
        double temporal = TemporalShare * Math.Max(tolerance, expected / 2) / (2 * Trial.Safety(degree) + 1);
        lastTemporal = temporal = Math.Clamp(temporal, TightestTemporal, LoosestTemporal);
        (double start, double end) = (done, done + (1 - done) * Math.Min(0.9, upTo));
        Solution Solve(LagrangeSpace on, string stage, double from, double to)
        {
            void Forward(SolveProgress inner) =>
                Report($"{stage} with {space.Size} functions", start + (end - start) * (from + (to - from) * inner.Fraction));
            return problem.SolveTo(on, temporal, options with { Progress = options.Progress is null ? null : Forward });
        }

        // The richer solve comes first: if memory is short, it is the one that fails.
        Solution rich = Solve(new LagrangeSpace(space.Mesh, degree + 1, null, Periodic), "estimating", 0, 0.7);
        var trial = new Trial(Solve(space, "solving", 0.7, 1), rich);
        Report(Invariant($"error {trial.Error:0.0e0} with {space.Size} functions"), end);
        return trial;
    }

    private void Report(string stage, double fraction) =>
        options.Progress?.Invoke(new SolveProgress(stage, done = Math.Max(done, fraction)));

    /// <summary>The last solve had a tolerance of its own, on which only the whole error has the last word.</summary>
    private Solution Finish(Trial trial, string? limit)
    {
        List<Warning> warnings = [.. trial.Solution.Warnings];
        warnings.RemoveAll(warning =>
            warning.Kind == WarningKind.Tolerance || (limit is null && warning.Kind == WarningKind.Rounding)
        );
        if (limit is not null)
        {
            string message = Invariant(
                $"The tolerance {tolerance:0.0e0} was not met: the error is estimated at {trial.Error:0.0e0}, with "
                    + $"{trial.Space.Size} functions. {limit}"
            );
            warnings.Add(new Warning(WarningKind.Tolerance, message));
        }

        Report("done", 1);
        return trial.Solution.WithWholeError(trial.Error, warnings);
    }
}
