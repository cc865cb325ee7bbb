using FracWave.Kernels;

namespace FracWave.Solving.SlabSolvers;

/// <summary>Takes a residual to about the change of X that removes it.</summary>
internal delegate Block Preconditioner(Block residual);

/// <summary>The coefficients of a slab, and what the solve that found them left behind.</summary>
/// <param name="X">The unknown rows.</param>
/// <param name="Preconditioner">The last one used.</param>
internal sealed record SlabSolution(Block X, Preconditioner Preconditioner)
{
    /// <summary>After a direct solve, its residual relative to the terms of the equation.</summary>
    public double BackwardError { get; init; }

    /// <summary>After an iteration, the last coefficients that the equation was evaluated at.</summary>
    public Iterate? Last { get; init; }

    /// <summary>About the change of X that further steps would have made.</summary>
    public Block? Remainder { get; init; }

    /// <summary>The norm of that change.</summary>
    public double RemainderSize { get; init; }

    /// <summary>The worst factor by which a step reduced the error, if that was seen.</summary>
    public double? Contraction { get; init; }
}
