using FracWave.Adaptivity;
using FracWave.Analysis;
using FracWave.Meshes;
using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave.Benchmarks;

/// <summary>What the adaptive solve costs over one solve to the same tolerance on its final mesh.</summary>
internal static class AdaptiveSuite
{
    public static void Run()
    {
        Console.WriteLine("\nproblem   m  tolerance  functions  estimate     error  adaptive s  one solve s  ratio");
        Point[] rim = [new(1, 0), new(1, 1), new(0, 1), new(-1, 1), new(-1, 0), new(-1, -1), new(0, -1)];
        Mesh lShape = Mesh.FromArrays(
            [default, .. rim],
            [.. Enumerable.Range(1, 6).Select(k => new[] { 0, k, k + 1 })]
        );
        static double Angle(Point p) => 0.75 * Math.PI + Math.Atan2(-p.X - p.Y, p.Y - p.X);
        ExactSolution reentrant = Growing(p => Math.Cbrt(p.Dot(p)) * Math.Sin(2 * Angle(p) / 3), _ => 0),
            corner = Growing(p => Math.Sqrt(p.Length), p => 0.75 * Math.Pow(p.Length, -1.5));
        Problem pulse = new Problem(1.9, 0.3).WithInitialValue(p =>
            Math.Exp(-400 * ((p.X - 0.3) * (p.X - 0.3) + (p.Y - 0.4) * (p.Y - 0.4)))
        );

        Row("l-shape", reentrant.Problem, reentrant, lShape, 3, 1e-6);
        Row("pulse", pulse, null, Mesh.UnitSquare(4), 3, 1e-3);
        Row("corner", corner.Problem, corner, Mesh.UnitCube(1), 2, 1e-4);
    }

    /// <summary>u = t² times a function of space.</summary>
    private static ExactSolution Growing(Func<Point, double> value, Func<Point, double> laplacian) =>
        ExactSolution.Manufactured(1.5, 1, (new Shape(value, _ => default, laplacian), Profile.Power(2)));

    private static void Row(string name, Problem problem, ExactSolution? exact, Mesh mesh, int m, double tolerance)
    {
        Solution solution = problem.SolveAdaptive(mesh, m, tolerance);
        double adaptive = Readings.Time(() => problem.SolveAdaptive(mesh, m, tolerance)),
            single = Readings.Time(() => problem.SolveTo(SpatialSpace.Lagrange(solution.Mesh()!, m), tolerance));

        // A manufactured solution here is largest at T. The pulse has no closed form.
        double? error = exact is null
            ? null
            : Norm.L2At(1).Error(solution, exact) / Norm.L2At(1).Error(solution, new(problem, (_, _) => 0));
        Console.WriteLine(
            $"{name,-8}{m,3}{tolerance,11:0e0}{solution.Space.Size,11}"
                + $"{solution.ErrorEstimate,10:0.0e0}{error,10:0.0e0}"
                + $"{adaptive,12:F3}{single,13:F3}{adaptive / single,7:F1}  {string.Join(" ", solution.Warnings)}"
        );
    }
}
