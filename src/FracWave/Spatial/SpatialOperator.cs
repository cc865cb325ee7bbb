namespace FracWave.Spatial;

/// <summary>
/// The operator −∇·(a∇u) + cu with the kinds of its boundary conditions: all that the matrices of a space depend on.
/// </summary>
public sealed record SpatialOperator
{
    private SpatialOperator() { }

    /// <summary>−Δ, with the value fixed on the whole boundary.</summary>
    public static SpatialOperator Laplace { get; } = new();

    /// <summary>The coefficient a.</summary>
    public Coefficient Diffusivity { get; internal init; } = new("diffusivity", 1, mustBePositive: true);

    /// <summary>The coefficient c.</summary>
    public Coefficient Reaction { get; internal init; } = new("reaction", 0, mustBePositive: false);

    /// <summary>
    /// The named boundaries. Where they overlap the later holds, and where none applies the value is fixed.
    /// </summary>
    public IReadOnlyList<BoundaryPart> Boundaries { get; internal init; } = [];

    /// <summary>
    /// The pairs of named boundaries that are the same. They are no boundary, whatever other names cover them.
    /// </summary>
    public IReadOnlyList<(string First, string Second)> Periodic { get; internal init; } = [];

    /// <summary>Whether a = 1 and c = 0.</summary>
    public bool HasDefaultCoefficients => Diffusivity.IsDefault && Reaction.IsDefault;

    /// <inheritdoc/>
    public override string ToString() =>
        (Diffusivity.IsDefault ? "− Δu" : "− ∇·(a∇u)") + (Reaction.IsDefault ? "" : " + cu");

    /// <summary>
    /// The operator with other coefficients and no Robin term, whose stiffness is the matrix of a weighted term.
    /// </summary>
    internal SpatialOperator WithOnly(Coefficient diffusivity, Coefficient reaction) =>
        this with
        {
            Diffusivity = diffusivity,
            Reaction = reaction,
            Boundaries = [.. Boundaries.Select(part => part.Transfer is null ? part : part with { Transfer = 0 })],
        };

    /// <summary>Refuses regions and named boundaries, for a space that has neither.</summary>
    internal void RequireNoNames(ISpatialSpace space)
    {
        string[] names =
        [
            .. Boundaries.Select(part => part.Name),
            .. Periodic.Select(pair => pair.First),
            .. Diffusivity.Regions.Concat(Reaction.Regions).Select(region => region.Name),
        ];
        Require.That(
            names.Length == 0,
            nameof(space),
            $"The problem names '{names.FirstOrDefault()}', but the space ({space}) has no named regions or "
                + $"boundaries. Use a Lagrange space on a mesh."
        );
    }
}

/// <summary>A named part of the boundary and the kind of its condition.</summary>
/// <param name="Name">The name that the space knows it by.</param>
/// <param name="Transfer">
/// The k of a∂ₙu + ku = g, which is 0 for a plain flux, or null where the value is fixed.
/// </param>
public sealed record BoundaryPart(string Name, double? Transfer);
