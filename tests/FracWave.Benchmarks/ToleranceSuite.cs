using FracWave.Spatial;

namespace FracWave.Benchmarks;

/// <summary>
/// Solving to a tolerance, for a Gaussian pulse released from rest on the space of the moving workload.
/// </summary>
internal static class ToleranceSuite
{
    private const double Tolerance = 1e-8;

    public static void Run()
    {
        Console.WriteLine("\ntolerance      T  seconds  intervals  functions  estimate");
        foreach (double tolerance in new[] { 1e-4, 1e-6, 1e-10 })
        {
            Row(tolerance, 1);
        }

        foreach (double finalTime in new[] { 1, 10, 100, 1000 })
        {
            Row(Tolerance, finalTime);
        }
    }

    private static Problem Pulse(double finalTime) =>
        new Problem(Workload.Gamma, finalTime).WithInitialValue(p =>
            Math.Exp(-100 * (Math.Pow(p.X - 0.5, 2) + Math.Pow(p.Y - 0.5, 2)))
        );

    private static ISpatialSpace Space() => Workload.Parse("moving").Space();

    private static void Row(double tolerance, double finalTime)
    {
        Solution solution = null!;
        double seconds = Readings.Time(() => solution = Pulse(finalTime).SolveTo(Space(), tolerance));
        Console.WriteLine(
            $"{tolerance,9:0e0}{finalTime,7}{seconds,9:F3}"
                + $"{solution.Basis.Slabs.Count,11}{solution.Basis.Size,11}{solution.ErrorEstimate,10:0.0e0}"
        );
    }
}
