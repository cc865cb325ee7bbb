using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>
/// An affine map from the reference simplex (the origin and the unit vectors): that of a straight cell, or the tangent
/// to that of a curved one.
/// </summary>
internal readonly struct CellGeometry
{
    private readonly Point gradient1;
    private readonly Point gradient2;
    private readonly Point gradient3;

    /// <summary>The geometry of the simplex with the given two to four corners.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellGeometry(Point[] points, ReadOnlySpan<int> corners)
        : this(
            corners.Length - 1,
            points[corners[0]],
            points[corners[1]] - points[corners[0]],
            corners.Length > 2 ? points[corners[2]] - points[corners[0]] : default,
            corners.Length > 3 ? points[corners[3]] - points[corners[0]] : default
        )
    { }

    /// <summary>The map with the given columns of its Jacobian, of which the unused ones are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public CellGeometry(int dimension, Point origin, Point edge1, Point edge2, Point edge3)
    {
        Dimension = dimension;
        Origin = origin;
        Edge1 = edge1;
        Edge2 = edge2;
        Edge3 = edge3;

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

        Measure = Math.Abs(determinant) / Factorial(dimension);
        IsPositive = determinant > 0;
    }

    public int Dimension { get; }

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

    /// <summary>The least distance of a vertex from the opposite facet, which is 1 / |∇λ|.</summary>
    public double LeastHeight =>
        1 / Math.Max(Math.Max(Gradient(0).Length, gradient1.Length), Math.Max(gradient2.Length, gradient3.Length));

    /// <summary>1 over the measure of the reference simplex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Factorial(int dimension) => dimension == 3 ? 6 : dimension;

    /// <summary>The length or area of a facet, or 1 for an end point: a measure is base × height / dimension.</summary>
    public double FacetMeasure(int opposite) => Dimension == 1 ? 1 : Dimension * (Measure * Gradient(opposite)).Length;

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

    /// <summary>The gradient of a function that has the given gradient in reference coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point TrueGradient(Point reference) =>
        reference.X * gradient1 + reference.Y * gradient2 + reference.Z * gradient3;

    /// <summary>The image of a point of the reference simplex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point Map(Point reference) => Origin + (reference.X * Edge1 + reference.Y * Edge2 + reference.Z * Edge3);

    /// <summary>The inverse of <see cref="Map"/>: barycentric coordinates 1 to 3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point ToReference(Point point) => ToReferenceVector(point - Origin);

    /// <summary>The inverse of the Jacobian, applied to a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point ToReferenceVector(Point vector) =>
        new(gradient1.Dot(vector), gradient2.Dot(vector), gradient3.Dot(vector));

    /// <summary>The reference coordinates of the point of the simplex that is nearest to a given one.</summary>
    public Point Nearest(Point point) => Nearest(point - Origin, (2 << Dimension) - 1).Reference;

    /// <summary>
    /// The foot of the perpendicular on a face, or else the nearest point of a side that it is beyond.
    /// </summary>
    private Barycentric Nearest(Point offset, int face)
    {
        Barycentric foot = Foot(offset, face),
            nearest = foot;
        double least = double.PositiveInfinity;
        for (int k = 0; k <= Dimension; k++)
        {
            if ((face >> k & 1) == 1 && !(foot[k] >= 0))
            {
                Barycentric other = Nearest(offset, face & ~(1 << k));
                double distance = Square(other.W1 * Edge1 + other.W2 * Edge2 + other.W3 * Edge3 - offset);
                (nearest, least) = distance < least ? (other, distance) : (nearest, least);
            }
        }

        return nearest;
    }

    private Barycentric Foot(Point offset, int face)
    {
        int size = int.PopCount(face);
        if (size == 1 || size > Dimension)
        {
            return size == 1 ? Barycentric.Centre(face) : Barycentric.Of(ToReferenceVector(offset));
        }

        int a = int.TrailingZeroCount(face),
            b = int.TrailingZeroCount(face & (face - 1)),
            c = int.Log2(face);
        (Point toPoint, Point toB, Point toC) = (offset - Edge(a), Edge(b) - Edge(a), Edge(c) - Edge(a));
        Point normal = toB.Cross(toC);
        (double s, double t) =
            size == 2
                ? (toPoint.Dot(toB) / Square(toB), 0)
                : (toPoint.Cross(toC).Dot(normal) / Square(normal), toB.Cross(toPoint).Dot(normal) / Square(normal));
        return (1 - s - t) * Barycentric.Corner(a) + s * Barycentric.Corner(b) + t * Barycentric.Corner(c);
    }

    private Point Edge(int k) =>
        k switch
        {
            0 => default,
            1 => Edge1,
            2 => Edge2,
            _ => Edge3,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Square(Point edge) => edge.Dot(edge);
}
