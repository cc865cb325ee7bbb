using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Quadrature;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Slabs;

/// <summary>A rule on one slab of a basis that integrates products of up to four of its functions.</summary>
internal sealed class SlabRule
{
    private readonly ITemporalBasis basis;
    private readonly int index;

    /// <summary>
    /// What an error at each time counts for: its weight, and more where the test functions are large.
    /// </summary>
    private readonly double[] importance;

    /// <summary>The entries weight_k·q_j(time_k), in row k and column j.</summary>
    private readonly Block tested;

    public SlabRule(ITemporalBasis basis, int index)
    {
        (this.basis, this.index) = (basis, index);
        int count = Slab.IsPolynomial ? 2 * Slab.Size + 2 : CurveFit.Terms;
        SampledBasis sampled = SampledBasis.Of(basis);
        var parts = Curve.Overlaps(sampled.Tests(index), sampled.TrialPanels(index)).ToList();
        Times = [.. parts.SelectMany(part => Panel.Nodes(part.Start, part.End, count))];
        IReadOnlyList<double> unit = Gauss.Legendre(count).Weights;
        double[] weights = [.. parts.SelectMany(part => unit.Select(weight => weight * (part.End - part.Start)))];
        tested = Block
            .Stack(Slab.Size, [.. parts.Select(part => part.First.ValuesOn(part.Start, part.End, count))])
            .ScaleRows(weights);
        double[] sizes = tested.Transpose().ColumnNorms();
        double scale = Slab.Length / sizes.Sum();
        importance = [.. weights.Zip(sizes, (weight, size) => Math.Max(weight, scale * size))];
    }

    public double[] Times { get; }

    private TimeSlab Slab => basis.Slabs[index];

    /// <summary>
    /// The matrix that takes values at the times to the coefficients of the nearest trial function.
    /// </summary>
    public Block Fit() => Skeleton.LeastSquares(basis.TrialOnSlab(index, Times), importance);

    /// <summary>
    /// Few times, and weights with (g, q_j) ≈ Σ_k g(time_k)·Weights[k, j] for any g that is a smooth function of t and
    /// of a trial function, and perhaps of its derivative. A graded rule has thousands of nodes; of those, keep enough
    /// to interpolate typical such g.
    /// </summary>
    public (double[] Times, Block Weights) ForNonlinearTerms(bool readsVelocity)
    {
        if (basis.LoadRule is not null)
        {
            return SampledBasis.Of(basis).GivenRule(basis.LoadRule, index);
        }

        if (Slab.IsPolynomial)
        {
            return (Times, tested);
        }

        Block trials = basis.TrialOnSlab(index, Times);
        trials = trials.ScaleRows([
            .. Enumerable.Range(0, Slab.Size).Select(i => 1 / Scaling.Largest(trials.RowRange(i, 1))),
        ]);
        if (readsVelocity)
        {
            // A derivative may be unbounded, so its size is its mean square.
            Block slopes = Panel.Sample(SampledBasis.Of(basis).OnSlab(basis.Derivative, index), Slab.Size, Times);
            double[] sizes = slopes
                .Transpose()
                .ScaleRows(Array.ConvertAll(importance, weight => Math.Sqrt(weight / Slab.Length)))
                .ColumnNorms();
            trials = Block.Stack(Times.Length, [trials, slopes.ScaleRows(Array.ConvertAll(sizes, size => 1 / size))]);
        }

        var random = new Random(1);
        int count = 2 * trials.Rows + 16;
        Block RandomTrials() =>
            Block.Create(count, trials.Rows, (_, _) => (2 * random.NextDouble() - 1) / Math.Sqrt(trials.Rows)) * trials;
        Block first = RandomTrials(),
            second = RandomTrials();
        Block typical = Block.Stack(
            Times.Length,
            [
                trials,
                Block.Create(count, Times.Length, (i, k) => first[i, k] * second[i, k]),
                Legendre.Table(count, Times, -Slab.Start / Slab.Length, 1 / Slab.Length),
            ]
        );
        (int[] kept, Block combinations) = Skeleton.Of(typical, Array.ConvertAll(importance, Math.Sqrt), 1e-13);
        return (Array.ConvertAll(kept, k => Times[k]), combinations * tested);
    }
}
