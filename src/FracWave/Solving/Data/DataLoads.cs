using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Spatial;

namespace FracWave.Solving.Data;

/// <summary>
/// The loads (f, φ_i) of a user's data, which may be far narrower than a cell, with warnings where the rule or the
/// space cannot follow them. The fixed rule of the space is kept where it proves good enough: the operator is
/// integrated by it too, so its errors cancel for a source that was manufactured from a member of the space.
/// </summary>
/// <param name="space">The functions φ_i.</param>
/// <param name="context">Receives the warnings.</param>
/// <param name="isNonlinear">Whether the equation has a nonlinear term, on which that rule errs more.</param>
internal sealed class DataLoads(ISpatialSpace space, SolveContext context, bool isNonlinear = false)
{
    /// <summary>What the fixed rule may miss of a load, in a linear equation and beside a nonlinear term.</summary>
    private const double LinearSlack = 1e-6,
        NonlinearSlack = 3e-3;

    /// <summary>Data that jump along a curve or a surface are integrated better than this, and pass quietly.</summary>
    private const double LargestQuietError = 2e-3;

    /// <summary>Loads with a smaller share of the datum's size have lost it to cancellation.</summary>
    private const double LeastCaptured = 0.1;

    private Resolved last = new(default, 0);

    /// <summary>What the fixed rule misses of the last load, relative.</summary>
    public double FixedRuleMiss { get; private set; }

    /// <summary>Whether the last datum changes sign faster than the space can.</summary>
    public bool Oscillates => last.Captured < LeastCaptured;

    /// <summary>
    /// Digits are cheap on a line. Elsewhere the lower rule, which this bounds, overstates the error.
    /// </summary>
    private Cubature First => new(Tolerance: space.Dimension == 1 ? 1e-10 : 1e-7);

    private Cubature Second => First with { IsKeen = true };

    /// <summary>The column of ∫ f·φ_i. It throws where f is not finite.</summary>
    /// <param name="function">f.</param>
    /// <param name="what">What messages call it, such as "initial velocity".</param>
    public Block Of(Func<Point, double> function, string what)
    {
        CancellationToken cancellation = context.Cancellation;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Sample(Point point, ReadOnlySpan<double> fields, Span<double> results)
        {
            cancellation.ThrowIfCancellationRequested();
            results[0] = function(point) is var value && double.IsFinite(value) ? value : throw Fault(value, point);
        }

        ArgumentException Fault(double value, Point point) => Require.NotFinite(what, value, $"{point}");

        Block load = Integrate(Sample, 1, First);
        load = NeedsSecondScan(load) ? Integrate(Sample, 1, Second) : load;
        Judge(what);
        return load;
    }

    /// <summary>The loads of f(x, t), as columns times profiles.</summary>
    public Separated Of(Func<Point, double, double> function, Separation separation, string what)
    {
        Separated By(Cubature cubature) =>
            (separation with { LeastPoints = space is IResolvingSpace ? cubature.ScanPoints(space.Dimension) : 0 }).Of(
                function,
                (integrand, count) => Integrate(integrand, count, cubature)
            );

        Separated loads = By(First);
        loads = NeedsSecondScan(loads.Columns) ? By(Second) : loads;
        Judge(what);
        return loads;
    }

    /// <summary>On a mesh with that many points of its own, it would see nothing new.</summary>
    private bool NeedsSecondScan(Block loads) =>
        space is IResolvingSpace
        && Scaling.Largest(loads) == 0
        && 8.0 * space.Size < Second.ScanPoints(space.Dimension);

    private Block Integrate(Integrand integrand, int count, Cubature cubature)
    {
        last = (space as IResolvingSpace)?.ResolveLoads(new(integrand, count, null), cubature)
            ?? new(Block.Of(space.Loads(integrand, count)), 0, IsByFixedRule: true);
        FixedRuleMiss = 0;
        if (last.IsByFixedRule || Scaling.Largest(last.Values) == 0)
        {
            return last.Values;
        }

        Block plain = Block.Of(space.Loads(integrand, count));
        FixedRuleMiss = (plain - last.Values)
            .ColumnNorms()
            .Zip(last.Values.ColumnNorms(), (miss, size) => miss == 0 ? 0 : miss / size)
            .Max();
        return FixedRuleMiss <= (isNonlinear ? NonlinearSlack : LinearSlack) ? plain : last.Values;
    }

    /// <summary>A separation integrates several times, of which the last counts.</summary>
    private void Judge(string what)
    {
        if (Oscillates)
        {
            context.Warn(
                WarningKind.Resolution,
                $"{Warning.SpatialOpening} the {what}, which {Warning.Oscillation} the functions of the space "
                    + $"({space}) can. Use a finer mesh, a higher degree or more modes."
            );
        }
        else if (last.Error > LargestQuietError)
        {
            context.Warn(
                WarningKind.Data,
                $"The {what} is integrated in space only to about {last.Error:0e0}: it is too singular or noisy, or "
                    + $"jumps inside cells. Smooth it, or let the mesh follow its jumps."
            );
        }
    }
}
