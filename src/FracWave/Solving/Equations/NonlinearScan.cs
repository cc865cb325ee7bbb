using FracWave.Solving.Data;
using FracWave.Spatial;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Equations;

/// <summary>Reads a nonlinear term over time at fixed states, to find its own jumps and pulses.</summary>
internal static class NonlinearScan
{
    /// <summary>
    /// Changes of the initial state, in units of its size: none, which is surely in the term's domain, and two that
    /// show a pulse that multiplies u.
    /// </summary>
    public static readonly double[] Offsets = [0, 0.7, -0.4];

    /// <summary>The most places in space that are read.</summary>
    public const int MostPoints = 32;

    public static double Near(double start, double offset) => start + offset * (start == 0 ? 1 : start);

    /// <summary>
    /// Null if they are smooth. The solution may never take the further states, so a term that is undefined at one
    /// counts as 0 there.
    /// </summary>
    public static Signal? Histories(int count, TimeFunction term, double[] cuts, CancellationToken cancellation)
    {
        void Finite(double time, Span<double> values)
        {
            term(time, values);
            foreach (ref double value in values)
            {
                value = double.IsFinite(value) ? value : 0;
            }
        }

        Curve curve = new CurveFit(count, Finite)
        {
            SharedScale = true,
            ScanPoints = 4096,
            MostPanels = 1024,
            Cancellation = cancellation,
        }.On(cuts).Curve;
        return curve.Panels.Count >= cuts.Length ? new Signal(curve, 1, "nonlinear term") : null;
    }

    /// <summary>The histories of a problem's terms at a spread of points.</summary>
    public static Signal? Histories(Problem problem, ISpatialSpace space, double[] cuts, CancellationToken cancellation)
    {
        var pool = new PointPool();
        space.Loads((point, _, _) => pool.Offer(point), 1);
        (Point Point, State State)[] probes =
        [
            .. from point in pool.Points().Take(MostPoints)
            let start = problem.InitialValue?.Invoke(point) ?? 0
            from offset in Offsets
            select (point, new State(Near(start, offset), offset, new Point(offset, offset, offset))),
        ];

        // An exception is slow, so a state that was refused with one is not tried again.
        var isRefused = new bool[probes.Length];
        void AtProbes(double time, Span<double> values)
        {
            for (int k = 0; k < probes.Length; k++)
            {
                Exception? thrown = null;
                values[k] = isRefused[k]
                    ? 0
                    : FieldTerm.Guarded(problem, probes[k].Point, time, probes[k].State, out thrown);
                isRefused[k] |= thrown is not null;
            }
        }

        return Histories(probes.Length, AtProbes, cuts, cancellation);
    }
}
