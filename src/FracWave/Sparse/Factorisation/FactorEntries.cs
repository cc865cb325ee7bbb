using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// The numbers of a factor. A block column with diagonal block L₁ and rest L₂ is kept as [L₁⁻¹; −L₂L₁⁻¹], so that each
/// step of a solve is one product. Complex numbers lie in two planes, all real parts before all imaginary parts.
/// </summary>
internal sealed class FactorEntries : IDisposable
{
    private double[][]? storage;

    public FactorEntries(AssemblyTree tree, int planes)
    {
        (Tree, Planes) = (tree, planes);
        InversePivots = new double[planes * tree.Size];
        storage = Array.ConvertAll(tree.Branches, branch => Recycler.Rent(planes * branch.StoredLength));
    }

    public AssemblyTree Tree { get; }

    public int Planes { get; }

    public double[] InversePivots { get; }

    /// <summary>
    /// The least ratio of a pivot to the size of the diagonal entry that it came from, if they are real.
    /// </summary>
    public double SmallestPivotRatio { get; set; } = double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double[] Of(int branch) => (storage ?? throw new ObjectDisposedException("factor"))[branch];

    public void Dispose() => Array.ForEach(Interlocked.Exchange(ref storage, null) ?? [], Recycler.Return);
}
