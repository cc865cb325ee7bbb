using FracWave.Spatial;

namespace FracWave.Analysis;

/// <summary>Whether two solutions can be compared, and in which of their spaces.</summary>
internal static class Comparability
{
    /// <summary>
    /// Two meshes of one domain may always differ by this share of its measure, and never by more than that.
    /// </summary>
    private const double LeastDomainError = 0.05,
        LargestDomainError = 0.25;

    public static void RequireSameEquation(Problem first, Problem second) =>
        Require.That(
            first.Gamma == second.Gamma && first.FinalTime == second.FinalTime,
            "solution",
            $"One solution has γ = {first.Gamma} and T = {first.FinalTime}, the other γ = {second.Gamma} "
                + $"and T = {second.FinalTime}. They must agree."
        );

    /// <summary>A difference is smooth only within the cells of the finer mesh, whatever the degrees.</summary>
    public static (int Cells, int Functions) Fineness(ISpatialSpace space) =>
        ((space as IComparableSpace)?.Pieces ?? 1, space.Size);

    /// <summary>Two polygons for one curved domain differ a little, which is let pass.</summary>
    public static void RequireSameDomain(ISpatialSpace first, ISpatialSpace second)
    {
        double allowed = Math.Clamp(
            new[] { first, second }.Max(space => (space as IComparableSpace)?.DomainError ?? 0),
            LeastDomainError,
            LargestDomainError
        );
        Require.That(
            first == second
                || (
                    first.Dimension == second.Dimension
                    && Math.Abs(Math.Log(first.Measure() / second.Measure())) < allowed
                ),
            "solution",
            $"The solutions live on different domains ({first}; {second}), but must have the same one."
        );
    }
}
