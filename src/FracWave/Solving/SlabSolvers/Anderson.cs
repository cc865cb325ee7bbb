using FracWave.Kernels;

namespace FracWave.Solving.SlabSolvers;

/// <summary>
/// The iteration X ← X + P⁻¹·(residual), with Anderson's acceleration (Walker and Ni, SIAM J. Numer. Anal. 49, 2011).
/// A step costs one evaluation and one substitution. On a linear equation it is GMRES.
/// </summary>
internal sealed class Anderson(SlabSystem system, Preconditioner preconditioner)
{
    /// <summary>A correction this small that steps no longer reduce is rounding.</summary>
    public const double RoundingLevel = 1e-10;

    /// <summary>The most earlier steps that are held; then it starts afresh.</summary>
    private const int Depth = 16;

    /// <summary>
    /// A nonlinear iteration that needs more is better left to Newton's method, or to a shorter slab.
    /// </summary>
    private const int MostNonlinearSteps = 25;

    private const int MostLinearSteps = 400;

    /// <summary>It gives up after so many steps in a row that fail to halve the best correction.</summary>
    private const int MostIdleSteps = 4;

    /// <summary>
    /// The contraction to assume until one is seen. The first ratio flatters, as it holds the linear part.
    /// </summary>
    private const double AssumedContraction = 0.5;

    /// <summary>
    /// Orthonormal differences of gauged corrections, each with the difference of iterates that goes with it.
    /// </summary>
    private readonly List<(Block Gauged, Block Step)> history = [];

    /// <summary>The iterate with the smallest correction so far.</summary>
    public Iterate? Best { get; private set; }

    /// <summary>
    /// Whether the error may be taken as smaller than the last correction, by the contraction. That saves a step, which
    /// is worth its small risk only where a step is dear.
    /// </summary>
    public bool Extrapolates { get; init; }

    /// <summary>The contraction on the last slab.</summary>
    public double? Expected { get; init; }

    /// <summary>Whether the preconditioner has been seen to work on this very slab, so that one step may do.</summary>
    public bool IsProven { get; init; }

    /// <summary>Null if it does not converge.</summary>
    public SlabSolution? Solve(Iterate start)
    {
        (Block Gauged, Block Next, double Size)? last = null;
        (double least, double scale, int idle) = (double.PositiveInfinity, 0, 0);
        bool isLinear = system.Term is null or Linearisation;
        Iterate? iterate = start;
        for (int step = 0; iterate is not null && step < (isLinear ? MostLinearSteps : MostNonlinearSteps); step++)
        {
            Block correction = preconditioner(iterate.Residual),
                gauged = system.Gauge(correction),
                next = iterate.X + correction;
            double size = gauged.Norm(),
                ratio = size / (last?.Size ?? double.NaN);
            scale = system.Goal.Scale > size ? system.Scale(0) : system.Scale(system.Gauge(next).Norm());
            (Best, least, idle) = (
                size < least ? iterate : Best,
                Math.Min(size, least),
                size < least / 2 ? 0 : idle + 1
            );
            if (!double.IsFinite(size) || idle > (isLinear ? 2 * Depth : MostIdleSteps))
            {
                return null;
            }

            Block accelerated = Accelerate(gauged, next, last);
            double left = ShareLeft(step, ratio);
            if (size * left <= system.Goal.Relative * scale || (size < RoundingLevel * scale && idle > 1))
            {
                left = Math.Min(left, 1);
                return new SlabSolution(accelerated, preconditioner)
                {
                    Last = iterate,
                    Remainder = left * correction,
                    RemainderSize = left * size,
                    Contraction = step > 1 && size > RoundingLevel * scale ? ratio : Expected,
                };
            }

            (last, iterate) = ((gauged, next, size), system.At(accelerated));
        }

        return null;
    }

    /// <summary>
    /// The error that is left after a correction, over that correction: ρ/(1 − ρ) for a contraction ρ.
    /// </summary>
    private double ShareLeft(int step, double ratio)
    {
        // With no ratio yet, a small correction may only mean that the preconditioner is too stiff.
        const double Unknown = 100;
        double assumed = Expected ?? AssumedContraction;
        double contraction = step switch
        {
            0 => IsProven ? assumed : 1,
            1 => Math.Max(ratio, assumed),
            _ => ratio,
        };
        double left = contraction < 1 ? Math.Min(contraction / (1 - contraction), Unknown) : Unknown;
        return Extrapolates ? left : Math.Max(left, 1);
    }

    /// <summary>The combination of the latest iterates whose corrections cancel best.</summary>
    private Block Accelerate(Block gauged, Block next, (Block Gauged, Block Next, double Size)? last)
    {
        // A difference that is nearly spanned by the earlier ones would only magnify their rounding.
        const double LeastNovelty = 1e-7;
        if (last is not var (lastGauged, lastNext, _))
        {
            return next;
        }

        if (history.Count == Depth)
        {
            history.Clear();
        }

        (Block direction, Block step) = (gauged - lastGauged, next - lastNext);
        double before = direction.Norm();
        foreach ((Block known, Block knownStep) in history)
        {
            double overlap = Vectors.Dot(known.Data, direction.Data);
            direction.Add(-overlap, known);
            step.Add(-overlap, knownStep);
        }

        if (direction.Norm() is var length && length > LeastNovelty * before && double.IsNormal(length))
        {
            Vectors.Scale(1 / length, direction.Data);
            Vectors.Scale(1 / length, step.Data);
            history.Add((direction, step));
        }

        return history.Aggregate(next.Copy(), (sum, known) =>
            sum.Add(-Vectors.Dot(known.Gauged.Data, gauged.Data), known.Step)
        );
    }
}
