namespace FracWave.Benchmarks;

/// <summary>
/// Waves to a tolerance, beside Radau convolution quadrature on DOLFINx and MUMPS where that is installed.
/// </summary>
internal static class WaveSuite
{
    /// <summary>A timing counts only if the probe agrees to this share of the largest norm.</summary>
    private const double Agreement = 1e-4;

    /// <summary>Whether every timing counts.</summary>
    public static bool Run(Wave[] waves)
    {
        bool counts = true;
        Console.Write(
            waves.Length == 0 ? "" : "\nworkload  unknowns  functions   ours s  ours GB   peer s  peer GB  peer/ours\n"
        );
        foreach (Wave wave in waves)
        {
            Readings ours = wave.Run();
            Readings? peer = Enumerable
                .Range(0, Readings.Repeats)
                .Select(_ => Readings.FromPeer("radau_mumps.py", wave.Name))
                .MinBy(run => run?.Seconds);
            string comparison = peer is null
                ? "  (the peer is not installed)"
                : $"{peer.Seconds,9:F2}{peer.Gigabytes,9:F2}{peer.Seconds / ours.Seconds,11:F2}";
            Console.WriteLine(
                $"{wave.Name,-8}{ours["unknowns"],10}{ours["functions"],11}{ours.Seconds,9:F2}"
                    + $"{ours.Gigabytes,9:F2}{comparison}"
            );
            foreach (Readings run in new[] { ours, peer }.OfType<Readings>())
            {
                if (!(Math.Abs(run["probe"] - wave.Known.Probe) <= Agreement * wave.Known.Norm) || ours["warnings"] > 0)
                {
                    Console.WriteLine(
                        $"  This does not count: the probe reads {run["probe"]}, and ours has "
                            + $"{ours["warnings"]} warnings."
                    );
                    counts = false;
                }
            }
        }

        return counts;
    }

    /// <summary>What a viscous layer and a sponge cost.</summary>
    public static void Lossy()
    {
        (Readings plain, Readings lossy) = (Wave.Standard[0].Run(), Wave.Lossy.Run());
        Console.WriteLine(
            $"\nricker with a viscous layer and a sponge: {lossy.Seconds:F2} s and {lossy["warnings"]} warnings, "
                + $"{lossy.Seconds / plain.Seconds:F1} times the plain {plain.Seconds:F2} s"
        );
    }
}
