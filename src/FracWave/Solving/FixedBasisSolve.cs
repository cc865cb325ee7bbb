using FracWave.Kernels;
using FracWave.Solving.Marching;
using FracWave.Solving.Projection;
using FracWave.Temporal;

namespace FracWave.Solving;

/// <summary>Solves with a given temporal basis.</summary>
internal static class FixedBasisSolve
{
    private const double ProjectionTolerance = 5e-13;
    private const double NewtonTolerance = 2e-14;
    private const double LargestTrustedCondition = 1e10;

    public static Outcome Run(DiscreteProblem problem, ITemporalBasis basis)
    {
        List<SlabEquation> equations = problem.Equations(basis);
        WarnOfConditioning(problem.Context, equations);
        Outcome? outcome = null;
        using (KrylovProjection? projection = RouteCosts.Choose(problem, basis.Size, equations.Count))
        {
            outcome = projection?.Solve(equations, ProjectionTolerance) is { } projected
                ? new Outcome(projected, SolverRoute.Projected)
                : null;
        }

        if (problem.NonlinearTerm is { } term)
        {
            return new Outcome(Nonlinear(problem, term, equations), SolverRoute.Direct);
        }

        outcome ??= new Outcome(
            LinearMarch.Run(problem.Model, equations, problem.Context.Cancellation, problem.Context.ReportSolving),
            SolverRoute.Direct
        );
        ResolutionCheck.Linear(problem, outcome.Trajectory);
        return outcome;
    }

    /// <summary>
    /// On a long slab Newton's method may find a spurious root, or pass a blow-up. A rough adaptive march cannot, so it
    /// goes first, and serves as the starting guess and as the check of the result.
    /// </summary>
    private static Trajectory Nonlinear(
        DiscreteProblem problem,
        Func<Point, double, double, double> term,
        List<SlabEquation> equations
    )
    {
        Trajectory rough = ResolutionCheck
            .RoughMarch(
                problem,
                problem.Model,
                ToleranceSolve.ExpectedScale(problem, problem.Model),
                ToleranceSolve.MostFunctions
            )
            .Path;
        var path = new Trajectory(problem.Model, equations[^1].Basis.Size);
        foreach (SlabEquation equation in equations)
        {
            var rule = new SlabRule(equation.Basis, equation.Index);
            Block fit = rule.Fit();
            Block guess =
                rough.Coefficients * (rough.Basis.TrialAt(rule.Times) * fit)
                - path.Change * (Block.Create(1, fit.Rows, (_, _) => 1) * fit);
            var load = new NonlinearLoad(problem, term, equation, rule);
            using var newton = new Newton(problem, equation, load, isPatient: true);
            path.Append(
                equation,
                newton.Solve(path, guess, NewtonTolerance)
                    ?? throw new ConvergenceException(
                        equation.Slab.Start,
                        $"the nonlinear iteration does not converge on the interval {equation.Slab}. "
                            + $"{load.Fault} Use shorter intervals or more functions, or solve to a tolerance "
                            + $"(Solver.solveTo)."
                    )
            );
            problem.Context.ReportSolving((equation.Index + 1.0) / equations.Count);
        }

        ResolutionCheck.Compare(problem, path, rough);
        return path;
    }

    private static void WarnOfConditioning(SolveContext context, List<SlabEquation> equations)
    {
        SlabEquation worst = equations.MaxBy(equation => equation.Time.ConditionBound)!;
        if (
            worst.Time.ConditionBound > LargestTrustedCondition
            && worst.Time.Condition() is > LargestTrustedCondition and var condition
        )
        {
            string figure =
                condition < TemporalBasis.LargestMeasurableCondition
                    ? Invariant($"{condition:0.0e0}")
                    : "above 1e15, beyond what double precision can measure,";
            context.Warn(
                WarningKind.Conditioning,
                $"The temporal matrix of the basis ({worst.Basis}) has condition number {figure} even when "
                    + $"scaled, so few digits of the solution can be trusted. Use a well-conditioned basis of the "
                    + $"same span, such as jacobi, enriched or powers."
            );
        }
    }
}
