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

    /// <summary>A panel of fewer representable times than this is searched for a jump.</summary>
    private const double FewTimes = 1e5;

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

    public int MostPanels { get; init; } = 4096;

    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// The fit between ascending cuts, and its error in the mean, relative to the mean size of the function.
    /// </summary>
    public (Curve Curve, double Error) On(IReadOnlyList<double> cuts)
    {
        (Curve curve, double error) = Fit(cuts);
        return (curve, error);
    }

    /// <summary>The same, with all that is known of the error.</summary>
    public FittedCurve Fit(IReadOnlyList<double> cuts)
    {
        double origin = cuts[0],
            span = cuts[^1] - origin,
            shortest = span * (WidthPower > 0 ? 1e-250 : 1e-100);
        List<Piece> pieces =
        [
            .. Enumerable.Range(1, cuts.Count - 1).Select(k => Examine(cuts[k - 1], cuts[k], origin, span)),
        ];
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
                double middle = start == 0 ? end / 4 : start + (end - start) / 2;
                Piece left = Examine(start, middle, origin, span),
                    right = Examine(middle, end, origin, span);
                bool isNoise =
                    error < NoiseLevel
                    && Math.Min(Worst(left.Excess, scales), Worst(right.Excess, scales)) > error / 16;
                finer.AddRange([left with { IsNoise = isNoise }, right with { IsNoise = isNoise }]);
            }

            if (finer.Count == pieces.Count)
            {
                pieces = Order is null ? pieces : [.. pieces.SelectMany(piece => AtJump(piece, scales))];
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

        return new(
            new Curve(pieces.ConvertAll(piece => piece.Panel)),
            errors.Sum(),
            Array.IndexOf(errors, errors.Max()),
            Order is null ? [0] : [.. Enumerable.Range(0, Components).Select(EnergyError)]
        );
    }

    /// <summary>
    /// A jump that is smeared over a panel, however short, changes a form of order near 2. So a piece that can be split
    /// no further gives way to two constants that meet at the very time of the jump, if they fit better.
    /// </summary>
    private Piece[] AtJump(Piece piece, double[] scales)
    {
        (double start, double end, _) = piece.Panel;
        if (end - start > FewTimes * (Math.BitIncrement(end) - end) || Worst(piece.Errors, scales) < NoiseLevel)
        {
            return [piece];
        }

        double[] At(double time) => Panel.Sample(Function, Components, [time]).Data;
        static double[] Distance(double[] first, double[] second) => [.. first.Zip(second, (x, y) => Math.Abs(x - y))];
        (double before, double after) = (Math.BitIncrement(start), Math.BitDecrement(end));
        (double[] first, double[] last) = (At(before), At(after));
        while (Math.BitIncrement(before) < after)
        {
            double middle = before + (after - before) / 2;
            bool isEarly = Worst(Distance(At(middle), first), scales) < Worst(Distance(At(middle), last), scales);
            (before, after) = isEarly ? (middle, after) : (before, middle);
        }

        Piece Constant(double from, double to, double[] values, double other) =>
            new(
                new Panel(from, to, Block.OfColumn(values).Transpose()),
                Array.ConvertAll(values, Math.Abs),
                Distance(values, At(other)),
                []
            );
        Piece[] sides = [Constant(start, after, first, before), Constant(after, end, last, after)];
        return sides.Max(side => Worst(side.Errors, scales)) < Worst(piece.Errors, scales) ? sides : [piece];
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
    private Piece Examine(double start, double end, double origin, double span)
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
            masses = Gauss.Legendre(Terms).Weights;
        foreach ((double time, double share) in Checks(start, end, origin, span))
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

        double timeRounding = (Math.BitIncrement(end) - end) / (end - start);
        for (int c = 0; c < Components; c++)
        {
            double least = values[c, 0],
                most = least;
            for (int k = 0; k < Terms; k++)
            {
                (least, most) = (Math.Min(least, values[c, k]), Math.Max(most, values[c, k]));
                piece.Means[c] += masses[k] * Math.Abs(values[c, k]);
                piece.Errors[c] = Math.Max(piece.Errors[c], k < Terms - 4 ? 0 : Math.Abs(panel.Coefficients[k, c]));
            }

            // No split can go below the rounding of the values, or of the times at which they were taken.
            double rounding = Tolerance * Math.Max(-least, most) + 4 * timeRounding * (most - least);
            piece.Excess[c] = piece.Errors[c] > rounding && timeRounding < 1.0 / 64 ? piece.Errors[c] : 0;
        }

        return piece;
    }

    /// <summary>
    /// Further times to compare at, each with the share of the panel that a miss there may stand for.
    /// </summary>
    private List<(double Time, double Share)> Checks(double start, double end, double origin, double span)
    {
        // A jump can hide between an end and the first Gauss point.
        List<(double, double)> checks = [];
        for (double distance = 1e-5; distance > 1e-14; distance *= 1e-4)
        {
            double gap = distance * (end - start),
                share = Math.Min(2e-3, 1e4 * distance);
            checks.Add((Math.Max(start + gap, Math.BitIncrement(start)), share));
            checks.Add((Math.Min(end - gap, Math.BitDecrement(end)), share));
        }

        // The irrational offset keeps the scan off round times, where users put singularities.
        for (int k = (int)((start - origin) / span * ScanPoints); k < (end - origin) / span * ScanPoints; k++)
        {
            checks.Add((origin + (k + 1 / Math.E) * span / ScanPoints, 0.05));
        }

        return checks;
    }

    /// <summary>
    /// A panel with, for each component, its mean size, its error, and that error if it is above rounding.
    /// </summary>
    private sealed record Piece(Panel Panel, double[] Means, double[] Errors, double[] Excess, bool IsNoise = false);
}
