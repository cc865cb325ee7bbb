using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Solving.Projection;
using FracWave.Solving.Slabs;
using FracWave.Solving.SlabSolvers;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Control;

/// <summary>
/// Warns when a fixed basis plainly does not resolve the solution. The equations cannot see the part of U or of the
/// data that is orthogonal to the test space, so the size of that part is a first sign, and nearly free. It is large
/// too where a low degree happens to be exact, so a rough adaptive solve on a few spatial modes has the last word.
/// </summary>
internal static class ResolutionCheck
{
    /// <summary>A relative error that earns a warning.</summary>
    private const double Plain = 1e-2;

    /// <summary>A first sign may understate the error tenfold.</summary>
    private const double Suspicious = Plain / 10;

    /// <summary>A model up to this size is checked as it is.</summary>
    private const int MostModes = 128;

    /// <summary>
    /// A rough march that needs more functions than this, and ten times the basis's, has made its point.
    /// </summary>
    private const int RoughFunctions = 20000;

    public static void Linear(Equation equation, ITemporalBasis basis, Trajectory path)
    {
        (double scale, double sign) = FirstSign(equation, path);
        if (path.Model.Size == 0 || !(sign > Suspicious * scale || equation.IsUnstable))
        {
            return;
        }

        equation.Context.Report("checking the resolution", 0.95);
        try
        {
            // A projection has only the first two terms, so with more the whole model is checked.
            Trajectory small =
                path.Model.Size <= MostModes || !equation.IsTwoTerm ? path : OnFewModes(equation, basis, path);
            Compare(
                equation,
                basis,
                small,
                RoughMarch(equation, small.Model, scale / 10, Math.Max(RoughFunctions, 10 * basis.Size))
            );
        }
        catch (ConvergenceException failure)
        {
            Warn(equation, basis, Invariant($"it overflows near t = {failure.TimeReached:G3}"));
        }
    }

    public static MarchResult RoughMarch(Equation equation, SpatialModel model, double? scale, int functionLimit) =>
        AdaptiveMarch.Run(
            equation,
            model,
            new(Suspicious / 4, scale > 0 ? scale : null) { TemporalFunctionLimit = functionLimit }
        );

    /// <summary>
    /// Warns if a trajectory is far from a rough one on the same model, or if that is not sound itself.
    /// </summary>
    public static void Compare(Equation equation, ITemporalBasis basis, Trajectory path, MarchResult rough)
    {
        const int MostTimes = 256;
        double[] times = [.. basis.SampleTimes(2, MostTimes), .. rough.Basis(equation.Order).SampleTimes(1, MostTimes)];
        double[] errors =
        [
            .. times.Chunk(32).SelectMany(some => path.Model.Norms(path.At(some).Add(-1, rough.Path.At(some)))),
        ];
        double error = errors.Max() / rough.Scale;
        if (error > Plain)
        {
            Warn(
                equation,
                basis,
                Invariant(
                    $"its relative error in time is about {error:0.0e0}, near t = "
                        + $"{times[Array.IndexOf(errors, errors.Max())]:G3}"
                )
            );
        }
        else if (rough.ExhaustedAt is double time)
        {
            Warn(
                equation,
                basis,
                Invariant($"from t = {time:G3} on, it has more oscillations than a check could follow")
            );
        }
    }

    private static void Warn(Equation equation, ITemporalBasis basis, string how) =>
        equation.Context.Warn(
            WarningKind.Resolution,
            $"The basis ({basis}) does not resolve the solution: {how}. Solve to a tolerance (solveTo), or use a "
                + $"graded piecewise basis or more functions."
        );

    /// <summary>
    /// The largest norm of the solution, and the unseen parts summed as an <see cref="ErrorBudget"/> sums them.
    /// </summary>
    private static (double Scale, double Sign) FirstSign(Equation equation, Trajectory path)
    {
        (var budget, double scale, double sign) = (new ErrorBudget(equation), 0.0, path.LiftMiss);
        foreach (Piece piece in path.Pieces)
        {
            // A test function may be unbounded at an end of its slab.
            Slab slab = piece.Slab;
            double[] times = slab.SampleTimes[1..^1];
            Block tests = Panel.Sample(slab.Tests.Evaluate, slab.Size, times).Transpose();
            Block span = PivotedQr.Of(Block.Create(times.Length, slab.Size, Normalised(tests)), 1e-14).Q;
            Block Unseen(Block rows) => rows - (rows * span).TimesTranspose(span);

            // Test functions that do not span the constant cannot follow the ramp t·u1.
            double ramp =
                equation.InitialSpeed
                * slab.Length
                * Scaling.Largest(Unseen(Block.Create(1, times.Length, (_, _) => 1)));
            sign = Math.Max(sign, ramp);
            var norms = SlabNorms.Of(path.Model, piece);
            double data = equation.Signals.Value.Sum(signal =>
                DataError.Response(
                    equation,
                    signal,
                    slab,
                    [
                        (
                            slab.Length,
                            Unseen(Panel.Sample(signal.Curve.Evaluate, signal.Curve.Components, times)).Norm()
                                / Math.Sqrt(times.Length)
                        ),
                    ]
                )
            );
            budget.Add(
                slab,
                new SlabError(norms.Of(0, Unseen(slab.Samples.ColumnRange(1, times.Length)), 0).Max(), data, 0)
            );
            (scale, sign) = (Math.Max(scale, norms.Largest), Math.Max(sign, budget.Carried));
        }

        return (scale, sign);
    }

    private static Func<int, int, double> Normalised(Block columns)
    {
        double[] norms = columns.ColumnNorms();
        return (row, column) => columns[row, column] / norms[column];
    }

    /// <summary>The same solve, projected on snapshots of the solution and on the first loads.</summary>
    private static Trajectory OnFewModes(Equation equation, ITemporalBasis basis, Trajectory path)
    {
        const int Loads = 4,
            Snapshots = 40;
        SpatialModel model = path.Model;
        Block loads = model
            .Loads.ColumnRange(0, Math.Min(Loads, model.Loads.Columns))
            .ScaleRows(Array.ConvertAll(model.Pencil.MassDiagonal, mass => 1 / mass));
        Block snapshots = model.Unknowns(path.At(basis.SampleTimes(1, Snapshots)));
        using Shift shift = Shift.Definite(model.Pencil, equation.Spectrum.Lowest, equation.Context.Cancellation);
        Subspace subspace = shift.NewSubspace(model, Loads + Snapshots);
        subspace.Append(Block.Join(model.Size, [PivotedQr.Of(snapshots, Suspicious / 10).Q, loads]));
        return new FixedMarch(equation, subspace.Project()).Run([.. path.Pieces.Select(piece => piece.Slab)]);
    }
}
