using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>The updates that wait for a parent, as packed lower triangles on one stack for each branch.</summary>
internal sealed unsafe class UpdateStacks(AssemblyTree tree)
{
    private readonly double[][] stacks = new double[tree.Branches.Length][];

    /// <summary>Where a column starts in a packed lower triangle of the given size.</summary>
    public static nint ColumnStart(nint size, nint column) => column * (2 * size - column + 1) / 2;

    public double[] Open(int branch, int planes) => stacks[branch] = Recycler.Rent(planes * PlaneLength(branch));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double[] Holding(int node) => stacks[tree.BranchOf(node)];

    /// <summary>The update of a supernode, given the pinned array that is <see cref="Holding"/> it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Planar<TPlanes> Update<TPlanes>(int node, double* stack)
        where TPlanes : unmanaged => new(stack + tree.Nodes[node].UpdateOffset, (nint)PlaneLength(tree.BranchOf(node)));

    /// <summary>Frees the stacks below a branch that is done.</summary>
    public void CloseBelow(int branch)
    {
        int first = tree.Nodes[tree.Branches[branch].FirstNode].FirstDescendant;
        for (int below = branch - 1; below >= 0 && tree.Branches[below].FirstNode >= first; below--)
        {
            Recycler.Return(stacks[below]);
            stacks[below] = [];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long PlaneLength(int branch) => tree.Branches[branch].StackLength + Simd.Width;
}
