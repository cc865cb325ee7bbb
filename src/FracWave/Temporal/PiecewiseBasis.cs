using System.Collections.Concurrent;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// Continuous piecewise polynomials. On each slab the test functions are its Legendre polynomials ℓ_n, and the trial
/// functions their primitives. It grows a slab at a time, and shares the work on earlier slabs with its ancestors.
/// </summary>
internal sealed class PiecewiseBasis : ITemporalBasis
{
    private readonly Func<double, MemoryKernel> kernelOf;
    private readonly Piece[] pieces;

    private PiecewiseBasis(double gamma, Func<double, MemoryKernel> kernelOf, Piece[] pieces)
    {
        (Gamma, this.kernelOf, this.pieces) = (gamma, kernelOf, pieces);
        Slabs = Array.AsReadOnly(Array.ConvertAll(pieces, piece => piece.Slab));
    }

    public double Gamma { get; }

    public double FinalTime => pieces.Length == 0 ? 0 : pieces[^1].Slab.End;

    public int Size => pieces.Length == 0 ? 0 : pieces[^1].Slab.First + pieces[^1].Slab.Size;

    public IReadOnlyList<TimeSlab> Slabs { get; }

    public bool HasLegendreSlabs => true;

    /// <summary>No slab yet. Later ones must end by the horizon, and be no shorter than given.</summary>
    public static PiecewiseBasis Empty(double gamma, double horizon, double shortest)
    {
        var kernels = new ConcurrentDictionary<double, MemoryKernel>();
        return new(gamma, order => kernels.GetOrAdd(order, _ => Kernel.Derivative(order).Past(horizon, shortest)), []);
    }

    public static PiecewiseBasis On(double gamma, IReadOnlyList<double> knots, int degree) =>
        On(gamma, knots, [.. Enumerable.Repeat(degree, knots.Count - 1)]);

    /// <summary>The basis on ascending knots from 0, with a degree for each interval.</summary>
    public static PiecewiseBasis On(double gamma, IReadOnlyList<double> knots, IReadOnlyList<int> degrees)
    {
        var pieces = new Piece[degrees.Count];
        for (int k = 0, first = 0; k < pieces.Length; first += degrees[k++])
        {
            pieces[k] = new Piece(new TimeSlab(knots[k], knots[k + 1], first, degrees[k], IsPolynomial: true));
        }

        return new(gamma, Empty(gamma, knots[^1], pieces.Min(piece => piece.Slab.Length)).kernelOf, pieces);
    }

    public PiecewiseBasis Append(double end, int degree) =>
        new(Gamma, kernelOf, [.. pieces, new Piece(new TimeSlab(FinalTime, end, Size, degree, IsPolynomial: true))]);

    public void Trial(double time, Span<double> values)
    {
        values.Clear();
        int current = IndexAt(time);
        for (int k = 0; k < current; k++)
        {
            values[pieces[k].Slab.First] = pieces[k].Slab.Length;
        }

        TimeSlab slab = pieces[current].Slab;
        slab.LegendreTrials(time, values.Slice(slab.First, slab.Size));
    }

    public void Derivative(double time, Span<double> values)
    {
        values.Clear();
        TimeSlab slab = pieces[IndexAt(time)].Slab;
        Legendre.Evaluate((time - slab.Start) / slab.Length, values.Slice(slab.First, slab.Size));
    }

    public Matrix<double> FractionalRows(double order, int slab) =>
        Rows(order, pieces[slab], pieces.AsSpan(0, slab)).AsMatrix();

    public Matrix<double> MassBlock(int slab) =>
        (Math.Pow(Slabs[slab].Length, 2) * Legendre.PrimitiveMatrix(Slabs[slab].Size)).AsMatrix();

    public Vector<double> PowerMoments(double power, int slab) =>
        (GammaFunction.Of(1 + power) * this.RampMoments(1 - power, slab)).AsVector();

    public override string ToString()
    {
        (int least, int most) = (Slabs.Min(slab => slab.Size), Slabs.Max(slab => slab.Size));
        string degrees = least == most ? Invariant($"degree {least}") : Invariant($"degrees {least} to {most}");
        return Invariant(
            $"piecewise, {pieces.Length} intervals of {degrees} on (0, {FinalTime}), γ = {Gamma}, {Size} functions"
        );
    }

    private Block Rows(double order, Piece piece, ReadOnlySpan<Piece> earlier)
    {
        TimeSlab slab = piece.Slab;
        int past = earlier.IsEmpty ? 0 : earlier[^1].Slab.First + earlier[^1].Slab.Size;
        var rows = new Block(slab.Size, past + slab.Size);
        Kernel.Derivative(order).Own(slab.Length, slab.Size).CopyTo(rows.ColumnRange(past, slab.Size));
        if (order == 1 || past == 0)
        {
            return rows;
        }

        MemoryKernel kernel = kernelOf(order);
        Block ahead = piece.Moments(kernel).Ahead,
            faded = default;
        foreach (Piece other in earlier)
        {
            (_, double end, int first, int size, _) = other.Slab;
            faded = faded.Columns >= size ? faded : new Block(ahead.Rows, size);
            int alive = kernel.Fade(other.Moments(kernel).Behind, slab.Start - end, faded);
            Gemm.Add(
                kernel.Factor,
                ahead.RowRange(0, alive),
                true,
                faded.RowRange(0, alive).ColumnRange(0, size),
                false,
                rows.ColumnRange(first, size)
            );
        }

        return rows;
    }

    /// <summary>A knot belongs to the slab that ends there.</summary>
    private int IndexAt(double time)
    {
        int low = 0,
            high = pieces.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = time <= pieces[middle].Slab.End ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private sealed class Piece(TimeSlab slab)
    {
        private ConcurrentDictionary<MemoryKernel, (Block, Block)>? moments;

        public TimeSlab Slab => slab;

        public (Block Ahead, Block Behind) Moments(MemoryKernel kernel) =>
            LazyInitializer
                .EnsureInitialized(ref moments)
                .GetOrAdd(kernel, static (kernel, slab) => kernel.Moments(slab.Length, slab.Size), slab);
    }
}
