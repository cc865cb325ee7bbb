using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>The memory that the multifrontal method needs.</summary>
internal static class Multifrontal
{
    /// <summary>A bound on the doubles in each plane that are in use at one time.</summary>
    public static double PeakLength(AssemblyTree tree)
    {
        double stored = 0, peak = 0, waiting = 0;
        foreach (int[] level in tree.Levels)
        {
            double scratch = 0, stacks = 0;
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
internal sealed unsafe class Multifrontal<TPlanes>(AssemblyTree tree, Combination matrix, CancellationToken cancellation)
    where TPlanes : unmanaged
{
    /// <summary>For each branch, the updates that wait for a parent, as packed lower triangles.</summary>
    private readonly double[][] stacks = new double[tree.Branches.Length][];
    private readonly long[] updateOffsets = new long[tree.Nodes.Length];

    /// <param name="bytes">The peak memory of one plane.</param>
    public Panels Run(double bytes)
    {
        RequireMemory(bytes * sizeof(TPlanes));
        var panels = new Panels(tree, sizeof(TPlanes));
        var ratios = new double[tree.Branches.Length];
        foreach (int[] level in tree.Levels)
        {
            // With fewer branches than cores, the cores share each front instead.
            int together = level.Length < Cores.Count ? 1 : level.Length;
            for (int first = 0; first < level.Length; first += together)
            {
                Cores.For(
                    together,
                    () => GC.AllocateUninitializedArray<int>(tree.Size),
                    (i, places) => ratios[level[first + i]] = FactorBranch(level[first + i], panels, places));
            }

            ReleaseStacks(level);
        }

        Array.ForEach(ratios, ratio => panels.SmallestPivotRatio = Math.Min(panels.SmallestPivotRatio, ratio));
        return panels;
    }

    private void RequireMemory(double bytes)
    {
        const string Remedy = "Use a coarser mesh or a lower degree.";
        foreach (Branch branch in tree.Branches)
        {
            long longest = Math.Max(Math.Max(branch.StoredLength, branch.StackLength), Front<One>.ScratchLength(branch.Height));
            if (sizeof(TPlanes) * (longest + 16) > Array.MaxLength)
            {
                throw new InsufficientMemoryException(
                    Invariant($"The factor for {tree.Size} unknowns has a part too large for one array. {Remedy}"));
            }
        }

        if (bytes > 1e6)
        {
            MemoryBudget.Require(bytes, Invariant($"The factorisation for {tree.Size} unknowns"), Remedy);
        }
    }

    /// <summary>Frees the stacks that the branches of a level were the last to read.</summary>
    private void ReleaseStacks(int[] level)
    {
        foreach (int index in level)
        {
            int first = tree.Nodes[tree.Branches[index].FirstNode].FirstDescendant;
            for (int below = index - 1; below >= 0 && tree.Branches[below].FirstNode >= first; below--)
            {
                Recycler.Return(stacks[below]);
                stacks[below] = [];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FactorBranch(int index, Panels panels, int[] places)
    {
        Branch branch = tree.Branches[index];
        nint scratchLength = (nint)(Front<TPlanes>.ScratchLength(branch.Height) + 7) & -8;
        double[] scratch = Recycler.Rent(sizeof(TPlanes) * scratchLength + 8);
        stacks[index] = Recycler.Rent(sizeof(TPlanes) * (branch.StackLength + Simd.Width));
        var rows = new int[branch.Height];
        var diagonal = new double[branch.Height];
        double ratio = double.PositiveInfinity;
        fixed (double* work = scratch, stored = panels.Of(index), stack = stacks[index], pivots = panels.InversePivots)
        {
            long top = 0;
            for (int s = branch.FirstNode; s < branch.EndNode; s++)
            {
                Supernode node = tree.Nodes[s];
                var front = new Front<TPlanes>(new(Simd.Align(work), scratchLength), node.Height);
                Start(s, front, places, diagonal);
                for (int child = s - 1; child >= node.FirstDescendant; child = tree.Nodes[child].FirstDescendant - 1)
                {
                    AddUpdate(child, front, places, rows);
                    top = child >= branch.FirstNode ? updateOffsets[child] : top;
                }

                Planar<TPlanes> panel = new(stored + node.Offset, (nint)branch.StoredLength);
                for (int first = 0; first < node.Width; first += Supernode.PanelWidth)
                {
                    cancellation.ThrowIfCancellationRequested();
                    int width = Math.Min(Supernode.PanelWidth, node.Width - first);
                    front.Eliminate(first, width, new(pivots + node.First + first, tree.Size), panel);
                    panel += (nint)width * Simd.Pad(node.Height - first);
                }

                for (int j = 0; j < node.Width; j++)
                {
                    ratio = double.MinNative(ratio, 1 / (pivots[node.First + j] * Math.Abs(diagonal[j])));
                }

                updateOffsets[s] = top;
                Planar<TPlanes> update = new(stack + top, (nint)branch.StackLength + Simd.Width);
                for (int j = node.Width; j < node.Height; update += node.Height - j, j++)
                {
                    update.Set(front.Column(j) + j, node.Height - j);
                }

                top += node.UpdateLength;
            }
        }

        Recycler.Return(scratch);
        return ratio;
    }

    /// <summary>Numbers the rows of a front, and fills it with the supernode's columns of the matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(int s, in Front<TPlanes> front, int[] places, double[] diagonal)
    {
        Supernode node = tree.Nodes[s];
        ReadOnlySpan<int> border = tree.Border(s);
        for (int j = 0; j < node.Height; j++)
        {
            places[j < node.Width ? node.First + j : border[j - node.Width]] = j;
            int top = Math.Max(0, j - OuterTiles.Registers * Simd.Width);
            (front.Column(j) + top).Clear(node.Height - top);
        }

        int[] starts = matrix.First.Pattern.RowStarts, columns = matrix.First.Pattern.Columns;
        (double[] first, double[] second) = (matrix.First.Values, matrix.Second.Values);
        (Complex a, Complex b) = (matrix.A, matrix.B);
        for (int j = 0; j < node.Width; j++)
        {
            Planar<TPlanes> column = front.Column(j);
            for (int entry = starts[node.First + j + 1] - 1, place = -1; place != j; entry--)
            {
                place = places[columns[entry]];
                column[place] = new Complex(
                    a.Real * first[entry] + b.Real * second[entry],
                    sizeof(TPlanes) == 2 ? a.Imaginary * first[entry] + b.Imaginary * second[entry] : 0);
            }

            diagonal[j] = column.Real[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUpdate(int child, in Front<TPlanes> front, int[] places, int[] childRows)
    {
        ReadOnlySpan<int> border = tree.Border(child);
        int branch = tree.BranchOf(child);
        fixed (int* rows = childRows)
        fixed (double* stack = stacks[branch])
        {
            for (int i = 0; i < border.Length; i++)
            {
                rows[i] = places[border[i]];
            }

            Planar<TPlanes> update = new(stack + updateOffsets[child], (nint)tree.Branches[branch].StackLength + Simd.Width);
            for (int j = 0; j < border.Length; update += border.Length - j, j++)
            {
                front.Column(rows[j]).Scatter(rows + j, update, border.Length - j);
            }
        }
    }
}
