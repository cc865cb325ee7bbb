namespace FracWave.Meshes;

/// <summary>
/// A point of a simplex as the weights of its corners, which sum to 1. Unlike in reference coordinates, a point on any
/// face has weights that are exactly 0.
/// </summary>
internal readonly record struct Barycentric(double W0, double W1 = 0, double W2 = 0, double W3 = 0)
{
    /// <summary>The point of the reference simplex, whose corners are the origin and the unit vectors.</summary>
    public Point Reference => new(W1, W2, W3);

    /// <summary>A bit for each corner of the face that the point lies inside.</summary>
    public int Support => (W0 != 0 ? 1 : 0) | (W1 != 0 ? 2 : 0) | (W2 != 0 ? 4 : 0) | (W3 != 0 ? 8 : 0);

    public double this[int corner] =>
        corner switch
        {
            0 => W0,
            1 => W1,
            2 => W2,
            _ => W3,
        };

    public static Barycentric operator +(Barycentric a, Barycentric b) =>
        new(a.W0 + b.W0, a.W1 + b.W1, a.W2 + b.W2, a.W3 + b.W3);

    public static Barycentric operator *(double factor, Barycentric a) =>
        new(factor * a.W0, factor * a.W1, factor * a.W2, factor * a.W3);

    public static Barycentric Of(Point reference) =>
        new(1 - reference.X - reference.Y - reference.Z, reference.X, reference.Y, reference.Z);

    public static Barycentric Of(ReadOnlySpan<double> weights) =>
        new(weights[0], weights[1], weights.Length > 2 ? weights[2] : 0, weights.Length > 3 ? weights[3] : 0);

    public static Barycentric Corner(int corner) => Centre(1 << corner);

    /// <summary>The centre of the face that has a bit in the mask for each corner.</summary>
    public static Barycentric Centre(int mask) =>
        1.0 / int.PopCount(mask) * new Barycentric(mask & 1, mask >> 1 & 1, mask >> 2 & 1, mask >> 3 & 1);

    /// <summary>This point of a smaller simplex, in the large one where that has the given corners.</summary>
    public Barycentric Within(ReadOnlySpan<Barycentric> corners)
    {
        Barycentric sum = default;
        for (int k = 0; k < corners.Length; k++)
        {
            sum += this[k] * corners[k];
        }

        return sum;
    }
}
