using FracWave.Meshes;
using FracWave.Spatial.Lagrange;

namespace FracWave.Adaptivity;

/// <summary>Solves on a mesh that it refines.</summary>
public static class AdaptiveSolver
{
    /// <summary>
    /// Refines a mesh locally, with P_m, until space and time together meet a tolerance: on the largest L²(Ω) error
    /// over [0, T], relative to the largest norm of the solution. One mesh serves all times. If memory or rounding sets
    /// a limit first, the solution warns and gives what was reached.
    /// </summary>
    /// <param name="problem">The equation and its data.</param>
    /// <param name="mesh">
    /// The first mesh. It defines the domain, and the refined ones keep its names and curves.
    /// </param>
    /// <param name="degree">m.</param>
    /// <param name="tolerance">The relative error that is allowed.</param>
    /// <param name="options">Their progress is reported over all the solves together.</param>
    /// <param name="mostFunctions">A limit on the size of the space, if memory is not to be the only one.</param>
    public static Solution SolveAdaptive(
        this Problem problem,
        Mesh mesh,
        int degree,
        double tolerance,
        SolverOptions? options = null,
        int mostFunctions = int.MaxValue
    )
    {
        Require.Tolerance(tolerance);
        Require.InRange(mostFunctions, 1, int.MaxValue, nameof(mostFunctions), "The limit on the functions");
        LagrangeSpace.RequireDegree(mesh, degree);
        return new AdaptiveLoop(problem, degree, tolerance, options ?? new(), mostFunctions).Run(mesh);
    }
}
