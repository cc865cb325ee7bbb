using System.Collections.Concurrent;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// Continuous piecewise polynomials. On each slab the test functions are its Legendre polynomials ℓ_n, and the trial
/// functions their primitives.
/// </summary>
internal sealed class PiecewiseBasis : ITemporalBasis
{
    private readonly TimeSlab[] slabs;
    private readonly ConcurrentDictionary<double, MemoryKernel> pasts = new();
    private readonly ConcurrentDictionary<(MemoryKernel Past, double Length, int Size), (Block, Block)> moments = new();

    private PiecewiseBasis(double gamma, TimeSlab[] slabs) =>
        (Gamma, this.slabs, Slabs) = (gamma, slabs, Array.AsReadOnly(slabs));

    public double Gamma { get; }

    public double FinalTime => slabs[^1].End;

    public int Size => slabs[^1].First + slabs[^1].Size;

    public IReadOnlyList<TimeSlab> Slabs { get; }

    public bool HasLegendreSlabs => true;

    public static PiecewiseBasis On(double gamma, IReadOnlyList<double> knots, int degree) =>
        On(gamma, knots, [.. Enumerable.Repeat(degree, knots.Count - 1)]);

    /// <summary>The basis on ascending knots from 0, with a degree for each interval.</summary>
    public static PiecewiseBasis On(double gamma, IReadOnlyList<double> knots, IReadOnlyList<int> degrees)
    {
        var slabs = new TimeSlab[degrees.Count];
        for (int k = 0, first = 0; k < slabs.Length; first += degrees[k++])
        {
            slabs[k] = new TimeSlab(knots[k], knots[k + 1], first, degrees[k], IsPolynomial: true);
        }

        return new(gamma, slabs);
    }

    public void Trial(double time, Span<double> values)
    {
        values.Clear();
        int current = IndexAt(time);
        foreach (TimeSlab earlier in slabs.AsSpan(0, current))
        {
            values[earlier.First] = earlier.Length;
        }

        TimeSlab slab = slabs[current];
        slab.LegendreTrials(time, values.Slice(slab.First, slab.Size));
    }

    public void Derivative(double time, Span<double> values)
    {
        values.Clear();
        TimeSlab slab = slabs[IndexAt(time)];
        Legendre.Evaluate((time - slab.Start) / slab.Length, values.Slice(slab.First, slab.Size));
    }

    public Matrix<double> FractionalRows(double order, int slab)
    {
        TimeSlab own = slabs[slab];
        var rows = new Block(own.Size, own.First + own.Size);
        Kernel.Derivative(order).Own(own.Length, own.Size).CopyTo(rows.ColumnRange(own.First, own.Size));

        MemoryKernel past = pasts.GetOrAdd(order, Past);
        Block ahead = Moments(past, own).Ahead,
            faded = default;
        foreach (TimeSlab earlier in slabs.AsSpan(0, slab))
        {
            faded = faded.Columns >= earlier.Size ? faded : new Block(ahead.Rows, earlier.Size);
            int alive = past.Fade(Moments(past, earlier).Behind, own.Start - earlier.End, faded);
            Gemm.Add(
                past.Factor,
                ahead.RowRange(0, alive),
                true,
                faded.RowRange(0, alive).ColumnRange(0, earlier.Size),
                false,
                rows.ColumnRange(earlier.First, earlier.Size)
            );
        }

        return rows.AsMatrix();
    }

    public Matrix<double> MassBlock(int slab) =>
        (Math.Pow(slabs[slab].Length, 2) * Legendre.PrimitiveMatrix(slabs[slab].Size)).AsMatrix();

    public Vector<double> PowerMoments(double power, int slab) =>
        (GammaFunction.Of(1 + power) * this.RampMoments(1 - power, slab)).AsVector();

    public override string ToString()
    {
        (int least, int most) = (slabs.Min(slab => slab.Size), slabs.Max(slab => slab.Size));
        string degrees = least == most ? Invariant($"degree {least}") : Invariant($"degrees {least} to {most}");
        return Invariant(
            $"piecewise, {slabs.Length} intervals of {degrees} on (0, {FinalTime}), γ = {Gamma}, {Size} functions"
        );
    }

    private MemoryKernel Past(double order) =>
        Kernel.Derivative(order).Past(FinalTime, slabs.Min(slab => slab.Length), slabs.Max(slab => slab.Size));

    private (Block Ahead, Block Behind) Moments(MemoryKernel past, TimeSlab slab) =>
        moments.GetOrAdd((past, slab.Length, slab.Size), static key => key.Past.Moments(key.Length, key.Size));

    /// <summary>A knot belongs to the slab that ends there.</summary>
    private int IndexAt(double time)
    {
        int low = 0,
            high = slabs.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = time <= slabs[middle].End ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
