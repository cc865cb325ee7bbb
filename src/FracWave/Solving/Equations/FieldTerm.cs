using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Solving.Linear;
using FracWave.Spatial;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Solving.Equations;

/// <summary>The loads (g(x, t, U) + h(x, t, U, ∂U/∂t, ∇U), φ_i) of a problem's nonlinear and state terms.</summary>
/// <param name="problem">The problem.</param>
/// <param name="space">The space.</param>
/// <param name="matrices">Its free unknowns.</param>
/// <param name="known">The known fields.</param>
/// <param name="unit">What 1 stands for in the states and the loads.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class FieldTerm(
    Problem problem,
    ISpatialSpace space,
    SpatialMatrices matrices,
    Block known,
    double unit,
    CancellationToken cancellation
) : NonlinearTerm
{
    private readonly Func<Point, double, double, double>? plain = problem.NonlinearTerm;
    private readonly Func<Point, double, State, double>? full = problem.StateTerm;
    private readonly Lock gate = new();

    public override bool ReadsVelocity => full is not null;

    public override Reading? At(Snapshots solution)
    {
        double[] times = solution.Times;
        var pass = new Pass(this, times, DomainEdge.Reach * unit * solution.Magnitude);
        Block states = solution.Velocities is Block velocities
            ? Block.Join(velocities.Rows, [solution.Values, velocities])
            : solution.Values;
        Block fields = matrices.Extend(states.RowRange(0, matrices.Pencil.Size));
        Gemm.Add(1, known, false, states.RowRange(matrices.Pencil.Size, known.Columns), false, fields);
        Matrix<double> given = (unit == 1 ? fields : unit * fields).AsMatrix();
        Matrix<double> loads = full is null
            ? space.Loads(pass.Values, times.Length, given)
            : space.LoadsWithGradients(pass.States, times.Length, given)
                ?? throw new ArgumentException(
                    $"A state term reads gradients, but the space ({space}) does not offer LoadsWithGradients. "
                        + "Implement that, or give a term in u alone with Problem.withNonlinearTerm."
                );
        Block free = matrices.Restrict(Block.Of(loads));
        fields.Release();
        return pass.HasFailed ? null : new Reading(unit == 1 ? free : 1 / unit * free, pass.Excursion / unit);
    }

    /// <summary>Both terms at a point; NaN where they refuse the state.</summary>
    public static double Guarded(Problem problem, Point point, double time, State state, out Exception? thrown)
    {
        try
        {
            thrown = null;
            return (problem.NonlinearTerm?.Invoke(point, time, state.Value) ?? 0)
                + (problem.StateTerm?.Invoke(point, time, state) ?? 0);
        }
        catch (Exception error) when (DomainEdge.MayBeRefusal(error))
        {
            thrown = error;
            return double.NaN;
        }
    }

    /// <summary>One visit of all the points, from several threads.</summary>
    private sealed class Pass(FieldTerm term, double[] times, double reach)
    {
        public bool HasFailed { get; private set; }

        public double Excursion { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Values(Point point, ReadOnlySpan<double> u, Span<double> results)
        {
            term.CheckCancellation();
            Func<Point, double, double, double> g = term.plain!;
            double sum = 0;
            try
            {
                for (int k = 0; k < times.Length && !HasFailed; k++)
                {
                    sum += results[k] = g(point, times[k], u[k]);
                }
            }
            catch (Exception error) when (DomainEdge.MayBeRefusal(error))
            {
                sum = double.NaN;
            }

            for (int k = 0; !double.IsFinite(sum) && k < times.Length; k++)
            {
                results[k] = Carefully(point, times[k], new State(u[k], 0, default));
            }
        }

        /// <summary>
        /// The fields are the values at all the times and then the velocities, and so again for each slope.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void States(Point point, ReadOnlySpan<double> u, Span<double> results)
        {
            term.CheckCancellation();
            for (int k = 0, count = times.Length; k < count; k++)
            {
                var gradient = new Point(u[2 * count + k], u[4 * count + k], u[6 * count + k]);
                results[k] = Carefully(point, times[k], new State(u[k], u[count + k], gradient));
            }
        }

        private double Carefully(Point point, double time, State state)
        {
            Exception? thrown = null;
            double value = HasFailed ? 0 : term.Guarded(point, time, state, out thrown);
            return double.IsFinite(value) ? value : AtEdge(point, time, state, value, thrown);
        }

        private double AtEdge(Point point, double time, State state, double value, Exception? thrown)
        {
            double At(double u) => term.Guarded(point, time, state with { Value = u }, out _);
            double? edge = DomainEdge.Nearest(u => double.IsFinite(At(u)), state.Value, reach);
            lock (term.gate)
            {
                if (edge is double inside)
                {
                    Excursion = Math.Max(Excursion, Math.Abs(inside - state.Value));
                }
                else if (!HasFailed)
                {
                    (HasFailed, term.Thrown) = (true, thrown);
                    term.Fault = Invariant(
                        $"The nonlinear term returned {value} at {point}, t = {time:G6} and u = {state.Value:G6}."
                    );
                }
            }

            return edge is double found ? At(found) : 0;
        }
    }

    private void CheckCancellation() => cancellation.ThrowIfCancellationRequested();

    private double Guarded(Point point, double time, State state, out Exception? thrown) =>
        Guarded(problem, point, time, state, out thrown);
}
