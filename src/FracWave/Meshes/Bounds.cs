using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>A box with sides along the axes.</summary>
internal readonly record struct Bounds(Point Lower, Point Upper)
{
    /// <summary>A few units in the last place, relative to a coordinate.</summary>
    public const double Rounding = 2e-15;

    public Point Size => Upper - Lower;

    /// <summary>The smallest box around one or more points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Bounds Around(ReadOnlySpan<Point> points)
    {
        var bounds = new Bounds(points[0], points[0]);
        foreach (Point point in points)
        {
            bounds = bounds.Join(new Bounds(point, point));
        }

        return bounds;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounds Join(Bounds other) =>
        new(
            new(Math.Min(Lower.X, other.Lower.X), Math.Min(Lower.Y, other.Lower.Y), Math.Min(Lower.Z, other.Lower.Z)),
            new(Math.Max(Upper.X, other.Upper.X), Math.Max(Upper.Y, other.Upper.Y), Math.Max(Upper.Z, other.Upper.Z))
        );

    /// <summary>Whether the box, grown by <paramref name="margin"/>, holds the point. False for NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(Point point, double margin) =>
        point.X >= Lower.X - margin
        && point.X <= Upper.X + margin
        && point.Y >= Lower.Y - margin
        && point.Y <= Upper.Y + margin
        && point.Z >= Lower.Z - margin
        && point.Z <= Upper.Z + margin;

    /// <summary>
    /// A share of the box's diagonal, plus what rounding does to coordinates this far from the origin.
    /// </summary>
    public double Tolerance(double share) => share * Size.Length + Rounding * Math.Max(Lower.Length, Upper.Length);
}
