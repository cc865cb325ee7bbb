using FracWave.Kernels;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Memory;

/// <summary>
/// What the slabs so far add, through one kernel, to the next slab: H_j = (k ∗ U′, q_j) over their part of U.
/// </summary>
internal abstract class KernelMemory
{
    /// <summary>The first of the coefficients that it still reads.</summary>
    public virtual int FirstRead => 0;

    /// <summary>The memory that suits a march of slabs like the given one.</summary>
    public static KernelMemory For(Slab slab, Kernel kernel, Columns coefficients, int rows) =>
        slab is LegendreSlab first
            ? new FadingMemory(kernel, first.Past(kernel), coefficients, rows)
            : new DenseMemory(kernel, coefficients);

    /// <summary>Adds factor·H for the next slab to the target.</summary>
    public abstract void AddTo(Block target, double factor, Slab next);

    /// <summary>Takes in a slab, whose coefficients have just been stored.</summary>
    public virtual void Advance(Slab slab) { }

    /// <summary>For any basis: its rows against every earlier coefficient.</summary>
    private sealed class DenseMemory(Kernel kernel, Columns coefficients) : KernelMemory
    {
        public override void AddTo(Block target, double factor, Slab next) =>
            coefficients.AddProduct(factor, 0, ((BasisSlab)next).Earlier(kernel).Transpose(), target);
    }
}
