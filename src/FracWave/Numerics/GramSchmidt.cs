using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>Gram–Schmidt on columns that are known only by their products, the most independent one first.</summary>
internal static class GramSchmidt
{
    /// <summary>Added to the diagonal, to keep the pivots above rounding.</summary>
    private const double Damping = 1e-12;

    /// <summary>Without damping, a column must keep this share of its squared length.</summary>
    private const double LeastShare = 1e-4;

    /// <summary>A matrix C with Cᵀ·gram·C ≈ I, which leaves out the columns that are too dependent.</summary>
    /// <param name="gram">The products, which are overwritten.</param>
    /// <param name="squares">The squared lengths that the rounding of the products is relative to.</param>
    /// <param name="isDamped">Whether to keep dependent columns, which then come out shorter than 1.</param>
    public static Block Of(Block gram, double[] squares, bool isDamped)
    {
        List<int> open = [.. Enumerable.Range(0, gram.Rows).Where(k => squares[k] > 0)];
        open.ForEach(k => gram[k, k] += isDamped ? Damping * squares[k] : 0);
        Block candidates = Block.Identity(gram.Rows);
        List<Block> chosen = [];
        while (open.Count > 0)
        {
            int pivot = open.MaxBy(k => gram[k, k] / squares[k]);
            if (gram[pivot, pivot] < (isDamped ? Damping / 10 : LeastShare) * squares[pivot])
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
