using FracWave.Kernels;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Slabs;

/// <summary>A slab of any basis, read through <see cref="ITemporalBasis"/>.</summary>
internal sealed class BasisSlab(ITemporalBasis basis, int index, bool readsVelocity) : Slab(basis.Slabs[index])
{
    private readonly Dictionary<Kernel, Block> rows = [];
    private Block? products;
    private Block? integrals;
    private Block? samples;

    public override Block Products =>
        products ??= Shaped(Block.Of(basis.MassBlock(index)), Size, nameof(basis.MassBlock));

    public override Block Integrals =>
        integrals ??= Shaped(Block.Of(basis.PowerMoments(0, index)), 1, nameof(basis.PowerMoments));

    public override Curve Tests => SampledBasis.Of(basis).Tests(index);

    public override Block Samples => samples ??= Trials(SampleTimes);

    public override TimeRule Rule => field ??= MakeRule();

    private SlabRule Nodes => field ??= new SlabRule(basis, index);

    public override Block Own(Kernel kernel) => Rows(kernel).ColumnRange(Bounds.First, Size);

    /// <summary>The entries (k ∗ p_i′, q_j) for the trial functions of all earlier slabs.</summary>
    public Block Earlier(Kernel kernel) => Rows(kernel).ColumnRange(0, Bounds.First);

    public override Block Ramp(double order) => basis.RampMoments(order, index).Transpose();

    public override Block Loads(Curve profiles) => SampledBasis.Of(basis).Loads(profiles, index);

    public override Block Trials(double[] times) => basis.TrialOnSlab(index, times);

    public override (double[] Times, Block Matrix) Fit() => (Nodes.Times, Nodes.Fit());

    private TimeRule MakeRule()
    {
        (double[] times, Block weights) = Nodes.ForNonlinearTerms(readsVelocity);
        Block derivatives = Panel.Sample(SampledBasis.Of(basis).OnSlab(basis.Derivative, index), Size, times);
        return new(times, weights, Trials(times), derivatives);
    }

    private Block Rows(Kernel kernel)
    {
        const int LargestUnchecked = 1000;
        if (index == 0 && basis.Size > LargestUnchecked)
        {
            MemoryBudget.Require(
                4.0 * basis.Size * basis.Size,
                $"The temporal matrix of {basis}",
                "Use fewer intervals."
            );
        }

        return rows.TryGetValue(kernel, out Block known)
            ? known
            : rows[kernel] = Shaped(basis.Rows(kernel, index), Bounds.First + Size, nameof(basis.FractionalRows));
    }

    private Block Shaped(Block block, int columns, string member)
    {
        Require.That(
            block.Rows == Size && block.Columns == columns,
            "recipe",
            $"The basis's {member} is {block.Rows} × {block.Columns}, but must be {Size} × {columns}."
        );
        return block;
    }
}
