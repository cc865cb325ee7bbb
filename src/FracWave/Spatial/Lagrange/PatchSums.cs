using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Spatial.Lagrange;

/// <summary>The same patch of some cells of one group. With the sign −1, it takes back what they have added.</summary>
internal sealed class PatchBatch(Patch patch, ArraySegment<int> cells, int sign = 1)
{
    public Patch Patch => patch;

    public ArraySegment<int> Cells => cells;

    public int Sign => sign;

    /// <summary>The rule on the patch, if several batches share it.</summary>
    public CellRule? Rule { get; set; }

    /// <summary>Once it has been added, what the two rules made of each result in each cell.</summary>
    public RuleCheck[] Checks { get; set; } = [];
}

/// <summary>Loads or integrals, summed over patches in their order whatever the threads do.</summary>
internal sealed class PatchSums(LagrangeSpace space, FieldIntegrand integrand, bool asLoads, bool isFirstLook)
{
    private const int BatchesPerWave = 256;

    public Block Values { get; } = new(asLoads ? space.Size : 1, integrand.Count);

    /// <summary>∫ |f_k|.</summary>
    public double[] Sizes { get; } = new double[integrand.Count];

    /// <summary>
    /// ∫ f_k by the rule less that by the lower one, which shows errors that add up from patch to patch.
    /// </summary>
    public double[] Drifts { get; } = new double[integrand.Count];

    public CheckedRule RuleOf(CellGroup group) =>
        isFirstLook ? group.SelfCheckedRule
        : asLoads ? group.CheckedRule
        : group.CheckedErrorRule;

    public void Add(IEnumerable<PatchBatch> batches)
    {
        foreach (PatchBatch[] wave in batches.Chunk(BatchesPerWave))
        {
            var locals = new Block[wave.Length];
            Cores.For(
                wave.Length,
                () => new CellSweep?[space.Groups.Length],
                (index, sweeps) => locals[index] = Local(wave[index], sweeps)
            );
            for (int index = 0; index < wave.Length; index++)
            {
                Add(wave[index], locals[index]);
            }
        }
    }

    private Block Local(PatchBatch batch, CellSweep?[] sweeps)
    {
        CellGroup group = space.GroupOf(batch.Cells[0]);
        CheckedRule check = RuleOf(group);
        CellRule rule = batch.Rule ?? check.Rule.On(batch.Patch);
        CellSweep sweep = sweeps[Array.IndexOf(space.Groups, group)] ??= new(space, integrand, rule.Nodes.Length);
        Block values = sweep.Evaluate(rule, batch.Cells),
            weights = asLoads ? rule.WeightedValues : new Block(rule.Weights, 0, 1, rule.Weights.Length, 1);
        (batch.Rule, batch.Checks) = (
            null,
            check.Judge(values, sweep.Measures, integrand.Count, batch.Patch.Shrink(1))
        );
        Block local = sweep.Moments(values, weights, Block.Uninitialised(weights.Rows, values.Rows));
        return batch.Sign == 1 ? local : batch.Sign * local;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(PatchBatch batch, Block local)
    {
        for (int k = 0; k < integrand.Count; k++)
        {
            for (int at = k; at < local.Columns; at += integrand.Count)
            {
                Sizes[k] += batch.Sign * batch.Checks[at].Size;
                Drifts[k] += batch.Sign * batch.Checks[at].Drift;
                Values[0, k] += asLoads ? 0 : local[0, at];
            }

            if (asLoads)
            {
                CellSums.Scatter(space, batch.Cells, local, k, Values);
            }
        }
    }
}
