using FracWave.Spatial;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Data;

/// <summary>
/// Reads a nonlinear term over time at a few points and values of u, to find its own jumps and pulses.
/// </summary>
internal static class NonlinearScan
{
    public static Curve Histories(
        Func<Point, double, double, double> term,
        ISpatialSpace space,
        double[] cuts,
        CancellationToken cancellation
    )
    {
        var pool = new PointPool();
        space.Loads((point, _, _) => pool.Offer(point), 1);
        Point[] points = pool.Points();
        double[] levels = [0, 0.7, -0.4];
        void AtProbes(double time, Span<double> values)
        {
            // The solution may never take these values, so a term that is undefined at one is no fault.
            for (int k = 0; k < values.Length; k++)
            {
                double value = term(points[k / levels.Length], time, levels[k % levels.Length]);
                values[k] = double.IsFinite(value) ? value : 0;
            }
        }

        return new CurveFit(levels.Length * Math.Min(points.Length, 32), AtProbes)
        {
            SharedScale = true,
            ScanPoints = 512,
            MostPanels = 1024,
            Cancellation = cancellation,
        }
            .On(cuts)
            .Curve;
    }
}
