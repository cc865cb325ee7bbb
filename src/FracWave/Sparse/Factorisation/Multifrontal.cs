using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>The memory that the multifrontal method needs.</summary>
internal static class Multifrontal
{
    /// <summary>A bound on the doubles in each plane that are in use at one time.</summary>
    public static double PeakLength(AssemblyTree tree)
    {
        double stored = 0,
            peak = 0,
            waiting = 0;
        foreach (int[] level in tree.Levels)
        {
            double scratch = 0,
                stacks = 0;
            foreach (int index in level)
            {
                Branch branch = tree.Branches[index];
                stored += branch.StoredLength;
                stacks += branch.StackLength;
                scratch = Math.Max(scratch, Front<One>.ScratchLength(branch.Height));
            }

            peak = Math.Max(peak, waiting + stacks + scratch * Math.Min(level.Length, Cores.Granted));
            waiting = stacks;
        }

        return stored + peak + tree.Size;
    }
}

/// <summary>
/// One numeric factorisation. Each supernode sums its columns of the matrix and the updates of its children in a dense
/// front, eliminates its own unknowns, and leaves the rest as an update for its parent.
/// </summary>
internal sealed unsafe class Multifrontal<TPlanes>(
    AssemblyTree tree,
    Combination matrix,
    CancellationToken cancellation
)
    where TPlanes : unmanaged
{
    private readonly UpdateStacks stacks = new(tree);

    /// <param name="bytes">The peak memory of one plane.</param>
    public FactorEntries Run(double bytes)
    {
        RequireMemory(bytes * sizeof(TPlanes));
        var factor = new FactorEntries(tree, sizeof(TPlanes));
        var ratios = new double[tree.Branches.Length];
        foreach (int[] level in tree.Levels)
        {
            // With fewer branches than cores, the cores share each front instead.
            int together = level.Length < Cores.Count ? 1 : level.Length;
            for (int first = 0; first < level.Length; first += together)
            {
                Cores.For(
                    together,
                    () => new FrontBuilder<TPlanes>(tree, matrix, stacks),
                    (i, builder) => ratios[level[first + i]] = FactorBranch(level[first + i], factor, builder)
                );
            }

            Array.ForEach(level, stacks.CloseBelow);
        }

        Array.ForEach(ratios, ratio => factor.SmallestPivotRatio = Math.Min(factor.SmallestPivotRatio, ratio));
        return factor;
    }

    private void RequireMemory(double bytes)
    {
        const string Remedy = "Use a coarser mesh or a lower degree.";
        foreach (Branch branch in tree.Branches)
        {
            long longest = Math.Max(
                Math.Max(branch.StoredLength, branch.StackLength),
                Front<One>.ScratchLength(branch.Height)
            );
            if (sizeof(TPlanes) * (longest + 16) > Array.MaxLength)
            {
                throw new InsufficientMemoryException(
                    Invariant($"The factor for {tree.Size} unknowns has a part too large for one array. {Remedy}")
                );
            }
        }

        if (bytes > 1e6)
        {
            MemoryBudget.Require(bytes, Invariant($"The factorisation for {tree.Size} unknowns"), Remedy);
        }
    }

    /// <summary>Returns the smallest pivot ratio of the branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FactorBranch(int index, FactorEntries factor, FrontBuilder<TPlanes> builder)
    {
        Branch branch = tree.Branches[index];
        nint scratchLength = (nint)(Front<TPlanes>.ScratchLength(branch.Height) + 7) & -8;
        double[] scratch = Recycler.Rent(sizeof(TPlanes) * scratchLength + 8);
        double ratio = double.PositiveInfinity;
        fixed (
            double* work = scratch,
                stack = stacks.Open(index, sizeof(TPlanes))
        )
        fixed (
            double* stored = factor.Of(index),
                pivots = factor.InversePivots
        )
        {
            Planar<TPlanes> blockColumn = new(stored, (nint)branch.StoredLength);
            for (int s = branch.FirstNode; s < branch.EndNode; s++)
            {
                ref readonly Supernode node = ref tree.Nodes[s];
                var front = new Front<TPlanes>(new(Simd.Align(work), scratchLength), node.Height);
                builder.Build(s, front);
                for (int first = 0; first < node.Width; first += Supernode.BlockColumnWidth)
                {
                    cancellation.ThrowIfCancellationRequested();
                    (int width, int rows) = node.BlockColumn(first);
                    front.Eliminate(first, width, new(pivots + node.First + first, tree.Size), blockColumn);
                    blockColumn += width * rows;
                }

                for (int j = 0; j < node.Width; j++)
                {
                    ratio = double.MinNative(ratio, 1 / (pivots[node.First + j] * Math.Abs(builder.Diagonal[j])));
                }

                front.StoreUpdate(node.Width, stacks.Update<TPlanes>(s, stack));
            }
        }

        Recycler.Return(scratch);
        return ratio;
    }
}
