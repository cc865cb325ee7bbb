using FracWave.Kernels;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// A vector-valued piecewise polynomial of time. Sources, boundary data and basis functions without closed forms are
/// approximated by curves to rounding, once; after that every integral of them is exact.
/// </summary>
internal sealed class Curve(IReadOnlyList<Panel> panels)
{
    /// <summary>Consecutive, in order of time.</summary>
    public IReadOnlyList<Panel> Panels { get; } = panels;

    public int Components => Panels[0].Coefficients.Columns;

    public double Start => Panels[0].Start;

    public double End => Panels[^1].End;

    /// <summary>The largest intervals, within both curves, on which both are polynomials.</summary>
    public static IEnumerable<(double Start, double End, Panel First, Panel Second)> Overlaps(Curve first, Curve second)
    {
        double start = Math.Max(first.Start, second.Start),
            last = Math.Min(first.End, second.End);
        for (int i = first.IndexAt(start), j = second.IndexAt(start); start < last;)
        {
            double end = Math.Min(first.Panels[i].End, second.Panels[j].End);
            yield return (start, end, first.Panels[i], second.Panels[j]);
            i += first.Panels[i].End == end ? 1 : 0;
            j += second.Panels[j].End == end ? 1 : 0;
            start = end;
        }
    }

    public static Curve Constant(double start, double end) => new([new Panel(start, end, Block.Identity(1))]);

    public void Evaluate(double time, Span<double> values) => Panels[IndexAt(time)].Evaluate(time, values);

    /// <summary>The curve whose component j is Σ_i this_i·mixing[i, j].</summary>
    public Curve Mix(Block mixing) =>
        new([.. Panels.Select(panel => panel with { Coefficients = panel.Coefficients * mixing })]);

    /// <summary>
    /// This curve from t = 0, with the panels that end by a time replaced by their projection on one.
    /// </summary>
    public Curve MergedUpTo(double time)
    {
        int count = IndexAt(time);
        if (count < 2)
        {
            return this;
        }

        // Panels within rounding of t = 0 count only by their integrals.
        const double BelowRounding = 1e-19;
        double end = Panels[count].Start;
        int first = IndexAt(BelowRounding * end);
        var whole = new Curve([new Panel(0, end, Block.Identity(CurveFit.Terms))]);
        Block moments = whole.Products(new Curve([.. Panels.Take(first..count)])),
            integrals = new(1, Components);
        foreach (Panel panel in Panels.Take(first))
        {
            integrals.Add(panel.Length, panel.Coefficients.RowRange(0, 1));
        }

        moments.Add(1, Legendre.Table(CurveFit.Terms, [0]) * integrals);
        return new([new Panel(0, end, 1 / end * moments), .. Panels.Skip(count)]);
    }

    /// <summary>The entries ∫ this_i·other_j dt, over the times that both cover.</summary>
    public Block Products(Curve other)
    {
        var products = new Block(Components, other.Components);
        foreach ((double start, double end, Panel own, Panel others) in Overlaps(this, other))
        {
            int terms = Math.Min(own.Terms, others.Terms);
            Gemm.Add(
                end - start,
                own.CoefficientsOn(start, end, terms),
                true,
                others.CoefficientsOn(start, end, terms),
                false,
                products
            );
        }

        return products;
    }

    /// <summary>For each component, about the mean of its absolute value.</summary>
    public double[] MeanSizes() =>
        [
            .. Enumerable
                .Range(0, Components)
                .Select(c =>
                    Panels.Sum(panel => panel.Length * panel.Coefficients.ColumnRange(c, 1).Norm()) / (End - Start)
                ),
        ];

    /// <summary>The knots at which it jumps by far more than the tails of the panels there.</summary>
    public IEnumerable<double> Jumps()
    {
        const double LeastJump = 1e-9,
            OverTails = 1e3;
        double least = LeastJump * Block.OfColumn(MeanSizes()).Norm();
        return Panels
            .Zip(Panels.Skip(1))
            .Where(pair =>
                (pair.First.ValuesAt([pair.First.End]) - pair.Second.ValuesAt([pair.First.End])).Norm()
                > least + OverTails * (pair.First.Tail + pair.Second.Tail)
            )
            .Select(pair => pair.First.End);
    }

    /// <summary>
    /// The interior times towards which the panels shrink by many orders of magnitude: where the function has a kink
    /// or is singular.
    /// </summary>
    public IEnumerable<double> Singularities()
    {
        // Narrow is a share of the whole. A cluster within Clear of its shortest panels from an end is that end's.
        const double Narrow = 1e-4,
            Clear = 1e3;
        double narrow = Narrow * (End - Start);
        for (int first = 0, next; first < Panels.Count; first = Math.Max(next, first + 1))
        {
            Panel shortest = Panels[first];
            for (next = first; next < Panels.Count && Panels[next].Length < narrow; next++)
            {
                shortest = Panels[next].Length < shortest.Length ? Panels[next] : shortest;
            }

            if (
                shortest.Length < narrow / 10
                && shortest.Start - Start > Clear * shortest.Length
                && End - shortest.End > Clear * shortest.Length
            )
            {
                yield return shortest.Start + shortest.Length / 2;
            }
        }
    }

    private int IndexAt(double time)
    {
        int low = 0,
            high = Panels.Count - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = time < Panels[middle].End ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
