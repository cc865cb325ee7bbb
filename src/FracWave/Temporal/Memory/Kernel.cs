using FracWave.Kernels;

namespace FracWave.Temporal.Memory;

/// <summary>
/// The temporal part of one term of the equation: the form a(p, q) = (k ∗ p′, q), where p(0) = 0. It is given for the
/// Legendre functions ℓ_n((t − start)/length) of slabs, as test functions q_j and as derivatives p_i′.
/// </summary>
internal abstract record Kernel
{
    /// <summary>The order, if k ∗ p′ is a derivative of p.</summary>
    public virtual double? Order => null;

    /// <summary>The order of the derivative that k ∗ p′ resembles over short times: 0 if k is bounded.</summary>
    public abstract double Singularity { get; }

    /// <summary>
    /// k ∗ p′ = D_{0+}^{order−1} p′, for 0 &lt; order ≤ 2. Order 2 is the limit Σ (p″, q) + [p′]·q(t_n+) over the
    /// slabs.
    /// </summary>
    public static Kernel Derivative(double order) => new DerivativeKernel(order);

    /// <summary>The form on one slab: row j is the test function, and column i the derivative.</summary>
    public Block Own(double length, int terms) => length * Convolution(length, terms);

    /// <summary>Column i holds the Legendre coefficients of k ∗ ℓ_i on one slab.</summary>
    public abstract Block Convolution(double length, int terms);

    /// <summary>The form between a slab and an earlier one.</summary>
    /// <param name="horizon">The longest time from the start of the one to the end of the other.</param>
    /// <param name="shortest">The shortest slab, and the shortest gap between two slabs that do not touch.</param>
    /// <param name="terms">The most Legendre functions on a slab.</param>
    public abstract MemoryKernel Past(double horizon, double shortest, int terms = BasisRecipe.MostPowers);
}
