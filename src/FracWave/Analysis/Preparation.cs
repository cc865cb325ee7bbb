using System.ComponentModel;
using FracWave.Solving;
using FracWave.Solving.Linear;
using FracWave.Spatial;

namespace FracWave.Analysis;

/// <summary>The work that the solves of one problem in one space can share, and that a study does not time.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Preparation
{
    /// <summary>
    /// Assembles and orders the matrices from the coefficients as they are now, whatever the space has kept. Solves
    /// with <see cref="SolverOptions.ReuseMatrices"/> then find them.
    /// </summary>
    public static SpatialSystem Assemble(Problem problem, ISpatialSpace space, CancellationToken cancellation) =>
        SpatialMatrices
            .Of(space.For(problem.Operator), problem.Operator, new SolveContext(new() { Cancellation = cancellation }))
            .Whole;
}
