using System.Diagnostics;
using FracWave.Analysis;
using FracWave.Meshes;
using FracWave.Numerics;
using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave.Benchmarks;

/// <summary>
/// A solve with γ = 1.5, T = 1, zero initial data and the Jacobi basis, timed from creating the mesh.
/// </summary>
internal sealed record Workload(
    string Name,
    int Dimension,
    int Cells,
    int ElementDegree,
    int TemporalDegree,
    double Centre = double.NaN
)
{
    public const double Gamma = 1.5;

    public static Workload[] Standard { get; } =
    [
        new("paper", 2, 32, 4, 17, 6.250000000810e-02),
        new("moving", 2, 64, 3, 20, 1.029457695e-02),
        new("plate", 2, 192, 2, 20, 6.250000004240e-02),
        new("cube", 3, 18, 2, 16, 1.562547685254e-02),
    ];

    /// <summary>How closely the value at the centre must agree for a timing to count.</summary>
    public double Tolerance => Name == "moving" ? 1e-6 : 1e-8;

    public static Workload Parse(string text) =>
        text.Split(':') is [string name, .. string[] sizes]
        && Array.ConvertAll(sizes, int.Parse) is [int d, int n, int m, int degree]
            ? new(name, d, n, m, degree)
            : Standard.Single(workload => workload.Name == text);

    public ISpatialSpace Space() =>
        SpatialSpace.Lagrange(Dimension == 2 ? Mesh.UnitSquare(Cells) : Mesh.UnitCube(Cells), ElementDegree);

    /// <summary>Measures in a new process.</summary>
    public Readings Run(SolverRoute route = SolverRoute.Automatic, int repeats = 3, int? threads = null) =>
        Readings.FromSelf(
            ["--measure", $"{Name}:{Dimension}:{Cells}:{ElementDegree}:{TemporalDegree}", $"{route}", $"{repeats}"],
            threads
        );

    /// <summary>
    /// Measures in this process, after a warm-up on a small mesh, as the peer does, and prints the readings.
    /// </summary>
    public void Measure(SolverRoute route, int repeats)
    {
        for (var clock = Stopwatch.StartNew(); clock.ElapsedMilliseconds < 1000;)
        {
            (this with { Cells = Dimension == 2 ? 16 : 6 }).Solve(route);
        }

        (double best, double centre, long unknowns) = (double.PositiveInfinity, 0, 0);
        for (int run = 0; run < repeats; run++)
        {
            GC.Collect();
            var clock = Stopwatch.StartNew();
            Solution solution = Solve(route);
            best = Math.Min(best, clock.Elapsed.TotalSeconds);
            (centre, unknowns) = (
                solution.Value(1, new Point(0.5, 0.5, Dimension == 3 ? 0.5 : 0)),
                solution.Unknowns / TemporalDegree
            );
        }

        Console.WriteLine(
            $"unknowns {unknowns} seconds {best:F4} centre {centre:e12} bytes "
                + $"{Process.GetCurrentProcess().PeakWorkingSet64}"
        );
    }

    private Solution Solve(SolverRoute route) =>
        Problem().Solve(Space(), BasisRecipe.Jacobi(TemporalDegree), new SolverOptions { Route = route });

    /// <summary>A moving Gaussian given as an opaque function, or the source of u = t²⁰·∏ x_k(1 − x_k).</summary>
    private Problem Problem()
    {
        static double Square(double x) => x * x;
        Shape bubble = Shape.Bubble(Dimension);
        double scale = GammaFunction.Ratio(21, 21 - Gamma);
        return Name == "moving"
            ? new Problem(Gamma, 1).WithSource(
                (p, t) => Math.Exp(-50 * (Square(p.X - 0.3 - 0.4 * t) + Square(p.Y - 0.5)))
            )
            : new Problem(Gamma, 1).WithSeparableSource(
                (bubble.Value, t => scale * Math.Pow(t, 20 - Gamma)),
                (bubble.Laplacian, t => -Math.Pow(t, 20))
            );
    }
}
