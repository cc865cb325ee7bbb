using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Solving.Projection;
using FracWave.Solving.Slabs;
using FracWave.Temporal;

namespace FracWave.Solving.Control;

/// <summary>
/// Solves to a tolerance: adaptive passes, on all unknowns or on a projection, until the estimate meets it.
/// </summary>
internal static class ToleranceSolve
{
    /// <summary>The errors of the slabs sum to between one and this many times their target.</summary>
    private const double TargetsInTolerance = 3;

    /// <summary>Where errors may grow and slabs are cheap, a wider margin costs less than a second pass.</summary>
    private const double TargetsWithGrowth = 16;

    /// <summary>The estimates hold only for errors that are small.</summary>
    private const double LoosestTolerance = 1e-2;

    /// <summary>The share of the tolerance that a projection's own error may take.</summary>
    private const double ProjectionShare = 0.25;

    /// <summary>
    /// A projection's estimate is a random mean over time, and sees least away from its shifts. The largest error was
    /// measured at up to this many times as much.
    /// </summary>
    private const double ProjectionDoubt = 16;

    /// <summary>
    /// The share by which completing a projection may move the solution without new slabs being chosen.
    /// </summary>
    private const double MovementShare = 0.1;

    /// <summary>A smaller movement is the rounding of the projection's eigenvectors.</summary>
    private const double LeastMovement = 1e-11;

    /// <summary>A further pass aims at a share of the tolerance, and gains one to four digits.</summary>
    private static readonly (double Aim, double Least, double Most) Retry = (1.0 / 3, 1e-4, 0.1);

    /// <summary>Each round adds the modes that the last one's slabs revealed; two or three are usual.</summary>
    private const int MostRounds = 6;

    /// <summary>Enough modes to tell the size of the solution and the slabs that it needs.</summary>
    private const int SketchColumns = 12;

    /// <summary>
    /// For each later pass, the share of the solution's final size that its early errors are measured against.
    /// </summary>
    private static readonly double[] Foresight = [1e-2, 1e-8, 1e-30];

    public static Outcome Run(Equation equation, double asked)
    {
        double tolerance = Math.Max(asked, Math.Min(equation.RoundingFloor, LoosestTolerance));
        (MarchResult? projected, double? scale) = RouteCosts.MayProject(equation)
            ? Projected(equation, tolerance)
            : (null, ExpectedScale(equation));
        MarchResult result = projected ?? Adapt(equation, equation.Model, tolerance, scale);
        result = result with { Estimate = result.Estimate + DataError.OfFits(equation, result.Path, asked) };
        Verdicts.Tolerance(equation.Context, asked, result);
        return new Outcome(result.Path, result.Basis(equation.Order), result.Estimate);
    }

    /// <summary>
    /// The size of a large solution that starts from zero, from a few modes of its linear part. A long trial slab would
    /// tell as much, at the cost of its factors.
    /// </summary>
    public static double? ExpectedScale(Equation equation)
    {
        SpatialModel model = equation.Model;
        if (
            !model.IsLarge
            || equation.IsSystem
            || equation.IsUnstable
            || model.Rank == 0
            || model.Norms(new Trajectory(equation, model).State)[0] > 0
        )
        {
            return null;
        }

        using var projection = new KrylovProjection(equation, RouteCosts.MostColumns(model.Pencil), mostShifts: 1);
        return
            projection.Sketch(Pilot(equation), LoosestTolerance, SketchColumns / 2)?.Path.LargestNorm()
                is > 0
                    and var norm
            ? norm
            : null;
    }

    /// <summary>
    /// Graded slabs down to the time scale of the stiffest mode, which show the stiffnesses that matter.
    /// </summary>
    private static List<SlabEquation> Pilot(Equation equation)
    {
        const int Degree = 10,
            MostStops = 16,
            MostLevels = 30;
        double finalTime = equation.FinalTime,
            stiffest = equation.Spectrum.Highest * Math.Pow(finalTime, equation.Order);
        int levels = (int)Math.Clamp(Math.Log(stiffest, 4) / equation.Order, 2, MostLevels);
        double[] graded =
        [
            0,
            .. Enumerable.Range(1, levels).Select(k => finalTime * Math.Pow(0.25, k)),
            finalTime / 2,
            0.75 * finalTime,
            finalTime,
        ];
        IEnumerable<double> stops = equation
            .Singularities.Where(time => Array.TrueForAll(graded, knot => Math.Abs(knot - time) > 1e-9 * finalTime))
            .Take(MostStops);
        return
        [
            .. equation.On(
                Slab.All(PiecewiseBasis.On(equation.Order, [.. graded.Concat(stops).Order()], Degree), false)
            ),
        ];
    }

    /// <summary>
    /// The slabs are chosen on the projection, and the projection is then completed for those slabs. If that changes
    /// the solution, it may have gained modes that the slabs do not resolve, and they are chosen again. Without a
    /// result, it still tells the size of the solution.
    /// </summary>
    private static (MarchResult? Result, double? Scale) Projected(Equation equation, double tolerance)
    {
        using var projection = new KrylovProjection(equation, RouteCosts.MostColumns(equation.Model.Pencil));
        double aim = ProjectionShare * tolerance / ProjectionDoubt,
            spatial = Math.Max(aim, 10 * ErrorEstimate.Rounding),
            movement = Math.Max(MovementShare * tolerance, Math.Max(LeastMovement, 10 * equation.RoundingFloor));
        Projected? current = projection.Sketch(Pilot(equation), spatial, SketchColumns);
        double? scale = current?.Path.LargestNorm();
        RouteCosts? costs = null;
        for (int round = 0; round < MostRounds && current is not null; round++)
        {
            MarchResult march = Adapt(
                equation,
                current.Path.Model,
                (1 - 2 * MovementShare - ProjectionShare) * tolerance,
                scale
            );
            costs = new RouteCosts(equation, [.. march.Equations.Select(slab => slab.Slab)]);
            current = round > 0 || costs.FavoursProjection ? projection.Solve(march.Equations, spatial) : null;
            scale = current?.Path.LargestNorm() ?? march.Scale;
            if (current is not null && Distance(march.Path, current.Path) is var moved && moved <= movement * scale)
            {
                // The modes that it gained are small, so whatever the slabs make of them is small too.
                double gained = moved == 0 ? 0 : 2 * moved / scale.Value;

                // Above its aim a projection has stalled at rounding, which its estimate shows in full.
                double own = Math.Max(current.Error, ProjectionDoubt * Math.Min(current.Error, aim));
                return (march with { Path = current.Path, Estimate = march.Estimate + gained + own }, scale);
            }
        }

        projection.Dispose();
        costs?.RequireRoomForDirect();
        return (null, scale);
    }

    /// <summary>
    /// The largest norm of the difference of two solutions on the same slabs, the second on a larger projection.
    /// </summary>
    private static double Distance(Trajectory first, Trajectory second)
    {
        if (first.Model.Size == second.Model.Size)
        {
            return 0;
        }

        Block carry = second.Model.Modes!.From(first.Model.Modes!, Block.Identity(first.Model.Size));
        Block Apart(Block earlier, Block later) => second.Model.Unknowns(later) - carry * first.Model.Unknowns(earlier);
        return first
            .Pieces.Zip(second.Pieces, (earlier, later) =>
                new Piece(
                    later.Slab,
                    Apart(earlier.Start, later.Start),
                    Apart(earlier.Coefficients, later.Coefficients)
                )
            )
            .Max(apart => SlabNorms.Of(second.Model.Homogeneous(), apart).Largest);
    }

    /// <summary>Stricter passes follow while the errors add up, or grow, to more than the tolerance.</summary>
    private static MarchResult Adapt(Equation equation, SpatialModel model, double tolerance, double? scale)
    {
        double targets = equation.CanAmplify && !model.IsLarge ? TargetsWithGrowth : TargetsInTolerance;
        var settings = new MarchSettings(Math.Min(tolerance, LoosestTolerance) / targets, scale > 0 ? scale : null)
        {
            Progress = model.Modes is null ? equation.Context.ReportSolving : null,
        };
        MarchResult best = AdaptiveMarch.Run(equation, model, settings);
        foreach (double foresight in Foresight)
        {
            if (best.Estimate <= tolerance || best.ExhaustedAt is not null || settings.Target <= ErrorEstimate.Rounding)
            {
                break;
            }

            double factor = Math.Clamp(Retry.Aim * tolerance / best.Estimate, Retry.Least, Retry.Most);

            // A wrong solution may be far larger than the true one, by up to its error.
            double surely = best.Scale / (1 + best.Estimate);
            settings = settings with { Target = factor * settings.Target, ExpectedScale = foresight * surely };
            MarchResult next = AdaptiveMarch.Run(equation, model, settings);
            bool hasStalled = next.Estimate > best.Estimate / 2 && next.Estimate < LoosestTolerance;

            // A stricter pass is the better one even if its estimate is larger, which only shows the other's to be low.
            best = next.ExhaustedAt is null || next.Estimate < best.Estimate ? next : best;
            if (hasStalled)
            {
                break;
            }
        }

        return best;
    }
}
