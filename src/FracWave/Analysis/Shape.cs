namespace FracWave.Analysis;

/// <summary>A function of space with its derivatives.</summary>
/// <param name="Value">s(x).</param>
/// <param name="Gradient">∇s(x).</param>
/// <param name="Laplacian">Δs(x).</param>
public sealed record Shape(Func<Point, double> Value, Func<Point, Point> Gradient, Func<Point, double> Laplacian)
{
    /// <summary>∏ x_k(1 − x_k) over the given number of coordinates.</summary>
    public static Shape Bubble(int dimension)
    {
        Require.InRange(dimension, 1, 3, nameof(dimension), "The dimension");
        return Product(
            dimension,
            p => new(p.X * (1 - p.X), p.Y * (1 - p.Y), p.Z * (1 - p.Z)),
            p => new Point(1, 1, 1) - 2 * p,
            _ => new(-2, -2, -2)
        );
    }

    /// <summary>
    /// ∏ sin(k_i·π·x_i), with a wave number k_i for each coordinate: an eigenfunction on the unit box.
    /// </summary>
    public static Shape Sines(params IEnumerable<int> waveNumbers)
    {
        int[] k = [.. waveNumbers];
        Require.InRange(k.Length, 1, 3, nameof(waveNumbers), "The number of wave numbers");
        Array.ForEach(k, number =>
            Require.That(number > 0, nameof(waveNumbers), $"A wave number is {number}, but must be positive.")
        );
        Func<Point, Point> OnEachAxis(Func<int, double, double> factor) =>
            p => new(factor(k[0], p.X), k.Length > 1 ? factor(k[1], p.Y) : 0, k.Length > 2 ? factor(k[2], p.Z) : 0);
        return Product(
            k.Length,
            OnEachAxis((n, x) => double.SinPi(n * x)),
            OnEachAxis((n, x) => n * Math.PI * double.CosPi(n * x)),
            OnEachAxis((n, x) => -Math.Pow(n * Math.PI, 2) * double.SinPi(n * x))
        );
    }

    /// <summary>The one function of the mode space with the same λ: its value is 1, and its Laplacian −λ.</summary>
    public static Shape Mode(double lambda) => new(_ => 1, _ => default, _ => -lambda);

    /// <inheritdoc/>
    public override string ToString() => "a function of space with its gradient and Laplacian";

    /// <summary>A product of one factor for each axis, from the values and the two derivatives of all three.</summary>
    private static Shape Product(
        int dimension,
        Func<Point, Point> values,
        Func<Point, Point> slopes,
        Func<Point, Point> curvatures
    )
    {
        // The three products in which one axis has another factor.
        Point Replacing(Point v, Point other) =>
            dimension == 1 ? new(other.X)
            : dimension == 2 ? new(other.X * v.Y, v.X * other.Y)
            : new(other.X * v.Y * v.Z, v.X * other.Y * v.Z, v.X * v.Y * other.Z);
        double Value(Point factors) => Replacing(factors, factors).X;
        return new(
            point => Value(values(point)),
            point => Replacing(values(point), slopes(point)),
            point => Replacing(values(point), curvatures(point)).Dot(new(1, 1, 1))
        );
    }
}
