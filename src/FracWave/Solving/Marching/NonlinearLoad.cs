using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Temporal;

namespace FracWave.Solving.Marching;

/// <summary>The term (g(x, t, U), q_j·φ_i) on one slab.</summary>
internal sealed class NonlinearLoad
{
    private readonly DiscreteProblem problem;
    private readonly Func<Point, double, double, double> term;
    private readonly double[] times;
    private readonly Block weights;
    private readonly Block trials;
    private readonly Block knownAmplitudes;

    public NonlinearLoad(
        DiscreteProblem problem,
        Func<Point, double, double, double> term,
        SlabEquation equation,
        SlabRule rule
    )
    {
        (this.problem, this.term) = (problem, term);
        (times, weights) = rule.ForNonlinearTerms();
        trials = equation.Basis.TrialOnSlab(equation.Index, times);
        knownAmplitudes = equation.KnownAmplitudes(trials);
    }

    /// <summary>Where g last failed to be finite, if it ever did.</summary>
    public string? Fault { get; private set; }

    /// <summary>U at the times of the rule, for the given change before the slab and coefficients on it.</summary>
    public Block Fields(Block change, Block x) =>
        (problem.Known * knownAmplitudes).AddToRows(problem.Matrices.Free, Trajectory.Advance(change, x, trials));

    /// <summary>A column for each of the first test functions, or null if g is not finite.</summary>
    public Block? Evaluate(Block fields, int tests)
    {
        Block load = problem.Matrices.Restrict(
            Block.Of(problem.Space.Loads(AtTimes, times.Length, fields.AsMatrix())) * weights.ColumnRange(0, tests)
        );
        return double.IsFinite(load.Norm()) ? load : null;
    }

    /// <summary>The mean of ∂g/∂u over the domain and a few of the times, by differences.</summary>
    public double MeanSlope(Block fields)
    {
        int[] picked = [.. Enumerable.Range(0, 3).Select(k => (2 * k + 1) * times.Length / 6)];
        double step = 1e-6 * Math.Max(Numerics.Scaling.Largest(fields), 1e-100);
        void Slopes(Point point, ReadOnlySpan<double> u, Span<double> results)
        {
            (results[0], results[1]) = (0, picked.Length);
            for (int k = 0; k < picked.Length; k++)
            {
                results[0] += (term(point, times[picked[k]], u[k] + step) - term(point, times[picked[k]], u[k])) / step;
            }
        }

        var sums = problem.Space.Integrals(
            Slopes,
            2,
            Block.Join(fields.Rows, Array.ConvertAll(picked, k => fields.ColumnRange(k, 1))).AsMatrix()
        );
        return sums[0] / sums[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AtTimes(Point point, ReadOnlySpan<double> u, Span<double> results)
    {
        problem.Context.Cancellation.ThrowIfCancellationRequested();
        for (int k = 0; k < u.Length; k++)
        {
            results[k] = term(point, times[k], u[k]);
            if (!double.IsFinite(results[k]) && Fault is null)
            {
                Fault = Describe(results[k], point, times[k], u[k]);
            }
        }
    }

    private static string Describe(double value, Point point, double time, double u) =>
        Invariant($"The nonlinear term returned {value} at {point}, t = {time:G6} and u = {u:G6}.");
}
