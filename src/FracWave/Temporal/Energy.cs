namespace FracWave.Temporal;

/// <summary>The γ/2 rule: which functions v have a finite energy a(v, v′).</summary>
internal static class Energy
{
    /// <summary>Powers are held as μ − 1, which keeps ten digits of an exponent this small.</summary>
    private const double LeastExponent = 1e-6;

    /// <summary>Refuses to bind a basis with the power t^μ to an order at which it has no finite energy.</summary>
    public static void RequirePower(double exponent, double gamma, string basis)
    {
        Require.That(
            IsFinite(exponent, gamma),
            nameof(gamma),
            $"The exponent {exponent} of {basis} is not admissible at γ = {gamma}: it must exceed γ/2 = {gamma / 2}, "
                + $"for t^μ to have finite energy. The constant is always included."
        );
        Require.That(
            exponent >= LeastExponent,
            nameof(gamma),
            $"The exponent {exponent} of {basis} is too small for double precision: it must be at least "
                + $"{LeastExponent}. Use a piecewise basis."
        );
    }

    /// <summary>Refuses a derivative whose matrix is infinite on a basis with the power t^μ.</summary>
    public static void RequireOrder(double order, double exponent, ITemporalBasis basis) =>
        Require.That(
            IsFinite(exponent, order),
            nameof(order),
            $"A derivative of order {order} has no finite matrix on {basis}: its exponent {exponent} must exceed half "
                + $"of every order in the equation. Use a piecewise basis, or larger exponents."
        );

    /// <summary>The error for a function whose energy was measured, and not found finite.</summary>
    public static string NotFinite(string function, double order) =>
        Invariant($"{function} has no finite energy at order {order}, or is too close to that to be integrated. ")
        + Invariant($"Where it behaves like a power t^μ, μ must exceed γ/2 = {order / 2}, by 0.01 or more at t = 0, ")
        + "and by more elsewhere.";

    /// <summary>At order 2 the ramp t itself is the limit of admissible functions.</summary>
    private static bool IsFinite(double exponent, double order) => exponent > order / 2 || exponent == 1;
}
