using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>What can be computed from any <see cref="ITemporalBasis"/>.</summary>
public static class TemporalBasis
{
    /// <summary>Rounding the entries moves the smallest singular value by ε times the largest.</summary>
    internal const double LargestMeasurableCondition = 1e15;

    private const int LargestMeasured = 2000;

    /// <summary>Times that differ by this share of themselves differ by rounding.</summary>
    internal const double SameTime = 1e-13;

    /// <summary>Every p_i at a time in [0, T].</summary>
    public static Vector<double> TrialValues(this ITemporalBasis basis, double time) =>
        Values(basis, basis.Trial, time);

    /// <summary>Every p_i′ at a time in [0, T].</summary>
    public static Vector<double> DerivativeValues(this ITemporalBasis basis, double time) =>
        Values(basis, basis.Derivative, time);

    /// <summary>Every q_j at a time in [0, T].</summary>
    public static Vector<double> TestValues(this ITemporalBasis basis, double time) => Values(basis, basis.Test, time);

    /// <summary>
    /// The whole matrix A_ji = (D^{order−1} p_i′, q_j), for 0 &lt; order ≤ 2. The equation's own order is γ.
    /// </summary>
    public static Matrix<double> FractionalMatrix(this ITemporalBasis basis, double order)
    {
        Require.That(order is > 0 and <= 2, nameof(order), $"The order is {order}, but must be above 0 and at most 2.");
        return Assemble(basis, (slab, rows) =>
        {
            Block filled = Block.Of(basis.FractionalRows(order, slab));
            filled.CopyTo(rows.ColumnRange(0, filled.Columns));
        });
    }

    /// <summary>The whole matrix B_ji = (p_i, q_j).</summary>
    public static Matrix<double> MassMatrix(this ITemporalBasis basis)
    {
        Block final = basis.TrialAt([basis.FinalTime]);
        return Assemble(basis, (slab, rows) =>
        {
            int first = basis.Slabs[slab].First;
            Block
                .Of(basis.PowerMoments(0, slab))
                .TimesTranspose(final.RowRange(0, first))
                .CopyTo(rows.ColumnRange(0, first));
            Block.Of(basis.MassBlock(slab)).CopyTo(rows.ColumnRange(first, rows.Rows));
        });
    }

    /// <summary>
    /// The 2-norm condition number of A + λB. Infinity means too large for double precision to measure.
    /// </summary>
    public static double Condition(this ITemporalBasis basis, double lambda)
    {
        Require.That(double.IsFinite(lambda), nameof(lambda), $"lambda is {lambda}, but must be finite.");
        return Measure(basis, () => basis.FractionalMatrix(basis.Gamma) + lambda * basis.MassMatrix());
    }

    /// <summary>The 2-norm condition number of A, or infinity if it is too large to measure.</summary>
    public static double FractionalCondition(this ITemporalBasis basis) =>
        Measure(basis, () => basis.FractionalMatrix(basis.Gamma));

    /// <summary>The 2-norm condition number of B, or infinity if it is too large to measure.</summary>
    public static double MassCondition(this ITemporalBasis basis) => Measure(basis, basis.MassMatrix);

    /// <summary>The ends of the slabs, from 0 to T.</summary>
    public static IReadOnlyList<double> Knots(this ITemporalBasis basis) =>
        [0, .. basis.Slabs.Select(slab => slab.End)];

    /// <summary>The knots and the breakpoints, ascending from 0 to T: the functions are smooth between them.</summary>
    internal static double[] Cuts(this ITemporalBasis basis)
    {
        // A breakpoint that differs from a knot only by rounding, as n·(T/n) does from T, is that knot.
        SortedSet<double> cuts = [.. basis.Knots()];
        foreach (double time in basis.Breakpoints)
        {
            if (cuts.GetViewBetween(time * (1 - SameTime), time * (1 + SameTime)).Count == 0)
            {
                cuts.Add(time);
            }
        }

        return [.. cuts];
    }

    /// <summary>
    /// The entries (k ∗ p_i′, q_j): a row for each q_j of the slab, and a column for each p_i of it and all earlier
    /// ones.
    /// </summary>
    internal static Block Rows(this ITemporalBasis basis, Kernel kernel, int slab) =>
        kernel.Order is double order ? Block.Of(basis.FractionalRows(order, slab))
        : basis is TerminalBasis terminal ? terminal.Mirror.Rows(kernel, slab).Transpose()
        : SampledBasis.Of(basis).Rows(kernel, slab);

    /// <summary>The column a(t, q_j) = (t^{1−order}/Γ(2 − order), q_j) of a slab. At order 2 it is q_j(0+).</summary>
    internal static Block RampMoments(this ITemporalBasis basis, double order, int slab)
    {
        TimeSlab bounds = basis.Slabs[slab];
        return basis.HasLegendreSlabs ? Legendre.RampMoments(order, bounds.Start, bounds.Length, bounds.Size)
            : order < 2 ? GammaFunction.Reciprocal(2 - order) * Block.Of(basis.PowerMoments(1 - order, slab))
            : slab == 0 ? TestsAtStart(basis)
            : new Block(bounds.Size, 1);
    }

    /// <summary>A column of the basis's functions at a time that a user asks for, where they must be finite.</summary>
    internal static Block FiniteAt(this ITemporalBasis basis, TimeFunction functions, double time)
    {
        Block values = Panel.Sample(functions, basis.Size, [Require.Time(time, basis.FinalTime)]);
        Require.That(
            Array.TrueForAll(values.Data, double.IsFinite),
            nameof(time),
            $"The basis ({basis}) or its derivative is unbounded at t = {time}. Ask for a time close to it."
        );
        return values;
    }

    /// <summary>A column of all trial functions for each time.</summary>
    internal static Block TrialAt(this ITemporalBasis basis, IReadOnlyList<double> times) =>
        Panel.Sample(basis.Trial, basis.Size, times);

    /// <summary>A column of the trial functions of one slab for each time.</summary>
    internal static Block TrialOnSlab(this ITemporalBasis basis, int slab, IReadOnlyList<double> times) =>
        Panel.Sample(
            basis.HasLegendreSlabs
                ? basis.Slabs[slab].LegendreTrials
                : SampledBasis.Of(basis).OnSlab(basis.Trial, slab),
            basis.Slabs[slab].Size,
            times
        );

    /// <summary>
    /// Ascending times, with 0 and T, dense enough to see the extremes of any trial function; thinned to a given count.
    /// </summary>
    internal static double[] SampleTimes(this ITemporalBasis basis, int perFunction, int most = int.MaxValue)
    {
        List<double> times =
        [
            .. Enumerable.Range(1, 12).Select(k => basis.Slabs[0].Length * Math.Pow(0.25, k)),
            .. basis.Breakpoints.Where(time => time < basis.FinalTime),
            basis.FinalTime,
        ];
        foreach (TimeSlab slab in basis.Slabs)
        {
            times.AddRange(slab.ChebyshevTimes(perFunction * (slab.Size + 1))[..^1]);
        }

        times.Sort();
        return times.Count <= most
            ? [.. times]
            : [.. Enumerable.Range(0, most).Select(k => times[(int)((long)k * (times.Count - 1) / (most - 1))])];
    }

    /// <summary>Refuses a basis whose slabs do not tile its interval and its functions.</summary>
    internal static void RequireTiled(this ITemporalBasis basis)
    {
        (double end, int count) = (0, 0);
        foreach (TimeSlab slab in basis.Slabs)
        {
            Require.That(
                slab.Start == end && slab.End > end && slab.First == count && slab.Size > 0,
                nameof(basis),
                $"The slab {slab} of {basis} must start at t = {end} with function {count}, and not be empty."
            );
            (end, count) = (slab.End, count + slab.Size);
        }

        Require.That(
            end == basis.FinalTime && count == basis.Size,
            nameof(basis),
            $"The slabs of {basis} reach t = {end} with {count} functions, but must reach {basis.FinalTime} "
                + $"with {basis.Size}."
        );
        foreach (double time in basis.Breakpoints)
        {
            Require.That(
                time >= 0 && time <= end * (1 + SameTime / 2),
                nameof(basis),
                $"The knot {time} of {basis} must lie between 0 and the final time."
            );
        }
    }

    /// <summary>
    /// The limits q_j(0+) of the first slab. A spline may be written to vanish at 0 itself, and a power near t⁰ reaches
    /// its limit nowhere else, so the value at 0 serves only if the values near it have not settled.
    /// </summary>
    private static Block TestsAtStart(ITemporalBasis basis)
    {
        TimeSlab first = basis.Slabs[0];
        Block near = Panel.Sample(basis.Test, basis.Size, [0, 1e-100 * first.Length, 1e-50 * first.Length]),
            limits = Block.Create(first.Size, 1, (j, _) => near[j, 1] == near[j, 2] ? near[j, 1] : near[j, 0]);
        Require.That(
            limits.Norm() > 0,
            nameof(basis),
            $"Every test function of {basis} vanishes at t = 0, so at γ = 2 it cannot take an initial velocity. "
                + $"Add the function t to the basis."
        );
        return limits;
    }

    private static Vector<double> Values(ITemporalBasis basis, TimeFunction functions, double time) =>
        Panel.Sample(functions, basis.Size, [Require.Time(time, basis.FinalTime)]).AsVector();

    private static Matrix<double> Assemble(ITemporalBasis basis, Action<int, Block> fillRows)
    {
        MemoryBudget.Require(
            8.0 * basis.Size * basis.Size,
            $"A whole matrix of {basis}",
            "Ask for the rows of one slab."
        );
        var matrix = new Block(basis.Size, basis.Size);
        for (int slab = 0; slab < basis.Slabs.Count; slab++)
        {
            fillRows(slab, matrix.RowRange(basis.Slabs[slab].First, basis.Slabs[slab].Size));
        }

        return matrix.AsMatrix();
    }

    private static double Measure(ITemporalBasis basis, Func<Matrix<double>> matrix)
    {
        Require.InRange(basis.Size, 1, LargestMeasured, nameof(basis), "For a condition number, the size of the basis");

        double condition = Conditioning.Of(Block.Of(matrix()));
        return condition < LargestMeasurableCondition ? condition : double.PositiveInfinity;
    }
}
