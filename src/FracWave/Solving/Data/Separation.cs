using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Spatial;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Data;

/// <summary>Turns the values of an integrand at a fixed set of points into a column for each of its results.</summary>
internal delegate Block Sampler(Integrand integrand, int count);

/// <summary>Data as a sum of columns times profiles, with the estimate of its relative error.</summary>
internal sealed record Separated(Block Columns, Curve Profiles, double Error);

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

    /// <summary>About how many pairs of a point and a time the result is verified at.</summary>
    public int Checks { get; init; } = 1 << 19;

    /// <summary>The sampler visits at least so many points, however few rows it has.</summary>
    public int LeastPoints { get; init; }

    public Separated Of(Func<Point, double, double> function, Sampler sampler)
    {
        var pool = new PointPool();
        int rows = sampler((point, _, _) => pool.Offer(point), 1).Rows;
        Point[] spread = pool.Points();
        List<Point> probes = [.. spread.Take(FirstProbes)];
        for (int round = 0; round < 12 && probes.Count is > 0 and <= MostProbes; round++)
        {
            int mostPanels = (int)Math.Min(MostPanels, MostWork / probes.Count / probes.Count);
            (Curve histories, double error) = Histories(function, [.. probes], mostPanels);
            if (
                histories.Panels.Count >= mostPanels
                && Independent(function, probes) is { Length: > 0 and <= FewProbes } few
            )
            {
                // A long signal of low rank, rather than a front.
                mostPanels = MostPanelsOfFew / few.Length;
                (histories, error) = Histories(function, few, mostPanels);
            }

            if (round > 0 && histories.Panels.Count >= mostPanels)
            {
                // Each new probe brings singularities of its own.
                break;
            }

            var skeleton = new TimeSkeleton(function, histories, WidthPower, Math.Clamp(100 * error, 2e-12, 1e-8));
            int rank = skeleton.Times.Length;
            RequireRoom(rows, rank);

            var misses = new PointPool();
            Cores.For(
                spread.Length,
                () => new double[rank],
                (k, values) => skeleton.Sample(spread[k], values, 16, misses)
            );
            if (misses.Points().Length == 0)
            {
                // A function that has looked like zero so far is probably small in both space and time.
                double points = Math.Max(
                    LeastPoints,
                    spread.Length < 0.9 * PointPool.Capacity ? spread.Length : 4.0 * rows
                );
                int checks = (int)
                    Math.Clamp(
                        (rank == 0 ? 32 : 1) * Checks / points,
                        Math.Min(2 + 4 * (Cuts.Count - 2), 32),
                        TimeSkeleton.CheckCount
                    );

                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                void Sample(Point point, ReadOnlySpan<double> fields, Span<double> values)
                {
                    Cancellation.ThrowIfCancellationRequested();
                    skeleton.Sample(point, values, checks, misses);
                }

                Block columns = sampler(Sample, Math.Max(rank, 1));
                if (misses.Points().Length == 0)
                {
                    return new Separated(columns.ColumnRange(0, rank), skeleton.Profiles, error);
                }
            }

            probes.AddRange(misses.Points().Take(Math.Max(FirstProbes, rank)));
        }

        return OnFixedPanels(function, sampler, rows);
    }

    private static void RequireRoom(int rows, int columns) =>
        MemoryBudget.Require(
            24.0 * rows * columns,
            $"Holding data at {columns} times for {rows} functions",
            "Give the source in separable form, or use a smaller space."
        );

    /// <summary>The probes whose histories span those of all, as far as some scattered times show.</summary>
    private Point[] Independent(Func<Point, double, double> function, List<Point> probes)
    {
        const int Times = 512;
        var random = new Random(1);
        double[] times = [.. Enumerable.Range(0, Times).Select(k => Cuts[^1] * (k + 1 - random.NextDouble()) / Times)];
        Block values = Block.Create(Times, probes.Count, (k, probe) => function(probes[probe], times[k]));
        return Array.ConvertAll(Numerics.PivotedQr.Of(values, 1e-11).Pivots, probe => probes[probe]);
    }

    private (Curve Curve, double Error) Histories(Func<Point, double, double> function, Point[] probes, int mostPanels)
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
        (double tails, double total) = (0, 0);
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
            tails += panels[k].Length * coefficients.ColumnRange(Terms - 2, 2).Norm();
            total += panels[k].Length * coefficients.Norm();
        }

        return new Separated(columns, new Curve(panels), total > 0 ? tails / total : 0);
    }
}
