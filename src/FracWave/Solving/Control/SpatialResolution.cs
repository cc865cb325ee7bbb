using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave.Solving.Control;

/// <summary>
/// Warns where a space plainly cannot hold a solution, from a few of its fields alone. It does not see dispersion, so
/// silence is no promise.
/// </summary>
internal static class SpatialResolution
{
    /// <summary>The fields that are read: few enough to cost little beside any solve.</summary>
    private const int Times = 6;

    /// <summary>On intervals of degree 1, a wave has this error at between five and six nodes a wavelength.</summary>
    private const double LargestQuietError = 0.12;

    /// <summary>The projection of a step misses a fifth on ten cells, and yet soon gives a fair solution.</summary>
    private const double LargestQuietMisfit = 0.25;

    /// <summary>A datum with a smaller share of the solution is the rounding of a zero, as sin πx is at 1.</summary>
    private const double Rounding = 1e-10;

    public static void Check(
        Problem problem,
        ISpatialSpace space,
        ITemporalBasis basis,
        Expansion expansion,
        SolveContext context
    )
    {
        if (space is not IResolvingSpace known || context.Warnings.Exists(warning => warning.IsSpatial))
        {
            return;
        }

        Block fields = expansion.Fields(basis, [0, .. basis.SampleTimes(1, most: Times)[1..]]);
        double unit = Scaling.PowerOfTwo(Scaling.Largest(fields));
        fields = unit is > 1e-100 and < 1e100 ? fields : 1 / unit * fields;
        unit = unit is > 1e-100 and < 1e100 ? 1 : unit;
        (double norm, double missed) = known.Resolution(problem.Operator, fields);

        // An initial value that has its own warning is known to converge slowly.
        (double size, double misfit) =
            problem.InitialValue is { } given && !context.Warnings.Exists(w => w.Kind == WarningKind.InitialValue)
                ? Misfit(space, point => given(point) / unit, fields.ColumnRange(0, 1))
                : default;
        norm = Math.Max(norm, size);
        if (missed > LargestQuietError * norm || misfit > LargestQuietMisfit * norm)
        {
            context.Warn(
                WarningKind.Resolution,
                $"{Warning.SpatialOpening} the solution ({space}): its relative error is roughly "
                    + $"{Math.Max(missed, misfit) / norm:G1}. Use a finer mesh, a higher degree or more modes, "
                    + $"or Solver.solveAdaptive. Solution.spatialError estimates the error."
            );
        }
        else if (
            known.Misreading(problem.Boundary) is var (name, misread, datum)
            && misread > LargestQuietMisfit * datum
            && misread > Rounding * unit * norm / Math.Sqrt(known.Measure)
        )
        {
            context.Warn(
                WarningKind.Resolution,
                $"{Warning.SpatialOpening} the datum on the boundary '{name}' ({space}): between its points it "
                    + $"misreads {misread / datum:P0} of it. Use a finer mesh there, or Solver.solveAdaptive."
            );
        }
    }

    /// <summary>The norms of a function and of its difference from a field, which alone can show aliasing.</summary>
    private static (double Size, double Misfit) Misfit(ISpatialSpace space, Func<Point, double> function, Block field)
    {
        void Squares(Point point, ReadOnlySpan<double> own, Span<double> results)
        {
            double value = function(point);
            (results[0], results[1]) = (value * value, (value - own[0]) * (value - own[0]));
        }

        var squares = space.Integrals(Squares, 2, field.AsMatrix());
        return (Math.Sqrt(squares[0]), Math.Sqrt(squares[1]));
    }
}
