using System.Collections.Concurrent;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Quadrature;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Slabs;

/// <summary>
/// A slab whose test functions are its Legendre polynomials ℓ_n, and whose trial functions are their primitives. It
/// needs no basis around it: its past is a sum of exponentials.
/// </summary>
/// <param name="bounds">Where it lies.</param>
/// <param name="family">The slabs that it is marched with.</param>
/// <param name="matrices">Its matrices.</param>
/// <param name="nodes">The nodes of its rule if it is chosen to meet a tolerance; otherwise null.</param>
internal sealed class LegendreSlab(TimeSlab bounds, LegendreFamily family, LegendreMatrices matrices, int? nodes)
    : Slab(bounds)
{
    /// <summary>
    /// A kink between an end and the first Gauss point would pass unseen, so a rule that judges itself is Lobatto's.
    /// Its outer nodes stand this share inside, since data may jump at a knot or be singular there.
    /// </summary>
    private const double Inset = 1e-7;

    private static readonly ConcurrentDictionary<(int, int?), TimeRule> UnitRules = new();
    private static readonly ConcurrentDictionary<(int, bool), (double[], Block)> UnitFits = new();

    public override double Length => matrices.Length;

    public override Block Products => matrices.Products;

    public override Block Integrals => Block.Create(Size, 1, (j, _) => j == 0 ? Length : 0);

    public override Curve Tests => new([new Panel(Start, End, Block.Identity(Size))]);

    public override Block Samples => matrices.Samples;

    public override TimeRule Rule
    {
        get
        {
            TimeRule unit = UnitRules.GetOrAdd((Size, nodes), static key => UnitRule(key.Item1, key.Item2));
            return unit with { Times = At(unit.Times), Weights = Length * unit.Weights, Trials = Length * unit.Trials };
        }
    }

    public override Block Own(Kernel kernel) => matrices.Own(kernel);

    public MemoryKernel Past(Kernel kernel) => family.Past(kernel);

    public (Block Ahead, Block Behind) Moments(Kernel kernel) => family.Moments(kernel, matrices);

    public override Block Ramp(double order) => Legendre.RampMoments(order, Start, Length, Size).Transpose();

    public override Block Loads(Curve profiles) => Length / Bounds.Length * base.Loads(profiles);

    public override Block Trials(double[] times) =>
        Length * LegendreMatrices.Primitives(Size, Array.ConvertAll(times, time => (time - Start) / Bounds.Length));

    public override (double[] Times, Block Matrix) Fit()
    {
        (double[] shares, Block matrix) = UnitFits.GetOrAdd((Size, nodes is not null), static key =>
            UnitFit(key.Item1, key.Item2)
        );
        return (At(shares), 1 / Length * matrix);
    }

    /// <summary>The Gauss rule that integrates products of four functions of a slab.</summary>
    private static LineRule Plain(int size) => Gauss.Legendre(2 * size + 2);

    private static TimeRule UnitRule(int size, int? nodes)
    {
        double[] shares = nodes is int count
            ? [Inset, .. Gauss.Jacobi(count - 2, 1, 1).Points, 1 - Inset]
            : Plain(size).Points;
        Block analysis = nodes is null
            ? Legendre.Analysis(shares.Length).Transpose()
            : new DenseLu(Legendre.Table(shares.Length, shares)).Inverse();
        return new(
            shares,
            analysis.ColumnRange(0, size),
            LegendreMatrices.Primitives(size, shares),
            Legendre.Table(size, shares)
        )
        {
            Analysis = nodes is null ? null : analysis,
        };
    }

    /// <summary>Least squares. To meet a tolerance the end value is exact too, so that no miss is handed on.</summary>
    private static (double[] Shares, Block Matrix) UnitFit(int size, bool pinsEnd)
    {
        LineRule rule = Plain(size);
        Block trials = LegendreMatrices.Primitives(size, rule.Points);
        if (!pinsEnd)
        {
            return (rule.Points, Skeleton.LeastSquares(trials, rule.Weights));
        }

        // Only p_0 = x is nonzero at the end, so the others fit what it leaves.
        Block others = Skeleton.LeastSquares(trials.RowRange(1, size - 1), rule.Weights);
        Block end = Block.Join(1, [Block.Identity(1), -1 * (trials.RowRange(0, 1) * others)]);
        return (
            [.. rule.Points, 1],
            Block.Stack(size, [Block.Join(others.Rows, [new Block(others.Rows, 1), others]), end])
        );
    }

    /// <summary>Times strictly inside the slab, since a knot itself may belong to a neighbour's data.</summary>
    private double[] At(double[] shares) =>
        Array.ConvertAll(shares, share =>
            Math.Clamp(Start + share * Bounds.Length, Math.BitIncrement(Start), Math.BitDecrement(End))
        );
}
