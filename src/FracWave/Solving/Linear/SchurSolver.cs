using System.Numerics;
using FracWave.Kernels;

namespace FracWave.Solving.Linear;

/// <summary>
/// Solves Σ_k S_k·X·T_kᵀ = F by back-substitution in the Schur form of T_0 = A and T_1 = B, with one factorisation for
/// each pair of conjugate eigenvalues. That is exact for those two terms. Any further T_k is nearly triangular in the
/// same coordinates, since all are convolutions; the solver takes that part of it, and so becomes a preconditioner.
/// </summary>
/// <param name="pencil">The S_k.</param>
/// <param name="form">The Schur form.</param>
/// <param name="further">The T_k from k = 2 on.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class SchurSolver(Pencil pencil, SchurForm form, Block[] further, CancellationToken cancellation)
    : IDisposable
{
    private readonly DiagonalBlock[] blocks = [.. DiagonalBlock.FromLast(form.Triangle)];
    private readonly Dictionary<DiagonalBlock, Factorisation> kept = [];
    private readonly Block[] triangles = [form.Triangle, .. further.Select(form.Transform)];
    private readonly Scratch scratch = new(pencil.Size);

    public SchurForm Form => form;

    /// <summary>How many factors it may keep for later solves. Any others are made, used and released.</summary>
    public int Room { get; set; }

    public int KeptFactors => kept.Count;

    /// <param name="rightSide">F, with a column for each test function.</param>
    /// <param name="progress">Told the share that is done.</param>
    public Block Solve(Block rightSide, Action<double>? progress = null)
    {
        FactorSideBySide();
        Block z = Gemm.Set(rightSide, form.Into, Block.Uninitialised(pencil.Size, form.Triangle.Rows));
        foreach (DiagonalBlock block in blocks)
        {
            cancellation.ThrowIfCancellationRequested();
            SubtractLater(z, block);
            Vectors.Scale(block.Balance, z.Column(block.Last));
            SolveDiagonal(block, z.ColumnRange(block.First, block.Width));
            Vectors.Scale(1 / block.Balance, z.Column(block.Last));
            progress?.Invoke(1 - (double)block.First / z.Columns);
        }

        Block x = z.TimesTranspose(form.OutOf);
        z.Release();
        return x;
    }

    public void Dispose()
    {
        foreach (Factorisation factor in kept.Values)
        {
            factor.Dispose();
        }

        kept.Clear();
    }

    /// <summary>
    /// A core for each factor is quicker than all cores on one. It needs room for them all, and for their workspaces.
    /// </summary>
    private void FactorSideBySide()
    {
        if (kept.Count == 0 && !pencil.IsDiagonal && Room >= blocks.Length + Cores.Count)
        {
            var factors = new Factorisation[blocks.Length - blocks.Length % Cores.Count];
            Cores.For(factors.Length, k => factors[k] = Factor(blocks[k]));
            foreach ((DiagonalBlock block, Factorisation factor) in blocks.Zip(factors))
            {
                kept[block] = factor;
            }
        }
    }

    /// <summary>Moves the columns that are already solved to the right side of a block's own.</summary>
    private void SubtractLater(Block z, DiagonalBlock block)
    {
        (int first, int width, int end) = (block.First, block.Width, block.Last + 1);
        Block later = z.ColumnRange(end, z.Columns - end),
            sum = scratch.Take(2 * width).ColumnRange(0, width),
            product = scratch.Take(2 * width).ColumnRange(width, width);
        for (int k = 0; k < triangles.Length && later.Columns > 0; k++)
        {
            Gemm.Set(later, triangles[k].RowRange(first, width).ColumnRange(end, later.Columns).Transpose(), sum);
            z.ColumnRange(first, width).Add(-1, pencil.Multiply(Pencil.StiffnessIndex + k, sum, product));
        }
    }

    private void SolveDiagonal(DiagonalBlock block, Block own)
    {
        Factorisation factor = kept.GetValueOrDefault(block) ?? Factor(block);
        factor.Solve(own);
        if (kept.ContainsKey(block) || kept.Count < Room)
        {
            kept[block] = factor;
        }
        else
        {
            factor.Dispose();
        }
    }

    private Factorisation Factor(DiagonalBlock block) =>
        pencil.Factor([1, .. triangles.Select(block.Eigenvalue)], cancellation);

    /// <summary>
    /// One real eigenvalue, or a pair [[a, b], [c, a]]. With the balance s = √(−b/c), the two equations of a pair are
    /// one for z₁ + i·s·z₂, with the eigenvalue a + i·c·s.
    /// </summary>
    private sealed record DiagonalBlock(int First, int Last, double Balance)
    {
        public int Width => Last - First + 1;

        public static IEnumerable<DiagonalBlock> FromLast(Block t)
        {
            for (int last = t.Rows - 1, first; last >= 0; last = first - 1)
            {
                first = last > 0 && t[last, last - 1] != 0 ? last - 1 : last;
                yield return new(first, last, first < last ? Math.Sqrt(-t[first, last] / t[last, first]) : 1);
            }
        }

        public Complex Eigenvalue(Block t) =>
            new((t[First, First] + t[Last, Last]) / 2, (Balance * t[Last, First] - t[First, Last] / Balance) / 2);
    }
}
