using FracWave.Temporal;

namespace FracWave;

/// <summary>The damping w·(k ∗ u′), or the viscosity −∇·(w∇(k ∗ u′)).</summary>
internal sealed class RelaxationTerm(
    Func<Point, double> weight,
    Relaxation relaxation,
    string? region,
    bool isViscosity
)
{
    public Relaxation Relaxation { get; } = relaxation ?? throw new ArgumentNullException(nameof(relaxation));

    /// <summary>The region that it acts in, or null for the whole domain.</summary>
    public string? Region => region;

    public bool IsViscosity => isViscosity;

    /// <summary>What messages call its weight.</summary>
    public string Name => isViscosity ? "weight of a viscosity" : "weight of a damping";

    /// <summary>w, which throws where it is not admissible.</summary>
    public double Weight(Point point) =>
        weight(point) is var value && value is >= 0 and < double.PositiveInfinity
            ? value
            : throw new ArgumentException(
                Invariant($"The {Name} ({Relaxation}) is {value} at {point}, but must be finite and not negative.")
            );

    public override string ToString() =>
        (isViscosity ? $" − ∇·(w∇({Relaxation} ∗ u′))" : $" + w·({Relaxation} ∗ u′)")
        + (region is null ? "" : $" in '{region}'");
}
