using FracWave.Kernels;

namespace FracWave.Solving.Slabs;

/// <summary>(g, q_j) ≈ Σ_k g(Times[k])·Weights[k, j], with the trial functions at those times.</summary>
/// <param name="Times">The nodes.</param>
/// <param name="Weights">A row for each node, a column for each test function.</param>
/// <param name="Trials">A column of p_i for each node.</param>
/// <param name="Derivatives">A column of p_i′ for each node.</param>
internal sealed record TimeRule(double[] Times, Block Weights, Block Trials, Block Derivatives)
{
    /// <summary>
    /// For a rule that can judge itself: takes the values at the nodes, as columns, to the coefficients of their
    /// interpolant in the slab's orthonormal Legendre polynomials.
    /// </summary>
    public Block? Analysis { get; init; }

    /// <summary>The indices of so many nodes, spread evenly among them all.</summary>
    public int[] Spread(int count) =>
        [.. Enumerable.Range(0, count).Select(k => (2 * k + 1) * Times.Length / (2 * count))];

    /// <summary>
    /// A rougher rule on some of the nodes, which stands a polynomial through them for the integrand.
    /// </summary>
    public TimeRule Through(int[] nodes)
    {
        double[] times = Array.ConvertAll(nodes, k => Times[k]);
        Block lagrange = Block.Create(nodes.Length, Times.Length, (i, k) =>
            times
                .Where((_, other) => other != i)
                .Aggregate(1.0, (product, time) => product * (Times[k] - time) / (times[i] - time))
        );
        return new(times, lagrange * Weights, Trials.PickColumns(nodes), Derivatives.PickColumns(nodes));
    }
}
