using FracWave.Meshes;
using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave.Benchmarks;

/// <summary>How the time grows with the number of periods, for a string that is driven at one frequency.</summary>
internal static class LongRunSuite
{
    public static void Run()
    {
        Console.WriteLine("\nsolver     periods  functions  seconds  over the row above       u(1/2, T)");
        Rows("solveTo", (problem, space) => problem.SolveTo(space, 1e-6));
        Rows("uniform", (problem, space) => problem.Solve(space, BasisRecipe.Uniform((int)problem.FinalTime, 14)));
    }

    private static void Rows(string name, Func<Problem, ISpatialSpace, Solution> solve)
    {
        double? before = null;
        foreach (int periods in new[] { 100, 1000, 10000 })
        {
            Problem driven = new Problem(1.5, periods + 0.25).WithSource(
                (p, t) => Math.Sin(Math.PI * p.X) * Math.Sin(2 * Math.PI * t)
            );
            Solution Solve() => solve(driven, SpatialSpace.Lagrange(Mesh.UnitInterval(20), 4));
            Solution solution = Solve();
            double seconds = Readings.Time(() => Solve(), repeats: periods < 10000 ? 10 : 2);
            Console.WriteLine(
                $"{name,-8}{periods,10}{solution.Basis.Size,11}{seconds,9:F3}{seconds / before,20:F1}"
                    + $"{solution.Value(driven.FinalTime, new Point(0.5)),16:F10}  "
                    + $"{string.Join(" ", solution.Warnings)}"
            );
            before = seconds;
        }
    }
}
