namespace FracWave.Quadrature;

/// <summary>A rule on (0, 1) for the weight (1 − x)^a x^b. Rules are shared: never write to their arrays.</summary>
internal sealed class LineRule(double[] points, double[] weights, int degree, double a = 0, double b = 0) : IQuadrature
{
    private const int MostNodes = 8192;

    /// <summary>The nodes, ascending, and strictly between 0 and 1.</summary>
    public double[] Points { get; } = points;

    public double[] Weights { get; } = weights;

    public int Dimension => 1;

    public IReadOnlyList<Point> Nodes => field ??= Array.AsReadOnly(Array.ConvertAll(Points, x => new Point(x)));

    IReadOnlyList<double> IQuadrature.Weights => field ??= Array.AsReadOnly(Weights);

    public int Degree => degree;

    /// <summary>Throws unless a rule may have n nodes.</summary>
    public static void RequireCount(int n)
    {
        if (n is < 1 or > MostNodes)
        {
            throw new ArgumentOutOfRangeException(
                nameof(n),
                Invariant($"The number of nodes is {n}, but must lie between 1 and {MostNodes}; ")
                    + "for more, split the interval."
            );
        }
    }

    public double WeightFunction(Point point) => Math.Pow(1 - point.X, a) * Math.Pow(point.X, b);

    public override string ToString() =>
        Invariant($"Rule of degree {Degree} with {Points.Length} nodes on (0, 1)")
        + (a == 0 && b == 0 ? "" : Invariant($", for the weight (1 − x)^{a} x^{b}"));
}
