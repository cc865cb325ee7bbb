using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Marching;
using FracWave.Solving.Projection;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving;

/// <summary>
/// Warns when a fixed basis plainly does not resolve the solution. The equations cannot see the part of U that is
/// orthogonal to the test space, so the size of that part is a first sign, and nearly free. It is large too where a
/// low degree happens to be exact, so a rough adaptive solve on a few spatial modes has the last word.
/// </summary>
internal static class ResolutionCheck
{
    private const double Suspicious = 1e-3;
    private const double Plain = 1e-2;
    private const int MostModes = 128;

    public static void Linear(DiscreteProblem problem, Trajectory path)
    {
        double scale = path.LargestNorm();
        if (path.Model.Size == 0 || !path.Equations.Any(equation => IsSuspicious(problem, path, equation, scale)))
        {
            return;
        }

        problem.Context.Report("checking the resolution", 0.95);
        try
        {
            Trajectory small = path.Model.Size <= MostModes ? path : OnFewModes(problem, path);
            Compare(problem, small, RoughMarch(problem, small.Model, scale, mostFunctions: 2000).Path);
        }
        catch (ConvergenceException failure)
        {
            problem.Context.Warn(
                WarningKind.Resolution,
                $"The basis ({path.Basis}) does not resolve the solution, which overflows near t = "
                    + $"{failure.TimeReached:G3}."
            );
        }
    }

    public static AdaptiveMarch RoughMarch(
        DiscreteProblem problem,
        SpatialModel model,
        double scale,
        int mostFunctions
    ) => new(problem, model, new(Plain / 10, scale / 10, mostFunctions, IsRough: true));

    /// <summary>Warns if a trajectory is far from a rough but sound one on the same model.</summary>
    public static void Compare(DiscreteProblem problem, Trajectory path, Trajectory sound)
    {
        double[] times = [.. path.Basis.SampleTimes(2, most: 256), .. sound.Basis.SampleTimes(1, most: 256)];
        double[] errors =
        [
            .. times
                .Chunk(64)
                .SelectMany(some =>
                    path.Model.Pencil.Norms(
                        path.Coefficients * path.Basis.TrialAt(some) - sound.Coefficients * sound.Basis.TrialAt(some)
                    )
                ),
        ];
        double error = Math.Max(errors.Max(), path.Equations.Max(equation => equation.Lift.Error)),
            scale = sound.LargestNorm();
        if (error > Plain * scale)
        {
            problem.Context.Warn(
                WarningKind.Resolution,
                $"The basis ({path.Basis}) does not resolve the solution: its relative error in time is "
                    + $"about {error / scale:0.0e0}, near t = {times[Array.IndexOf(errors, errors.Max())]:G3}. "
                    + $"Solve to a tolerance (Solver.solveTo), or use a graded piecewise basis or more functions."
            );
        }
    }

    private static bool IsSuspicious(DiscreteProblem problem, Trajectory path, SlabEquation equation, double scale)
    {
        // A test function may be unbounded at an end of its slab.
        double[] times = equation.SampleTimes[1..^1];
        Block tests = Panel.Sample(
            SampledBasis.Of(equation.Basis).OnSlab(equation.Basis.Test, equation.Index),
            equation.Size,
            times
        );
        Block span = PivotedQr.Of(tests.ScaleRows(equation.Time.RowScales).Transpose(), 1e-14).Q;
        Block Unseen(Block rows) => rows - (rows * span).TimesTranspose(span);
        return equation.Lift.Error > Suspicious * scale
            || path.Model.LargestCombination(path.On(equation), Unseen(equation.Samples.ColumnRange(1, times.Length)))
                > Suspicious * scale
            || problem.Data.Loads.Exists(term =>
            {
                double[] sizes = term.Columns.ColumnNorms();
                Block profiles = Panel.Sample(term.Profiles.Evaluate, sizes.Length, times).ScaleRows(sizes);
                return Unseen(profiles).Norm() > 0.05 * profiles.Norm();
            });
    }

    /// <summary>The same solve, projected on snapshots of the solution and on the first loads.</summary>
    private static Trajectory OnFewModes(DiscreteProblem problem, Trajectory path)
    {
        SpatialModel model = path.Model;
        Block loads = model
            .Loads.ColumnRange(0, Math.Min(4, model.Loads.Columns))
            .ScaleRows(Array.ConvertAll(model.Pencil.MassDiagonal, mass => 1 / mass));
        Block snapshots = path.Coefficients * path.Basis.TrialAt(path.Basis.SampleTimes(1, most: 40));
        double lowest = problem.Model.Pencil.SpectrumEstimate(problem.Space.Dimension).Lowest;
        using Shift shift = Shift.Definite(model.Pencil, lowest, problem.Context.Cancellation);
        Subspace subspace = shift.NewSubspace(model);
        subspace.Append(Block.Join(model.Size, [PivotedQr.Of(snapshots, Suspicious / 10).Q, loads]));
        return LinearMarch.Run(subspace.Project(), path.Equations, problem.Context.Cancellation);
    }
}
