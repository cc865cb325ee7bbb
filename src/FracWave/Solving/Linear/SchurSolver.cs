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
    private readonly Dictionary<int, Factorisation> kept = [];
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
        Block t = form.Triangle,
            z = Gemm.Set(rightSide, form.Into, Block.Uninitialised(pencil.Size, t.Rows));
        for (int end = t.Rows, first; end > 0; end = first)
        {
            cancellation.ThrowIfCancellationRequested();
            first = end > 1 && t[end - 1, end - 2] != 0 ? end - 2 : end - 1;
            SubtractLater(z, first, end);

            // For a block [[a, b], [c, a]] and s = √(−b/c), the two equations are one for z₁ + i·s·z₂, with
            // ρ = a + i·c·s.
            double s = end - first == 2 ? Math.Sqrt(-t[first, first + 1] / t[first + 1, first]) : 1;
            Vectors.Scale(s, z.Column(end - 1));
            SolveDiagonal(first, s, z.ColumnRange(first, end - first));
            Vectors.Scale(1 / s, z.Column(end - 1));
            progress?.Invoke(1 - (double)first / t.Rows);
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

    /// <summary>Moves the columns that are already solved to the right side of the columns first to end.</summary>
    private void SubtractLater(Block z, int first, int end)
    {
        int width = end - first;
        Block later = z.ColumnRange(end, z.Columns - end),
            sum = scratch.Take(2 * width).ColumnRange(0, width),
            product = scratch.Take(2 * width).ColumnRange(width, width);
        for (int k = 0; k < triangles.Length && later.Columns > 0; k++)
        {
            Gemm.Set(later, triangles[k].RowRange(first, width).ColumnRange(end, later.Columns).Transpose(), sum);
            z.ColumnRange(first, width).Add(-1, pencil.Multiply(Pencil.StiffnessIndex + k, sum, product));
        }
    }

    private void SolveDiagonal(int first, double s, Block own)
    {
        int last = first + own.Columns - 1;
        Complex Eigenvalue(Block t) =>
            new((t[first, first] + t[last, last]) / 2, (s * t[last, first] - t[first, last] / s) / 2);

        Factorisation factor = kept.GetValueOrDefault(first)
            ?? pencil.Factor([1, .. triangles.Select(Eigenvalue)], cancellation);
        factor.Solve(own);
        if (kept.ContainsKey(first) || kept.Count < Room)
        {
            kept[first] = factor;
        }
        else
        {
            factor.Dispose();
        }
    }
}
