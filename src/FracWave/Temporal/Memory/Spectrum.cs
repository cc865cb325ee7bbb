using FracWave.Numerics;

namespace FracWave.Temporal.Memory;

/// <summary>
/// A kernel as a mixture of exponentials, k(t) = Factor·∫ ρ(w)·e^{−xt} dw with x = e^w/Unit and ρ &gt; 0, and the
/// finite sums that stand for it.
/// </summary>
/// <param name="Factor">The constant in front.</param>
/// <param name="Unit">The time at which w is 0.</param>
/// <param name="LogDensity">(w, d) ↦ ln ρ(w) − d·w. The two terms may be huge and nearly equal.</param>
internal sealed record Spectrum(double Factor, double Unit, Func<double, int, double> LogDensity)
{
    /// <summary>The trapezoidal rule in ln x errs by e^{−π²/Step} times a few hundred, which is 1e-14.</summary>
    private const double Step = 0.26;

    /// <summary>
    /// The nodes spread out doubly exponentially from this far, in ln x, beyond the rates that matter.
    /// </summary>
    private const double Margin = 6;

    /// <summary>
    /// A Gauss rule of this many nodes integrates e^{−cx} on (0, 1) to 3e-15, for c up to <see cref="GaussReach"/>.
    /// </summary>
    private const int GaussNodes = 10;

    private const double GaussReach = 6;

    /// <summary>Between rates in this ratio, such a rule integrates e^{−xt} to rounding for every t.</summary>
    private const double ClusterRatio = 2;

    /// <summary>A rate this many times faster than any slab resolves is as good as infinite.</summary>
    private const double Instant = 1e16;

    /// <summary>Below 1 if ρ has a narrow peak at w = 0: the sine of the distance to its poles.</summary>
    public double PeakWidth { get; init; } = 1;

    /// <summary>The kernel down to t = 0, where it must be integrable, for the moments of one slab.</summary>
    public MemoryKernel Whole(double horizon, double shortest, int terms) =>
        new(Factor, Discretise(horizon, Unresolved(shortest, 2 * terms), decay: 1));

    /// <summary>
    /// The kernel between two slabs, in few terms. For slow rates the integrand is nearly a polynomial in x. Fast ones
    /// see only the common end of two slabs, where it is x^{−2} times a polynomial in 1/x. So a Gauss rule replaces
    /// each of those tails, and any cluster at a peak.
    /// </summary>
    public MemoryKernel Past(double horizon, double shortest, int terms)
    {
        double fast = Unresolved(shortest, terms),
            slow = Math.Min(GaussReach / horizon, fast);
        List<Exponential> all = Discretise(horizon, fast, decay: 2),
            middle = all.FindAll(term => term.Rate >= slow && term.Rate <= fast),
            few = [.. Merge(all.FindAll(term => term.Rate < slow), 0, slow)];
        for (int first = 0, count; first < middle.Count; first += count)
        {
            double rate = middle[first].Rate;
            List<Exponential> cluster = [.. middle.Skip(first).TakeWhile(term => term.Rate <= ClusterRatio * rate)];
            count = cluster.Count > GaussNodes ? cluster.Count : 1;
            few.AddRange(count > 1 ? Merge(cluster, rate, ClusterRatio * rate) : [middle[first]]);
        }

        List<Exponential> inverses = all.FindAll(term => term.Rate > fast).ConvertAll(Invert);
        few.AddRange(Merge(inverses, 1 / (fast * Instant), 1 / fast).Select(Invert));
        return new(Factor, few);
    }

    /// <summary>From this rate on, the moments of two slabs are e^{−2·terms²/(x·length)}/x² or smoother.</summary>
    private static double Unresolved(double shortest, int terms) =>
        Math.Max(MemoryKernel.Negligible, 2.0 * terms * terms / GaussReach) / shortest;

    private static Exponential Invert(Exponential term) => new(1 / term.Rate, term.Amplitude / term.Rate);

    /// <summary>The Gauss rule of terms whose rates lie in the given range.</summary>
    private static IEnumerable<Exponential> Merge(List<Exponential> terms, double least, double most) =>
        DiscreteMeasure
            .GaussRule(
                [.. terms.Select(term => (term.Rate - least) / (most - least))],
                [.. terms.Select(term => term.Amplitude)],
                GaussNodes
            )
            .Select(node => new Exponential(least + (most - least) * node.Point, node.Root));

    /// <summary>
    /// The trapezoidal rule, by ascending rate, for an integrand that falls like x^{−decay} beyond the fast rate.
    /// </summary>
    private List<Exponential> Discretise(double horizon, double fast, int decay)
    {
        double from = Math.Min(0, Math.Log(Unit / horizon)) - Margin + Math.Log(PeakWidth),
            to = Math.Max(0, Math.Log(Unit) + Math.Log(fast)) + Margin - Math.Log(PeakWidth),
            highest = Math.Log(Unit) + Math.Log(fast * Instant);

        // s spreads the nodes out beyond both ends, and w = asinh(PeakWidth·sinh s) gathers them at the peak.
        (double W, double LogWidth) Node(int k)
        {
            double u = k * Step,
                below = Math.Exp(from - u),
                above = Math.Exp(u - to),
                s = u - below + above,
                far = Math.Abs(s) + Math.Log(PeakWidth);
            (double w, double slope) =
                2 * far > MemoryKernel.Negligible
                    ? (Math.CopySign(far, s), 1)
                    : (
                        Math.Asinh(PeakWidth * Math.Sinh(s)),
                        PeakWidth * Math.Cosh(s) / double.Hypot(1, PeakWidth * Math.Sinh(s))
                    );
            return (w, Math.Log(Step * (1 + below + above) * slope));
        }

        int End(int start, int direction, int power)
        {
            double LogTerm(int k) => LogDensity(Node(k).W, power) + Node(k).LogWidth;
            int end = start;
            while (LogTerm(end) > LogTerm(start) - MemoryKernel.Negligible)
            {
                end += direction;
            }

            return end;
        }

        List<Exponential> terms = [];
        for (int k = End((int)(from / Step), -1, 0), last = End((int)(to / Step), 1, decay); k <= last; k++)
        {
            (double w, double logWidth) = Node(k);
            double logDensity = w > highest ? LogDensity(w, decay) + decay * highest : LogDensity(w, 0);
            terms.Add(new(Math.Exp(Math.Min(w, highest)) / Unit, Math.Exp((logDensity + logWidth) / 2)));
        }

        return terms;
    }
}
