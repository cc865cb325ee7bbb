using System.Runtime.CompilerServices;

namespace FracWave;

/// <summary>A point of space, or a vector such as a gradient. Unused coordinates are 0.</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
/// <param name="Z">The third coordinate.</param>
public readonly record struct Point(double X, double Y = 0, double Z = 0)
{
    /// <summary>The Euclidean distance from the origin.</summary>
    public double Length => Math.Sqrt(Dot(this));

    internal bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    internal double this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    /// <summary>The sum, coordinate by coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator +(Point left, Point right) =>
        new(left.X + right.X, left.Y + right.Y, left.Z + right.Z);

    /// <summary>The difference, coordinate by coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator -(Point left, Point right) =>
        new(left.X - right.X, left.Y - right.Y, left.Z - right.Z);

    /// <summary>A multiple of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator *(double factor, Point point) =>
        new(factor * point.X, factor * point.Y, factor * point.Z);

    /// <summary>The scalar product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Point other) => X * other.X + Y * other.Y + Z * other.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point Cross(Point other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <inheritdoc/>
    public override string ToString() => Invariant($"({X}, {Y}, {Z})");
}
