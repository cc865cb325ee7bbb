using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// L D Lᵀ of a complex symmetric matrix. Threads may solve at once, but not while it is being disposed.
/// </summary>
internal sealed class ComplexFactor(FactorEntries factor) : IDisposable
{
    /// <summary>Replaces each column, given as its two parts, with the solution for it.</summary>
    public void Solve(Block real, Block imaginary) => Substitution<Two>.Solve(factor, [real, imaginary]);

    /// <summary>Frees the storage for the next factor.</summary>
    public void Dispose() => factor.Dispose();
}
