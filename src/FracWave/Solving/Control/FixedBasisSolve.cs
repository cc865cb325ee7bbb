using FracWave.Solving.Equations;
using FracWave.Solving.Linear;
using FracWave.Solving.Memory;
using FracWave.Solving.Projection;
using FracWave.Solving.Slabs;
using FracWave.Solving.SlabSolvers;
using FracWave.Temporal;

namespace FracWave.Solving.Control;

/// <summary>Solves with a given temporal basis.</summary>
internal static class FixedBasisSolve
{
    /// <summary>So that the two routes agree to about rounding.</summary>
    private const double ProjectionTolerance = 5e-13;

    public static Outcome Run(Equation equation, ITemporalBasis basis)
    {
        IReadOnlyList<Slab> slabs = Slab.All(basis, equation.Nonlinear?.ReadsVelocity == true);
        bool mayProject = RouteCosts.MayProject(equation);
        Trajectory path;
        if (equation.Nonlinear is null)
        {
            List<SlabEquation>? made =
                mayProject && new RouteCosts(equation, slabs).FavoursProjection ? [.. equation.On(slabs)] : null;
            path = (made is null ? null : Projected(equation, made)) ?? Direct(equation, slabs, made);
            if (!equation.Context.Options.SkipsChecks)
            {
                ResolutionCheck.Linear(equation, basis, path);
            }
        }
        else
        {
            // On a long slab an iteration may find a spurious root, or pass a blow-up. A rough adaptive march cannot,
            // so it goes first, and serves as the starting guess and as the check of the result.
            MarchResult rough = ResolutionCheck.RoughMarch(
                equation,
                equation.Model,
                ToleranceSolve.ExpectedScale(equation),
                int.MaxValue
            );
            path = new FixedMarch(equation, equation.Model)
            {
                Guide = rough.Path,
                Progress = equation.Context.ReportSolving,
            }.Run(slabs);
            ResolutionCheck.Compare(equation, basis, path, rough);
        }

        DataError.OfFits(equation, path, Verdicts.LargestQuietRounding);
        if (equation.WorstForm is SchurForm worst)
        {
            Verdicts.Conditioning(equation.Context, basis, worst);
        }

        return new Outcome(path, basis);
    }

    private static Trajectory? Projected(Equation equation, List<SlabEquation> slabs)
    {
        using var projection = new KrylovProjection(equation, RouteCosts.MostColumns(equation.Model.Pencil));
        return projection.Solve(slabs, ProjectionTolerance)?.Path;
    }

    private static Trajectory Direct(Equation equation, IReadOnlyList<Slab> slabs, List<SlabEquation>? made)
    {
        var march = new FixedMarch(equation, equation.Model) { Progress = equation.Context.ReportSolving };
        if (!equation.CanAmplify || equation.Context.Options.SkipsChecks)
        {
            return march.Run(slabs, made);
        }

        (var rounding, double error, double trusted) = (new Perturbation(equation, equation.Model), 0.0, 0.0);
        void Follow(Step step)
        {
            rounding.Follow(step, truncates: false);
            double norm = SlabNorms.Of(equation.Model, step.Piece).Largest;
            (error, trusted) = (
                Math.Max(error, rounding.Error),
                Math.Max(trusted, Math.Max(norm - rounding.Error, ErrorEstimate.Rounding * norm))
            );
        }

        Trajectory path = (march with { Observer = Follow, ObserverSolves = true }).Run(slabs, made);
        Verdicts.Growth(equation.Context, error == 0 ? 0 : error / trusted);
        return path;
    }
}
