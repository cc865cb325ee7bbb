using FracWave.Kernels;
using FracWave.Solving.Marching;
using FracWave.Solving.Projection;
using FracWave.Temporal;

namespace FracWave.Solving;

/// <summary>
/// Solves to a tolerance: adaptive passes, on all unknowns or on a projection, until the estimate meets it.
/// </summary>
internal static class ToleranceSolve
{
    public const int MostFunctions = 12000;

    /// <summary>
    /// For each pass, the share of the solution's final size that its early errors are measured against.
    /// </summary>
    private static readonly double[] Foresight = [1, 1e-2, 1e-8, 0];

    public static Outcome Run(DiscreteProblem problem, double asked)
    {
        double tolerance = Math.Max(asked, Math.Min(problem.RoundingFloor, 1e-2));
        double digits = -Math.Log10(tolerance);
        using KrylovProjection? projection = RouteCosts.Choose(
            problem,
            (int)(15 * digits * digits) + 50,
            (int)(6 * digits) + 5
        );
        (Outcome outcome, double? exhaustedAt) = (projection is null ? null : Projected(problem, projection, tolerance))
            ?? Direct(problem, tolerance);
        if (exhaustedAt is not null || outcome.ErrorEstimate > asked)
        {
            string cause = exhaustedAt is not null
                ? Invariant(
                    $"The limit of {MostFunctions} temporal functions was reached at t = {exhaustedAt:G4}; "
                        + $"the solution is accurate up to there. Ask for fewer digits or an earlier final time."
                )
                : "Shorter steps do not help: rounding, a jump in a boundary value, or the problem's own "
                    + "sensitivity sets the limit.";
            problem.Context.Warn(
                WarningKind.Tolerance,
                $"The tolerance {asked:0.0e0} was not met: the temporal error is estimated at "
                    + $"{outcome.ErrorEstimate:0.0e0}. {cause}"
            );
        }

        return outcome;
    }

    /// <summary>A few graded slabs: enough to tell the size of the solution, and the stiffnesses that matter.</summary>
    private static ITemporalBasis PilotBasis(DiscreteProblem problem, int levels)
    {
        double finalTime = problem.Problem.FinalTime;
        List<double> knots =
        [
            0,
            .. Enumerable.Range(1, levels).Select(k => finalTime * Math.Pow(0.25, k)),
            finalTime / 2,
            0.75 * finalTime,
            finalTime,
        ];
        knots.AddRange(
            problem
                .Data.Singularities()
                .Where(time => knots.TrueForAll(knot => Math.Abs(knot - time) > 1e-9 * finalTime))
                .Take(16)
                .ToList()
        );
        return PiecewiseBasis.On(problem.Problem.Gamma, [.. knots.Order()], 10);
    }

    /// <summary>
    /// The size of a solution that starts from zero, without which its first slab has nothing to be compared with.
    /// </summary>
    public static double ExpectedScale(DiscreteProblem problem, SpatialModel model)
    {
        if (model.KnownGram[0, 0] > 0)
        {
            return 0;
        }

        (var path, double scale) = (new Trajectory(model), 0.0);
        foreach (SlabEquation equation in problem.Equations(PilotBasis(problem, 2)))
        {
            using var trial = new SlabTrial(problem, path, equation, 1e-2);
            if (!trial.IsSolved)
            {
                break;
            }

            scale = Math.Max(scale, trial.Norm);
            path.Append(equation, trial.X);
        }

        return scale;
    }

    private static (Outcome, double?) Direct(DiscreteProblem problem, double tolerance)
    {
        AdaptiveMarch march = Adapt(problem, problem.Model, tolerance, ExpectedScale(problem, problem.Model));
        return (new Outcome(march.Path, SolverRoute.Direct, march.Estimate), march.ExhaustedAt);
    }

    /// <summary>
    /// The slabs are chosen on the projection, and the projection is then completed for those slabs. If that changes
    /// the solution, it may have gained modes that the slabs do not resolve, and they are chosen again.
    /// </summary>
    private static (Outcome, double?)? Projected(DiscreteProblem problem, KrylovProjection projection, double tolerance)
    {
        double spatial = Math.Max(tolerance / 30, 1e-13);
        double stiffest =
            problem.Model.Pencil.SpectrumEstimate(problem.Space.Dimension).Highest
            * Math.Pow(problem.Problem.FinalTime, problem.Problem.Gamma);
        int levels = (int)Math.Clamp(Math.Log(stiffest, 4) / problem.Problem.Gamma, 2, 30);
        Trajectory? path = projection.Solve(problem.Equations(PilotBasis(problem, levels)), spatial);
        for (int round = 0; round < 4 && path is not null; round++)
        {
            AdaptiveMarch march = Adapt(problem, path.Model, tolerance - spatial / 2, path.LargestNorm());
            path = projection.Solve(march.Path.Equations, spatial);
            if (
                path is not null
                && Distance(march.Path, path) is var moved
                && moved <= Math.Max(tolerance / 4, Math.Max(1e-11, 10 * problem.RoundingFloor)) * march.Scale
            )
            {
                return (new Outcome(path, SolverRoute.Projected, Math.Max(march.Estimate, spatial)), march.ExhaustedAt);
            }
        }

        return null;
    }

    private static double Distance(Trajectory first, Trajectory second)
    {
        if (first.Model.Size == second.Model.Size)
        {
            return 0;
        }

        Block apart = second.Coefficients - second.Model.Modes!.From(first.Model.Modes!, first.Coefficients);
        return second.Model.Pencil.Norms(apart * second.Basis.TrialAt(second.Basis.SampleTimes(1, most: 2000))).Max();
    }

    private static AdaptiveMarch Adapt(DiscreteProblem problem, SpatialModel model, double tolerance, double scale)
    {
        AdaptiveMarch? best = null;
        double target = Math.Min(tolerance, 1e-2) / 4;
        foreach (double foresight in Foresight)
        {
            var march = new AdaptiveMarch(
                problem,
                model,
                new(target, foresight * (best?.Scale ?? scale), MostFunctions, Progress: problem.Context.ReportSolving)
            );
            bool hasStalled = best is not null && march.Estimate > best.Estimate / 2 && march.Estimate < 1e-2;
            best = best is null || march.Estimate < best.Estimate ? march : best;
            if (
                best.Estimate <= tolerance
                || march.ExhaustedAt is not null
                || hasStalled
                || target <= AdaptiveMarch.Rounding
            )
            {
                break;
            }

            target *= Math.Clamp(0.3 * tolerance / march.Estimate, 1e-4, 0.3);
        }

        return best!;
    }
}
