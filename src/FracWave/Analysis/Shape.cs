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
        return Product(dimension, (_, x) => x * (1 - x), (_, x) => 1 - 2 * x, (_, _) => -2);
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
        return Product(
            k.Length,
            (axis, x) => double.SinPi(k[axis] * x),
            (axis, x) => k[axis] * Math.PI * double.CosPi(k[axis] * x),
            (axis, x) => -Math.Pow(k[axis] * Math.PI, 2) * double.SinPi(k[axis] * x)
        );
    }

    /// <summary>The one function of the mode space with the same λ: its value is 1, and its Laplacian −λ.</summary>
    public static Shape Mode(double lambda) => new(_ => 1, _ => default, _ => -lambda);

    /// <inheritdoc/>
    public override string ToString() => "a function of space with its gradient and Laplacian";

    private static Shape Product(
        int dimension,
        Func<int, double, double> value,
        Func<int, double, double> slope,
        Func<int, double, double> curvature
    )
    {
        double With(Point point, int special, Func<int, double, double> factor)
        {
            double product = special < dimension ? 1 : 0;
            for (int axis = 0; axis < dimension && product != 0; axis++)
            {
                product *= (axis == special ? factor : value)(axis, point[axis]);
            }

            return product;
        }

        return new(
            point => With(point, 0, value),
            point => new Point(With(point, 0, slope), With(point, 1, slope), With(point, 2, slope)),
            point => With(point, 0, curvature) + With(point, 1, curvature) + With(point, 2, curvature)
        );
    }
}
