using System.Numerics;
using FracWave.Kernels;

namespace FracWave.Solving.Linear;

/// <summary>
/// Solves Mass·X·Aᵀ + Stiffness·X·Bᵀ = F, for a column of X for each trial function, by back-substitution in the Schur
/// form. It holds one factor of Mass + ρ·Stiffness at a time, unless asked to keep them for an iteration.
/// </summary>
internal sealed class SchurSolver(
    Pencil pencil,
    TemporalFactor time,
    CancellationToken cancellation,
    bool keepFactors = false
) : IDisposable
{
    private const int MostRefinements = 3;

    private readonly Dictionary<int, Factorisation> kept = [];

    /// <summary>Told the share of the first substitution that is done.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>
    /// The solution, refined on its residual, and that residual relative to the terms of the equation.
    /// </summary>
    public (Block X, double BackwardError) Solve(Block rightSide)
    {
        // For independent modes a refinement costs next to nothing, and each mode gains its own relative accuracy.
        double goal = pencil.FactorCost.Entries == 0 ? 0 : 2e-14;
        Block x = Substitute(rightSide, Progress);
        (Block residual, double error) = Residual(rightSide, x);
        for (int step = 0; step < MostRefinements && error > goal; step++, goal = 2e-14)
        {
            Block refined = Substitute(residual).Add(1, x);
            (Block next, double nextError) = Residual(rightSide, refined);
            if (!(nextError < Math.Max(error, 1e-15)))
            {
                break;
            }

            (x, residual, error) = (refined, next, nextError);
        }

        return (x, error);
    }

    /// <summary>The solution without refinement.</summary>
    public Block Substitute(Block rightSide, Action<double>? progress = null)
    {
        Block t = time.Triangle,
            z = rightSide * time.Into;
        for (int end = t.Rows, first; end > 0; end = first)
        {
            cancellation.ThrowIfCancellationRequested();
            first = end > 1 && t[end - 1, end - 2] != 0 ? end - 2 : end - 1;
            Block own = z.ColumnRange(first, end - first);
            if (end < t.Rows)
            {
                Block coupling = t.RowRange(first, own.Columns).ColumnRange(end, t.Rows - end);
                own.Add(-1, pencil.Stiffness(z.ColumnRange(end, coupling.Columns).TimesTranspose(coupling)));
            }

            // For a block [[a, b], [c, a]] and s = √(−b/c), the two equations are one for z₁ + i·s·z₂, with ρ = a +
            // i·c·s.
            double s = own.Columns == 2 ? Math.Sqrt(-t[first, first + 1] / t[first + 1, first]) : 1;
            Vectors.Scale(s, z.Column(end - 1));
            SolveShifted(first, new Complex(t[first, first], own.Columns == 2 ? t[first + 1, first] * s : 0), own);
            Vectors.Scale(1 / s, z.Column(end - 1));
            progress?.Invoke(1 - (double)first / t.Rows);
        }

        return z.TimesTranspose(time.OutOf);
    }

    public void Dispose()
    {
        foreach (Factorisation factor in kept.Values)
        {
            factor.Dispose();
        }
    }

    private void SolveShifted(int index, Complex rho, Block x)
    {
        Factorisation factor = kept.GetValueOrDefault(index) ?? pencil.Factor(1, rho, cancellation);
        factor.Solve(x);
        if (
            kept.ContainsKey(index)
            || (keepFactors && 2 * pencil.FactorCost.Bytes * (kept.Count + 2) < MemoryBudget.Total / 3)
        )
        {
            kept[index] = factor;
        }
        else
        {
            factor.Dispose();
        }
    }

    private (Block Residual, double BackwardError) Residual(Block rightSide, Block x)
    {
        Block residual = time.AddLeftSide(-1, pencil, x, rightSide.Copy());
        double[] unscale = Array.ConvertAll(time.ColumnScales, scale => 1 / scale);
        double terms =
            Norm(rightSide, time.RowScales)
            + (
                Norm(x.ScaleRows(pencil.MassDiagonal), unscale) * time.Scaled(time.Fractional).Norm()
                + Norm(x.ScaleRows(pencil.StiffnessDiagonal), unscale) * time.Scaled(time.Mass).Norm()
            ) / Math.Sqrt(x.Columns);
        return (residual, terms == 0 ? 0 : Norm(residual, time.RowScales) / terms);
    }

    private static double Norm(Block block, double[] columnScales) =>
        Block.OfColumn(block.ColumnNorms()).ScaleRows(columnScales).Norm();
}
