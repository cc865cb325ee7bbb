using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Spatial;

namespace FracWave.Solving.Data;

/// <summary>
/// The loads (f, φ_i) of a user's data, which may be far narrower than a cell, with warnings where the rule or the space
/// cannot follow them.
/// </summary>
internal static class DataLoads
{
    /// <summary>Data that jump along a curve or a surface are integrated better than this, and pass quietly.</summary>
    private const double LargestQuietError = 2e-3;

    /// <summary>Loads with a smaller share of the datum's size have lost it to cancellation.</summary>
    private const double LeastCaptured = 0.1;

    private static readonly Cubature First = new(Tolerance: 1e-9);

    private static readonly Cubature Second = First with { Keenness = Cubature.Keen };

    /// <summary>The column of ∫ f·φ_i. It throws where f is not finite.</summary>
    /// <param name="context">Receives the warnings.</param>
    /// <param name="space">The functions φ_i.</param>
    /// <param name="function">f.</param>
    /// <param name="what">What messages call it, such as "initial velocity".</param>
    public static Block Load(this SolveContext context, ISpatialSpace space, Func<Point, double> function, string what)
    {
        CancellationToken cancellation = context.Cancellation;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Sample(Point point, ReadOnlySpan<double> fields, Span<double> results)
        {
            cancellation.ThrowIfCancellationRequested();
            results[0] = function(point) is var value && double.IsFinite(value) ? value : throw Fault(value, point);
        }

        ArgumentException Fault(double value, Point point) => Require.NotFinite(what, value, $"{point}");

        Resolved load = space.ResolvedLoads(Sample, 1, First);
        load = Scaling.Largest(load.Values) > 0 ? load : space.ResolvedLoads(Sample, 1, Second);
        Judge(context, space, load.Error, load.Captured, what);
        return load.Values;
    }

    /// <summary>The loads of f(x, t), as columns times profiles.</summary>
    public static Separated Loads(
        this SolveContext context,
        ISpatialSpace space,
        Separation separation,
        Func<Point, double, double> function,
        string what
    )
    {
        // Loads that fail the separation's own test are taken again, and those of a function of high rank come in
        // parts. So the last are judged.
        Resolved last = default;
        Separated By(Cubature cubature) =>
            (separation with { LeastPoints = space is IResolvingSpace ? cubature.ScanPoints(space.Dimension) : 0 }).Of(
                function,
                (integrand, count) => (last = space.ResolvedLoads(integrand, count, cubature)).Values
            );

        Separated loads = By(First);
        loads = Scaling.Largest(loads.Columns) > 0 || space is not IResolvingSpace ? loads : By(Second);
        Judge(context, space, last.Error, last.Captured, what);
        return loads;
    }

    private static void Judge(SolveContext context, ISpatialSpace space, double error, double captured, string what)
    {
        if (captured < LeastCaptured)
        {
            context.Warn(
                WarningKind.Resolution,
                $"{Warning.SpatialOpening} the {what}, which changes sign faster than the functions of the space "
                    + $"({space}) can. Use a finer mesh, a higher degree or more modes."
            );
        }
        else if (error > LargestQuietError)
        {
            context.Warn(
                WarningKind.Data,
                $"The {what} is integrated in space only to about {error:0e0}: it is too singular or noisy, or jumps "
                    + $"inside cells. Smooth it, or let the mesh follow its jumps."
            );
        }
    }
}
