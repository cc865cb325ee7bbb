using FracWave.Analysis;
using FracWave.Meshes;
using FracWave.Numerics;
using FracWave.Spatial;
using FracWave.Spatial.Lagrange;
using FracWave.Temporal;

namespace FracWave.Adaptivity;

/// <summary>What a solution owes to its space.</summary>
public static class SpatialAccuracy
{
    /// <summary>The first temporal tolerance, which serves for spatial errors down to 1e-3.</summary>
    private const double FirstTolerance = 1e-4;

    private const double LeastTolerance = 1e-12;

    /// <summary>The share of what the richer space misses of the coefficients that is left after refining it.</summary>
    private const double MisfitLeft = 0.02;

    /// <summary>The share of a boundary datum that a facet of the richer space may misread.</summary>
    private const double Misread = 1e-4;

    /// <summary>A richer space that is blind to a datum gives way to its own richer one, up to this size.</summary>
    private const int LargestEnrichedAgain = 1500;

    /// <summary>A difference must be so many times the temporal errors in it to count as spatial.</summary>
    private const double Clear = 5;

    /// <summary>
    /// An estimate of the error of the space: the largest L²(Ω) error over [0, T], relative to the largest norm of the
    /// solution, that would be left with no error in time. It solves the problem again in a richer space, so it sees
    /// dispersion, and costs several solves. The domain is taken to be that of the mesh.
    /// </summary>
    /// <exception cref="NotSupportedException">The space has no richer one.</exception>
    public static double SpatialError(this Solution solution, SolverOptions? options = null)
    {
        ISpatialSpace richer = solution.Space.Richer()
            ?? throw new NotSupportedException(
                $"The space ({solution.Space}) offers no richer space, against which its error could be estimated. "
                    + "Implement ISpatialSpace.Richer, or compare two spaces with Solution.distance."
            );
        if (richer == solution.Space)
        {
            return 0;
        }

        if (richer is LagrangeSpace lagrange)
        {
            lagrange = BoundaryScan.Resolve(lagrange, solution.Problem.Boundary, Misread, int.MaxValue);
            richer = CoefficientMisfit.Resolve(lagrange, solution, MisfitLeft);
        }

        for (double tolerance = FirstTolerance; ;)
        {
            Solution rich = solution.Problem.SolveTo(richer, tolerance, options);
            if (MissesData(rich) && richer.Size <= LargestEnrichedAgain && richer.Richer()?.Size > richer.Size)
            {
                richer = richer.Richer()!;
                continue;
            }

            solution =
                solution.ErrorEstimate <= tolerance
                    ? solution
                    : solution.Problem.SolveTo(solution.Space, tolerance, options);
            double temporal = rich.ErrorEstimate!.Value + solution.ErrorEstimate!.Value;
            (double apart, double norm) = Compare(solution, rich);
            double error = Relative(Math.Max(apart, InitialMisfit(solution)), norm);
            if (error >= Clear * temporal || tolerance <= LeastTolerance || temporal > Clear * tolerance)
            {
                return error;
            }

            // True temporal errors lie well below their estimates, so the difference may yet be the one sought.
            tolerance = Math.Max(LeastTolerance, Math.Min(tolerance / 10, error / (4 * Clear * Clear)));
        }
    }

    /// <summary>
    /// The mesh of a solution in a Lagrange space, such as the last of an adaptive solve; otherwise null.
    /// </summary>
    public static Mesh? Mesh(this Solution solution) => (solution.Space as LagrangeSpace)?.Mesh;

    /// <summary>
    /// Times at which an error comes near its largest: they follow the basis, and also cover [0, T] evenly.
    /// </summary>
    internal static double[] TimesOf(ITemporalBasis basis)
    {
        const int Following = 64,
            Even = 16;
        IEnumerable<double> even = GoldenRatio.Scattered(basis.FinalTime).Take(Even);
        return [.. basis.SampleTimes(1, most: Following).Union(even).Order()];
    }

    /// <summary>Whether a datum oscillates too fast to leave a trace in a solution.</summary>
    internal static bool MissesData(Solution solution) =>
        solution.Warnings.Any(warning => warning.IsSpatial && warning.Message.Contains(Warning.Oscillation));

    /// <summary>‖u0 − U(0)‖. It counts even what no richer space can see of u0.</summary>
    internal static double InitialMisfit(Solution solution) =>
        solution.Problem.InitialValue is { } given
            ? Norm.L2At(0).Error(solution, new ExactSolution(solution.Problem, (point, _) => given(point)))
            : 0;

    /// <summary>A solution that misses everything has an error of 1, and no error is relative to nothing.</summary>
    internal static double Relative(double error, double norm) =>
        error == 0 ? 0
        : norm > 1e-3 * error ? error / norm
        : 1;

    private static (double Apart, double Norm) Compare(Solution own, Solution rich)
    {
        double[] times = TimesOf(rich.Basis);
        return (new Difference(own, rich).L2(times).Max(), new Difference(rich).L2(times).Max());
    }
}
