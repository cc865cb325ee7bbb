using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>A box with sides along the axes.</summary>
internal readonly record struct Bounds(Point Lower, Point Upper)
{
    /// <summary>A few units in the last place, relative to a coordinate.</summary>
    public const double Rounding = 2e-15;

    /// <summary>A unit vector along which no two vertices of a regular mesh lie equally far.</summary>
    public static readonly Point Slant = new(Math.Sqrt(0.2), Math.Sqrt(0.3), Math.Sqrt(0.5));

    public Point Size => Upper - Lower;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bounds Of(Point point) => new(point, point);

    /// <summary>The smallest box around one or more points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Bounds Around(ReadOnlySpan<Point> points)
    {
        var bounds = Of(points[0]);
        foreach (Point point in points)
        {
            bounds = bounds.Join(Of(point));
        }

        return bounds;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounds Join(Bounds other) =>
        new(
            new(Math.Min(Lower.X, other.Lower.X), Math.Min(Lower.Y, other.Lower.Y), Math.Min(Lower.Z, other.Lower.Z)),
            new(Math.Max(Upper.X, other.Upper.X), Math.Max(Upper.Y, other.Upper.Y), Math.Max(Upper.Z, other.Upper.Z))
        );

    /// <summary>False for NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(Point point) =>
        point.X >= Lower.X
        && point.X <= Upper.X
        && point.Y >= Lower.Y
        && point.Y <= Upper.Y
        && point.Z >= Lower.Z
        && point.Z <= Upper.Z;

    /// <summary>How far a point lies outside the box.</summary>
    public double DistanceTo(Point point)
    {
        Bounds both = Join(Of(point));
        return (both.Upper - Upper + (Lower - both.Lower)).Length;
    }

    /// <summary>
    /// A share of the box's diagonal, plus what rounding does to coordinates this far from the origin.
    /// </summary>
    public double Tolerance(double share) => share * Size.Length + Rounding * Math.Max(Lower.Length, Upper.Length);
}
