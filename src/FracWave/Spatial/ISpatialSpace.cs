using FracWave.Meshes;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Spatial;

/// <summary>Writes several values at a point. It is called from several threads at once.</summary>
/// <param name="point">Where.</param>
/// <param name="fields">The values there of the fields that were passed with it.</param>
/// <param name="results">Receives the values.</param>
public delegate void Integrand(Point point, ReadOnlySpan<double> fields, Span<double> results);

/// <summary>
/// The span of functions φ_i on a domain Ω. A field is a column of coefficients of them. Nothing here assumes a mesh.
/// An implementation must be safe to call from several threads. An <c>Integrand(point, fields, results)</c> reads the
/// values of the fields at the point from one span, and writes its own to the other.
/// </summary>
public interface ISpatialSpace
{
    /// <summary>The dimension of Ω.</summary>
    int Dimension { get; }

    /// <summary>The number of functions φ_i, with those whose coefficient a boundary value fixes.</summary>
    int Size { get; }

    /// <summary>Reasons not to trust the space. They reach every solution on it.</summary>
    IReadOnlyList<Warning> Warnings => [];

    /// <summary>
    /// The matrices and boundary nodes for an operator. It throws if it cannot represent the operator.
    /// </summary>
    SpatialSystem Assemble(SpatialOperator form);

    /// <summary>The entries ∫ f_k·φ_i in row i and column k, where the integrand writes f_0 … f_{count−1}.</summary>
    Matrix<double> Loads(Integrand integrand, int count, Matrix<double>? fields = null);

    /// <summary>
    /// <see cref="Loads"/> for an integrand that also reads gradients: it receives the values of all fields, then all
    /// their x derivatives, then y, then z. Null means that the space does not offer it.
    /// </summary>
    Matrix<double>? LoadsWithGradients(Integrand integrand, int count, Matrix<double> fields) => null;

    /// <summary>
    /// The integrals ∫ f_k over Ω, accurate enough to measure errors. With gradients, the integrand receives the
    /// values of all fields, then all their x derivatives, then y, then z.
    /// </summary>
    Vector<double> Integrals(Integrand integrand, int count, Matrix<double>? fields = null, bool withGradients = false);

    /// <summary>The functions that may be nonzero at a point, or null if the point is outside Ω.</summary>
    PointBasis? At(Point point);

    /// <summary>
    /// The operator's form between a function and each φ_i, from values of the function alone, for the Ritz projection.
    /// Null means that the space projects in L² instead.
    /// </summary>
    Vector<double>? EnergyLoad(SpatialOperator form, Func<Point, double> function) => null;

    /// <summary>A point where the function jumps, if one is evident. Such a function has no Ritz projection.</summary>
    Point? FindJump(Func<Point, double> function) => null;

    /// <summary>A mesh of Ω whose vertices are close enough to draw the functions, or null if there is none.</summary>
    Mesh? DisplayMesh() => null;

    /// <summary>
    /// The functions of this space that agree on each pair of named boundaries, of which one is a translate of the
    /// other. They replace any pairs that it has. Null means that the space does not offer it.
    /// </summary>
    ISpatialSpace? WithPeriodicSides(IReadOnlyList<(string First, string Second)> sides) => null;

    /// <summary>
    /// A space on the same domain, with the same names, whose error is at most about half of this one's: against it the
    /// spatial error is estimated. A space that has no error gives itself. Null means that the space does not offer it.
    /// </summary>
    ISpatialSpace? Richer() => null;
}
