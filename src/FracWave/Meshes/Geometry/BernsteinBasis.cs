using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Meshes;

/// <summary>
/// The polynomials B_α = p!/α!·λ^α of order p on a simplex, one for each lattice node α. A sum Σ c_α·B_α lies in the
/// convex hull of its controls c_α, and on a face depends on that face's controls alone.
/// </summary>
/// <remarks>Farin, Triangular Bernstein–Bézier patches, Comput. Aided Geom. Design 3 (1986).</remarks>
internal sealed class BernsteinBasis
{
    /// <summary>The set of all faces, with a bit for each mask of corners.</summary>
    public const int AllFaces = 0xFFFF;

    private static readonly ConcurrentDictionary<(int, int), BernsteinBasis> Known = new();

    private readonly ConcurrentDictionary<int, double[,]> fits = new();
    private readonly int[][] exponents;

    /// <summary>The exponents β of order p − 1, their factors (p − 1)!/β!, and the index of each β + e_k.</summary>
    private readonly (int[] Exponents, double Factor, int[] Raised)[] lowered;

    private BernsteinBasis(int dimension, int order)
    {
        (Dimension, Order) = (dimension, order);
        exponents = Lattice.Compositions(dimension + 1, order);
        Nodes = Lattice.NodesOf(dimension, order);
        lowered = Array.ConvertAll(Lattice.Compositions(dimension + 1, order - 1), lower =>
            (
                lower,
                SpecialFunctions.Multinomial(order - 1, lower),
                Enumerable.Range(0, dimension + 1).Select(corner => IndexOfRaised(lower, corner)).ToArray()
            )
        );
    }

    public int Dimension { get; }

    public int Order { get; }

    /// <summary>The points α/p.</summary>
    public Barycentric[] Nodes { get; }

    public static BernsteinBasis Of(int dimension, int order) =>
        Known.GetOrAdd((dimension, order), _ => new BernsteinBasis(dimension, order));

    /// <summary>
    /// The controls of the polynomial with given values at the nodes inside some faces. Into the other faces it is
    /// continued without raising the degree of any term, which a curved cell needs to keep the full order of
    /// convergence (Lenoir, SIAM J. Numer. Anal. 23, 1986).
    /// </summary>
    /// <param name="values">One for each node; those inside other faces are not used.</param>
    /// <param name="faces">A bit for the mask of each face that has values, as all its own faces must.</param>
    public Point[] Controls(ReadOnlySpan<Point> values, int faces)
    {
        double[,] fit = fits.GetOrAdd(faces, Fit);
        var controls = new Point[values.Length];
        for (int node = 0; node < values.Length; node++)
        {
            for (int control = 0; values[node] != default && control < controls.Length; control++)
            {
                controls[control] += fit[node, control] * values[node];
            }
        }

        return controls;
    }

    /// <summary>
    /// The points q_k = Σ_β c_{β + e_k}·B_β(λ), one for each corner. The polynomial is Σ λ_k·q_k there, and its
    /// derivative along reference axis k is p·(q_k − q_0).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(Point[] controls, in Barycentric at, Span<Point> reduced)
    {
        Span<double> powers = stackalloc double[(Dimension + 1) * Order];
        for (int corner = 0; corner <= Dimension; corner++)
        {
            reduced[corner] = default;
            powers[corner * Order] = 1;
            for (int k = corner * Order + 1; k < (corner + 1) * Order; k++)
            {
                powers[k] = powers[k - 1] * at[corner];
            }
        }

        foreach ((int[] lower, double factor, int[] raised) in lowered)
        {
            double weight = factor;
            for (int corner = 0; corner < lower.Length; corner++)
            {
                weight *= powers[corner * Order + lower[corner]];
            }

            for (int corner = 0; corner < raised.Length; corner++)
            {
                reduced[corner] += weight * controls[raised[corner]];
            }
        }
    }

    /// <summary>The controls of the derivative along a reference axis, counted from 1.</summary>
    public IEnumerable<Point> Derivative(Point[] controls, int axis) =>
        lowered.Select(term => Order * (controls[term.Raised[axis]] - controls[term.Raised[0]]));

    private int IndexOfRaised(int[] lower, int corner)
    {
        int[] raised = [.. lower];
        raised[corner]++;
        return Array.FindIndex(exponents, other => other.AsSpan().SequenceEqual(raised));
    }

    /// <summary>The share of each node's value in each control.</summary>
    private double[,] Fit(int faces)
    {
        int size = Nodes.Length;
        int[] given = [.. Enumerable.Range(0, size).Where(node => (faces >> Nodes[node].Support & 1) == 1)];
        Matrix<double> Table(int[] nodes, int[] functions, Func<int[], Barycentric, double> function) =>
            CreateMatrix.Dense(nodes.Length, functions.Length, (i, j) =>
                function(exponents[functions[j]], Nodes[nodes[i]])
            );

        int[] all = [.. Enumerable.Range(0, size)];
        Matrix<double> shares = Table(all, all, Bernstein).Inverse();
        if (given.Length < size)
        {
            shares *= Table(all, given, Hierarchical) * Table(given, given, Hierarchical).Inverse();
        }

        // A control depends on its own face alone. Exact zeros keep a flat side flat.
        var fit = new double[size, size];
        foreach ((int column, int node) in given.Index())
        {
            for (int control = 0; control < size; control++)
            {
                fit[node, control] = (Nodes[node].Support & ~Nodes[control].Support) == 0 ? shares[control, column] : 0;
            }
        }

        return fit;
    }

    private double Bernstein(int[] alpha, Barycentric at) =>
        alpha
            .Index()
            .Aggregate(SpecialFunctions.Multinomial(Order, alpha), (product, power) =>
                product * Math.Pow(at[power.Index], power.Item)
            );

    /// <summary>Π λ_k·(λ_k − λ_a)^(α_k − 1) over the corners k of the face of α, times λ_a for its first.</summary>
    private static double Hierarchical(int[] alpha, Barycentric at)
    {
        int first = Array.FindIndex(alpha, power => power > 0);
        double product = at[first];
        for (int k = first + 1; k < alpha.Length; k++)
        {
            product *= alpha[k] == 0 ? 1 : at[k] * Math.Pow(at[k] - at[first], alpha[k] - 1);
        }

        return product;
    }
}
