using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Quadrature;
using FracWave.Spatial.Lagrange;

namespace FracWave.Spatial;

/// <summary>The built-in spaces.</summary>
public static class SpatialSpace
{
    /// <summary>
    /// Continuous piecewise polynomials P_m: m up to 8 on intervals and triangles, and 6 on tetrahedra.
    /// </summary>
    /// <param name="mesh">The cells.</param>
    /// <param name="degree">m.</param>
    /// <param name="rule">For matrices and loads. The default is exact to degree 2m + 2, and at least 6.</param>
    public static ISpatialSpace Lagrange(Mesh mesh, int degree, IQuadrature? rule = null)
    {
        LagrangeSpace.RequireDegree(mesh, degree);
        Require.That(
            rule is null || rule.Dimension == mesh.Dimension,
            nameof(rule),
            $"The rule has dimension {rule?.Dimension}, but the mesh has dimension {mesh.Dimension}."
        );
        return new LagrangeSpace(mesh, degree, rule);
    }

    /// <summary>
    /// One unknown, which gives the scalar equation with −Δ replaced by λ. Its only point is the origin.
    /// </summary>
    public static ISpatialSpace Mode(double lambda) => new ModeSpace(lambda);

    /// <summary>
    /// The products of sin(kπx/L), k = 1 … modes, on the box with a corner at the origin and the given side lengths.
    /// They are the eigenfunctions of −Δ, so a solution made of them has no spatial error.
    /// </summary>
    public static ISpatialSpace Sine(IEnumerable<double> lengths, int modes) => SineSpace.Checked([.. lengths], modes);

    /// <summary>
    /// The space in which an operator is solved: this one, with the operator's periodic sides. Where the whole boundary
    /// is fixed, any that the space has make no difference, and it stays as it is.
    /// </summary>
    internal static ISpatialSpace For(this ISpatialSpace space, SpatialOperator form) =>
        (form.Periodic.Count + form.Boundaries.Count == 0 ? space : space.WithPeriodicSides(form.Periodic))
        ?? (
            form.Periodic is [var (first, second), ..]
                ? throw new ArgumentException(
                    $"The problem makes '{first}' and '{second}' periodic, but the space ({space}) offers no periodic "
                        + "sides. Use a Lagrange space on a mesh, or implement ISpatialSpace.WithPeriodicSides.",
                    nameof(space)
                )
                : space
        );

    /// <summary>The column of ∫ f·φ_i, by the fixed rule of the space.</summary>
    internal static Block Load(
        this ISpatialSpace space,
        Func<Point, double> function,
        CancellationToken cancellation
    ) =>
        Block.Of(
            space.Loads(
                (point, _, results) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    results[0] = function(point);
                },
                1
            )
        );

    /// <summary>The length, area or volume of the domain.</summary>
    internal static double Measure(this ISpatialSpace space) =>
        space is IResolvingSpace known ? known.Measure : space.Integrals((_, _, results) => results[0] = 1, 1)[0];

    /// <summary>The functions at a point, which must be in the domain.</summary>
    internal static PointBasis Locate(this ISpatialSpace space, Point point) =>
        space.At(point)
        ?? throw new ArgumentOutOfRangeException(
            nameof(point),
            $"The point {point} is outside the domain of the space ({space}). Unused coordinates must be 0."
        );
}
