using FracWave.Kernels;

namespace FracWave.Solving.Equations;

/// <summary>The modes of a projection, as the product Subspace·Combinations, which is never formed.</summary>
/// <param name="Subspace">Columns of free unknowns.</param>
/// <param name="Mass">Their L² products with each other.</param>
/// <param name="Combinations">A column for each mode.</param>
internal sealed record ProjectedModes(Block Subspace, Block Mass, Block Combinations)
{
    /// <summary>From columns of amplitudes of the modes to columns of free unknowns.</summary>
    public Block Expand(Block amplitudes) => Subspace * (Combinations * amplitudes);

    /// <summary>The amplitudes of these modes for those of a subspace that this one extends.</summary>
    public Block From(ProjectedModes earlier, Block amplitudes) =>
        Combinations.TransposeTimes(
            Mass.ColumnRange(0, earlier.Subspace.Columns) * (earlier.Combinations * amplitudes)
        );
}
