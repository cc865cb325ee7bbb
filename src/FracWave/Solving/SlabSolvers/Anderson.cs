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

    /// <summary>While the plain iteration contracts by more than this, acceleration is not worth its work.</summary>
    private const double FastContraction = 0.05;

    /// <summary>An iterate this close has about the norm of the solution.</summary>
    private const double Rough = 0.1;

    /// <summary>An iterate this close has the last terms of the solution, if those are large.</summary>
    private const double NearlyConverged = 1e-3;

    /// <summary>
    /// A change far below the tolerance may be the seed of a large one, and is found to this share of itself…
    /// </summary>
    private const double ShareOfChange = 1e-3;

    /// <summary>…but not to less than this share of the solution, which is near its rounding.</summary>
    private const double LeastError = 1e-12;

    /// <summary>The most earlier steps that are held; then it starts afresh.</summary>
    private const int Depth = 16;

    /// <summary>
    /// A nonlinear iteration that needs more is better left to Newton's method, or to a shorter slab.
    /// </summary>
    private const int MostNonlinearSteps = 25;

    /// <summary>A linear one has no such way out.</summary>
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

    private (Block Gauged, Block Next, double Size)? last;

    /// <summary>The iterate with the smallest correction so far.</summary>
    public Iterate? Best { get; private set; }

    /// <summary>The norm of the solution, once an iterate has come near it; otherwise 0.</summary>
    public double RoughNorm { get; private set; }

    /// <summary>
    /// Whether the error may be taken as smaller than the last correction, by the contraction. That saves a step, which
    /// is worth its small risk only where a step is dear.
    /// </summary>
    public bool Extrapolates { get; init; }

    /// <summary>The contraction on the last slab.</summary>
    public double? Expected { get; init; }

    /// <summary>Whether the preconditioner has been seen to work on this very slab, so that one step may do.</summary>
    public bool IsProven { get; init; }

    /// <summary>Whether the start already holds the linear part of the solution.</summary>
    public bool IsWarm { get; init; }

    /// <summary>Null if it does not converge. It takes over the iterate that it is given.</summary>
    public SlabSolution? Solve(Iterate start)
    {
        (double least, double scale, double change, int idle) = (double.PositiveInfinity, 0, 0, 0);
        bool isLinear = system.Term is null or Linearisation;
        (Iterate? iterate, double? worst, bool wasNear) = (start, null, false);
        for (int step = 0; iterate is not null && step < (isLinear ? MostLinearSteps : MostNonlinearSteps); step++)
        {
            Block correction = preconditioner(iterate.Residual),
                gauged = system.Gauge(correction),
                next = iterate.X + correction;
            double size = gauged.Norm(),
                ratio = size / (last?.Size ?? double.NaN);
            (scale, change) = step == 0 || size > change / 2 ? system.Sizes(next) : (scale, change);
            double allowed = Math.Min(
                system.Goal.Relative * scale,
                isLinear ? double.MaxValue : Math.Max(ShareOfChange * change, LeastError * scale)
            );
            worst = step > (IsWarm ? 0 : 1) && last?.Size > RoundingLevel * scale ? Math.Max(worst ?? 0, ratio) : worst;
            idle = size < least / 2 ? 0 : idle + 1;
            if (size < least)
            {
                Best?.Release();
                (Best, least, RoughNorm) = (iterate, size, size < Rough * scale ? scale : 0);
            }

            if (!double.IsFinite(size) || idle > (isLinear ? 2 * Depth : MostIdleSteps))
            {
                return null;
            }

            Block accelerated = Accelerate(gauged, next, size);
            double left = ShareLeft(step, ratio);
            bool hasComeNear = !wasNear && step > 0 && size * left < NearlyConverged * scale;
            wasNear |= hasComeNear;
            if (
                size * left <= allowed
                || (size < RoundingLevel * scale && idle > 1)
                || (hasComeNear && system.Goal.IsHopeless?.Invoke(accelerated) == true)
            )
            {
                left = Math.Min(left, 1);
                Vectors.Scale(left, correction.Data);
                Forget();
                gauged.Release();
                next.Release();
                return new SlabSolution(accelerated, preconditioner)
                {
                    Last = iterate,
                    Remainder = correction,
                    RemainderSize = left * size,
                    Contraction = worst,
                };
            }

            correction.Release();
            iterate = system.At(accelerated);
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

    /// <summary>The combination of the latest iterates whose corrections cancel best, as a new block.</summary>
    private Block Accelerate(Block gauged, Block next, double size)
    {
        if (last is var (lastGauged, lastNext, lastSize))
        {
            if (history.Count == 0 && size < FastContraction * lastSize)
            {
                lastGauged.Release();
                lastNext.Release();
            }
            else
            {
                Remember(lastGauged.Add(-1, gauged), lastNext.Add(-1, next));
            }
        }

        last = (gauged, next, size);
        return history.Aggregate(next.Copy(), (sum, known) =>
            sum.Add(-Vectors.Dot(known.Gauged.Data, gauged.Data), known.Step)
        );
    }

    private void Remember(Block direction, Block step)
    {
        // A difference that is nearly spanned by the earlier ones would only magnify their rounding.
        const double LeastNovelty = 1e-7;
        if (history.Count == Depth)
        {
            Forget();
        }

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
    }

    private void Forget()
    {
        history.ForEach(known => known.Gauged.Release());
        history.ForEach(known => known.Step.Release());
        history.Clear();
    }
}
