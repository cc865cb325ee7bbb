using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Projection;

/// <summary>
/// A growing set V of columns, and the Galerkin projection of a spatial model on it. Lengths and angles are those of
/// Stiffness + shift·Mass, which must be positive definite. A preconditioned residual is nearly orthogonal to V in that
/// product already, so V is only kept well conditioned, and a small triangular matrix makes it orthonormal.
/// </summary>
internal sealed class Subspace(SpatialModel model, double shift, int mostColumns)
{
    /// <summary>The most that making a column orthonormal may magnify the rounding of the stored ones.</summary>
    private const double LargestMagnification = 4;

    /// <summary>After so many passes, columns that are still dependent are left out.</summary>
    private const int DampedPasses = 4;

    /// <summary>Room for so many columns, or for so many blocks, is enough for most problems.</summary>
    private const int FirstCapacity = 64;
    private const int UsualBlocks = 32;

    private readonly List<double> lengths = [];
    private readonly Scratch scratch = new(model.Size);
    private Block storage = new(model.Size, 0);

    /// <summary>T, for which V·T is orthonormal.</summary>
    private Block triangle = new(0, 0);

    // The products of V with Mass·V, with the loads and with the known fields.
    private Block mass = new(0, 0);
    private Block[] data = [.. Data(model).Select(columns => new Block(0, columns.Columns))];

    public int Count => lengths.Count;

    public Block Columns => storage.ColumnRange(0, Count);

    /// <summary>Adds the directions of the given columns, and returns how many were new.</summary>
    public int Append(Block columns) => Append(columns, Block.Identity(columns.Columns));

    /// <summary>
    /// The same for columns·combinations, by block Gram–Schmidt until they are independent enough. Within the block it
    /// works on the Gram matrix, so that each pass gains up to six digits of independence.
    /// </summary>
    public int Append(Block columns, Block combinations)
    {
        int width = Math.Min(combinations.Columns, Math.Min(model.Size, mostColumns) - Count);
        Reserve(width);
        Gemm.Set(columns, combinations.ColumnRange(0, width), storage.ColumnRange(Count, width));
        for (int pass = 1; width > 0 && pass < 2 * DampedPasses; pass++)
        {
            Block all = storage.ColumnRange(0, Count + width),
                fresh = all.ColumnRange(Count, width);
            Block products = all.TransposeTimes(model.Pencil.Both(fresh, scratch.Take(2 * width)));
            Block masses = products.ColumnRange(0, width),
                inner = products.ColumnRange(width, width).Add(shift, masses);
            double[] squares = [.. Enumerable.Range(0, width).Select(k => inner[Count + k, k])];
            Block weights = Orthonormalising(inner, squares, isDamped: false);
            if (weights.Columns == width && Magnification(weights, squares) <= LargestMagnification)
            {
                Keep(fresh, weights, masses, squares);
                return width;
            }

            weights = pass <= DampedPasses ? Orthonormalising(inner, squares, isDamped: true) : weights;
            width = weights.Columns;
            Gemm.Set(all, weights, scratch.Take(width));
            scratch.Take(width).CopyTo(fresh);
        }

        return 0;
    }

    /// <summary>
    /// The projected model in its eigenvectors. Their masses are the inverses of λ + shift, which resolves the low
    /// modes to full relative accuracy however high the others are.
    /// </summary>
    public SpatialModel Project()
    {
        (double[] inverses, Block vectors) = SymmetricEigen.Of(triangle.TransposeTimes(mass * triangle));
        Block modes = triangle * vectors;
        var eigenvalues = new double[Count];
        for (int k = 0; k < Count; k++)
        {
            double inverse = Math.Max(inverses[k], 1e-16 * inverses[^1]);
            eigenvalues[k] = 1 / inverse - shift;
            Vectors.Scale(1 / Math.Sqrt(inverse), modes.Column(k));
        }

        return new SpatialModel(
            new DiagonalPencil([.. Enumerable.Repeat(1.0, Count)], eigenvalues),
            modes.TransposeTimes(data[0]),
            Array.ConvertAll(data[1..], modes.TransposeTimes),
            model.KnownGram,
            model.Start
        )
        {
            Modes = new ProjectedModes(Columns, mass, modes),
        };
    }

    private static Block[] Data(SpatialModel model) =>
        [model.Loads, model.Known[Pencil.MassIndex], model.Known[Pencil.StiffnessIndex]];

    private void Reserve(int width)
    {
        if (Count + width > storage.Columns)
        {
            // Memory that is never written costs nothing, but growing holds the old columns and the new at once.
            int most = Math.Min(model.Size, mostColumns),
                capacity = Math.Max(Math.Max(FirstCapacity, UsualBlocks * width), 2 * Count);
            capacity = 3 * capacity > most ? most : capacity;
            Block larger = Block.Uninitialised(model.Size, Math.Max(Count + width, capacity));
            Columns.CopyTo(larger);
            storage = larger;
        }
    }

    /// <summary>
    /// Orthonormal new columns as combinations of V and the fresh ones, given the products of all with the fresh ones.
    /// </summary>
    private Block Orthonormalising(Block inner, double[] squares, bool isDamped)
    {
        Block overlaps = triangle.TransposeTimes(inner.RowRange(0, Count));
        Block own = GramSchmidt.Of(
            inner.RowRange(Count, inner.Columns) - overlaps.TransposeTimes(overlaps),
            squares,
            isDamped
        );
        return Block.Stack(own.Columns, [-1 * (triangle * (overlaps * own)), own]);
    }

    private double Magnification(Block weights, double[] squares) =>
        weights.ScaleRows([.. lengths, .. squares.Select(Math.Sqrt)]).ColumnNorms().Max();

    private void Keep(Block fresh, Block weights, Block masses, double[] squares)
    {
        int size = Count + fresh.Columns;
        triangle = Block.Join(size, [Block.Stack(Count, [triangle, new Block(fresh.Columns, Count)]), weights]);
        mass = Block.Join(size, [Block.Stack(Count, [mass, masses.RowRange(0, Count).Transpose()]), masses]);
        data = [.. data.Zip(Data(model), (known, all) => Block.Stack(all.Columns, [known, fresh.TransposeTimes(all)]))];
        lengths.AddRange(squares.Select(Math.Sqrt));
    }
}
