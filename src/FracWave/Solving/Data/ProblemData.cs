using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Spatial;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Data;

/// <summary>
/// A problem's sources and boundary data on a space, each as columns times profiles. No basis is involved yet.
/// </summary>
internal sealed class ProblemData
{
    private readonly SolveContext context;
    private readonly DataLoads inSpace;
    private readonly double[] cuts;

    public ProblemData(Problem problem, ISpatialSpace space, SpatialSystem system, SolveContext context)
    {
        (this.context, cuts) = (context, [0, .. problem.Breakpoints, problem.FinalTime]);
        inSpace = new DataLoads(space, context, isNonlinear: problem.NonlinearTerm is not null);
        if (problem.Source is { } source)
        {
            var separation = new Separation(cuts, WidthPower: 1, context.Cancellation);
            Add(Loads, "source", inSpace.Of(Finite(source, "source"), separation, "source"));
        }

        for (int k = 0; k < problem.SeparableSource.Count; k++)
        {
            (Func<Point, double> shape, Func<double, double> profile) = problem.SeparableSource[k];
            AddSeparable(
                problem.SeparableSource.Count == 1 ? "the source" : $"source term {k + 1}",
                shape,
                profile
            );
        }

        foreach ((Func<Point, double> shape, Profile profile) in problem.FractionalSource)
        {
            AddFractional(shape, profile, problem);
        }

        foreach ((string name, Func<Point, double, double> data) in problem.BoundaryData)
        {
            AddFlux(name, data, system);
            AddValues(name, data, system);
        }

        NonlinearHistories = problem.NonlinearTerm is { } nonlinear
            ? NonlinearScan.Histories(nonlinear, space, cuts, context.Cancellation)
            : null;
        foreach ((Func<Point, double> shape, Profile profile) in problem.ManufacturedBoundary)
        {
            AddUnnamedValues(shape, profile.Value, system);
        }
    }

    /// <summary>Sources and fluxes: loads (f, φ_i) times profiles.</summary>
    public List<Separated> Loads { get; } = [];

    /// <summary>Loads times D^{γ−1} of their profiles.</summary>
    public List<Separated> FractionalLoads { get; } = [];

    /// <summary>The coefficients of the fixed functions, and zero for the others.</summary>
    public List<Separated> BoundaryValues { get; } = [];

    /// <summary>t ↦ g(x, t, u) for some fixed x and u, which shows where the nonlinear term is rough in time.</summary>
    public Curve? NonlinearHistories { get; }

    public IEnumerable<Curve> Profiles =>
        Loads.Concat(FractionalLoads).Concat(BoundaryValues).Select(term => term.Profiles);

    /// <summary>The interior times at which any datum is not smooth: those named, and those found. Ascending.</summary>
    public List<double> Singularities()
    {
        List<double> times = [.. cuts];
        foreach (double found in Profiles.Append(NonlinearHistories).SelectMany(curve => curve?.Singularities() ?? []))
        {
            if (!times.Exists(time => Math.Abs(time - found) < 1e-6 * cuts[^1]))
            {
                times.Add(found);
            }
        }

        times.Sort();
        return times[1..^1];
    }

    private void AddSeparable(string term, Func<Point, double> shape, Func<double, double> profile)
    {
        Func<double, double> finite = Require.Finite(profile, $"profile of {term}");
        (Curve curve, double error) = new CurveFit(1, (time, values) => values[0] = finite(time))
        {
            ScanPoints = 4096,
            MostPanels = 1 << 15,
            Cancellation = context.Cancellation,
        }.On(cuts);
        Add(
            Loads,
            $"profile of {term}",
            new(inSpace.Of(shape, $"shape of {term}"), curve, error)
        );
    }

    /// <summary>The source shape·D^{γ−1}(v′ − v′(0)), as two terms.</summary>
    private void AddFractional(Func<Point, double> shape, Profile given, Problem problem)
    {
        Profile profile = given.Checked("profile of the exact solution");
        double slope = profile.Derivative(0);
        (Curve curve, double error) = Profile.FitDerivatives(
            1,
            (time, values) => values[0] = profile.Derivative(time),
            problem.Gamma,
            cuts
        );
        DerivativeCheck.Require(
            curve,
            (time, values) => values[0] = profile.Value(time),
            _ => "a profile of the exact solution"
        );
        Block load = inSpace.Of(shape, "shape of the exact solution");
        Add(FractionalLoads, "derivative of the exact solution", new(load, curve, error));
        Add(FractionalLoads, "initial velocity", new(-slope * load, Curve.Constant(0, problem.FinalTime), 0));
    }

    private void AddUnnamedValues(Func<Point, double> shape, Func<double, double> profile, SpatialSystem system)
    {
        var trace = new Block(system.Mass.Size, 1);
        foreach (FixedNode node in system.FixedNodes.Where(node => node.Boundary is null))
        {
            trace[node.Function, 0] = Require.Finite(shape, "shape of the exact solution")(node.Point);
        }

        // Like a separated function, it carries its size in the column, and has a profile of size about 1.
        Func<double, double> finite = Require.Finite(profile, "profile of the exact solution");
        (Curve curve, double error) = new CurveFit(1, (time, values) => values[0] = finite(time))
        {
            WidthPower = 0,
            ScanPoints = 512,
        }.On(cuts);
        double size = Math.Max(curve.MeanSizes()[0], 1e-300);
        Add(BoundaryValues, "boundary value", new(size * trace, curve.Mix(1 / size * Block.Identity(1)), error));
    }

    private void AddFlux(string name, Func<Point, double, double> data, SpatialSystem system)
    {
        FluxNode[] nodes = [.. system.FluxNodes.Where(node => node.Boundary == name)];
        SeparateOn(Loads, $"flux on the boundary '{name}'", data, nodes, system.Mass.Size, widthPower: 1);
    }

    private void AddValues(string name, Func<Point, double, double> data, SpatialSystem system)
    {
        FluxNode[] nodes =
        [
            .. system
                .FixedNodes.Where(node => node.Boundary == name)
                .Select(node => new FluxNode("", node.Point, [node.Function], [1])),
        ];
        foreach (FluxNode node in nodes)
        {
            Require.That(
                !double.IsInfinity(data(node.Point, 0)),
                "condition",
                $"The value on the boundary '{name}' is unbounded at {node.Point} and t = 0, but must be "
                    + $"continuous in time."
            );
        }

        SeparateOn(BoundaryValues, $"value on the boundary '{name}'", data, nodes, system.Mass.Size, widthPower: 0);
    }

    private void SeparateOn(
        List<Separated> terms,
        string what,
        Func<Point, double, double> data,
        FluxNode[] nodes,
        int size,
        double widthPower
    )
    {
        Block Sample(Integrand integrand, int count)
        {
            (var columns, var values) = (new Block(size, count), new double[count]);
            foreach (FluxNode node in nodes)
            {
                integrand(node.Point, [], values);
                columns.AddToRows(node.Functions, Block.OfColumn(node.Weights).TimesTranspose(Block.OfColumn(values)));
            }

            return columns;
        }

        if (nodes.Length > 0)
        {
            Add(terms, what, new Separation(cuts, widthPower, context.Cancellation).Of(Finite(data, what), Sample));
        }
    }

    private static Func<Point, double, double> Finite(Func<Point, double, double> data, string what)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Checked(Point point, double time) =>
            data(point, time) is var value && double.IsFinite(value) ? value : throw Fault(value, point, time);
        ArgumentException Fault(double value, Point point, double time) =>
            Require.NotFinite(what, value, $"{point} and t = {time}");

        return Checked;
    }

    private void Add(List<Separated> terms, string what, Separated term)
    {
        if (term.Error > 1e-9)
        {
            context.Warn(
                WarningKind.Data,
                $"The {what} is resolved in time only to about {term.Error:0.0e0}: it is too singular or "
                    + $"noisy, or has a sharp front that moves. Name its breakpoints, or smooth it."
            );
        }

        if (Numerics.Scaling.Largest(term.Columns) > 0)
        {
            terms.Add(term);
        }
    }
}
