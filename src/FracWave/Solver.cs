using FracWave.Solving;
using FracWave.Solving.Marching;
using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave;

/// <summary>Solves problems. Any number of solves may run at once, on the same space too.</summary>
public static class Solver
{
    private const double LargestQuietRounding = 1e-7;

    /// <summary>Solves with a given temporal basis, and warns if that plainly does not resolve the solution.</summary>
    public static Solution Solve(
        this Problem problem,
        ISpatialSpace space,
        BasisRecipe recipe,
        SolverOptions? options = null
    )
    {
        ITemporalBasis basis = recipe.Bind(problem.Gamma, problem.FinalTime);
        var discrete = new DiscreteProblem(problem, space.For(problem.Operator), new SolveContext(options));
        return Finish(discrete, FixedBasisSolve.Run(discrete, basis), LargestQuietRounding);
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
        Require.That(
            tolerance is > 0 and < 1,
            nameof(tolerance),
            $"The tolerance is {tolerance}, but must lie strictly between 0 and 1; try 1e-6."
        );
        var discrete = new DiscreteProblem(problem, space.For(problem.Operator), new SolveContext(options));
        return Finish(discrete, ToleranceSolve.Run(discrete, tolerance), tolerance);
    }

    private static Solution Finish(DiscreteProblem discrete, Outcome outcome, double tolerance)
    {
        Trajectory path = outcome.Trajectory;
        discrete.Context.WarnOfResidual(path.BackwardError);
        Expansion expansion = discrete.Expand(path);
        double rounding = MatrixRounding.Of(discrete, expansion.Field(path.Basis.TrialAt([path.Basis.FinalTime])));
        if (rounding > tolerance)
        {
            discrete.Context.Warn(
                WarningKind.Rounding,
                $"Rounding in the stiffness matrix causes a relative error of roughly {rounding:0e0}, "
                    + $"whatever the temporal basis. It grows with the fineness of the mesh, the contrast of the "
                    + $"diffusivity and, if no boundary is fixed, the final time. Use a coarser mesh of higher "
                    + $"degree, a smaller contrast or an earlier time."
            );
        }

        SpatialResolution.Check(discrete.Problem, discrete.Space, path.Basis, expansion, discrete.Context);
        var solution = new Solution(
            discrete.Problem,
            discrete.Space,
            path.Basis,
            expansion,
            [.. discrete.Context.Warnings]
        )
        {
            Route = outcome.Route,
            ErrorEstimate = outcome.ErrorEstimate is double estimate ? Math.Max(estimate, rounding) : null,
            Unknowns = (long)discrete.Model.Size * path.Basis.Size,
        };
        discrete.Context.Report("done", 1);
        return solution;
    }
}
