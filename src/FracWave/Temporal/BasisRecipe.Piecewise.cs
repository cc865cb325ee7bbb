using FracWave.Kernels;

namespace FracWave.Temporal;

// The recipes of continuous piecewise polynomials.
public sealed partial class BasisRecipe
{
    /// <summary>An interval's knot and slab, and a value of each function, as evaluating the basis needs.</summary>
    private const double BytesPerInterval = 128,
        BytesPerFunction = 16;

    /// <summary>Products of the lengths of intervals must not underflow.</summary>
    private const double ShortestShare = 1e-100;

    /// <summary>Continuous piecewise polynomials of one degree, on knots that ascend from 0 to T.</summary>
    public static BasisRecipe Piecewise(IEnumerable<double> knots, int degree)
    {
        double[] given = [.. knots];
        int[] degrees = Repeat(degree, given.Length - 1);
        return OnKnots($"piecewise {Summary(given)} {degree}", given, degrees);
    }

    /// <summary>The same with a degree for each interval.</summary>
    public static BasisRecipe Hp(IEnumerable<double> knots, IEnumerable<int> degrees)
    {
        (double[] given, int[] each) = ([.. knots], CheckDegrees(degrees));
        Require.That(
            each.Length == given.Length - 1,
            nameof(degrees),
            $"There are {given.Length} knots and {each.Length} degrees, but each interval between two knots "
                + $"needs one degree."
        );
        return OnKnots($"hp {Summary(given)} {Summary(each)}", given, each);
    }

    /// <summary>Equal intervals of one degree. For γ &gt; 1, degree 1 is the L1 scheme of Sun and Wu.</summary>
    public static BasisRecipe Uniform(int intervals, int degree) =>
        OnShares($"uniform {intervals} {degree}", Repeat(degree, intervals), k => (double)k / intervals);

    /// <summary>One degree on the knots 0, T·ratio^{intervals−1}, …, T·ratio, T.</summary>
    public static BasisRecipe Graded(double ratio, int intervals, int degree) =>
        Geometric(Invariant($"graded {ratio} {intervals} {degree}"), ratio, Repeat(degree, intervals));

    /// <summary>The same knots with a degree for each interval, from t = 0 on.</summary>
    public static BasisRecipe GradedHp(double ratio, IEnumerable<int> degrees)
    {
        int[] each = CheckDegrees(degrees);
        return Geometric(Invariant($"gradedHp {ratio} {Summary(each)}"), ratio, each);
    }

    /// <summary>One degree on the knots T·(k/intervals)^exponent.</summary>
    public static BasisRecipe PowerGraded(double exponent, int intervals, int degree)
    {
        Require.That(
            exponent > 0 && double.IsFinite(exponent),
            nameof(exponent),
            $"The exponent of the grading is {exponent}, but must be positive; above 1 it refines towards t = 0."
        );
        return OnShares(Invariant($"powerGraded {exponent} {intervals} {degree}"), Repeat(degree, intervals), k =>
            Math.Pow((double)k / intervals, exponent)
        );
    }

    private static BasisRecipe Geometric(string name, double ratio, int[] degrees)
    {
        Require.That(
            ratio is > 0 and < 1,
            nameof(ratio),
            $"The ratio is {ratio}, but must lie strictly between 0 and 1."
        );
        return OnShares(name, degrees, k => Math.Pow(ratio, degrees.Length - k));
    }

    /// <summary>Knot k, from 1 on, is the given share of T.</summary>
    private static BasisRecipe OnShares(string name, int[] degrees, Func<int, double> share)
    {
        double[] shares = [0, .. Enumerable.Range(1, degrees.Length).Select(share)];
        RequireAscending(shares);
        return new(name, (gamma, finalTime) =>
            PiecewiseBasis.On(gamma, Array.ConvertAll(shares, part => part * finalTime), degrees)
        );
    }

    private static BasisRecipe OnKnots(string name, double[] knots, int[] degrees)
    {
        Require.That(
            knots[0] == 0,
            nameof(knots),
            $"The first knot is {knots[0]}, but the knots must run from 0 to the final time."
        );
        RequireAscending(knots);
        return new(name, (gamma, finalTime) =>
        {
            Require.That(
                Math.Abs(knots[^1] - finalTime) <= 1e-12 * finalTime && knots[^2] < finalTime,
                nameof(knots),
                $"The last knot is {knots[^1]}, but the knots must run from 0 to the final time {finalTime}."
            );
            return PiecewiseBasis.On(gamma, [.. knots[..^1], finalTime], degrees);
        });
    }

    private static int[] Repeat(int degree, int intervals)
    {
        RequireDegree(degree, 1, MostPowers);
        RequireIntervals(intervals, degree);
        return [.. Enumerable.Repeat(degree, intervals)];
    }

    private static int[] CheckDegrees(IEnumerable<int> degrees)
    {
        int[] each = [.. degrees];
        Array.ForEach(each, degree => RequireDegree(degree, 1, MostPowers));
        RequireIntervals(each.Length, each.DefaultIfEmpty(1).Max());
        return each;
    }

    private static void RequireIntervals(int intervals, int degree)
    {
        Require.InRange(
            intervals,
            1,
            Array.MaxLength / degree,
            "knots",
            $"At degree {degree}, the number of intervals between the knots"
        );
        MemoryBudget.Require(
            intervals * (BytesPerInterval + BytesPerFunction * degree),
            $"A basis of {intervals} intervals of degree {degree}",
            "Use fewer intervals."
        );
    }

    private static void RequireAscending(double[] knots)
    {
        for (int k = 1; k < knots.Length; k++)
        {
            Require.That(
                double.IsFinite(knots[k])
                    && knots[k] - knots[k - 1] > Math.Max(ShortestShare * knots[^1], TemporalBasis.SameTime * knots[k]),
                nameof(knots),
                $"The knot {knots[k]} follows {knots[k - 1]}, but the knots must be finite and strictly "
                    + $"increasing, each by more than 1e-13 of itself and {ShortestShare} of the last."
            );
        }
    }
}
