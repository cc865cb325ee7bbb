using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;

namespace FracWave.Solving.Control;

/// <summary>Tells an adaptive march when its solution would no longer fit in memory.</summary>
internal sealed class WorkLimit(Equation equation, SpatialModel model, int functionLimit)
{
    /// <summary>
    /// The share of the memory for the coefficients, which the solution holds a second time at the end.
    /// </summary>
    private const double MemoryShare = 0.5;

    /// <summary>What a function costs beside its coefficients: its part of the slab's matrices and records.</summary>
    private const double BytesAFunction = 1000;

    /// <summary>With room for fewer functions it is the space that is too large, and that is an error.</summary>
    private const int FewFunctions = 2000;

    /// <summary>
    /// The pace over this many slabs is taken to last, so that a hopeless march ends in seconds, not hours.
    /// </summary>
    private const int PaceSlabs = 20000;

    private readonly double fitting = Math.Min(
        MemoryShare * MemoryBudget.Total / (16.0 * model.Rows + BytesAFunction),
        0.5 * Array.MaxLength / Math.Max(1, model.Rows)
    );

    /// <summary>The time at which the limit was reached.</summary>
    public double? ExhaustedAt { get; private set; }

    public bool IsReached(Trajectory path)
    {
        bool isFull = path.Functions > functionLimit || (fitting > FewFunctions && Foreseen(path) > fitting);
        ExhaustedAt ??= isFull ? path.Time : null;
        return ExhaustedAt is not null;
    }

    private double Foreseen(Trajectory path)
    {
        if (path.Pieces.Count <= PaceSlabs)
        {
            return path.Functions;
        }

        Temporal.TimeSlab from = path.Pieces[^PaceSlabs].Slab.Bounds;
        return path.Functions
            + (path.Functions - from.First) * (equation.FinalTime - path.Time) / (path.Time - from.Start);
    }
}
