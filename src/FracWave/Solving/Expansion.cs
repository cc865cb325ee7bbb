using FracWave.Kernels;
using FracWave.Temporal;

namespace FracWave.Solving;

/// <summary>
/// The coefficients of a solution in the space: Initial + Shapes·Mixing·p(t), where p holds the trial functions.
/// A null mixing is the identity.
/// </summary>
internal sealed record Expansion(Block Initial, Block Shapes, Block? Mixing)
{
    /// <summary>
    /// The factor of each shape, from a column of trial functions or their derivatives for each time.
    /// </summary>
    public Block Amplitudes(Block trials) => Mixing is Block mixing ? mixing * trials : trials;

    /// <summary>The coefficients at the time of each column of trial functions.</summary>
    public Block Field(Block trials) => (Shapes * Amplitudes(trials)).AddToColumns(1, Initial);

    /// <summary>The coefficients in a column for each time.</summary>
    public Block Fields(ITemporalBasis basis, double[] times) => Field(basis.TrialAt(times));
}
