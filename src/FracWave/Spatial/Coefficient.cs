namespace FracWave.Spatial;

/// <summary>A coefficient of the operator. Its functions throw where their value is not admissible.</summary>
public sealed record Coefficient
{
    private readonly string name;
    private readonly bool mustBePositive;

    internal Coefficient(string name, double standard, bool mustBePositive) =>
        (this.name, this.mustBePositive, Elsewhere) = (name, mustBePositive, _ => standard);

    /// <summary>Whether it was never set.</summary>
    public bool IsDefault { get; private init; } = true;

    /// <summary>The coefficient in named regions. Where they overlap, the later holds.</summary>
    public IReadOnlyList<(string Name, Func<Point, double> Value)> Regions { get; private init; } = [];

    /// <summary>The coefficient outside those regions.</summary>
    public Func<Point, double> Elsewhere { get; private init; }

    /// <inheritdoc/>
    public override string ToString() => name;

    /// <summary>A coefficient that may vanish, and does wherever it is not set.</summary>
    internal static Coefficient Zero(string name) => new(name, 0, mustBePositive: false) { IsDefault = false };

    internal Coefficient With(string? region, Func<Point, double> function) =>
        region is null
            ? this with
            {
                IsDefault = false,
                Elsewhere = Checked(function, name),
            }
            : this with
            {
                IsDefault = false,
                Regions = [.. Regions, (region, Checked(function, $"{name} of the region '{region}'"))],
            };

    private Func<Point, double> Checked(Func<Point, double> function, string what)
    {
        Func<Point, double> finite = Require.Finite(function, what);
        return !mustBePositive
            ? finite
            : point =>
                finite(point) is var value && value > 0
                    ? value
                    : throw new ArgumentException(
                        Invariant($"The {what} is {value} at {point}, but must be positive everywhere.")
                    );
    }
}
