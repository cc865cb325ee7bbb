using FracWave.Kernels;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Slabs;

/// <summary>
/// One interval of time with its trial functions p_i and test functions q_j: all that the solver asks of a basis.
/// In its matrices, row j is the test function and column i the trial function.
/// </summary>
internal abstract class Slab(TimeSlab bounds)
{
    public TimeSlab Bounds => bounds;

    public double Start => bounds.Start;

    public double End => bounds.End;

    public int Size => bounds.Size;

    /// <summary>The length that the matrices are made for, which may differ from End − Start by rounding.</summary>
    public virtual double Length => bounds.Length;

    /// <summary>B_ji = (p_i, q_j).</summary>
    public abstract Block Products { get; }

    /// <summary>The column of (1, q_j).</summary>
    public abstract Block Integrals { get; }

    /// <summary>The test functions, on this slab.</summary>
    public abstract Curve Tests { get; }

    /// <summary>A column of the trial functions for each of the <see cref="SampleTimes"/>.</summary>
    public abstract Block Samples { get; }

    /// <summary>The rule for nonlinear terms.</summary>
    public abstract TimeRule Rule { get; }

    /// <summary>Times across the slab, with both ends, that see the extremes of its functions.</summary>
    public double[] SampleTimes => bounds.ChebyshevTimes(SampleParts(Size));

    /// <summary>The column of p_i at the end of the slab.</summary>
    public Block EndValues => Samples.ColumnRange(Samples.Columns - 1, 1);

    public static int SampleParts(int size) => 2 * size + 4;

    /// <summary>The slabs of a basis, by the quickest description that it offers.</summary>
    /// <param name="basis">The basis.</param>
    /// <param name="readsVelocity">Whether nonlinear terms depend on ∂u/∂t.</param>
    public static IReadOnlyList<Slab> All(ITemporalBasis basis, bool readsVelocity)
    {
        IReadOnlyList<TimeSlab> all = basis.Slabs;
        if (!basis.HasLegendreSlabs || basis.LoadRule is not null)
        {
            return [.. all.Select((_, index) => new BasisSlab(basis, index, readsVelocity))];
        }

        var family = new LegendreFamily(basis.FinalTime, all.Min(slab => slab.Length), all.Max(slab => slab.Size));
        return [.. all.Select(slab => family.Slab(slab))];
    }

    /// <summary>The entries (k ∗ p_i′, q_j).</summary>
    public abstract Block Own(Kernel kernel);

    /// <summary>The row of (D^order t, q_j), by which an initial velocity enters.</summary>
    public abstract Block Ramp(double order);

    /// <summary>The entries (profile_k, q_j), in row k and column j.</summary>
    public virtual Block Loads(Curve profiles) => profiles.Products(Tests);

    /// <summary>A column of the trial functions for each time.</summary>
    public abstract Block Trials(double[] times);

    /// <summary>
    /// Some times, and the matrix that takes the values of a function there to the coefficients of a trial function
    /// near it. That needs no derivative.
    /// </summary>
    public abstract (double[] Times, Block Matrix) Fit();
}
