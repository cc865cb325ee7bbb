using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>P_m on the unit simplex, with equispaced nodes. A node is its barycentric coordinates times m.</summary>
internal sealed class LagrangeElement
{
    private static readonly ConcurrentDictionary<(int, int), LagrangeElement> Known = new();

    private readonly int[][] onFaces;

    private LagrangeElement(int dimension, int degree)
    {
        (Dimension, Degree) = (dimension, degree);
        Nodes = Lattice.Compositions(dimension + 1, degree);
        Places = Lattice.NodesOf(dimension, degree);
        onFaces = [.. Enumerable.Range(0, 2 << dimension).Select(mask => NodesWhere(on => (on & ~mask) == 0))];
    }

    public int Dimension { get; }

    public int Degree { get; }

    /// <summary>
    /// In lexicographic order, so the nodes of an edge or face follow each other alike in every cell that shares it.
    /// </summary>
    public int[][] Nodes { get; }

    public Barycentric[] Places { get; }

    public int Size => Nodes.Length;

    public static LagrangeElement Of(int dimension, int degree) =>
        Known.GetOrAdd((dimension, degree), _ => new LagrangeElement(dimension, degree));

    /// <summary>The nodes of the closed face that has a bit in the mask for each of its corners.</summary>
    public int[] NodesOn(int mask) => onFaces[mask];

    /// <summary>The nodes for which a test holds of the mask of the face that they lie inside.</summary>
    public int[] NodesWhere(Func<int, bool> test) =>
        [.. Enumerable.Range(0, Size).Where(node => test(Places[node].Support))];

    /// <summary>
    /// The functions and their reference gradients. The function of node α is Π_v s_{α_v}(λ_v), with
    /// s_k(λ) = Π_{i&lt;k} (mλ − i)/(i + 1).
    /// </summary>
    public void Evaluate(Point reference, Span<double> values, Span<Point> gradients)
    {
        int width = Degree + 1;
        Span<double> factors = stackalloc double[4 * width],
            slopes = stackalloc double[4 * width],
            partials = stackalloc double[4];
        Factors(reference, factors, slopes);
        for (int node = 0; node < Nodes.Length; node++)
        {
            double product = 1;
            for (int v = 0; v <= Dimension; v++)
            {
                int at = v * width + Nodes[node][v];
                for (int earlier = 0; earlier < v; earlier++)
                {
                    partials[earlier] *= factors[at];
                }

                partials[v] = product * slopes[at];
                product *= factors[at];
            }

            values[node] = product;
            gradients[node] = new Point(
                partials[1] - partials[0],
                Dimension > 1 ? partials[2] - partials[0] : 0,
                Dimension > 2 ? partials[3] - partials[0] : 0
            );
        }
    }

    /// <summary>
    /// The values, then the derivatives along each reference axis: a row for each point, a column for each function.
    /// </summary>
    public Block[] Tabulate(IReadOnlyList<Point> points)
    {
        Block[] tables = [.. Enumerable.Range(0, Dimension + 1).Select(_ => new Block(points.Count, Size))];
        (var values, var gradients) = (new double[Size], new Point[Size]);
        for (int q = 0; q < points.Count; q++)
        {
            Evaluate(points[q], values, gradients);
            for (int node = 0; node < Size; node++)
            {
                for (int slot = 0; slot <= Dimension; slot++)
                {
                    tables[slot][q, node] = slot == 0 ? values[node] : gradients[node][slot - 1];
                }
            }
        }

        return tables;
    }

    /// <summary>The values times a weight: a column for each point. Those of weight zero are not evaluated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Block WeightedValues(Point[] points, double[] weights)
    {
        int width = Degree + 1;
        var table = new Block(Size, points.Length);
        Span<double> factors = stackalloc double[4 * width],
            slopes = stackalloc double[4 * width];
        for (int q = 0; q < points.Length; q++)
        {
            if (weights[q] != 0)
            {
                Factors(points[q], factors, slopes);
                for (int node = 0; node < Nodes.Length; node++)
                {
                    (int[] indices, double product) = (Nodes[node], weights[q]);
                    for (int v = 0; v < indices.Length; v++)
                    {
                        product *= factors[v * width + indices[v]];
                    }

                    table[node, q] = product;
                }
            }
        }

        return table;
    }

    /// <summary>s_0 … s_m of each barycentric coordinate in turn, and their derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Factors(Point reference, Span<double> factors, Span<double> slopes)
    {
        for (int v = 0; v <= Dimension; v++)
        {
            double lambda = v == 0 ? 1 - reference.X - reference.Y - reference.Z : reference[v - 1];
            factors[v * (Degree + 1)] = 1;
            for (int k = 0, at = v * (Degree + 1); k < Degree; k++, at++)
            {
                factors[at + 1] = factors[at] * (Degree * lambda - k) / (k + 1);
                slopes[at + 1] = (slopes[at] * (Degree * lambda - k) + Degree * factors[at]) / (k + 1);
            }
        }
    }
}
