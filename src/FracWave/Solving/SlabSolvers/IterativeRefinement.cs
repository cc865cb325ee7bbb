using FracWave.Kernels;
using FracWave.Solving.Linear;

namespace FracWave.Solving.SlabSolvers;

/// <summary>
/// Iterative refinement of a direct solve. The factors have no pivoting, which grows less stable as γ nears 2.
/// </summary>
internal static class IterativeRefinement
{
    /// <summary>Each step gains as many digits as the factors hold, so more would not help.</summary>
    private const int MostSteps = 3;

    /// <summary>A residual this small, relative to the terms, is their rounding.</summary>
    private const double Rounding = 2e-14;

    /// <summary>The refined coefficients, and their residual relative to the terms of the equation.</summary>
    /// <param name="solver">The factors.</param>
    /// <param name="system">The slab.</param>
    /// <param name="x">The first solution.</param>
    /// <param name="enough">A relative residual that needs no refinement.</param>
    public static (Block X, double BackwardError) Of(SchurSolver solver, SlabSystem system, Block x, double enough)
    {
        (SchurForm form, Pencil pencil, Block rightSide) = (solver.Form, system.Model.Pencil, system.RightSide);
        double[] unscale = Array.ConvertAll(form.ColumnScales, scale => 1 / scale);
        double terms =
            Norm(rightSide, form.RowScales)
            + (
                Norm(x.ScaleRows(pencil.MassDiagonal), unscale) * form.Scaled(form.A).Norm()
                + Norm(x.ScaleRows(pencil.StiffnessDiagonal), unscale) * form.Scaled(form.B).Norm()
            ) / Math.Sqrt(x.Columns);
        (Block Residual, double Error) Judge(Block candidate)
        {
            Block residual = system.Equation.AddLeftSide(-1, pencil, candidate, rightSide.Copy());
            return (residual, terms == 0 ? 0 : Norm(residual, form.RowScales) / terms);
        }

        // For independent modes a refinement costs next to nothing, and each mode gains its own relative accuracy.
        double goal = pencil.IsDiagonal && enough < Rounding ? 0 : Math.Max(enough, Rounding);
        (Block residual, double error) = Judge(x);
        for (int step = 0; step < MostSteps && error > goal; step++, goal = Math.Max(enough, Rounding))
        {
            Block refined = solver.Solve(residual).Add(1, x);
            (Block next, double nextError) = Judge(refined);
            if (!(nextError < Math.Max(error, Rounding / 20)))
            {
                break;
            }

            (x, residual, error) = (refined, next, nextError);
        }

        return (x, error);
    }

    private static double Norm(Block block, double[] columnScales) =>
        Block.OfColumn(block.ColumnNorms()).ScaleRows(columnScales).Norm();
}
