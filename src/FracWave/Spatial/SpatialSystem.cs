using FracWave.Sparse;

namespace FracWave.Spatial;

/// <summary>What a space makes of an operator. The matrices cover all its functions, the fixed ones too.</summary>
/// <param name="Mass">The entries (φ_i, φ_j).</param>
/// <param name="Stiffness">The entries (a∇φ_i, ∇φ_j) + (cφ_i, φ_j), plus ∫ k·φ_i·φ_j over Robin boundaries.</param>
public sealed record SpatialSystem(SymmetricMatrix Mass, SymmetricMatrix Stiffness)
{
    /// <summary>The coefficients that boundary values fix, each once.</summary>
    public IReadOnlyList<FixedNode> FixedNodes { get; init; } = [];

    /// <summary>A quadrature rule on the boundaries that have a flux or Robin condition.</summary>
    public IReadOnlyList<FluxNode> FluxNodes { get; init; } = [];
}

/// <summary>A coefficient that equals the boundary value at a point.</summary>
/// <param name="Function">The index of the coefficient.</param>
/// <param name="Point">Where the boundary value is read.</param>
/// <param name="Boundary">The name of the boundary, or null for the part that no condition names.</param>
public readonly record struct FixedNode(int Function, Point Point, string? Boundary);

/// <summary>A node of a rule on a boundary: it adds g(Point)·Weights[k] to ∫ g·φ_i for i = Functions[k].</summary>
/// <param name="Boundary">The name of the boundary.</param>
/// <param name="Point">Where the flux is read.</param>
/// <param name="Functions">The functions that are nonzero there.</param>
/// <param name="Weights">The weight of the node times the value of each of them.</param>
public sealed record FluxNode(string Boundary, Point Point, int[] Functions, double[] Weights);
