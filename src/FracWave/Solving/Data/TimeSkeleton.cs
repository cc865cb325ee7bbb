using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Data;

/// <summary>
/// A few times t_k and profiles c_k with f(x, t) ≈ Σ f(x, t_k)·c_k(t), learnt from the histories of f at some probe
/// points, and a test of that at any other point.
/// </summary>
internal sealed class TimeSkeleton
{
    /// <summary>The profiles are kept at every check time, so a high rank has fewer of those: down to this.</summary>
    private const int LeastChecks = 2048,
        MostEntries = 1 << 19;

    /// <summary>For so many even checks, one more is spread over the panels, which crowd where f is rough.</summary>
    private const int EvenPerRough = 4;

    private readonly Func<Point, double, double> function;

    /// <summary>The relative miss that the test lets pass.</summary>
    private readonly double tolerance;

    /// <summary>
    /// In random order, a column for each check: its time, the miss that is allowed then, and the profiles.
    /// </summary>
    private readonly Block checks;

    /// <param name="function">f.</param>
    /// <param name="fit">Its histories: a component for each probe.</param>
    /// <param name="widthPower">As in <see cref="CurveFit.WidthPower"/>.</param>
    public TimeSkeleton(Func<Point, double, double> function, FittedCurve fit, double widthPower)
    {
        const int Terms = CurveFit.Terms;
        Curve histories = fit.Curve;
        this.function = function;

        // Other points may fit a hundred times worse than the probes.
        tolerance = Math.Clamp(100 * fit.Error, 2e-12, 1e-8);
        IReadOnlyList<Panel> panels = histories.Panels;
        double Share(Panel panel) => Math.Pow(panel.Length / histories.End, widthPower);
        Block values = Block
            .Stack(histories.Components, [.. panels.Select(panel => panel.ValuesOn(panel.Start, panel.End, Terms))])
            .Transpose();
        (int[] kept, Block combinations) = Skeleton.Of(
            values,
            [.. panels.SelectMany(panel => Enumerable.Repeat(Share(panel), Terms))],
            1e-14
        );
        Times = Array.ConvertAll(kept, node =>
            Panel.Nodes(panels[node / Terms].Start, panels[node / Terms].End, Terms)[node % Terms]
        );
        Profiles = new Curve([
            .. panels.Select(
                (panel, k) =>
                    panel with
                    {
                        Coefficients = Legendre
                            .Analysis(Terms)
                            .TimesTranspose(combinations.ColumnRange(k * Terms, Terms)),
                    }
            ),
        ]);

        checks = MakeChecks(histories, Share);
    }

    public double[] Times { get; }

    public Curve Profiles { get; }

    public int CheckCount => checks.Columns;

    /// <summary>Writes f(point, t_k), and tests the formula at a run of the check times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(Point point, Span<double> values, int firstCheck, int count, Misses misses)
    {
        double[] times = Times;
        for (int k = 0; k < times.Length; k++)
        {
            values[k] = function(point, times[k]);
        }

        for (int step = 0, k = firstCheck % CheckCount; step < count; step++, k = k + 1 < CheckCount ? k + 1 : 0)
        {
            // The point may be the peak of a source of which the probes saw only the tail.
            Span<double> check = checks.Column(k);
            double actual = function(point, check[0]),
                miss = Math.Abs(actual - Vectors.Dot(check[2..], values));
            if (miss > check[1] && miss > tolerance * Math.Abs(actual))
            {
                misses.Points.Offer(point, miss);
                misses.Times.Offer(new Point(check[0]), miss);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Block MakeChecks(Curve histories, Func<Panel, double> share)
    {
        // The very panel of a singularity is left out, since it misses at every point, the probes included.
        (Panel History, Panel Profile)[] resolved =
        [
            .. histories
                .Panels.Zip(Profiles.Panels)
                .Where(both => both.First.Length > 1e-9 * both.First.End + 1e-90 * histories.End),
        ];
        int rank = Times.Length;
        double[] even = Scan.EvenTimes(0, histories.End, Math.Clamp(MostEntries / (rank + 1), LeastChecks, Scan.Fine));
        int rough = resolved.Length == 1 ? 0 : 1 + even.Length / EvenPerRough / resolved.Length;
        var random = new Random(1);
        double[][] times = Array.ConvertAll<(Panel History, Panel), double[]>(resolved, both =>
            [
                .. even.AsSpan(Scan.Inside(even, both.History)),
                .. Enumerable
                    .Range(0, rough)
                    .Select(_ => both.History.Start + (1e-4 + 0.9998 * random.NextDouble()) * both.History.Length),
            ]
        );
        int[] places = [.. Enumerable.Range(0, times.Sum(some => some.Length))];
        random.Shuffle(places);

        (var all, double meanSize) = (new Block(2 + rank, places.Length), histories.MeanSizes().Max());
        for (int p = 0, next = 0; p < resolved.Length; p++)
        {
            // Near a singularity, the rounding of a time alone moves the function by the last term.
            Panel panel = resolved[p].History;
            double size = Scaling.Largest(panel.Coefficients),
                allowed =
                    tolerance * Math.Max(size, meanSize / share(panel))
                    + panel.Misfit * meanSize
                    + panel.Terms * size / panel.Doubles;
            Block profiles = resolved[p].Profile.ValuesAt(times[p]);
            for (int k = 0; k < profiles.Rows; k++)
            {
                Span<double> check = all.Column(places[next++]);
                (check[0], check[1]) = (times[p][k], allowed);
                for (int c = 0; c < rank; c++)
                {
                    check[2 + c] = profiles[k, c];
                }
            }
        }

        return all;
    }
}

/// <summary>Where and when a <see cref="TimeSkeleton"/> missed most. A time is held as the X of a point.</summary>
internal sealed record Misses(PointPool Points, PointPool Times)
{
    public Misses()
        : this(new(), new()) { }

    public bool IsEmpty => Points.Points().Length == 0;
}
