using FracWave.Kernels;
using FracWave.Solving.Linear;
using FracWave.Temporal;

namespace FracWave.Solving;

/// <summary>
/// The equation for the coefficients X of one slab, on any spatial model. With the earlier coefficients X₋, and the
/// change Δ of the solution up to the slab's start:
/// Mass·(X·Aᵀ + X₋·Historyᵀ) + Stiffness·(X·Bᵀ + Δ·Integralsᵀ) = Loads·Weights.
/// </summary>
/// <param name="Basis">A basis that holds the slab.</param>
/// <param name="Index">The index of the slab in it.</param>
/// <param name="Time">A and B.</param>
/// <param name="History">The entries of A between the slab's test functions and all earlier trial functions.</param>
/// <param name="Integrals">The column of (1, q_j).</param>
/// <param name="Weights">A row for each load, a column for each test function.</param>
/// <param name="Lift">How the boundary values move.</param>
internal sealed record SlabEquation(
    ITemporalBasis Basis,
    int Index,
    TemporalFactor Time,
    Block History,
    Block Integrals,
    Block Weights,
    Lift Lift
)
{
    private Block? samples;

    public TimeSlab Slab { get; } = Basis.Slabs[Index];

    /// <summary>The column of p_i at the end of the slab.</summary>
    public Block EndValues => Samples.ColumnRange(Samples.Columns - 1, 1);

    /// <summary>The number of unknown columns, which is less than the slab's after <see cref="Truncate"/>.</summary>
    public int Size => Integrals.Rows;

    /// <summary>Times across the slab, with both ends, that see the extremes of its functions.</summary>
    public double[] SampleTimes => Slab.ChebyshevTimes(2 * Slab.Size + 4);

    /// <summary>A column of the slab's trial functions for each sample time.</summary>
    public Block Samples => samples ??= Basis.TrialOnSlab(Index, SampleTimes);

    /// <summary>The equation of the first few trial and test functions alone.</summary>
    public SlabEquation Truncate(int size) =>
        this with
        {
            Time = new TemporalFactor(
                Time.Fractional.RowRange(0, size).ColumnRange(0, size),
                Time.Mass.RowRange(0, size).ColumnRange(0, size)
            ),
            History = History.RowRange(0, size),
            Integrals = Integrals.RowRange(0, size),
            Weights = Weights.ColumnRange(0, size),
        };

    /// <summary>The coefficients with zeros for the functions that <see cref="Truncate"/> left out.</summary>
    public Block Pad(Block x) =>
        x.Columns == Slab.Size ? x : Block.Join(x.Rows, [x, new Block(x.Rows, Slab.Size - x.Columns)]);

    /// <summary>
    /// The factors of the known fields, which are U(0) and the boundary shapes, from columns of the slab's trial
    /// functions.
    /// </summary>
    public Block KnownAmplitudes(Block trials) =>
        Block.Stack(
            trials.Columns,
            [
                Block.Create(1, trials.Columns, (_, _) => 1),
                Trajectory.Advance(Lift.Start, Lift.Coefficients.ColumnRange(Slab.First, Slab.Size), trials),
            ]
        );
}

/// <summary>The change of the amplitudes of the boundary shapes since t = 0, as trial functions.</summary>
/// <param name="Coefficients">A row for each shape, a column for each trial function up to the end of the slab.</param>
/// <param name="Start">The change up to the start of the slab.</param>
/// <param name="Error">The largest L²(Ω) norm on the slab of what the trial functions miss.</param>
internal sealed record Lift(Block Coefficients, Block Start, double Error);
