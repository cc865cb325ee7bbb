using System.Collections.Concurrent;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;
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

    /// <summary>No slab yet. Later ones must end by the horizon, and be no shorter than given.</summary>
    public static PiecewiseBasis Empty(double gamma, double horizon, double shortest)
    {
        var kernels = new ConcurrentDictionary<double, MemoryKernel>();
        return new(gamma, alpha => kernels.GetOrAdd(alpha, _ => new MemoryKernel(alpha, horizon, shortest)), []);
    }

    public static PiecewiseBasis On(double gamma, IReadOnlyList<double> knots, int degree)
    {
        Piece[] pieces =
        [
            .. Enumerable
                .Range(0, knots.Count - 1)
                .Select(k => new Piece(new TimeSlab(knots[k], knots[k + 1], k * degree, degree, IsPolynomial: true))),
        ];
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
        Legendre.EvaluatePrimitives((time - slab.Start) / slab.Length, values.Slice(slab.First, slab.Size));
        Vectors.Scale(slab.Length, values.Slice(slab.First, slab.Size));
    }

    public void Derivative(double time, Span<double> values)
    {
        values.Clear();
        TimeSlab slab = pieces[IndexAt(time)].Slab;
        Legendre.Evaluate((time - slab.Start) / slab.Length, values.Slice(slab.First, slab.Size));
    }

    public Matrix<double> FractionalRows(double order, int slab) =>
        Rows(order - 1, pieces[slab], pieces.AsSpan(0, slab)).AsMatrix();

    public Matrix<double> MassBlock(int slab) =>
        (Math.Pow(Slabs[slab].Length, 2) * Legendre.PrimitiveMatrix(Slabs[slab].Size)).AsMatrix();

    /// <summary>
    /// t^power = Γ(1 + power)·D^{−power} 1, and 1 is ℓ_0 on this slab plus ℓ_0 on all the time before it.
    /// </summary>
    public Vector<double> PowerMoments(double power, int slab)
    {
        Piece[] before = slab == 0 ? [] : [new Piece(new TimeSlab(0, Slabs[slab].Start, 0, 1))];
        Block rows = Rows(-power, pieces[slab], before),
            sum = rows.ColumnRange(0, 1);
        return (GammaFunction.Of(1 + power) * (slab == 0 ? sum : sum + rows.ColumnRange(1, 1))).AsVector();
    }

    public override string ToString()
    {
        (int least, int most) = (Slabs.Min(slab => slab.Size), Slabs.Max(slab => slab.Size));
        string degrees = least == most ? Invariant($"degree {least}") : Invariant($"degrees {least} to {most}");
        return Invariant(
            $"piecewise, {pieces.Length} intervals of {degrees} on (0, {FinalTime}), γ = {Gamma}, {Size} functions"
        );
    }

    private Block Rows(double alpha, Piece piece, ReadOnlySpan<Piece> earlier)
    {
        TimeSlab slab = piece.Slab;
        int past = earlier.IsEmpty ? 0 : earlier[^1].Slab.First + earlier[^1].Slab.Size;
        var rows = new Block(slab.Size, past + slab.Size);
        rows.ColumnRange(past, slab.Size)
            .Add(Math.Pow(slab.Length, 1 - alpha), Legendre.FractionalMatrix(slab.Size, alpha));
        if (alpha == 0 || past == 0)
        {
            return rows;
        }

        MemoryKernel kernel = kernelOf(alpha);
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
        private readonly ConcurrentDictionary<MemoryKernel, (Block, Block)> moments = new();

        public TimeSlab Slab => slab;

        public (Block Ahead, Block Behind) Moments(MemoryKernel kernel) =>
            moments.GetOrAdd(kernel, static (kernel, slab) => kernel.Moments(slab.Length, slab.Size), slab);
    }
}
