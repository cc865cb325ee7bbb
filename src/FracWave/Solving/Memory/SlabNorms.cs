using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;

namespace FracWave.Solving.Memory;

/// <summary>
/// The L²(Ω) norm of any combination of a slab's start, its coefficients and one further state, from one Gram matrix.
/// </summary>
internal sealed class SlabNorms
{
    private readonly Block gram;
    private readonly Block samples;

    /// <summary>The size of each trial function. A coefficient alone may be too large to square.</summary>
    private readonly double[] sizes;

    private SlabNorms(Block gram, double[] sizes, Block samples) =>
        (this.gram, this.sizes, this.samples) = (gram, sizes, samples);

    /// <summary>The largest norm of the solution on the slab.</summary>
    public double Largest => Of(1, samples, 0).Max();

    public static SlabNorms Of(SpatialModel model, Piece piece, Block? further = null)
    {
        Block samples = piece.Slab.Samples,
            states = Block.Uninitialised(model.Rows, samples.Rows + 2);
        double[] sizes =
        [
            .. Enumerable
                .Range(0, samples.Rows)
                .Select(i => Scaling.PowerOfTwo(Scaling.Largest(samples.RowRange(i, 1)))),
        ];
        piece.Start.CopyTo(states.ColumnRange(0, 1));
        (further ?? piece.Start).CopyTo(states.ColumnRange(samples.Rows + 1, 1));
        for (int i = 0; i < sizes.Length; i++)
        {
            piece.Coefficients.Column(i).CopyTo(states.Column(i + 1));
            Vectors.Scale(sizes[i], states.Column(i + 1));
        }

        var norms = new SlabNorms(model.Gram(states), sizes, samples);
        states.Release();
        return norms;
    }

    /// <summary>The norms of start·U(start) + X·combinations + further·(the further state), for each column.</summary>
    public double[] Of(double start, Block combinations, double further) =>
        Block.FormNorms(gram, Block.Create(gram.Rows, combinations.Columns, (i, k) => i == 0 ? start
                : i > sizes.Length ? further
                : combinations[i - 1, k] / sizes[i - 1]));
}
