using FracWave.Kernels;
using FracWave.Temporal.Calculus;

namespace FracWave.Temporal.Memory;

/// <summary>k(t) = t^{−β}/Γ(1 − β) = (sin πβ / π) ∫₀^∞ x^{β−1}·e^{−xt} dx, for 0 &lt; β ≤ 2.</summary>
internal sealed record DerivativeKernel(double Beta) : Kernel
{
    public override double? Order => Beta;

    public override double Singularity => Beta;

    public override Block Convolution(double length, int terms) =>
        Math.Pow(length, 1 - Beta) * Legendre.FractionalMatrix(terms, Beta - 1);

    /// <summary>Order 1 has no past, and order 2 only the term −p′(t_n−)·q(t_n+) of the jump.</summary>
    public override MemoryKernel Past(double horizon, double shortest, int terms) =>
        Beta switch
        {
            1 => new MemoryKernel(0, []),
            2 => new MemoryKernel(-1, [new Exponential(double.PositiveInfinity, 1)]),
            _ => Spectrum(horizon).Past(horizon, shortest, terms),
        };

    /// <summary>A power has no time of its own, so any unit will do.</summary>
    public Spectrum Spectrum(double unit) =>
        new(double.SinPi(Beta) / Math.PI * Math.Pow(unit, -Beta), unit, (w, decay) => (Beta - decay) * w);
}
