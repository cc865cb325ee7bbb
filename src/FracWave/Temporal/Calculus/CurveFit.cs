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

    /// <summary>
    /// An error e on a panel counts as e·(its share of the interval)^WidthPower: 1 suits integrals, 0 point values,
    /// and 1 − α a derivative of order α in weak form.
    /// </summary>
    public double WidthPower { get; init; } = 1;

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
        double origin = cuts[0],
            span = cuts[^1] - origin,
            shortest = span * (WidthPower == 1 ? 1e-250 : 1e-100);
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
                    || error * Math.Pow((end - start) / span, WidthPower) <= Tolerance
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
                return (
                    new Curve(pieces.ConvertAll(piece => piece.Panel)),
                    pieces.Sum(piece => Worst(piece.Errors, scales) * piece.Panel.Length / span)
                );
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
        Block values = Panel.Sample(Function, Components, Panel.Nodes(start, end, Terms));
        var panel = new Panel(start, end, Legendre.Analysis(Terms).TimesTranspose(values));
        var piece = new Piece(panel, new double[Components], new double[Components], new double[Components]);
        double[] actual = new double[Components],
            fitted = new double[Components],
            masses = Gauss.Legendre(Terms).Masses;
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
