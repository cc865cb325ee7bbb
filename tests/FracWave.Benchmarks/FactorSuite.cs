using FracWave.Solving;
using FracWave.Solving.Linear;
using FracWave.Spatial;

namespace FracWave.Benchmarks;

/// <summary>The real factorisation as a share of OpenBLAS's dgemm, and the gain from a second core.</summary>
internal static class FactorSuite
{
    public static void Run()
    {
        Pencil pencil = SpatialMatrices
            .Of(Workload.Parse("cube").Space(), SpatialOperator.Laplace, new SolveContext(null))
            .Pencil;
        double rate = pencil.FactorCost.Flops / 1e9 / Readings.Time(() => pencil.Factor(100, 1, default).Dispose(), 5);
        string share = Readings.FromPeer("dgemm.py") is { } blas
            ? $"{100 * rate / blas["gflops"]:F0} % of dgemm's {blas["gflops"]:F1}"
            : "NumPy is not installed to compare with";
        Console.WriteLine(
            $"\nreal factorisation on cube: {pencil.FactorCost.Flops / 1e9:F1} GFlop at {rate:F1} GFlop/s, {share}"
        );
        Console.WriteLine("workload  1 core s  2 cores s  speed-up");
        foreach (Workload workload in Workload.Standard)
        {
            (double one, double two) = (workload.Run(threads: 1).Seconds, workload.Run(threads: 2).Seconds);
            Console.WriteLine($"{workload.Name,-8}{one,10:F3}{two,11:F3}{one / two,10:F2}");
        }
    }
}
