using FracWave.Kernels;
using FracWave.Solving.Linear;

namespace FracWave.Solving;

/// <summary>The spatial side of the equations: on the free unknowns, or projected on a few modes.</summary>
/// <param name="Pencil">The matrices.</param>
/// <param name="Loads">A column for each row of a slab's weights.</param>
/// <param name="KnownMass">
/// The L² products of the unknowns' functions with the known fields: U(0) and the boundary shapes.
/// </param>
/// <param name="KnownGram">The L² products of the known fields with each other.</param>
/// <param name="Modes">For a projection, what its unknowns stand for.</param>
internal sealed record SpatialModel(
    Pencil Pencil,
    Block Loads,
    Block KnownMass,
    Block KnownGram,
    ProjectedModes? Modes = null
)
{
    public int Size => Pencil.Size;

    /// <summary>The largest L²(Ω) norm of Known·amplitudes + changes, over their columns.</summary>
    public double LargestNorm(Block amplitudes, Block changes)
    {
        Block mass = Pencil.Mass(changes),
            known = (KnownGram * amplitudes).Add(2, KnownMass.TransposeTimes(changes));
        double largest = 0;
        for (int k = 0; k < changes.Columns; k++)
        {
            largest = Math.Max(
                largest,
                Vectors.Dot(changes.Column(k), mass.Column(k)) + Vectors.Dot(amplitudes.Column(k), known.Column(k))
            );
        }

        return Math.Sqrt(largest);
    }

    /// <summary>The largest L²(Ω) norm of the columns of x·combinations, without forming them.</summary>
    public double LargestCombination(Block x, Block combinations)
    {
        Block products = x.TransposeTimes(Pencil.Mass(x)) * combinations;
        return Math.Sqrt(
            Enumerable
                .Range(0, products.Columns)
                .Aggregate(0.0, (largest, k) =>
                    Math.Max(largest, Vectors.Dot(products.Column(k), combinations.Column(k)))
                )
        );
    }
}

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
