using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Projection;

/// <summary>A growing set V of Mass-orthonormal columns, and the Galerkin projection of a spatial model on it.</summary>
internal sealed class Subspace(SpatialModel model)
{
    private readonly Pencil pencil = model.Pencil;

    /// <summary>The loads, then the products with the known fields.</summary>
    private readonly Block data = Block.Join(model.Size, [model.Loads, model.KnownMass]);

    private Block storage = new(model.Size, 0);
    private Block stiffness = new(0, 0);
    private Block projectedData = new(0, model.Loads.Columns + model.KnownMass.Columns);

    public int Count { get; private set; }

    public Block Columns => storage.ColumnRange(0, Count);

    /// <summary>Adds the directions of the given columns, which it overwrites, and returns how many were new.</summary>
    public int Append(Block columns)
    {
        Block fresh = Orthonormalise(columns.ColumnRange(0, Math.Min(columns.Columns, model.Size - Count)));
        int before = Count, added = fresh.Columns;
        if (Count + added > storage.Columns)
        {
            int capacity = Math.Min(model.Size, Math.Max(Math.Max(64, 8 * added), 3 * (Count + added) / 2));
            capacity = (int)Math.Max(Count + added, Math.Min(capacity, Array.MaxLength / model.Size));
            var larger = new Block(GC.AllocateUninitializedArray<double>(checked(model.Size * capacity)), 0, model.Size, capacity, model.Size);
            Columns.CopyTo(larger);
            storage = larger;
        }

        fresh.CopyTo(storage.ColumnRange(Count, added));
        Count += added;
        Block products = Columns.TransposeTimes(pencil.Stiffness(fresh));
        stiffness = Block.Join(Count, [Block.Stack(before, [stiffness, products.RowRange(0, before).Transpose()]), products]);
        projectedData = Block.Stack(data.Columns, [projectedData, fresh.TransposeTimes(data)]);
        return added;
    }

    /// <summary>
    /// The projected model in its eigenvectors. They are taken from the inverse of
    /// Stiffness + shift·Mass, which resolves the low modes to full relative accuracy however high the others are.
    /// </summary>
    public SpatialModel Project(double shift)
    {
        (double[] inverses, Block modes) = SymmetricEigen.Of(new DenseLu(Block.Identity(Count).Add(1 / shift, stiffness)).Inverse());
        double[] eigenvalues = Array.ConvertAll(inverses, inverse => shift * (1 / (Math.Abs(inverse) > 1e-16 ? inverse : 1e-16) - 1));
        (Block modal, int loads) = (modes.TransposeTimes(projectedData), model.Loads.Columns);
        return new SpatialModel(
            new DiagonalPencil([.. Enumerable.Repeat(1.0, Count)], eigenvalues),
            modal.ColumnRange(0, loads),
            modal.ColumnRange(loads, modal.Columns - loads),
            model.KnownGram,
            new ProjectedModes(Columns, modes));
    }

    /// <summary>
    /// Block Gram–Schmidt, repeated until a pass changes little. Within the block it is a Cholesky factorisation whose
    /// pivots are kept above rounding, so that each pass gains up to seven digits of independence.
    /// </summary>
    private Block Orthonormalise(Block w)
    {
        const int MostPasses = 4;
        for (int pass = 1; w.Columns > 0; pass++)
        {
            Block mass = pencil.Mass(w), overlaps = Columns.TransposeTimes(mass);
            double[] before = [.. Enumerable.Range(0, w.Columns).Select(k => Vectors.Dot(w.Column(k), mass.Column(k)))];
            Block gram = w.TransposeTimes(mass).Add(-1, overlaps.TransposeTimes(overlaps));
            Gemm.Add(-1, Columns, false, overlaps, false, w);
            (Block transform, double kept) = InverseCholesky(gram, before, dropDependent: pass >= MostPasses);
            w *= transform;
            if (kept > 0.1)
            {
                break;
            }
        }

        return w;
    }

    /// <summary>
    /// An upper triangular C with Cᵀ·gram·C ≈ I, without the columns that vanish, and the least share of its squared
    /// length that a column kept.
    /// </summary>
    private static (Block Transform, double Kept) InverseCholesky(Block gram, double[] before, bool dropDependent)
    {
        var transform = new Block(gram.Rows, gram.Rows);
        (int count, double kept) = (0, 1);
        for (int k = 0; k < gram.Rows; k++)
        {
            Block earlier = transform.ColumnRange(0, count), overlaps = earlier.TransposeTimes(gram.ColumnRange(k, 1));
            double remaining = gram[k, k] - Vectors.Dot(overlaps.Data, overlaps.Data);
            if (before[k] > 0 && !(dropDependent && remaining < 0.1 * before[k]))
            {
                kept = Math.Min(kept, remaining / before[k]);
                Block column = transform.ColumnRange(count++, 1).Add(-1, earlier * overlaps);
                column[k, 0] = 1;
                Vectors.Scale(1 / Math.Sqrt(Math.Max(Math.Abs(remaining), 1e-12 * before[k])), column.Column(0));
            }
        }

        return (transform.ColumnRange(0, count), kept);
    }
}
