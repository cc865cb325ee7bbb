using FracWave.Temporal.Memory;

namespace FracWave.Temporal;

/// <summary>
/// A relaxation function k(t), by which a damping or a viscosity remembers: its term is
/// (k ∗ u′)(t) = ∫₀^t k(t − s)·u′(s) ds.
/// </summary>
public sealed record Relaxation
{
    /// <summary>Times and rates stay this close to 1, so that their products with any slab are in range.</summary>
    private const double Largest = 1e100;

    private readonly string name;

    private Relaxation(string name, Kernel kernel) => (this.name, Kernel) = (name, kernel);

    internal Kernel Kernel { get; }

    /// <summary>k(t) = t^{−β}/Γ(1 − β), so that k ∗ u′ = D^β u, for 0 &lt; β ≤ 1. At β = 1 it is u′ itself.</summary>
    public static Relaxation Caputo(double beta)
    {
        RequireOrder(beta, nameof(beta));
        return new(Invariant($"caputo {beta}"), Kernel.Derivative(beta));
    }

    /// <summary>k(t) = exp(−rate·t)·t^{−β}/Γ(1 − β), for 0 &lt; β ≤ 1 and a rate of at least 0.</summary>
    public static Relaxation Tempered(double beta, double rate)
    {
        RequireOrder(beta, nameof(beta));
        Require.That(
            rate is >= 0 and <= Largest,
            nameof(rate),
            $"The rate of the relaxation is {rate}, but must be at least 0, and at most {Largest}."
        );
        return new(
            Invariant($"tempered {beta} {rate}"),
            beta == 1 || rate == 0 ? Kernel.Derivative(beta) : new TemperedKernel(beta, rate)
        );
    }

    /// <summary>
    /// k(t) = E_α(−(t/τ)^α), for 0 &lt; α ≤ 1: the fractional Zener or Cole–Cole model. At α = 1 it is a Prony term.
    /// </summary>
    public static Relaxation MittagLeffler(double alpha, double tau)
    {
        RequireOrder(alpha, nameof(alpha));
        Require.That(
            tau is >= 1 / Largest and <= Largest,
            nameof(tau),
            $"The relaxation time tau is {tau}, but must be positive, between {1 / Largest} and {Largest}."
        );
        return new(Invariant($"mittagLeffler {alpha} {tau}"), new MittagLefflerKernel(alpha, tau));
    }

    /// <inheritdoc/>
    public override string ToString() => name;

    private static void RequireOrder(double order, string parameter) =>
        Require.That(
            order is > 0 and <= 1,
            parameter,
            $"The order {parameter} of the relaxation is {order}, but must be above 0 and at most 1."
        );
}
