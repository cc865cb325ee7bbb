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
        (double ax, double ay, double az) = (Edge1.X, Edge1.Y, Edge1.Z);
        (double bx, double by, double bz) = (Edge2.X, dimension > 1 ? Edge2.Y : 1, Edge2.Z);
        (double cx, double cy, double cz) = (Edge3.X, Edge3.Y, dimension > 2 ? Edge3.Z : 1);
        (double nx, double ny, double nz) = (by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx);
        double determinant = ax * nx + ay * ny + az * nz;
        double s = 1 / determinant;
        gradient1 = new Point(s * nx, s * ny, s * nz);
        if (dimension > 1)
        {
            gradient2 = new Point(s * (cy * az - cz * ay), s * (cz * ax - cx * az), s * (cx * ay - cy * ax));
        }

        if (dimension > 2)
        {
            gradient3 = new Point(s * (ay * bz - az * by), s * (az * bx - ax * bz), s * (ax * by - ay * bx));
        }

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
        get =>
            Math.Sqrt(
                double.MaxNative(
                    double.MaxNative(Square(Edge1), double.MaxNative(Square(Edge2), Square(Edge2 - Edge1))),
                    double.MaxNative(Square(Edge3), double.MaxNative(Square(Edge3 - Edge1), Square(Edge3 - Edge2)))
                )
            );
    }

    /// <summary>The gradient of the barycentric coordinate that is 1 at vertex <paramref name="k"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point Gradient(int k) =>
        k switch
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
