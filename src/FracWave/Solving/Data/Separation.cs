using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Spatial;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Data;

/// <summary>Turns the values of an integrand at a fixed set of points into a column for each of its results.</summary>
internal delegate Block Sampler(Integrand integrand, int count);

/// <summary>Data as a sum of columns times profiles.</summary>
internal sealed record Separated(Block Columns, Curve Profiles)
{
    /// <summary>What messages call it.</summary>
    public string Name { get; init; } = "datum";

    public bool IsZero => Scaling.Largest(Columns) == 0;
}

/// <summary>
/// Writes a function f(x, t) as a short sum of products, by cross approximation. Its singularities in time are then
/// found once, on a few probes, and the whole domain is visited only at as many times as f has rank.
/// </summary>
/// <param name="Cuts">0, the breakpoints and T.</param>
/// <param name="WidthPower">As in <see cref="CurveFit.WidthPower"/>.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record Separation(IReadOnlyList<double> Cuts, double WidthPower, CancellationToken Cancellation)
{
    /// <summary>Some hundred thousand periods. Only a few probes can afford that many.</summary>
    public const int MostPanelsOfFew = 1 << 17;

    private const int FirstProbes = 48;
    private const int FewProbes = 8;
    private const int MostProbes = 800;
    private const int MostPanels = 4096;

    /// <summary>A bound on probes² × panels, to which the work of a skeleton is proportional.</summary>
    private const double MostWork = 2e7;

    /// <summary>A little above the rounding of single precision.</summary>
    private const double LargestNoise = 1e-6;

    /// <summary>Where this share of the probes jump at times of their own, no number of them will do.</summary>
    private const double ShareOfFront = 0.9;

    /// <summary>Each round adds the points and the times at which the last one missed.</summary>
    private const int MostRounds = 12;

    /// <summary>About how many pairs of a point and a time the result is verified at.</summary>
    private const int Pairs = 1 << 19;

    /// <summary>A function that looks like zero is probably small in both space and time, and gets more.</summary>
    private const int PairsOfZero = 32 * Pairs;

    /// <summary>A few points, as on a boundary, do not use up the pairs.</summary>
    private const int MostChecksOfPoint = 2048;

    /// <summary>The sampler visits at least so many points, however few rows it has.</summary>
    public int LeastPoints { get; init; }

    /// <summary>
    /// Whether a fit ran out of panels. A small misfit nearly everywhere is noise, which would use up any number.
    /// </summary>
    public static bool WantsMore(FittedCurve fit, int mostPanels) =>
        fit.Curve.Panels.Count >= mostPanels
        && (
            fit.Error > LargestNoise
            || fit.Curve.Panels.Sum(panel => panel.Misfit > 0 ? panel.Length : 0) < fit.Curve.End / 2
        );

    public Separated Of(Func<Point, double, double> function, Sampler sampler)
    {
        var pool = new PointPool();
        int rows = sampler((point, _, _) => pool.Offer(point), 1).Rows;
        Point[] spread = pool.Points();
        List<Point> probes = [.. spread.Take(FirstProbes)];
        List<double> suspects = [];
        for (int round = 0; round < MostRounds && probes.Count is > 0 and <= MostProbes; round++)
        {
            int mostPanels = (int)Math.Min(MostPanels, MostWork / probes.Count / probes.Count);
            FittedCurve histories = Histories(function, [.. probes], suspects, mostPanels);
            if (
                WantsMore(histories, mostPanels)
                && Independent(function, probes, suspects) is { Length: > 0 and <= FewProbes } few
            )
            {
                // A long signal of low rank, rather than a front.
                mostPanels = MostPanelsOfFew / few.Length;
                histories = Histories(function, few, suspects, mostPanels);
            }

            if (round > 0 && histories.Curve.Panels.Count >= mostPanels)
            {
                // Each new probe brings singularities of its own.
                break;
            }

            var skeleton = new TimeSkeleton(function, histories, WidthPower);
            int rank = skeleton.Times.Length;
            if (
                round > 0
                && rank > ShareOfFront * probes.Count
                && spread.Length > MostProbes
                && histories.Curve.Jumps().Any()
            )
            {
                break;
            }

            RequireRoom(rows, rank);

            // First every check time at one of a few points, which is quick; then every point at some times.
            (var misses, int each) = (new Misses(), 1 + skeleton.CheckCount / spread.Length);
            Cores.For(
                spread.Length,
                () => new double[rank],
                (k, values) => skeleton.Sample(spread[k], values, k * each, each, misses)
            );
            if (misses.IsEmpty)
            {
                int checks = ChecksOfPoint(spread.Length < 0.9 * PointPool.Capacity ? spread.Length : 4.0 * rows, rank);

                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                void Sample(Point point, ReadOnlySpan<double> fields, Span<double> values)
                {
                    Cancellation.ThrowIfCancellationRequested();
                    skeleton.Sample(point, values, (int)(PointPool.Hash(point) >> 40), checks, misses);
                }

                Block columns = sampler(Sample, Math.Max(rank, 1));
                if (misses.IsEmpty)
                {
                    return new Separated(columns.ColumnRange(0, rank), skeleton.Profiles);
                }
            }

            probes = [.. probes.Union(misses.Points.Points().Take(Math.Max(FirstProbes, rank)))];
            suspects = [.. suspects.Union(misses.Times.Points().Select(time => time.X))];
        }

        return OnFixedPanels(function, sampler, rows);
    }

    private static void RequireRoom(int rows, int columns) =>
        MemoryBudget.Require(
            24.0 * rows * columns,
            $"Holding data at {columns} times for {rows} functions",
            "Give the source in separable form, or use a smaller space."
        );

    /// <summary>However many points there are, each has a few checks for every breakpoint.</summary>
    private int ChecksOfPoint(double points, int rank) =>
        (int)
            Math.Clamp(
                (rank == 0 ? PairsOfZero : Pairs) / Math.Max(LeastPoints, points),
                Math.Min(2 + 4 * (Cuts.Count - 2), 32),
                MostChecksOfPoint
            );

    /// <summary>The probes whose histories span those of all, as far as some scattered times show.</summary>
    private Point[] Independent(Func<Point, double, double> function, List<Point> probes, List<double> suspects)
    {
        const int Times = 512;
        var random = new Random(1);
        double[] times =
        [
            .. Enumerable.Range(0, Times).Select(k => Cuts[^1] * (k + 1 - random.NextDouble()) / Times),
            .. suspects,
        ];
        Block values = Block.Create(times.Length, probes.Count, (k, probe) => function(probes[probe], times[k]));
        return Array.ConvertAll(PivotedQr.Of(values, 1e-11).Pivots, probe => probes[probe]);
    }

    private FittedCurve Histories(
        Func<Point, double, double> function,
        Point[] probes,
        List<double> suspects,
        int mostPanels
    )
    {
        void AtProbes(double time, Span<double> values)
        {
            for (int k = 0; k < probes.Length; k++)
            {
                values[k] = function(probes[k], time);
            }
        }

        return new CurveFit(probes.Length, AtProbes)
        {
            WidthPower = WidthPower,
            SharedScale = true,
            ScanPoints = Math.Clamp(8192 / probes.Length, 256, 4096),
            Suspects = suspects,
            MostPanels = mostPanels,
            Cancellation = Cancellation,
        }.On(Cuts);
    }

    /// <summary>
    /// For a function of high rank, such as a moving front: plain interpolation on a fixed grid of times.
    /// </summary>
    private Separated OnFixedPanels(Func<Point, double, double> function, Sampler sampler, int rows)
    {
        const int Terms = 12,
            Even = 32;
        double end = Cuts[^1];
        double[] cuts =
        [
            .. Cuts.Concat(Enumerable.Range(1, Even - 1).Select(k => end * k / Even))
                .Concat(Enumerable.Range(1, 8).Select(k => end / Even * Math.Pow(0.25, k)))
                .Distinct()
                .Order(),
        ];
        int count = Terms * (cuts.Length - 1);
        RequireRoom(rows, count);
        Block columns = new(rows, count),
            identity = Block.Identity(count);
        List<Panel> panels = [];
        (var tails, double meanSize) = (new double[cuts.Length - 1], 0);
        for (int k = 0; k + 1 < cuts.Length; k++)
        {
            Cancellation.ThrowIfCancellationRequested();
            double[] times = Panel.Nodes(cuts[k], cuts[k + 1], Terms);
            Block values = sampler(
                (point, _, results) =>
                {
                    for (int n = 0; n < Terms; n++)
                    {
                        results[n] = function(point, times[n]);
                    }
                },
                Terms
            );
            Block coefficients = columns
                .ColumnRange(k * Terms, Terms)
                .Add(1, values.TimesTranspose(Legendre.Analysis(Terms)));
            panels.Add(new Panel(cuts[k], cuts[k + 1], identity.RowRange(k * Terms, Terms)));
            tails[k] = coefficients.ColumnRange(Terms - 2, 2).Norm();
            meanSize += panels[k].Length / end * coefficients.Norm();
        }

        Panel WithMisfit(Panel panel, double tail) => panel with { Misfit = tail == 0 ? 0 : tail / meanSize };
        return new Separated(columns, new Curve([.. panels.Zip(tails, WithMisfit)]));
    }
}
