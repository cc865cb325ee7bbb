using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Quadrature;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// The Legendre polynomials ℓ_n(x) = √(2n + 1)·P_n(2x − 1), orthonormal on (0, 1), and their calculus.
/// </summary>
internal static class Legendre
{
    private const int MostTerms = 1024;

    /// <summary>ξ_n = 1 / (2√(4n² − 1)), in which both the recurrence and the primitives are written.</summary>
    private static readonly double[] Xi = TabulateXi();

    private static readonly ConcurrentDictionary<int, Block> Analyses = new();

    /// <summary>(x − 1/2)·ℓ_n = (n + 1)·ξ_{n+1}·ℓ_{n+1} + n·ξ_n·ℓ_{n−1}.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(double x, Span<double> values)
    {
        double[] xi = Xi;
        double previous = 0,
            current = 1;
        for (int n = 0; n < values.Length; n++)
        {
            values[n] = current;
            (previous, current) = (current, ((x - 0.5) * current - n * xi[n] * previous) * (1 / ((n + 1) * xi[n + 1])));
        }
    }

    /// <summary>∫₀^x ℓ_n = ξ_{n+1}·ℓ_{n+1} − ξ_n·ℓ_{n−1}, and x for n = 0.</summary>
    public static void EvaluatePrimitives(double x, Span<double> values)
    {
        Span<double> plain = stackalloc double[values.Length + 1];
        Evaluate(x, plain);
        values[0] = x;
        for (int n = 1; n < values.Length; n++)
        {
            values[n] = x is 0 or 1 ? 0 : Xi[n + 1] * plain[n + 1] - Xi[n] * plain[n - 1];
        }
    }

    /// <summary>A column of ℓ_0 … ℓ_{terms−1} for each point offset + scale·x.</summary>
    public static Block Table(int terms, double[] points, double offset = 0, double scale = 1)
    {
        var table = new Block(terms, points.Length);
        for (int k = 0; k < points.Length; k++)
        {
            Evaluate(offset + scale * points[k], table.Column(k));
        }

        return table;
    }

    /// <summary>Writes a row of ℓ_n((time − start)/length) for each time, several rows at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillRows(ReadOnlySpan<double> times, double start, double length, Block table)
    {
        Span<double> centred = stackalloc double[table.Rows];
        for (int k = 0; k < times.Length; k++)
        {
            centred[k] = (times[k] - start) / length - 0.5;
        }

        Span<Vector<double>> x = MemoryMarshal.Cast<double, Vector<double>>(centred);
        Span<Vector<double>> Column(int n) => MemoryMarshal.Cast<double, Vector<double>>(table.Column(n));
        table.Column(0).Fill(1);
        for (int n = 0; n + 1 < table.Columns; n++)
        {
            Span<Vector<double>> previous = Column(Math.Max(0, n - 1)),
                current = Column(n),
                next = Column(n + 1);
            (double back, double scale) = (n * Xi[n], 1 / ((n + 1) * Xi[n + 1]));
            for (int k = 0; k < next.Length; k++)
            {
                next[k] = (x[k] * current[k] - back * previous[k]) * scale;
            }
        }
    }

    /// <summary>The matrix that takes values at the Gauss points to the coefficients of their interpolant.</summary>
    public static Block Analysis(int terms) => Analyses.GetOrAdd(terms, static terms =>
        {
            LineRule rule = Gauss.Legendre(terms);
            Block table = Table(terms, rule.Points);
            Block weighted = Block.Create(terms, terms, (n, k) => table[n, k] * rule.Weights[k]);

            // The nodes are rounded, so the rule inverts the table only to terms²·ε; one Newton step removes that.
            return weighted + (Block.Identity(terms) - weighted.TimesTranspose(table)) * weighted;
        });

    /// <summary>The entries (∫₀^x ℓ_n, ℓ_m), in row m and column n.</summary>
    public static Block PrimitiveMatrix(int terms) => Block.Create(terms, terms, (m, n) => m == n + 1 ? Xi[m]
            : n == m + 1 ? -Xi[n]
            : m + n == 0 ? 0.5
            : 0);

    /// <summary>
    /// The entries (D^α ℓ_n, ℓ_m) for −1 &lt; α ≤ 1. By Parseval they are Weber–Schafheitlin integrals of two
    /// Bessel functions, which gives √((2m + 1)(2n + 1))·4^{α−1}·τ_{m−n}·h_{m+n}, where
    /// τ_d = (−1)^d·Γ((d + α)/2) / (Γ(α)·Γ(1 + (d − α)/2)) and h_s = Γ((s + 1 + α)/2) / Γ((s + 3 − α)/2).
    /// </summary>
    public static Block FractionalMatrix(int terms, double alpha)
    {
        // An order below rounding arrives as α = −1, where two factors have poles that cancel.
        alpha = Math.Max(alpha, Math.BitIncrement(-1));
        var tau = new double[2 * terms + 2];
        var h = new double[2 * terms + 2];
        h[0] = GammaFunction.Ratio((1 + alpha) / 2, (3 - alpha) / 2);
        h[1] = GammaFunction.Ratio(1 + alpha / 2, 2 - alpha / 2);
        tau[0] = h[1] * (2 - alpha) / GammaFunction.Of(1 + alpha);
        tau[1] = -h[0] * alpha / GammaFunction.Of(1 + alpha);
        for (int k = 0; k < 2 * terms; k++)
        {
            tau[k + 2] = tau[k] * (k + alpha) / (k + 2 - alpha);
            h[k + 2] = h[k] * (k + 1 + alpha) / (k + 3 - alpha);
        }

        double scale = Math.Pow(4, alpha - 1);
        return Block.Create(terms, terms, (m, n) =>
            scale * Math.Sqrt((2 * m + 1) * (2 * n + 1)) * h[m + n] * (m >= n ? tau[m - n] : Parity(n - m) * tau[n - m])
        );
    }

    /// <summary>
    /// The entries (k ∗ ℓ_n, ℓ_m) on (0, 1), from a column of twice as many moments (k, ℓ_j). They are ∫ k(s)·C_mn(s)
    /// ds, where C_mn(s) = ∫ₛ¹ ℓ_m(x)·ℓ_n(x − s) dx has degree m + n + 1, so k may be replaced by its projection.
    /// </summary>
    public static Block ConvolutionMatrix(Block moments)
    {
        int terms = moments.Rows / 2;
        double[] lags = Gauss.Legendre(moments.Rows).Points;
        Block weights = Analysis(moments.Rows).TransposeTimes(moments),
            matrix = new(terms, terms);
        LineRule rule = Gauss.Legendre(terms);
        for (int g = 0; g < lags.Length; g++)
        {
            double overlap = 1 - lags[g];
            Block earlier = Table(terms, rule.Points, 0, overlap).Transpose().ScaleRows(rule.Weights);
            matrix.Add(weights[g, 0] * overlap, Table(terms, rule.Points, lags[g], overlap) * earlier);
        }

        return matrix;
    }

    /// <summary>
    /// The column a(t, ℓ_n) = (t^{1−order}/Γ(2 − order), ℓ_n) on a slab, for 0 &lt; order ≤ 2. At order 2 it is the
    /// jump at t = 0.
    /// </summary>
    public static Block RampMoments(double order, double start, double length, int terms)
    {
        if (start == 0)
        {
            return Math.Pow(length, 2 - order) * FractionalMatrix(terms, order - 1).ColumnRange(0, 1);
        }

        // On a part that ends three times as far from t = 0 as it starts, 30 more degrees resolve the power.
        LineRule rule = Gauss.Legendre(terms / 2 + 16);
        var moments = new Block(terms, 1);
        for (double from = 0, to; from < 1; from = to)
        {
            to = Math.Min(1, 3 * from + 2 * start / length);
            (double first, double width) = (start + length * from, length * (to - from));
            Block values = Block.Create(rule.Points.Length, 1, (k, _) =>
                width * rule.Weights[k] * Math.Pow(first + width * rule.Points[k], 1 - order)
            );
            moments.Add(GammaFunction.Reciprocal(2 - order), Table(terms, rule.Points, from, to - from) * values);
        }

        return moments;
    }

    /// <summary>
    /// ∫₀¹ e^{−zx}·ℓ_n(x) dx = (−1)^n·√(2n + 1)·e^{−y}·i_n(y) with y = z/2.
    /// The modified spherical Bessel functions obey i_{n−1} − i_{n+1} = (2n + 1)·i_n / y.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ExponentialMoments(double z, Span<double> moments)
    {
        int terms = moments.Length;
        double y = z / 2;
        if (y < 1e-17)
        {
            moments.Clear();
            moments[0] = 1;
            return;
        }

        moments[0] = y < 20 ? Math.Exp(-y) * Math.Sinh(y) / y : 1 / z;

        // First the ratios i_n / i_{n−1}: upwards is stable only while n² is below y.
        if (y > 20 + terms * terms)
        {
            double ratio = 1 - 1 / y;
            for (int n = 1; n < terms; n++)
            {
                moments[n] = ratio;
                ratio = 1 / ratio - (2 * n + 1) / y;
            }
        }
        else
        {
            double ratio = 0;
            for (int n = (int)Math.Sqrt(terms * terms + 40 * y) + 10; n >= 1; n--)
            {
                ratio = y / (2 * n + 1 + y * ratio);
                if (n < terms)
                {
                    moments[n] = ratio;
                }
            }
        }

        // Values that would underflow become zero: subnormal numbers slow every later product down.
        double product = moments[0];
        for (int n = 1; n < terms; n++)
        {
            product = Math.Abs(product) < 1e-40 * moments[0] ? 0 : -product * moments[n];
            moments[n] = product * Math.Sqrt(2 * n + 1);
        }
    }

    /// <summary>(−1)^n, so that ℓ_n(1 − x) = Parity(n)·ℓ_n(x).</summary>
    public static double Parity(int n) => n % 2 == 0 ? 1 : -1;

    private static double[] TabulateXi()
    {
        var xi = new double[MostTerms + 2];
        for (int n = 1; n < xi.Length; n++)
        {
            xi[n] = 0.5 / Math.Sqrt(4.0 * n * n - 1);
        }

        return xi;
    }
}
