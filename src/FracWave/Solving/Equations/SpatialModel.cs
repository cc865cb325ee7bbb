using FracWave.Kernels;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Equations;

/// <summary>
/// The spatial side of the equation: on the free unknowns, or projected on a few modes. A state is a column of the
/// unknowns followed by the amplitudes of the known fields, which are U(0) and the boundary shapes.
/// </summary>
/// <param name="Pencil">The matrices S_k.</param>
/// <param name="Loads">A column for each row of a slab's weights.</param>
/// <param name="Known">For each matrix, its products with the known fields.</param>
/// <param name="KnownGram">The L² products of the known fields with each other.</param>
/// <param name="Start">The amplitudes of the known fields at t = 0.</param>
internal sealed record SpatialModel(Pencil Pencil, Block Loads, Block[] Known, Block KnownGram, Block Start)
{
    /// <summary>From about here on, the work on the unknowns outweighs the small dense work of a slab.</summary>
    private const int LeastLarge = 2000;

    /// <summary>For a projection, what its unknowns stand for.</summary>
    public ProjectedModes? Modes { get; init; }

    /// <summary>The number of unknowns.</summary>
    public int Size => Pencil.Size;

    public bool IsLarge => Size >= LeastLarge;

    /// <summary>The length of a state.</summary>
    public int Rows => Size + Start.Rows;

    /// <summary>A bound on the rank of the right side.</summary>
    public int Rank => Loads.Columns + Start.Rows;

    /// <summary>The same matrices with no data, for the difference of two solutions.</summary>
    public SpatialModel Homogeneous()
    {
        var none = new Block(Size, 0);
        return new(Pencil, none, Array.ConvertAll(Known, _ => none), new Block(0, 0), new Block(0, 1));
    }

    public Block Unknowns(Block states) => states.RowRange(0, Size);

    public Block Amplitudes(Block states) => states.RowRange(Size, Start.Rows);

    /// <summary>Overwrites the result with S_matrix times the states, and returns it.</summary>
    public Block Apply(int matrix, Block states, Block result)
    {
        Pencil.Multiply(matrix, Unknowns(states), result);
        Gemm.Add(1, Known[matrix], false, Amplitudes(states), false, result);
        return result;
    }

    /// <summary>The L²(Ω) products of states with each other.</summary>
    public Block Gram(Block states)
    {
        Block mass = Apply(Pencil.MassIndex, states, Block.Uninitialised(Size, states.Columns)),
            gram = Unknowns(states).TransposeTimes(mass);
        mass.Release();
        Block known = Known[Pencil.MassIndex].TransposeTimes(Unknowns(states)).Add(1, KnownGram * Amplitudes(states));
        return gram.Add(1, Amplitudes(states).TransposeTimes(known));
    }

    /// <summary>The L²(Ω) norm of each state.</summary>
    public double[] Norms(Block states)
    {
        // Only the diagonal of the products is wanted, so they are taken a few at a time.
        const int Width = 16;
        List<double> norms = [];
        for (int first = 0; first < states.Columns; first += Width)
        {
            Block gram = Gram(states.ColumnRange(first, Math.Min(Width, states.Columns - first)));
            norms.AddRange(Enumerable.Range(0, gram.Rows).Select(k => Math.Sqrt(Math.Abs(gram[k, k]))));
        }

        return [.. norms];
    }
}
