namespace FracWave.Solving.Marching;

/// <summary>
/// Chooses the length and degree of the next slab. After a singularity the solution looks alike on every scale, so
/// lengths grow in proportion to the time since; the degree rises where the error holds the length back.
/// </summary>
internal sealed class StepControl(double gamma, int highestDegree)
{
    private const int LowestDegree = 6;

    private double origin;

    public double Length { get; private set; } = double.PositiveInfinity;

    public int Degree { get; private set; }

    /// <summary>Whether the last trial was rejected, so that the next must not be stretched.</summary>
    public bool IsRetrying { get; private set; }

    /// <summary>Starts again at a singularity, hopefully: the solution may well be smooth.</summary>
    public void Restart(double time) =>
        (origin, Length, Degree, IsRetrying) = (time, double.PositiveInfinity, highestDegree, false);

    /// <param name="start">Where the slab began.</param>
    /// <param name="length">Its length.</param>
    /// <param name="excess">Its error over the target: above 1, and infinite if it could not be solved.</param>
    public void Reject(double start, double length, double excess)
    {
        IsRetrying = true;
        if (!double.IsFinite(excess))
        {
            Length = length / 4;
        }
        else if (start == origin)
        {
            // The error of t^γ falls like length^γ, and hardly with the degree.
            (Length, Degree) = (length * Math.Clamp(Math.Pow(4 * excess, -1 / gamma), 1e-3, 0.4), LowestDegree + 2);
        }
        else
        {
            int raised = Math.Min(Degree + 2, highestDegree);
            (Length, Degree) = (length * Math.Clamp(Factor(excess) * 0.9, 0.25, raised > Degree ? 0.9 : 0.8), raised);
        }
    }

    /// <summary>The same for a slab that was accepted.</summary>
    public void Accept(double start, double length, double excess)
    {
        double elapsed = start + length - origin;
        double similarity =
            IsRetrying && start > origin ? 1
            : start == origin ? 3
            : Math.Min(elapsed / (start - origin), 5);
        double wanted = length * similarity * (start == origin ? 1 : Math.Clamp(Factor(excess), 0.5, 3));
        Length = Math.Min(wanted, (excess < 1e-4 ? 10 : 4) * elapsed);
        Degree =
            Length < 2.5 * elapsed ? Math.Min(Degree + 2, highestDegree)
            : excess < 1e-2 ? Math.Max(Degree - 1, LowestDegree)
            : Degree;
        IsRetrying = false;
    }

    /// <summary>
    /// The change of length that would bring the error of a smooth solution to a fifth of the target.
    /// </summary>
    private double Factor(double excess) => Math.Pow(5 * excess, -1.0 / (SlabTrial.LowerDegree(Degree) + 1));
}
