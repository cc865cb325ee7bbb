using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Projection;

/// <summary>
/// A growing set V of Mass-orthonormal columns, and the Galerkin projection of a spatial model on it.
/// </summary>
internal sealed class Subspace(SpatialModel model)
{
    /// <summary>Added to the diagonal of a Gram matrix, to keep its pivots above rounding.</summary>
    private const double Damping = 1e-12;

    private readonly Pencil pencil = model.Pencil;

    /// <summary>Work space. Tall temporaries would otherwise pile up faster than they are collected.</summary>
    private Block scratch = new(model.Size, 0);
    private Block storage = new(model.Size, 0);
    private Block stiffness = new(0, 0);
    private Block loads = new(0, model.Loads.Columns);
    private Block knownMass = new(0, model.KnownMass.Columns);

    public int Count { get; private set; }

    public Block Columns => storage.ColumnRange(0, Count);

    /// <summary>Adds the directions of the given columns, which it overwrites, and returns how many were new.</summary>
    public int Append(Block columns)
    {
        int before = Count,
            width = Math.Min(columns.Columns, model.Size - Count);
        if (width == 0)
        {
            return 0;
        }

        if (Count + width > storage.Columns)
        {
            int capacity = Math.Min(
                Math.Min(model.Size, Math.Max(2 * Count, (1 << 26) / model.Size)),
                Math.Max(Math.Max(64, 32 * width), 2 * Count)
            );
            Block larger = Block.Uninitialised(model.Size, Math.Max(Count + width, capacity));
            Columns.CopyTo(larger);
            storage = larger;
        }

        Block fresh = Orthonormalise(columns.ColumnRange(0, width));
        Count += fresh.Columns;
        Block products = Columns.TransposeTimes(pencil.Stiffness(fresh, Scratch(fresh.Columns)));
        stiffness = Block.Join(
            Count,
            [Block.Stack(before, [stiffness, products.RowRange(0, before).Transpose()]), products]
        );
        loads = Block.Stack(loads.Columns, [loads, fresh.TransposeTimes(model.Loads)]);
        knownMass = Block.Stack(knownMass.Columns, [knownMass, fresh.TransposeTimes(model.KnownMass)]);
        return fresh.Columns;
    }

    /// <summary>
    /// The projected model in its eigenvectors. They are taken from the inverse of
    /// Stiffness + shift·Mass, which resolves the low modes to full relative accuracy however high the others are.
    /// </summary>
    public SpatialModel Project(double shift)
    {
        (double[] inverses, Block modes) = SymmetricEigen.Of(
            new DenseLu(Block.Identity(Count).Add(1 / shift, stiffness)).Inverse()
        );
        double[] eigenvalues = Array.ConvertAll(inverses, inverse =>
            shift * (1 / (Math.Abs(inverse) > 1e-16 ? inverse : 1e-16) - 1)
        );
        return new SpatialModel(
            new DiagonalPencil([.. Enumerable.Repeat(1.0, Count)], eigenvalues),
            modes.TransposeTimes(loads),
            modes.TransposeTimes(knownMass),
            model.KnownGram,
            new ProjectedModes(Columns, modes)
        );
    }

    private Block Scratch(int width)
    {
        scratch = scratch.Columns >= width ? scratch : Block.Uninitialised(model.Size, 3 * width / 2);
        return scratch.ColumnRange(0, width);
    }

    /// <summary>
    /// Block Gram–Schmidt into the storage after V, repeated until a pass changes little. Within the
    /// block it works on the Gram matrix, so that each pass gains up to six digits of independence.
    /// </summary>
    private Block Orthonormalise(Block w)
    {
        const int MostPasses = 5;
        Block spare = w;
        for (int pass = 1; ; pass++)
        {
            Block mass = pencil.Mass(w, Scratch(w.Columns));
            (Block overlaps, Block gram) = (Columns.TransposeTimes(mass), w.TransposeTimes(mass));
            double[] before = [.. Enumerable.Range(0, w.Columns).Select(k => gram[k, k])];
            gram.Add(-1, overlaps.TransposeTimes(overlaps));
            Gemm.Add(-1, Columns, false, overlaps, false, w);

            Block transform = InverseCholesky(gram.Copy(), before, damping: 0);
            bool isDone = transform.Columns == w.Columns || pass == MostPasses;
            transform = isDone ? transform : InverseCholesky(gram, before, Damping);
            Block next = (pass % 2 == 0 ? spare : storage.ColumnRange(Count, w.Columns)).ColumnRange(
                0,
                transform.Columns
            );
            Gemm.Add(1, w, false, transform, false, next.Clear());
            w = next;
            if (isDone)
            {
                w.CopyTo(storage.ColumnRange(Count, w.Columns));
                return storage.ColumnRange(Count, w.Columns);
            }
        }
    }

    /// <summary>
    /// A matrix C with Cᵀ·gram·C ≈ I, by Gram–Schmidt on the most independent column first. Without damping, it leaves
    /// out the columns that keep too little of their squared length before this pass to be orthogonal to rounding.
    /// </summary>
    private static Block InverseCholesky(Block gram, double[] before, double damping)
    {
        List<int> open = [.. Enumerable.Range(0, gram.Rows).Where(k => before[k] > 0)];
        open.ForEach(k => gram[k, k] += damping * before[k]);
        Block candidates = Block.Identity(gram.Rows);
        List<Block> chosen = [];
        while (open.Count > 0)
        {
            int pivot = open.MaxBy(k => gram[k, k] / before[k]);
            double share = gram[pivot, pivot] / before[pivot];
            if (share < (damping == 0 ? 0.8 : damping / 10))
            {
                break;
            }

            open.Remove(pivot);
            foreach (int k in open)
            {
                double overlap = gram[pivot, k] / gram[pivot, pivot];
                candidates.ColumnRange(k, 1).Add(-overlap, candidates.ColumnRange(pivot, 1));
                gram.ColumnRange(k, 1).Add(-overlap, gram.ColumnRange(pivot, 1));
            }

            chosen.Add(1 / Math.Sqrt(gram[pivot, pivot]) * candidates.ColumnRange(pivot, 1));
        }

        return Block.Join(gram.Rows, chosen);
    }
}
