using FracWave.Kernels;

namespace FracWave.Spatial;

/// <summary>A space that can tell what is finer than its functions, and integrate that all the same.</summary>
internal interface IResolvingSpace
{
    /// <summary>The length, area or volume of Ω.</summary>
    double Measure { get; }

    /// <summary>A column of ∫ f_k·φ_i for each k.</summary>
    Resolved ResolveLoads(FieldIntegrand integrand, Cubature cubature);

    /// <summary>One row of ∫ f_k.</summary>
    Resolved ResolveIntegrals(FieldIntegrand integrand, Cubature cubature);

    /// <summary>
    /// The largest L² norm of some fields of a solution, and what they evidently miss of it: 0 unless that is much.
    /// </summary>
    (double Norm, double Missed) Resolution(SpatialOperator form, Block fields);

    /// <summary>
    /// The boundary whose datum it misreads most between its points, with the means over that boundary of the
    /// misreading and of the datum's magnitude. Null if there is nothing to find.
    /// </summary>
    (string Name, double Missed, double Size)? Misreading(BoundaryConditions conditions) => null;
}

/// <summary>The boundaries of an operator, with the datum of each up to a final time.</summary>
internal sealed record BoundaryConditions(
    SpatialOperator Form,
    IReadOnlyList<(string Name, Func<Point, double, double> Data)> Data,
    double FinalTime
);

/// <summary>How closely to follow an integrand.</summary>
/// <param name="Tolerance">The error that each part of the domain may add, relative to ∫ |f_k| over all of it.</param>
/// <param name="Floor">An integral below this is rounding, and counts as being this large.</param>
/// <param name="IsKeen">Whether to scan more closely, as is worth while where a first scan saw only zeros.</param>
internal sealed record Cubature(double Tolerance, double Floor = 0, bool IsKeen = false)
{
    /// <summary>
    /// The least points of the scan, for one result. No rule can see what lies between its points: the usual ones find
    /// a Gaussian on a background if its width is 1e-4, 1e-3 or 5e-3 of the domain's in 1, 2 or 3 dimensions, and one
    /// five times narrower on zero.
    /// </summary>
    public int ScanPoints(int dimension) =>
        IsKeen ? 1 << (14 + 2 * dimension)
        : dimension == 1 ? 1 << 12
        : 1 << 16;

    /// <summary>The same for several results, which cost more at each point.</summary>
    public int ScanPoints(int dimension, int count) => (int)(ScanPoints(dimension) / Math.Sqrt(count));
}

/// <summary>Loads or integrals by a rule that followed the integrand.</summary>
/// <param name="Values">The results.</param>
/// <param name="Error">An estimate of their error, relative to ∫ |f_k|.</param>
/// <param name="Captured">
/// The size of the loads over what ∫ |f_k| would give without cancellation: small if the integrand oscillates faster
/// than the functions.
/// </param>
/// <param name="IsByFixedRule">Whether it had no reason to leave the fixed rule of the space.</param>
internal readonly record struct Resolved(Block Values, double Error, double Captured = 1, bool IsByFixedRule = false);
