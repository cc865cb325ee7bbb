namespace FracWave.Quadrature;

/// <summary>
/// A rule ∫ w(x) f(x) dx ≈ Σ Weights[k]·f(Nodes[k]) on the unit simplex {x ≥ 0, Σ x ≤ 1} of its dimension.
/// In one dimension that is the interval (0, 1), and a node is <c>Nodes[k].X</c>.
/// </summary>
public interface IQuadrature
{
    /// <summary>1 on the interval, 2 on the triangle, 3 on the tetrahedron.</summary>
    int Dimension { get; }

    /// <summary>The points at which f is evaluated.</summary>
    IReadOnlyList<Point> Nodes { get; }

    /// <summary>One weight for each node. They include the weight function.</summary>
    IReadOnlyList<double> Weights { get; }

    /// <summary>Polynomials f up to this total degree are integrated to rounding.</summary>
    int Degree { get; }

    /// <summary>The weight function w.</summary>
    double WeightFunction(Point point) => 1;
}
