using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Data;

/// <summary>
/// A datum as a function of time whose Euclidean norm is its norm over the domain. It tells, without a solve, what
/// error a slab makes by not seeing all of it.
/// </summary>
/// <param name="Curve">The function.</param>
/// <param name="Order">How many times it is integrated in time on its way to the solution.</param>
/// <param name="Name">What messages call it.</param>
internal sealed record Signal(Curve Curve, double Order, string Name)
{
    /// <summary>The error of a fit counts from this share of its time after a singularity of the data.</summary>
    public const double Instant = 1e-11;

    /// <summary>The error of a fit that has reached rounding.</summary>
    private const double Rounding = 2e-14;

    /// <summary>The tail of a panel holds about a third of its noise, and at times much less.</summary>
    private const double NoiseOverTail = 8;

    /// <summary>A panel's steepest slope times its length, over the norm of its change; 3.5 for a line.</summary>
    private const double SlopeOverChange = 16;

    /// <summary>About the mean of its norm over time.</summary>
    public double MeanSize { get; } = Block.OfColumn(Curve.MeanSizes()).Norm();

    public bool IsPoorlyFitted { get; } = Curve.Panels.Any(panel => panel.Misfit > 0);

    /// <param name="datum">The datum.</param>
    /// <param name="columns">Its columns, weighted so that their Euclidean products are those over the domain.</param>
    /// <param name="order">As for <see cref="Order"/>.</param>
    public static Signal Of(Separated datum, Block columns, double order)
    {
        // A column taken near a singularity may be too large to square, and has a tiny profile.
        double[] sizes = Array.ConvertAll(columns.ColumnNorms(), Scaling.PowerOfTwo);
        Block scaled = columns * Block.Create(sizes.Length, sizes.Length, (i, k) => i == k ? 1 / sizes[i] : 0);
        (double[] squares, Block vectors) = SymmetricEigen.Of(scaled.TransposeTimes(scaled));
        Block root = Block.Create(vectors.Rows, vectors.Columns, (i, k) =>
            sizes[i] * vectors[i, k] * Math.Sqrt(Math.Max(0, squares[k]))
        );
        return new(datum.Profiles.Mix(root), order, datum.Name);
    }

    /// <summary>
    /// The width and size of its misfit on each panel of an interval. An instant later, a shorter one acts as if it
    /// were spread over that instant.
    /// </summary>
    public (double Width, double Size)[] Misfits(double start, double end) =>
        [
            .. from part in Curve.Overlaps(Curve, Curve.Constant(start, end))
            let width = Math.Max(part.End - part.Start, Instant * part.Start)
            select (width, part.First.Misfit * MeanSize * ((part.End - part.Start) / width)),
        ];

    /// <summary>About the most that rounding a time changes it by, on the panels of an interval.</summary>
    public double Jitter(double start, double end) =>
        Curve
            .Overlaps(Curve, Curve.Constant(start, end))
            .Select(part => part.First)
            .Max(panel => SlopeOverChange * panel.Coefficients.RowRange(1, panel.Terms - 1).Norm() / panel.Doubles);

    /// <summary>
    /// For each part of an interval on which it is a polynomial, the width and the root mean square of what its
    /// projection on some Legendre polynomials leaves out, less the noise.
    /// </summary>
    public IEnumerable<(double Width, double Size)> Unseen(double start, double end, int terms)
    {
        var polynomials = new Curve([new Panel(start, end, Block.Identity(terms))]);
        var projection = new Panel(start, end, 1 / (end - start) * polynomials.Products(Curve));
        foreach ((double from, double to, Panel own, _) in Curve.Overlaps(Curve, polynomials))
        {
            int count = Math.Max(own.Terms, terms + 1);
            Block values = own.ValuesOn(from, to, count);
            double noise =
                Rounding * Math.Max(MeanSize, values.Norm() / Math.Sqrt(count))
                + (own.Misfit > 0 ? own.Misfit * MeanSize : NoiseOverTail * own.Tail);
            double size = values.Add(-1, projection.ValuesOn(from, to, count)).Norm() / Math.Sqrt(count);
            yield return (to - from, Math.Max(0, size - noise));
        }
    }
}
