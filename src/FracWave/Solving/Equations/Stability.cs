using FracWave.Solving.Linear;
using FracWave.Sparse;
using FracWave.Spatial;

namespace FracWave.Solving.Equations;

/// <summary>
/// Whether the linear terms of a problem let a mode grow. The paper's energy estimate holds if they do not.
/// </summary>
internal static class Stability
{
    /// <summary>A mode with λ·T^γ above minus this grows by a few per cent at most.</summary>
    private const double Harmless = 0.1;

    public static bool IsUnstable(Problem problem, ISpatialSpace space, Pencil pencil, CancellationToken cancellation)
    {
        if (problem.Damping.Any(term => term.Coefficient < 0))
        {
            return true;
        }

        if (!pencil.IsDiagonal && !MayBeNegative(problem.Operator, space))
        {
            return false;
        }

        try
        {
            using Factorisation factor = pencil.Factor(
                Harmless * Math.Pow(problem.FinalTime, -problem.Gamma),
                1,
                cancellation
            );
            return factor.SmallestPivotRatio <= 0;
        }
        catch (SingularMatrixException)
        {
            return true;
        }
    }

    private static bool MayBeNegative(SpatialOperator form, ISpatialSpace space)
    {
        return form.Boundaries.Any(part => part.Transfer < 0)
            || form.Reaction.Regions.Count > 0
            || (
                !form.Reaction.IsDefault
                && space.Integrals((point, _, results) => results[0] = Math.Min(0, form.Reaction.Elsewhere(point)), 1)[
                    0
                ] != 0
            );
    }
}
