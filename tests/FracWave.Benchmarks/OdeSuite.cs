namespace FracWave.Benchmarks;

/// <summary>The fractional Brusselator on its limit cycle, against its published value at t = 220.</summary>
internal static class OdeSuite
{
    public static void Run()
    {
        OdeProblem brusselator = new OdeProblem([1.3, 0.8], 220, (_, y) =>
            [1 - 4 * y[0] + y[0] * y[0] * y[1], 3 * y[0] - y[0] * y[0] * y[1]]
        )
            .WithInitialValues(1.2, 2.8)
            .WithInitialVelocities(1, 0);
        Console.WriteLine("\ntolerance  intervals  seconds  estimate  error at T");
        foreach (double tolerance in new[] { 1e-4, 1e-7, 1e-10 })
        {
            OdeSolution solution = brusselator.SolveTo(tolerance);
            double[] y = solution.Values(brusselator.FinalTime);
            Console.WriteLine(
                $"{tolerance,9:0e0}{solution.Knots.Count - 1,11}"
                    + $"{Readings.Time(() => brusselator.SolveTo(tolerance)),9:F3}"
                    + $"{solution.ErrorEstimate,10:0.0e0}"
                    + $"{double.Hypot(y[0] - 1.0097684171, y[1] - 2.1581264031),12:0.0e0}"
            );
        }
    }
}
