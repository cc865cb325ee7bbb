using FracWave.Meshes;
using FracWave.Spatial.Lagrange;

namespace FracWave.Adaptivity;

/// <summary>Solve, estimate, refine, until the tolerance or a limit is met.</summary>
internal sealed class AdaptiveLoop(
    Problem problem,
    int degree,
    double tolerance,
    SolverOptions options,
    int mostFunctions
)
{
    /// <summary>
    /// A step aims at this share of the tolerance, since a near miss costs another solve of full size.
    /// </summary>
    private const double Aim = 0.6;

    /// <summary>
    /// A step may multiply the cells by about this, so that all before the last cost a fraction of it.
    /// </summary>
    private const double Growth = 16;

    /// <summary>Rates tell little beyond this reduction of the error.</summary>
    private const double LargestReduction = 200;

    /// <summary>The share of an estimate that temporal errors may be, if both solves use up their tolerance.</summary>
    private const double TemporalShare = 0.4;

    /// <summary>The share of the tolerance by which one facet may misread a boundary datum.</summary>
    private const double MisreadShare = 0.1;

    /// <summary>The error that is expected of the first mesh.</summary>
    private const double FirstError = 0.01;

    /// <summary>No step is reported as more than this share of the progress that is left.</summary>
    private const double LargestProgress = 0.8;

    /// <summary>The richer solve's share of the work of a step.</summary>
    private const double RicherWork = 0.7;

    private const double LoosestTemporal = 1e-3;
    private const double TightestTemporal = 1e-13;

    /// <summary>
    /// After so many steps that leave this share of the best error or more, refining is taken not to help.
    /// </summary>
    private const int MostIdleSteps = 6;

    private const double IdleShare = 0.8;

    /// <summary>How often a step that does not fit is tried again, half as long.</summary>
    private const int Retreats = 2;

    /// <summary>A step makes up for as much as the last fell short of its aim, up to this factor.</summary>
    private const double LargestShortfall = 1.5;

    private double done;

    public Solution Run(Mesh mesh)
    {
        Trial trial = Try(First(mesh), FirstError),
            best = trial;
        double shortfall = 1;
        for (int idle = 0, retreats = 0; trial.Error > tolerance;)
        {
            if (Obstacle(trial, idle) is { } obstacle)
            {
                return Finish(best, obstacle);
            }

            try
            {
                double factor = Math.Pow(Reduction(trial), Math.Pow(0.5, retreats));
                double expected = trial.Error / factor;
                trial = Try(trial.IsMostlyTemporal ? trial.Space : Refine(trial, shortfall * factor), expected);
                shortfall = Math.Clamp(trial.Error / expected, 1, LargestShortfall);
                idle = trial.Error < IdleShare * best.Error || trial.IsBlind ? 0 : idle + 1;
                best = trial.Error <= best.Error || best.IsBlind ? trial : best;
            }
            catch (OutOfMemoryException refusal)
            {
                if (++retreats > Retreats)
                {
                    // The refusal's own advice, a coarser mesh, is not the one to give here.
                    string why =
                        refusal is InsufficientMemoryException ? refusal.Message.Split(". ")[0] : "Memory ran out";
                    return Finish(best, $"{why.TrimEnd('.')}. Ask for fewer digits, or try a higher degree.");
                }
            }
        }

        return Finish(trial, null);
    }

    private LagrangeSpace First(Mesh mesh)
    {
        int richerDegree = Trial.RicherDegree(degree, mesh.Dimension);
        var richer = new LagrangeSpace(mesh, richerDegree, null, problem.Operator.Periodic);

        // On a cell or two, even the richer space may have no free function, and both solutions would agree.
        while (richer.Mesh.CellCount < 2 << mesh.Dimension)
        {
            richer = richer.Halved(_ => true);
        }

        richer = BoundaryScan.Resolve(richer, problem.Boundary, MisreadShare * tolerance, mostFunctions);
        return richer.Alike(richer.Mesh, degree);
    }

    /// <summary>Why a further step would not help, if it would not.</summary>
    private static string? Obstacle(Trial trial, int idleSteps) =>
        trial.IsMostlyTemporal && (trial.MissedTemporalTolerance || trial.TemporalTolerance <= TightestTemporal)
            ? "The error in time, with rounding, cannot be made smaller. Ask for fewer digits."
        : idleSteps >= MostIdleSteps || RefinementPlan.IsAtRounding(trial.Space.Mesh, trial.Missed)
            ? "Refining no longer helps: rounding sets the limit, or the solution is too singular, as at a jump of the "
                + "initial value or a value fixed at a point. Ask for fewer digits."
        : null;

    /// <summary>An equal share of what is left, in as few steps as their growth allows.</summary>
    private double Reduction(Trial trial)
    {
        double left = Math.Log(trial.Error / (Aim * tolerance)),
            most = Math.Min(Math.Log(LargestReduction), Math.Log(Growth) * (degree + 1) / trial.Space.Dimension);
        return Math.Exp(left / Math.Ceiling(left / most));
    }

    private LagrangeSpace Refine(Trial trial, double factor)
    {
        LagrangeSpace space = trial.MissesData
            ? trial.Space.Halved(_ => true)
            : new RefinementPlan(trial.Space, trial.Missed).Reduce(factor);
        return space.Size <= mostFunctions
            ? space
            : throw new InsufficientMemoryException(
                $"A finer mesh needs {space.Size} functions, but the limit is {mostFunctions}."
            );
    }

    /// <param name="space">The space of degree m.</param>
    /// <param name="expected">Its likely error, to which time need only be resolved in proportion.</param>
    private Trial Try(LagrangeSpace space, double expected)
    {
        double temporal = Math.Clamp(
            TemporalShare * Math.Max(tolerance, expected / 2) / (2 * Trial.Safety(degree) + 1),
            TightestTemporal,
            LoosestTemporal
        );

        // The work goes with the size of the space, which is a power of the error.
        double start = done,
            work = Math.Pow(tolerance / expected, space.Dimension / (degree + 1.0)),
            share = (1 - done) * Math.Min(LargestProgress, work);
        Solution Solve(LagrangeSpace on, string stage, double from, double to)
        {
            void Forward(SolveProgress inner) =>
                Report($"{stage} with {space.Size} functions", start + share * double.Lerp(from, to, inner.Fraction));
            return problem.SolveTo(on, temporal, options with { Progress = options.Progress is null ? null : Forward });
        }

        // The richer solve comes first: if memory is short, it is the one that fails.
        LagrangeSpace richer = space.Alike(space.Mesh, Trial.RicherDegree(degree, space.Dimension));
        Solution rich = Solve(richer, "estimating", 0, RicherWork);
        var trial = new Trial(Solve(space, "solving", RicherWork, 1), rich, temporal);
        Report(Invariant($"error {trial.Error:0.0e0} with {space.Size} functions"), start + share);
        return trial;
    }

    private void Report(string stage, double fraction) =>
        options.Progress?.Invoke(new SolveProgress(stage, done = Math.Max(done, fraction)));

    /// <summary>The solve had a tolerance of its own, on which only the whole error has the last word.</summary>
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
        else if (problem.Operator.Boundaries.FirstOrDefault(part => trial.Space.Mesh.IsMarker(part.Name)) is { } pin)
        {
            string message =
                $"The value on '{pin.Name}' holds at single points or curves, and its effect fades slowly as the cells "
                + "shrink, so the estimate does not bound the error. Give it to a small hole in the mesh instead.";
            warnings.Add(new Warning(WarningKind.Tolerance, message));
        }

        warnings.AddRange(CrossPoints.Of(trial.Space.Mesh, problem.Operator.Diffusivity));
        Report("done", 1);
        return trial.Solution.WithWholeError(trial.Error, warnings);
    }
}
