using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>The affine map from the reference simplex (the origin and the unit vectors) onto a cell.</summary>
internal readonly struct CellGeometry
{
    private readonly Point gradient1;
    private readonly Point gradient2;
    private readonly Point gradient3;

    /// <summary>The geometry of the simplex with the given two to four corners.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellGeometry(Point[] points, ReadOnlySpan<int> corners)
    {
        int dimension = corners.Length - 1;
        Origin = points[corners[0]];
        Edge1 = points[corners[1]] - Origin;
        Edge2 = dimension > 1 ? points[corners[2]] - Origin : default;
        Edge3 = dimension > 2 ? points[corners[3]] - Origin : default;

        // With unit vectors for the unused edges, Cramer's rule in three dimensions serves all.
        Point second = dimension > 1 ? Edge2 : new Point(0, 1, 0);
        Point third = dimension > 2 ? Edge3 : new Point(0, 0, 1);
        Point normal = second.Cross(third);
        double determinant = Edge1.Dot(normal);
        double inverse = 1 / determinant;
        gradient1 = inverse * normal;
        gradient2 = dimension > 1 ? inverse * third.Cross(Edge1) : default;
        gradient3 = dimension > 2 ? inverse * Edge1.Cross(second) : default;
        Measure = Math.Abs(determinant) / (dimension == 3 ? 6 : dimension);
        IsPositive = determinant > 0;
    }

    /// <summary>Vertex 0.</summary>
    public Point Origin { get; }

    /// <summary>Vertex 1 − vertex 0.</summary>
    public Point Edge1 { get; }

    /// <summary>Vertex 2 − vertex 0, or zero on an interval.</summary>
    public Point Edge2 { get; }

    /// <summary>Vertex 3 − vertex 0, or zero on an interval or a triangle.</summary>
    public Point Edge3 { get; }

    /// <summary>The length, area or volume.</summary>
    public double Measure { get; }

    /// <summary>Whether the map keeps orientation.</summary>
    public bool IsPositive { get; }

    /// <summary>The length of the longest edge.</summary>
    public double Diameter
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get => Math.Sqrt(Math.Max(
            Math.Max(Math.Max(Square(Edge1), Square(Edge2)), Math.Max(Square(Edge3), Square(Edge2 - Edge1))),
            Math.Max(Square(Edge3 - Edge1), Square(Edge3 - Edge2))));
    }

    /// <summary>The gradient of the barycentric coordinate that is 1 at vertex <paramref name="k"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point Gradient(int k) => k switch
    {
        0 => -1 * (gradient1 + gradient2 + gradient3),
        1 => gradient1,
        2 => gradient2,
        _ => gradient3,
    };

    /// <summary>The image of a point of the reference simplex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point Map(Point reference) => Origin + (reference.X * Edge1 + reference.Y * Edge2 + reference.Z * Edge3);

    /// <summary>The inverse of <see cref="Map"/>: barycentric coordinates 1 to 3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point ToReference(Point point)
    {
        Point offset = point - Origin;
        return new Point(gradient1.Dot(offset), gradient2.Dot(offset), gradient3.Dot(offset));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Square(Point edge) => edge.Dot(edge);
}
