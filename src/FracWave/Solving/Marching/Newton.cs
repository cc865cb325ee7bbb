using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Marching;

/// <summary>
/// Newton's method for a slab with a nonlinear term. Products with the Jacobian are differences, and GMRES is
/// preconditioned by the linear problem with the mean slope of the term added as a reaction.
/// </summary>
internal sealed class Newton(DiscreteProblem problem, SlabEquation equation, NonlinearLoad load, bool isPatient)
    : IDisposable
{
    /// <summary>A residual this small that no step reduces is rounding.</summary>
    private const double RoundingLevel = 1e-10;

    private readonly Pencil pencil = problem.Model.Pencil;
    private SchurSolver? linear;
    private double slope;

    /// <summary>
    /// The coefficients, to a tolerance relative to the size of the solution, or null if it does not converge.
    /// </summary>
    public Block? Solve(Trajectory path, Block guess, double tolerance)
    {
        Block rightSide = path.RightSide(equation);
        linear ??= Precondition(load.Fields(path.Change, guess));
        State? state = Evaluate(path, rightSide, guess);
        for (int step = 0; state is not null; step++)
        {
            double error = Size(state.Correction) / state.Scale;
            if (error <= tolerance)
            {
                return state.X - state.Correction;
            }

            State? next =
                step < (isPatient ? 40 : 8) && error < double.PositiveInfinity
                    ? Improve(path, rightSide, state, error, tolerance)
                    : null;
            if (error < RoundingLevel && (next is null || Size(next.Correction) / next.Scale > error / 2))
            {
                return (next ?? state).X;
            }

            state = next;
        }

        return null;
    }

    public void Dispose() => linear?.Dispose();

    private SchurSolver Precondition(Block fields)
    {
        double mean = load.MeanSlope(fields);
        slope = double.IsFinite(mean) && mean > 0 ? mean : 0;
        TemporalFactor time =
            slope == 0 ? equation.Time : new(equation.Time.Fractional + slope * equation.Time.Mass, equation.Time.Mass);
        return new SchurSolver(pencil, time, problem.Context.Cancellation, keepFactors: true);
    }

    /// <summary>One inexact Newton step, shortened until the residual falls.</summary>
    private State? Improve(Trajectory path, Block rightSide, State state, double error, double tolerance)
    {
        Block? Jacobian(Block direction)
        {
            double step = 1e-7 * state.Scale / Size(direction);
            return
                load.Evaluate(load.Fields(path.Change, state.X.Copy().Add(step, direction)), equation.Size)
                    is Block moved
                ? linear!
                    .Substitute(
                        (1 / step * (moved - state.Load)).Add(
                            -slope,
                            pencil.Mass(direction).TimesTranspose(equation.Time.Mass)
                        )
                    )
                    .Add(1, direction)
                : null;
        }

        double forcing = Math.Clamp(Math.Max(error / 10, 0.3 * tolerance / error), 1e-6, 0.02);
        if (Gmres.Solve(Jacobian, state.Correction, forcing, isPatient ? 300 : 25) is not Block newton)
        {
            return null;
        }

        for (double length = 1; length > (isPatient ? 1e-3 : 0.1); length /= 2)
        {
            State? next = Evaluate(path, rightSide, state.X.Copy().Add(-length, newton));
            if (next is not null && next.Correction.Norm() < (1 - 0.01 * length) * state.Correction.Norm())
            {
                return next;
            }
        }

        return null;
    }

    private State? Evaluate(Trajectory path, Block rightSide, Block x)
    {
        Block fields = load.Fields(path.Change, x);
        if (load.Evaluate(fields, equation.Size) is not Block term)
        {
            return null;
        }

        Block correction = linear!.Substitute(equation.Time.AddLeftSide(1, pencil, x, term - rightSide));
        double scale = Math.Max(Scaling.Largest(fields), Scaling.Largest(problem.Known.ColumnRange(0, 1)));
        return new State(x, term, correction, scale > 0 ? scale : Math.Max(Size(correction), 1e-300));
    }

    /// <summary>The largest value over the slab of any unknown.</summary>
    private double Size(Block x) => Scaling.Largest(x * equation.Samples.RowRange(0, x.Columns));

    /// <summary>
    /// An iterate, with its nonlinear load, its preconditioned residual and the size of the solution.
    /// </summary>
    private sealed record State(Block X, Block Load, Block Correction, double Scale);
}
