using FracWave.Solving.Linear;
using FracWave.Spatial;

namespace FracWave.Solving.Equations;

/// <summary>
/// Whether the linear terms of a problem let a mode grow. The paper's energy estimate holds if they do not.
/// </summary>
internal static class Stability
{
    /// <summary>A mode with λ·T^γ above minus this grows by a few per cent at most.</summary>
    private const double Harmless = 0.1;

    /// <summary>
    /// A mode with λ &lt; 0 grows like exp(|λ|^{1/γ}·t). This bounds that rate, or is 0 if no mode grows.
    /// </summary>
    public static double GrowthRate(Problem problem, ISpatialSpace space, Pencil pencil, CancellationToken cancellation)
    {
        if (!pencil.IsDiagonal && !MayBeNegative(problem.Operator, space))
        {
            return 0;
        }

        double harmless = Harmless * Math.Pow(problem.FinalTime, -problem.Gamma);
        if (pencil.FactorDefinite(harmless, harmless, 0, cancellation) is not var (shift, factor))
        {
            return 0;
        }

        factor.Dispose();
        double exact = pencil.IsDiagonal
            ? pencil.StiffnessDiagonal.Zip(pencil.MassDiagonal, (k, m) => -k / m).Append(0).Max()
            : shift;
        return shift > harmless ? Math.Pow(exact, 1 / problem.Gamma) : 0;
    }

    private static bool MayBeNegative(SpatialOperator form, ISpatialSpace space)
    {
        void NegativePart(Point point, ReadOnlySpan<double> _, Span<double> results) =>
            results[0] = Math.Min(0, form.Reaction.Elsewhere(point));
        return form.Boundaries.Any(part => part.Transfer < 0)
            || form.Reaction.Regions.Count > 0
            || (!form.Reaction.IsDefault && space.Integrals(NegativePart, 1)[0] != 0);
    }
}
