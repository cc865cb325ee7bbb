using FracWave.Temporal.Calculus;

namespace FracWave.Temporal;

/// <summary>A function of time with its derivative.</summary>
/// <param name="Value">v(t).</param>
/// <param name="Derivative">v′(t).</param>
public sealed record Profile(Func<double, double> Value, Func<double, double> Derivative)
{
    /// <summary>t^exponent, for an exponent of at least 0.</summary>
    public static Profile Power(double exponent)
    {
        Require.That(
            exponent >= 0 && double.IsFinite(exponent),
            nameof(exponent),
            $"The exponent is {exponent}, but must be at least 0."
        );
        return new(
            time => Math.Pow(time, exponent),
            time => exponent == 0 ? 0 : exponent * Math.Pow(time, exponent - 1)
        );
    }

    /// <inheritdoc/>
    public override string ToString() => "a function of time with its derivative";

    /// <summary>Derivatives as a curve that is fine enough for the form (D^{γ−1} v′, q).</summary>
    internal static FittedCurve FitDerivatives(
        int count,
        TimeFunction derivatives,
        double gamma,
        IReadOnlyList<double> cuts
    ) => new CurveFit(count, derivatives) { Order = gamma, ScanPoints = 512 }.On(cuts);

    internal Profile Checked(string what) =>
        new(Require.Finite(Value, what), Require.Finite(Derivative, $"derivative of {what}"));
}
