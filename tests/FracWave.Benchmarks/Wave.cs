using System.Diagnostics;
using FracWave.Meshes;
using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave.Benchmarks;

/// <summary>
/// A Ricker wavelet in two layers, solved to 1e-5 with default options, and timed from creating the mesh.
/// </summary>
internal sealed record Wave(string Name, int Dimension, int Cells, int Degree, double Gamma, double FinalTime)
{
    private const double Tolerance = 1e-5;
    private const double Interface = 0.625;

    public static Wave[] Standard { get; } =
    [
        new("ricker", 2, 64, 3, 1.98, 2) { Source = (10, 1000, 1e4), Known = (-0.001958777, 0.193) },
        new("ricker3", 3, 16, 2, 1.9, 1.5) { Source = (3, 60, 1e2), Known = (0.034530603, 0.0415) },
        new("gordon", 2, 48, 3, 1.8, 1.5)
        {
            Source = (4, 200, 4e3),
            Known = (0.23643865, 1.51),
            Further = problem => problem.WithNonlinearTerm((_, _, u) => 100 * Math.Sin(u)),
        },
    ];

    /// <summary>
    /// The first, with a fractional viscosity in its upper layer and a sponge an eighth wide all round.
    /// </summary>
    public static Wave Lossy { get; } =
        Standard[0] with
        {
            Name = "lossy",
            Further = problem =>
                problem
                    .AddViscosity(p => p.Y > Interface ? 0.01 : 0, Relaxation.Caputo(0.5))
                    .AddDamping(
                        p => 100 * Math.Pow(Math.Max(0, 8 * Math.Max(Math.Abs(p.X - 0.5), Math.Abs(p.Y - 0.5)) - 3), 2),
                        Relaxation.Caputo(1)
                    ),
        };

    /// <summary>The value at the probe at T, and the largest norm of the solution.</summary>
    public (double Probe, double Norm) Known { get; private init; }

    private (double Frequency, double Sharpness, double Amplitude) Source { get; init; }

    private Func<Problem, Problem> Further { get; init; } = problem => problem;

    private double Height => Dimension == 3 ? 0.5 : 0;

    public static Wave Named(string name) => Standard.Append(Lossy).Single(wave => wave.Name == name);

    /// <summary>Measures in a new process.</summary>
    public Readings Run(int? threads = null) => Readings.FromSelf(["--wave", Name], threads);

    /// <summary>
    /// Measures in this process, after a warm-up on a small mesh, as the peer does, and prints the readings.
    /// </summary>
    public void Measure()
    {
        (this with { Cells = Dimension == 2 ? 16 : 4 }).Solve();
        (double best, string result) = (double.PositiveInfinity, "");
        for (int run = 0; run < Readings.Repeats; run++)
        {
            GC.Collect();
            (double seconds, result) = Timed();
            best = Math.Min(best, seconds);
        }

        Console.WriteLine($"{result} seconds {best:F4} bytes {Process.GetCurrentProcess().PeakWorkingSet64}");
    }

    private (double Seconds, string Result) Timed()
    {
        var clock = Stopwatch.StartNew();
        Solution solution = Solve();
        return (
            clock.Elapsed.TotalSeconds,
            $"unknowns {solution.Unknowns / solution.Basis.Size} functions {solution.Basis.Size} "
                + $"warnings {solution.Warnings.Count} probe "
                + $"{solution.Value(FinalTime, new Point(0.55, 0.45, Height)):e10}"
        );
    }

    private Solution Solve()
    {
        (var centre, (double frequency, double sharpness, double amplitude)) = (new Point(0.3, 0.4, Height), Source);
        double Wavelet(double t)
        {
            double a = Math.Pow(Math.PI * (frequency * t - 1.5), 2);
            return (1 - 2 * a) * Math.Exp(-a);
        }

        Problem problem = new Problem(Gamma, FinalTime)
            .WithDiffusivity(p => p.Y > Interface ? 2.25 : 1)
            .WithSeparableSource((p => amplitude * Math.Exp(-sharpness * (p - centre).Dot(p - centre)), Wavelet));
        Mesh mesh = Dimension == 2 ? Mesh.UnitSquare(Cells) : Mesh.UnitCube(Cells);
        return Further(problem).SolveTo(SpatialSpace.Lagrange(mesh, Degree), Tolerance);
    }
}
