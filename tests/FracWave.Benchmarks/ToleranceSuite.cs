using FracWave.Kernels;
using FracWave.Solving;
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

        (Solution solution, double seconds) = Row(Tolerance, 1);
        foreach (double finalTime in new[] { 10, 100, 1000 })
        {
            Row(Tolerance, finalTime);
        }

        CompareWithConvolution(solution, seconds);
    }

    private static Problem Pulse(double finalTime) =>
        new Problem(Workload.Gamma, finalTime).WithInitialValue(p =>
            Math.Exp(-100 * (Math.Pow(p.X - 0.5, 2) + Math.Pow(p.Y - 0.5, 2)))
        );

    private static ISpatialSpace Space() => Workload.Parse("moving").Space();

    private static (Solution, double) Row(double tolerance, double finalTime)
    {
        Solution solution = null!;
        double seconds = Readings.Time(() => solution = Pulse(finalTime).SolveTo(Space(), tolerance));
        Console.WriteLine(
            $"{tolerance,9:0e0}{finalTime,7}{seconds,9:F3}"
                + $"{solution.Basis.Slabs.Count,11}{solution.Basis.Size,11}{solution.ErrorEstimate,10:0.0e0}"
        );
        return (solution, seconds);
    }

    /// <summary>
    /// The error is taken at the times k/16 only, where the baseline has its full order; over all its steps it has only
    /// order γ. The steps needed are extrapolated at order 2, and the time as linear in them but for the history sums.
    /// </summary>
    private static void CompareWithConvolution(Solution reference, double ourSeconds)
    {
        Console.WriteLine("\nconvolution quadrature\n    steps  seconds     error");
        var problem = new DiscreteProblem(reference.Problem, reference.Space, new SolveContext(null));
        (int steps, double error, double seconds, double history) = (0, 0, 0, 0);
        foreach (int count in new[] { 256, 512, 1024 })
        {
            Block changes = default;
            (steps, seconds) = (
                count,
                Readings.Time(() => (changes, history) = ConvolutionQuadrature.Solve(problem, count), 1)
            );
            error =
                Enumerable
                    .Range(1, 16)
                    .Max(k =>
                        problem.Model.Pencil.Norms(
                            problem.Matrices.Restrict(reference.Field(k / 16.0) - reference.Field(0))
                                - changes.ColumnRange(k * count / 16 - 1, 1)
                        )[0]
                    ) / Math.Sqrt(problem.Model.KnownGram[0, 0]);
            Console.WriteLine($"{steps,9}{seconds,9:F2}{error,10:0.0e0}");
        }

        double factor = Math.Sqrt(error / Tolerance),
            stepping = factor * (seconds - history),
            total = stepping + factor * factor * history;
        Console.WriteLine(
            $"extrapolated to {Tolerance:0e0}: {steps * factor:F0} steps and {total:F0} s, which is "
                + $"{total / ourSeconds:F0} times ours"
        );
        Console.WriteLine(
            $"with its history sums taken as free: {stepping:F0} s, which is {stepping / ourSeconds:F0} times ours"
        );
    }
}
