using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Data;

/// <summary>
/// A few times t_k and profiles c_k with f(x, t) ≈ Σ f(x, t_k)·c_k(t), learnt from the histories of f at some probe
/// points, and a test of that at any other point.
/// </summary>
internal sealed class TimeSkeleton
{
    public const int CheckCount = 2048;

    private readonly Func<Point, double, double> function;
    private readonly double tolerance;
    private readonly double[] checkTimes = new double[CheckCount];
    private readonly double[] allowed = new double[CheckCount];
    private readonly Block checkProfiles;

    /// <param name="function">f.</param>
    /// <param name="histories">A component for each probe.</param>
    /// <param name="widthPower">As in <see cref="CurveFit.WidthPower"/>.</param>
    /// <param name="tolerance">The relative miss that the test lets pass.</param>
    public TimeSkeleton(Func<Point, double, double> function, Curve histories, double widthPower, double tolerance)
    {
        const int Terms = CurveFit.Terms;
        (this.function, this.tolerance) = (function, tolerance);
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

        // Half of the checks are spread evenly over time, and half over the panels, which crowd where f is rough.
        // The very panel of a singularity is left out, since it misses at every point, the probes included.
        Panel[] resolved = [.. panels.Where(panel => panel.Length > 1e-9 * panel.End + 1e-90 * histories.End)];
        double[] ends = Array.ConvertAll(resolved, panel => panel.End);
        double[] sizes = Array.ConvertAll(resolved, panel => Numerics.Scaling.Largest(panel.Coefficients));
        double meanSize = histories.MeanSizes().Max();
        var random = new Random(1);
        for (int k = 0; k < CheckCount; k++)
        {
            int found = Array.BinarySearch(ends, random.NextDouble() * histories.End);
            int index =
                k % 2 == 0 ? random.Next(resolved.Length) : Math.Min(found < 0 ? ~found : found, resolved.Length - 1);
            checkTimes[k] = resolved[index].Start + (1e-4 + 0.9998 * random.NextDouble()) * resolved[index].Length;
            allowed[k] = tolerance * Math.Max(sizes[index], meanSize / Share(resolved[index]));

            // Near a singularity, the rounding of a time alone moves the function by this much.
            allowed[k] +=
                Terms * sizes[index] * (Math.BitIncrement(ends[index]) - ends[index]) / resolved[index].Length;
        }

        checkProfiles = Panel.Sample(Profiles.Evaluate, Times.Length, checkTimes);
    }

    public double[] Times { get; }

    public Curve Profiles { get; }

    /// <summary>
    /// Writes f(point, t_k), tests the formula at some further times, and offers the point if it misses.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(Point point, Span<double> values, int checks, PointPool misses)
    {
        double[] times = Times;
        for (int k = 0; k < times.Length; k++)
        {
            values[k] = function(point, times[k]);
        }

        for (int step = 0, k = (int)(PointPool.Hash(point) >> 40); step < checks; step++)
        {
            k = (k + 1) % CheckCount;

            // The point may be the peak of a source of which the probes saw only the tail.
            double actual = function(point, checkTimes[k]),
                miss = Math.Abs(actual - Vectors.Dot(checkProfiles.Column(k), values));
            if (miss > allowed[k] && miss > tolerance * Math.Abs(actual))
            {
                misses.Offer(point, miss);
            }
        }
    }
}
