using FracWave.Kernels;

namespace FracWave.Temporal.Memory;

/// <summary>
/// k(t) = e^{−Rate·t}·t^{−β}/Γ(1 − β), for 0 &lt; β &lt; 1: the exponentials of the power, each faster.
/// </summary>
internal sealed record TemperedKernel(double Beta, double Rate) : Kernel
{
    public override double Singularity => Beta;

    public override Block Convolution(double length, int terms) =>
        Power(length).Whole(Reach(length), Detail(length), terms).Faster(Rate).Convolution(length, terms);

    public override MemoryKernel Past(double horizon, double shortest, int terms) =>
        Power(horizon).Past(Reach(horizon), Detail(shortest), terms).Faster(Rate);

    private Spectrum Power(double horizon) => new DerivativeKernel(Beta).Spectrum(Reach(horizon));

    /// <summary>After this time nothing is left of the kernel.</summary>
    private double Reach(double horizon) => Math.Min(horizon, MemoryKernel.Negligible / Rate);

    /// <summary>The decay cuts a long slab short.</summary>
    private double Detail(double shortest) => Math.Min(shortest, 1 / Rate);
}
