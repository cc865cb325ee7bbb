namespace FracWave.Temporal.Calculus;

/// <summary>What a <see cref="CurveFit"/> reached.</summary>
/// <param name="Curve">The approximation.</param>
/// <param name="Error">Its error in the mean, relative to the mean size of the function.</param>
/// <param name="WorstPanel">The index of the panel that adds most to that.</param>
/// <param name="EnergyErrors">
/// For each component v′ of a fit with an order, about the share of a(v, v′) that the curve misses. It is far from 0
/// where v has no finite energy.
/// </param>
internal sealed record FittedCurve(Curve Curve, double Error, int WorstPanel, double[] EnergyErrors)
{
    /// <summary>Beyond this error in the mean, integrals of a curve are refused.</summary>
    private const double LargestError = 1e-9;

    /// <summary>A power t^μ stays below this from about μ = γ/2 + 0.01 on.</summary>
    public const double LargestEnergyError = 3e-8;

    public double EnergyError => EnergyErrors.Max();

    /// <summary>The curve, unless its integrals cannot be trusted.</summary>
    public Curve Resolved(string functions, string parameter)
    {
        Require.That(
            Error < LargestError,
            parameter,
            $"{functions} can be integrated only to {Error:0.0e0}: they are too singular, too oscillatory or too noisy."
        );
        return Curve;
    }
}
