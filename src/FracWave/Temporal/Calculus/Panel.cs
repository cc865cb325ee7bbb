using FracWave.Kernels;
using FracWave.Quadrature;

namespace FracWave.Temporal.Calculus;

/// <summary>Writes the components of a vector-valued function of time.</summary>
internal delegate void TimeFunction(double time, Span<double> values);

/// <summary>A vector-valued polynomial on an interval: a column of Legendre coefficients for each component.</summary>
internal sealed record Panel(double Start, double End, Block Coefficients)
{
    /// <summary>The last coefficients of a fitted panel, which stand for those that it lacks.</summary>
    public const int TailTerms = 4;

    /// <summary>
    /// Where a fit could not resolve its function, a bound on the error, relative to the mean size of the whole curve.
    /// </summary>
    public double Misfit { get; init; }

    public double Length => End - Start;

    /// <summary>About how many representable times it holds.</summary>
    public double Doubles => Length / (Math.BitIncrement(End) - End);

    public int Terms => Coefficients.Rows;

    /// <summary>The norm of its <see cref="TailTerms"/>.</summary>
    public double Tail => Coefficients.RowRange(Terms - TailTerms, TailTerms).Norm();

    /// <summary>
    /// The interpolant at the Gauss points. Far from t = 0 they round coarsely, which a second step corrects.
    /// </summary>
    public static Panel Interpolate(TimeFunction function, int components, double start, double end, int terms)
    {
        double[] times = Nodes(start, end, terms);
        Block values = Sample(function, components, times).Transpose(),
            coefficients = Legendre.Analysis(terms) * values;
        Block table = Legendre.Table(terms, Array.ConvertAll(times, time => (time - start) / (end - start)));
        return new(start, end, coefficients + Legendre.Analysis(terms) * (values - table.TransposeTimes(coefficients)));
    }

    /// <summary>The Gauss points of an interval.</summary>
    public static double[] Nodes(double start, double end, int count) =>
        Array.ConvertAll(Gauss.Legendre(count).Points, x => start + (end - start) * x);

    /// <summary>A column of values for each time.</summary>
    public static Block Sample(TimeFunction function, int components, IReadOnlyList<double> times)
    {
        var values = new Block(components, times.Count);
        for (int k = 0; k < times.Count; k++)
        {
            function(times[k], values.Column(k));
        }

        return values;
    }

    public void Evaluate(double time, Span<double> values)
    {
        Span<double> legendre = stackalloc double[Terms];
        Legendre.Evaluate((time - Start) / Length, legendre);
        for (int component = 0; component < values.Length; component++)
        {
            values[component] = Vectors.Dot(legendre, Coefficients.Column(component));
        }
    }

    /// <summary>A row of values for each of many times.</summary>
    public Block ValuesAt(ReadOnlySpan<double> times)
    {
        const int InCache = 128,
            Lanes = 8;
        var values = new Block(times.Length, Coefficients.Columns);
        Block table = Block.Uninitialised(Math.Min(InCache, (times.Length + Lanes - 1) / Lanes * Lanes), Terms);
        for (int first = 0, count; first < times.Length; first += count)
        {
            count = Math.Min(InCache, times.Length - first);
            Legendre.FillRows(times.Slice(first, count), Start, Length, table);
            Gemm.Add(1, table.RowRange(0, count), false, Coefficients, false, values.RowRange(first, count));
        }

        return values;
    }

    /// <summary>
    /// A row of values for each Gauss point of a subinterval. The times themselves are never rounded.
    /// </summary>
    public Block ValuesOn(double start, double end, int count) =>
        Legendre
            .Table(Terms, Gauss.Legendre(count).Points, (start - Start) / Length, (end - start) / Length)
            .TransposeTimes(Coefficients);

    /// <summary>The same polynomial on a subinterval, or its first coefficients there, padded with zeros.</summary>
    public Block CoefficientsOn(double start, double end, int terms)
    {
        Block all =
            start == Start && end == End ? Coefficients : Legendre.Analysis(Terms) * ValuesOn(start, end, Terms);
        if (terms <= Terms)
        {
            return all.RowRange(0, terms);
        }

        var padded = new Block(terms, all.Columns);
        all.CopyTo(padded.RowRange(0, Terms));
        return padded;
    }
}
