using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Temporal;

namespace FracWave.Solving.Control;

/// <summary>A finished adaptive pass.</summary>
/// <param name="Path">The solution.</param>
/// <param name="Equations">Those of its slabs if it ran on a projection, which is then completed for them.</param>
/// <param name="Scale">The largest norm of the solution.</param>
/// <param name="Estimate">The largest error, relative to that norm.</param>
internal sealed record MarchResult(
    Trajectory Path,
    IReadOnlyList<SlabEquation> Equations,
    double Scale,
    double Estimate
)
{
    /// <summary>
    /// The time at which the limit on work was reached, after which slabs were taken whatever their error.
    /// </summary>
    public double? ExhaustedAt { get; init; }

    /// <summary>How far the solution left the domain of the nonlinear term, relative to its size.</summary>
    public double Excursion { get; init; }

    public ITemporalBasis Basis(double gamma) =>
        PiecewiseBasis.On(
            gamma,
            [0, .. Path.Pieces.Select(piece => piece.Slab.End)],
            [.. Path.Pieces.Select(piece => piece.Slab.Size)]
        );
}
