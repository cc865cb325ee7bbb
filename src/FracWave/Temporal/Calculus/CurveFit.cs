using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Quadrature;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// Approximates a function of time by a <see cref="Curve"/>, splitting panels until rounding is reached.
/// </summary>
/// <param name="Components">The number of values that the function writes.</param>
/// <param name="Function">It is never called at a cut, so it may be singular there.</param>
internal sealed record CurveFit(int Components, TimeFunction Function)
{
    public const int Terms = 32;

    private const double Tolerance = 2e-15;

    /// <summary>
    /// An error this small that splitting does not reduce is the noise of the function's own evaluation.
    /// </summary>
    private const double NoiseLevel = 1e-10;

    /// <summary>A jump is found where the function is level on both sides, to this share of the jump.</summary>
    private const double Level = 0.05;

    /// <summary>On a panel of fewer, a singularity cannot be told from the rounding of the times.</summary>
    private const double FewDoubles = 1e4;

    /// <summary>
    /// The nodes of a panel that is not resolved understate its error: 3 times for noise, and 17 times for the spike
    /// of |t − 1|^−0.9, most of which lies nearer to 1 than any double.
    /// </summary>
    private const double Understatement = 32;

    /// <summary>
    /// The shortest panel, as a share of the interval. It keeps the integrals of t^−p, or the squares of its values,
    /// in range.
    /// </summary>
    private const double ShortestIntegrated = 1e-250,
        ShortestRead = 1e-100;

    /// <summary>
    /// An error e on a panel counts as e·(its share of the interval)^WidthPower: 1 suits integrals, 0 point values,
    /// and 1 − α a derivative of order α in weak form.
    /// </summary>
    public double WidthPower { get; init; } = 1;

    /// <summary>
    /// If given, the function is a derivative v′, and is fitted for the forms a(v, q) of this order, in which q may be
    /// as singular as v′. It takes the place of <see cref="WidthPower"/>.
    /// </summary>
    public double? Order { get; init; }

    /// <summary>Whether errors are relative to the largest component, rather than each to its own.</summary>
    public bool SharedScale { get; init; }

    /// <summary>The number of evenly spread times at which the fit is checked too, to find short pulses.</summary>
    public int ScanPoints { get; init; }

    /// <summary>Further times to check at, where an earlier fit was found to miss.</summary>
    public IReadOnlyList<double> Suspects { get; init; } = [];

    public int MostPanels { get; init; } = 4096;

    public CancellationToken Cancellation { get; init; }

    /// <summary>The fit between ascending cuts.</summary>
    public FittedCurve On(IReadOnlyList<double> cuts)
    {
        double span = cuts[^1] - cuts[0],
            shortest = span * (WidthPower > 0 ? ShortestIntegrated : ShortestRead);
        Scan scan = ScanBetween(cuts);
        List<Piece> pieces = [.. Enumerable.Range(1, cuts.Count - 1).Select(k => Examine(cuts[k - 1], cuts[k], scan))];
        while (true)
        {
            double[] scales = Scales(pieces, span);
            List<Piece> finer = [];
            foreach (Piece piece in pieces)
            {
                (double start, double end, _) = piece.Panel;
                double error = Worst(piece.Excess, scales);
                if (
                    piece.IsNoise
                    || error * Weight(piece, scales, span) <= Tolerance
                    || end - start < shortest
                    || pieces.Count >= cuts.Count + MostPanels
                )
                {
                    finer.Add(piece);
                    continue;
                }

                // Singularities are most often at t = 0, which steps of a quarter approach twice as fast.
                double middle = start == 0 ? end / 4 : JumpIn(start, end, scales) ?? start + (end - start) / 2;
                Piece left = Examine(start, middle, scan),
                    right = Examine(middle, end, scan);
                bool isNoise =
                    error < NoiseLevel
                    && Math.Min(Worst(left.Excess, scales), Worst(right.Excess, scales)) > error / 16;
                finer.AddRange([left with { IsNoise = isNoise }, right with { IsNoise = isNoise }]);
            }

            if (finer.Count == pieces.Count)
            {
                return Summarise(pieces, scales, span);
            }

            pieces = finer;
        }
    }

    private static double Worst(double[] errors, double[] scales)
    {
        double worst = 0;
        for (int c = 0; c < errors.Length; c++)
        {
            worst = errors[c] > worst * scales[c] ? errors[c] / scales[c] : worst;
        }

        return worst;
    }

    /// <summary>What an error on the piece counts for.</summary>
    private double Weight(Piece piece, double[] scales, double span)
    {
        double share = piece.Panel.Length / span;
        return Order is double order
            ? Math.Max(share, Math.Max(1, Worst(piece.Means, scales)) * share * Math.Pow(share, 1 - order))
            : Math.Pow(share, WidthPower);
    }

    private FittedCurve Summarise(List<Piece> pieces, double[] scales, double span)
    {
        double[] errors = [.. pieces.Select(piece => Worst(piece.Errors, scales) * piece.Panel.Length / span)];

        // A panel of size m has about the energy m²·length^{2−order}.
        double[] roots = [.. pieces.Select(piece => Math.Pow(piece.Panel.Length / span, 1 - (Order ?? 0) / 2))];
        double EnergyError(int c)
        {
            double[] sizes = [.. pieces.Select((piece, k) => piece.Means[c] * roots[k])];
            double total = Block.OfColumn(sizes).Norm();
            return total == 0
                ? 0
                : pieces.Select((piece, k) => piece.Errors[c] * roots[k] / total * (sizes[k] / total)).Sum();
        }

        Panel WithMisfit(Piece piece) =>
            Worst(piece.Panel.Doubles < FewDoubles ? piece.Errors : piece.Excess, scales) is > NoiseLevel and var error
            && error * Weight(piece, scales, span) > Tolerance
                ? piece.Panel with { Misfit = Understatement * error }
                : piece.Panel;

        return new(
            new Curve(pieces.ConvertAll(WithMisfit)),
            errors.Sum(),
            Array.IndexOf(errors, errors.Max()),
            Order is null ? [0] : [.. Enumerable.Range(0, Components).Select(EnergyError)]
        );
    }

    /// <summary>
    /// The very time of a jump that is nearly all of the function's change between two times. Smeared over a panel,
    /// however short, it would change a form of order near 2, and the start of a solution of low order.
    /// </summary>
    private double? JumpIn(double start, double end, double[] scales)
    {
        double[] At(double time) => Panel.Sample(Function, Components, [time]).Data;
        double Distance(double[] first, double[] second) =>
            Worst([.. first.Zip(second, (x, y) => Math.Abs(x - y))], scales);

        // Two doubles are left at each end, so that either part has one inside it.
        double before = Math.BitIncrement(Math.BitIncrement(start)),
            after = Math.BitDecrement(Math.BitDecrement(end));
        (double[] first, double[] last) = (At(before), At(after));
        double slack = Level * Distance(first, last);
        while (Math.BitIncrement(before) < after)
        {
            double middle = before + (after - before) / 2;
            double[] values = At(middle);
            bool isEarly = Distance(values, first) < slack;
            if (!isEarly && !(Distance(values, last) < slack))
            {
                return null;
            }

            (before, after) = isEarly ? (middle, after) : (before, middle);
        }

        // Either neighbour will do. The one with fewer digits is what was written, whether with > or with ≥.
        return Invariant($"{before}").Length < Invariant($"{after}").Length ? before : after;
    }

    /// <summary>The mean of |f| over the whole interval, for each component.</summary>
    private double[] Scales(List<Piece> pieces, double span)
    {
        var scales = new double[Components];
        foreach (Piece piece in pieces)
        {
            Vectors.AddScaled(piece.Panel.Length / span, piece.Means, scales);
        }

        double least = Math.Max(1e-300, SharedScale && Components > 0 ? scales.Max() : 0);
        return Array.ConvertAll(scales, scale => Math.Max(scale, least));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Piece Examine(double start, double end, Scan scan)
    {
        Cancellation.ThrowIfCancellationRequested();
        double[] times = Array.ConvertAll(Panel.Nodes(start, end, Terms), time =>
            Math.Min(Math.Max(time, Math.BitIncrement(start)), Math.BitDecrement(end))
        );
        Block values = Panel.Sample(Function, Components, times);
        var panel = new Panel(start, end, Legendre.Analysis(Terms).TimesTranspose(values));
        var piece = new Piece(panel, new double[Components], new double[Components], new double[Components]);
        double[] actual = new double[Components],
            fitted = new double[Components],
            weights = Gauss.Legendre(Terms).Weights;
        foreach ((double time, double share) in NearEnds(start, end))
        {
            if (time > start && time < end)
            {
                Function(time, actual);
                panel.Evaluate(time, fitted);
                for (int c = 0; c < Components; c++)
                {
                    piece.Errors[c] = Math.Max(piece.Errors[c], share * Math.Abs(actual[c] - fitted[c]));
                }
            }
        }

        scan.Compare(panel, piece.Errors);
        double timeRounding = 1 / panel.Doubles;
        for (int c = 0; c < Components; c++)
        {
            double least = values[c, 0],
                most = least;
            for (int k = 0; k < Terms; k++)
            {
                (least, most) = (Math.Min(least, values[c, k]), Math.Max(most, values[c, k]));
                piece.Means[c] += weights[k] * Math.Abs(values[c, k]);
                double tail = k < Terms - Panel.TailTerms ? 0 : Math.Abs(panel.Coefficients[k, c]);
                piece.Errors[c] = Math.Max(piece.Errors[c], tail);
            }

            // No split can go below the rounding of the values, or of the times at which they were taken.
            double rounding = Tolerance * Math.Max(-least, most) + 4 * timeRounding * (most - least);
            piece.Excess[c] = piece.Errors[c] > rounding && 2 * Terms * timeRounding < 1 ? piece.Errors[c] : 0;
        }

        return piece;
    }

    private Scan ScanBetween(IReadOnlyList<double> cuts)
    {
        double[] times = [.. Scan.EvenTimes(cuts[0], cuts[^1], ScanPoints), .. Suspects];
        if (Suspects.Count > 0)
        {
            Array.Sort(times);
        }

        return new Scan(Function, Components, times, Cancellation);
    }

    /// <summary>
    /// A jump can hide between an end and the first Gauss point. These are times there, each with the share of the
    /// panel that a miss may stand for.
    /// </summary>
    private static List<(double Time, double Share)> NearEnds(double start, double end)
    {
        List<(double, double)> checks = [];
        for (double distance = 1e-5; distance > 1e-14; distance *= 1e-4)
        {
            double gap = distance * (end - start),
                share = Math.Min(2e-3, 1e4 * distance);
            checks.Add((Math.Max(start + gap, Math.BitIncrement(start)), share));
            checks.Add((Math.Min(end - gap, Math.BitDecrement(end)), share));
        }

        return checks;
    }

    /// <summary>
    /// A panel with, for each component, its mean size, its error, and that error if it is above rounding.
    /// </summary>
    private sealed record Piece(Panel Panel, double[] Means, double[] Errors, double[] Excess, bool IsNoise = false);
}
