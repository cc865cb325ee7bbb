namespace FracWave.Benchmarks;

/// <summary>How time and memory grow with the unknowns, and with the temporal degree.</summary>
internal static class ScaleSuite
{
    public static void Run()
    {
        (Workload plate, Workload cube, Workload moving) = (
            Workload.Parse("plate"),
            Workload.Parse("cube"),
            Workload.Parse("moving")
        );
        Console.WriteLine("\nworkload  unknowns    M  seconds      GB  time over the row above");
        Compare(plate with { Cells = 159 }, plate with { Cells = 501 });
        Compare(cube, cube with { Cells = 32 });
        Compare(plate with { TemporalDegree = 16 }, plate with { TemporalDegree = 64 });
        Compare(moving with { TemporalDegree = 16 }, moving with { TemporalDegree = 64 });
    }

    private static void Compare(Workload small, Workload large)
    {
        static string Row(Workload workload, Readings run) =>
            $"{workload.Name,-8}{run["unknowns"],10}{workload.TemporalDegree,5}"
            + $"{run.Seconds,9:F3}{run.Gigabytes,8:F2}";

        (Readings first, Readings second) = (small.Run(), large.Run());
        Console.WriteLine($"{Row(small, first)}\n{Row(large, second)}{second.Seconds / first.Seconds,10:F1}");
    }
}
