using System.Collections.Concurrent;
using FracWave.Kernels;

namespace FracWave.Quadrature;

/// <summary>A rule on the unit triangle or tetrahedron, with positive weights and interior nodes.</summary>
internal sealed class SimplexRule(int dimension, int degree, Point[] nodes, double[] weights) : IQuadrature
{
    private static readonly ConcurrentDictionary<int, SimplexRule> Triangles = new(),
        Tetrahedra = new();

    public int Dimension => dimension;

    public IReadOnlyList<Point> Nodes { get; } = Array.AsReadOnly(nodes);

    public IReadOnlyList<double> Weights { get; } = Array.AsReadOnly(weights);

    public int Degree => degree;

    /// <summary>The rule with the fewest nodes that we have for at least this degree, in dimension 2 or 3.</summary>
    public static SimplexRule Of(int dimension, int degree) =>
        (dimension == 2 ? Triangles : Tetrahedra).GetOrAdd(degree, degree =>
            Symmetric(dimension, degree) is { } rule && rule.Nodes.Count < Math.Pow(degree / 2 + 1, dimension)
                ? rule
                : Collapsed(dimension, degree / 2 + 1)
        );

    public override string ToString() =>
        Invariant($"Rule of degree {Degree} with {Nodes.Count} nodes on the unit ")
        + (Dimension == 2 ? "triangle" : "tetrahedron");

    /// <summary>The first tabulated rule of at least this degree, if there is one.</summary>
    private static SimplexRule? Symmetric(int dimension, int degree)
    {
        List<Point> nodes = [];
        List<double> weights = [];
        ReadOnlySpan<double> rows = dimension == 2 ? SymmetricOrbits.Triangle : SymmetricOrbits.Tetrahedron;
        for (; !rows.IsEmpty; rows = rows[SymmetricOrbits.RowLength..])
        {
            if (nodes.Count == 0 ? rows[0] >= degree : rows[0] == degree)
            {
                degree = (int)rows[0];
                AddPermutations(Barycentric((int)rows[1], rows[3..]), 0, nodes);
                while (weights.Count < nodes.Count)
                {
                    weights.Add(rows[2]);
                }
            }
        }

        return nodes.Count == 0 ? null : new SimplexRule(dimension, degree, [.. nodes], [.. weights]);
    }

    private static double[] Barycentric(int pattern, ReadOnlySpan<double> values)
    {
        string counts = Invariant($"{pattern}");
        List<double> coordinates = [];
        double rest = 1;
        for (int k = 0; k < counts.Length; k++)
        {
            int count = counts[k] - '0';
            double value = k < counts.Length - 1 ? values[k] : rest / count;
            rest -= count * value;
            for (int copy = 0; copy < count; copy++)
            {
                coordinates.Add(value);
            }
        }

        return [.. coordinates];
    }

    /// <summary>Adds a node for each distinct order of the barycentric coordinates from the given one on.</summary>
    private static void AddPermutations(double[] coordinates, int from, List<Point> nodes)
    {
        if (from == coordinates.Length)
        {
            nodes.Add(new Point(coordinates[0], coordinates[1], from == 4 ? coordinates[2] : 0));
        }

        for (int k = from; k < coordinates.Length; k++)
        {
            if (Array.IndexOf(coordinates, coordinates[k], from) == k)
            {
                double[] swapped = [.. coordinates];
                (swapped[from], swapped[k]) = (swapped[k], swapped[from]);
                AddPermutations(swapped, from + 1, nodes);
            }
        }
    }

    /// <summary>
    /// Stroud's conical product of n-point rules: (u, v, w) → (u(1 − v)(1 − w), v(1 − w), w) maps the cube to the
    /// simplex, and Jacobi weights absorb its determinant (1 − v)(1 − w)².
    /// </summary>
    private static SimplexRule Collapsed(int dimension, int n)
    {
        double count = Math.Pow(n, dimension);
        MemoryBudget.Require(32 * count, Invariant($"A rule with {count} nodes"), "Ask for a lower degree.");
        LineRule u = Gauss.Legendre(n),
            v = Gauss.Jacobi(n, 1, 0);
        LineRule w = dimension == 3 ? Gauss.Jacobi(n, 2, 0) : new LineRule([0], [1], 0);
        var nodes = new Point[(int)count];
        double[] weights = new double[nodes.Length];
        for (int index = 0; index < nodes.Length; index++)
        {
            int i = index % n,
                j = index / n % n,
                k = index / n / n;
            double y = v.Points[j],
                z = w.Points[k];
            nodes[index] = new Point(u.Points[i] * (1 - y) * (1 - z), y * (1 - z), z);
            weights[index] = u.Weights[i] * v.Weights[j] * w.Weights[k];
        }

        return new SimplexRule(dimension, 2 * n - 1, nodes, weights);
    }
}
