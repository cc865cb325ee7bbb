using FracWave.Kernels;

namespace FracWave.Temporal.Memory;

/// <summary>
/// k(t) = E_α(−(t/τ)^α) = (sin πα / 4π) ∫ e^{−xt} / (sinh²(αw/2) + cos²(πα/2)) dw with x = e^w/τ, for 0 &lt; α &lt; 1
/// (Gorenflo and Mainardi, 1997), and e^{−t/τ} for α = 1.
/// </summary>
internal sealed record MittagLefflerKernel(double Alpha, double Tau) : Kernel
{
    private MemoryKernel Prony => new(1, [new Exponential(1 / Tau, 1)]);

    /// <summary>The density has poles at w = ±iπ(1 − α)/α.</summary>
    private Spectrum Spectrum =>
        new(double.SinPi(Alpha) / (4 * Math.PI), Tau, (w, decay) => LogDensity(Math.Abs(Alpha * w)) - decay * w)
        {
            PeakWidth = double.SinPi(Math.Min(0.5, (1 - Alpha) / Alpha)),
        };

    public override double Singularity => 0;

    public override Block Convolution(double length, int terms) =>
        (Alpha == 1 ? Prony : Spectrum.Whole(length, length, terms)).Convolution(length, terms);

    public override MemoryKernel Past(double horizon, double shortest, int terms) =>
        Alpha == 1 ? Prony : Spectrum.Past(horizon, shortest, terms);

    private double LogDensity(double distance) =>
        distance > MemoryKernel.Negligible
            ? Math.Log(4) - distance
            : -2 * Math.Log(double.Hypot(Math.Sinh(distance / 2), double.SinPi((1 - Alpha) / 2)));
}
