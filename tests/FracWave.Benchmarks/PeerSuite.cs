namespace FracWave.Benchmarks;

/// <summary>
/// The workloads on both routes, beside the same method on DOLFINx and MUMPS where that is installed.
/// </summary>
internal static class PeerSuite
{
    /// <summary>Whether every value at the centre agreed with the known one.</summary>
    public static bool Run(Workload[] workloads)
    {
        bool agree = true;
        Console.Write(
            workloads.Length == 0
                ? ""
                : "workload  unknowns   ours s  ours GB  direct s   peer s  peer GB  peer/ours  peer/direct\n"
        );
        foreach (Workload workload in workloads)
        {
            (Readings ours, Readings direct) = (workload.Run(), workload.Run(SolverRoute.Direct));
            Readings? peer = Readings.FromPeer("dolfinx_mumps.py", workload.Name);
            string comparison = peer is null
                ? "  (the peer is not installed)"
                : $"{peer.Seconds,9:F3}{peer.Gigabytes,9:F2}"
                    + $"{peer.Seconds / ours.Seconds,11:F1}{peer.Seconds / direct.Seconds,13:F1}";
            Console.WriteLine(
                $"{workload.Name,-8}{ours["unknowns"],10}{ours.Seconds,9:F3}"
                    + $"{ours.Gigabytes,9:F2}{direct.Seconds,10:F3}{comparison}"
            );
            foreach (Readings run in new[] { ours, direct, peer }.OfType<Readings>())
            {
                if (!(Math.Abs(run["centre"] / workload.Centre - 1) <= workload.Tolerance))
                {
                    Console.WriteLine(
                        $"  This does not count: the value at the centre is {run["centre"]:e12}, not "
                            + $"{workload.Centre:e12}."
                    );
                    agree = false;
                }
            }
        }

        return agree;
    }
}
