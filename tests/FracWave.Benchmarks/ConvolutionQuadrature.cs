using FracWave.Kernels;
using FracWave.Solving;
using FracWave.Solving.Linear;

namespace FracWave.Benchmarks;

/// <summary>
/// The usual alternative, on our own sparse solver: convolution quadrature from the second-order backward difference,
/// with the corrected first step that keeps its order for f = 0 and u1 = 0. One factorisation serves all steps.
/// </summary>
internal static class ConvolutionQuadrature
{
    private const int BlockSteps = 32;

    /// <summary>
    /// U − U(0) on the free unknowns, in a column for each step, and the seconds that the history sums took.
    /// </summary>
    public static (Block Changes, double HistorySeconds) Solve(DiscreteProblem problem, int steps)
    {
        (Pencil pencil, double gamma) = (problem.Model.Pencil, problem.Problem.Gamma);
        double[] weights = Weights(gamma, steps, problem.Problem.FinalTime / steps);
        Block force = -1 * pencil.Stiffness(problem.Matrices.Restrict(problem.Known.ColumnRange(0, 1))),
            changes = new(pencil.Size, steps);
        using Factorisation factor = pencil.Factor(weights[0], 1, default);
        double historySeconds = 0;
        for (int first = 0; first < steps; first += BlockSteps)
        {
            // The steps before a block enter all of its steps in one matrix product.
            int count = Math.Min(BlockSteps, steps - first);
            Block history = default;
            historySeconds += Readings.Time(
                () =>
                    history =
                        changes.ColumnRange(0, first) * Block.Create(first, count, (k, n) => weights[first + n - k]),
                1
            );
            for (int n = 0; n < count; n++)
            {
                Block own = history
                    .ColumnRange(n, 1)
                    .Add(1, changes.ColumnRange(first, n) * Block.Create(n, 1, (k, _) => weights[n - k]));
                factor.Solve(
                    changes.ColumnRange(first + n, 1).Add(first + n == 0 ? 1.5 : 1, force).Add(-1, pencil.Mass(own))
                );
            }
        }

        return (changes, historySeconds);
    }

    /// <summary>
    /// The Taylor coefficients of ((3/2 − 2z + z²/2) / step)^γ, by Miller's recurrence for a power of a series.
    /// </summary>
    private static double[] Weights(double gamma, int count, double step)
    {
        var weights = new double[count];
        weights[0] = Math.Pow(1.5 / step, gamma);
        for (int n = 1; n < count; n++)
        {
            weights[n] =
                (-2 * (gamma + 1 - n) * weights[n - 1] + (n > 1 ? 0.5 * (2 * gamma + 2 - n) * weights[n - 2] : 0))
                / (1.5 * n);
        }

        return weights;
    }
}
