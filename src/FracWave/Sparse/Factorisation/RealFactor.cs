using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>L D Lᵀ of a real symmetric matrix. Threads may solve at once, but not while it is being disposed.</summary>
internal sealed class RealFactor(FactorEntries factor) : IDisposable
{
    /// <summary>
    /// The least d_i / |a_ii|: near 0 for a singular matrix, negative for an indefinite one, +∞ if empty.
    /// </summary>
    public double SmallestPivotRatio => factor.SmallestPivotRatio;

    /// <summary>Replaces each column with the solution for it.</summary>
    public void Solve(Block rightSides) => Substitution<One>.Solve(factor, [rightSides]);

    /// <summary>Frees the storage for the next factor.</summary>
    public void Dispose() => factor.Dispose();
}
