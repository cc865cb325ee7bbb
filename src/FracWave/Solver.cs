using FracWave.Kernels;
using FracWave.Solving;
using FracWave.Solving.Control;
using FracWave.Solving.Equations;
using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave;

/// <summary>Solves problems. Any number of solves may run at once, on the same space too.</summary>
public static class Solver
{
    /// <summary>What a solve takes for each function of a plane mesh, as measured. Solids take more.</summary>
    private const double UsualBytes = 3200;

    /// <summary>Solves with a given temporal basis, and warns if that plainly does not resolve the solution.</summary>
    public static Solution Solve(
        this Problem problem,
        ISpatialSpace space,
        BasisRecipe recipe,
        SolverOptions? options = null
    )
    {
        ITemporalBasis basis = recipe.Bind(problem.Gamma, problem.FinalTime);
        return Solve(
            problem,
            space,
            options,
            equation => FixedBasisSolve.Run(equation, basis),
            Verdicts.LargestQuietRounding
        );
    }

    /// <summary>
    /// Solves with a piecewise basis whose knots and degrees are chosen on the way. The tolerance is on the temporal
    /// error: the largest L²(Ω) error over [0, T], relative to the largest norm of the solution. It does not cover the
    /// error of the space. If it cannot be met, the solution warns and gives what was reached.
    /// </summary>
    public static Solution SolveTo(
        this Problem problem,
        ISpatialSpace space,
        double tolerance,
        SolverOptions? options = null
    )
    {
        Require.Tolerance(tolerance);
        return Solve(problem, space, options, equation => ToleranceSolve.Run(equation, tolerance), tolerance);
    }

    private static Solution Solve(
        Problem problem,
        ISpatialSpace space,
        SolverOptions? options,
        Func<Equation, Outcome> solve,
        double tolerance
    ) =>
        MemoryBudget.Guard(
            UsualBytes * space.Size,
            $"A solve with {space.Size} functions in space",
            "Use a smaller space, or fewer functions in time.",
            () =>
            {
                DiscreteProblem discrete = DiscreteProblem.Of(
                    problem,
                    space.For(problem.Operator),
                    new SolveContext(options)
                );
                return Finish(discrete, solve(discrete.Equation), tolerance);
            }
        );

    private static Solution Finish(DiscreteProblem discrete, Outcome outcome, double tolerance)
    {
        SolveContext context = discrete.Equation.Context;
        Verdicts.Residual(context, outcome.Path.BackwardError);
        Expansion expansion = outcome.Expand(discrete);
        double rounding = 0;
        if (!context.Options.SkipsChecks)
        {
            rounding = MatrixRounding.Of(discrete, outcome.Basis, expansion, outcome.ErrorEstimate ?? tolerance);
            Verdicts.MatrixRounding(context, rounding, tolerance);
            SpatialResolution.Check(discrete.Problem, discrete.Space, outcome.Basis, expansion, context);
        }

        var solution = new Solution(discrete.Problem, discrete.Space, outcome.Basis, expansion, [.. context.Warnings])
        {
            Route = outcome.Route,
            ErrorEstimate = outcome.ErrorEstimate is double estimate ? Math.Max(estimate, rounding) : null,
            Unknowns = (long)discrete.Equation.Model.Size * outcome.Basis.Size,
        };
        context.Report("done", 1);
        return solution;
    }
}
