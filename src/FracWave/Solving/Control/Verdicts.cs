using FracWave.Solving.Linear;
using FracWave.Temporal;

namespace FracWave.Solving.Control;

/// <summary>The rules by which a figure from a solve becomes a warning.</summary>
internal static class Verdicts
{
    /// <summary>
    /// With a fixed basis, which promises no tolerance, a smaller error from rounding passes unremarked.
    /// </summary>
    public const double LargestQuietRounding = 1e-7;

    /// <summary>Refinement reaches about 1e-14, so factors that leave this much are unsound.</summary>
    private const double LargestQuietResidual = 1e-10;

    /// <summary>Beyond this, fewer than six digits are sure.</summary>
    private const double LargestTrustedCondition = 1e10;

    public static void Tolerance(SolveContext context, double asked, MarchResult result)
    {
        if (result.ExhaustedAt is not null || !(result.Estimate <= asked))
        {
            string cause = result.ExhaustedAt is double time
                ? Invariant(
                    $"From t = {time:G4} on, the steps that it needs would not fit in memory; the solution is accurate "
                        + $"up to there. Ask for fewer digits or an earlier final time."
                )
                : "Shorter steps do not help: rounding, or the problem's own growth of small changes, sets the limit.";
            context.Warn(
                WarningKind.Tolerance,
                $"The tolerance {asked:0.0e0} was not met: the temporal error is estimated at "
                    + $"{Figure(result.Estimate)}. {cause}"
            );
        }

        if (result.Excursion > Math.Max(10 * asked, result.Estimate))
        {
            context.Warn(
                WarningKind.Data,
                $"The solution leaves the domain of the nonlinear term by {result.Excursion:0.0e0} of its size, "
                    + $"and the term was read at the edge of its domain there. Refine the mesh, or define the term "
                    + $"beyond the edge."
            );
        }
    }

    /// <summary>For the relative error that the fit of a datum in time causes.</summary>
    public static void Misfit(SolveContext context, string datum, double error, double quiet)
    {
        if (error > quiet)
        {
            context.Warn(
                WarningKind.Data,
                $"The {datum} is resolved in time so poorly that the relative error may be about {Figure(error)}: it "
                    + $"is too singular or noisy, or has a sharp front that moves. Name its breakpoints, or smooth it."
            );
        }
    }

    public static void Residual(SolveContext context, double backwardError)
    {
        if (backwardError > LargestQuietResidual)
        {
            context.Warn(
                WarningKind.Residual,
                $"The discrete equations hold only to a relative residual of {backwardError:0.0e0}, even "
                    + $"after refinement. Try a lower temporal degree, or a better conditioned basis."
            );
        }
    }

    public static void MatrixRounding(SolveContext context, double error, double tolerance)
    {
        if (error > tolerance)
        {
            context.Warn(
                WarningKind.Rounding,
                $"Rounding in the stiffness matrix causes a relative error of roughly {error:0e0}, "
                    + $"whatever the temporal basis. It grows with the fineness of the mesh, the contrast of the "
                    + $"diffusivity and, if no boundary is fixed, the final time. Use a coarser mesh of higher "
                    + $"degree, a smaller contrast or an earlier time."
            );
        }
    }

    /// <summary>For the relative error of a fixed basis that growing modes make of rounding.</summary>
    public static void Growth(SolveContext context, double error)
    {
        if (error > LargestQuietRounding)
        {
            context.Warn(
                WarningKind.Rounding,
                $"The problem has modes that grow faster than its solution, and rounding in them causes a relative "
                    + $"error of up to {Figure(error)}. Solve up to an earlier time."
            );
        }
    }

    public static void Conditioning(SolveContext context, ITemporalBasis basis, SchurForm worst)
    {
        if (
            worst.ConditionBound > LargestTrustedCondition
            && worst.Condition() is > LargestTrustedCondition and var condition
        )
        {
            string figure =
                condition < TemporalBasis.LargestMeasurableCondition
                    ? Invariant($"{condition:0.0e0}")
                    : "above 1e15, beyond what double precision can measure,";
            context.Warn(
                WarningKind.Conditioning,
                $"The temporal matrix of the basis ({basis}) has condition number {figure} even when "
                    + $"scaled, so few digits of the solution can be trusted. Use a well-conditioned basis of the "
                    + $"same span, such as jacobi, enriched or powers."
            );
        }
    }

    /// <summary>Two digits, rounded up, so that the figure is still a bound.</summary>
    private static string Figure(double error) => Invariant($"{1.05 * error:0.0e0}");
}
