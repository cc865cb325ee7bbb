using FracWave.Kernels;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Data;

/// <summary>The coefficients on one slab of the known fields' amplitudes.</summary>
/// <param name="Coefficients">A row for each known field, a column for each trial function.</param>
/// <param name="Miss">The largest norm on the slab of what the trial functions miss of the boundary values.</param>
internal sealed record Lift(Block Coefficients, double Miss);

/// <summary>The boundary values as shapes times amplitudes, and those amplitudes as trial functions.</summary>
/// <param name="terms">The values, whose columns are the shapes.</param>
/// <param name="origin">The amplitudes that U(0) holds.</param>
/// <param name="weighted">The shapes, weighted so that their Euclidean products are about those in L².</param>
internal sealed class BoundaryLift(IReadOnlyList<Separated> terms, Block origin, Block weighted)
{
    private readonly Block gram = weighted.TransposeTimes(weighted);

    /// <summary>No boundary values.</summary>
    public static BoundaryLift None { get; } = new([], new Block(0, 1), new Block(0, 0));

    public int Count => weighted.Columns;

    /// <summary>A column of the amplitudes of the shapes for each time.</summary>
    public static Block Amplitudes(IReadOnlyList<Separated> terms, double[] times) =>
        Block.Stack(
            times.Length,
            [.. terms.Select(term => Panel.Sample(term.Profiles.Evaluate, term.Profiles.Components, times))]
        );

    /// <param name="slab">The slab.</param>
    /// <param name="known">
    /// The amplitudes at its start. The last belong to the shapes, and count from t = 0; any before those stay
    /// constant.
    /// </param>
    public Lift On(Slab slab, Block known)
    {
        var coefficients = new Block(known.Rows, slab.Size);
        if (Count == 0)
        {
            return new Lift(coefficients, 0);
        }

        Block start = known.RowRange(known.Rows - Count, Count) + origin;
        Block Remaining(double[] times) => Amplitudes(terms, times).AddToColumns(-1, start);

        (double[] times, Block fit) = slab.Fit();
        Block own = coefficients.RowRange(known.Rows - Count, Count).Add(1, Remaining(times) * fit);
        double[] checks = [.. times, Math.BitDecrement(slab.End)];
        Block missed = Remaining(checks) - own * slab.Trials(checks);
        return new Lift(coefficients, Block.FormNorms(gram, missed).Max());
    }
}
