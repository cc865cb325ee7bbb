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

    /// <summary>
    /// An error e in a load over a short time w moves the solution by e·w^γ, or by e·w from γ = 1 on.
    /// </summary>
    private readonly double loadPower;

    private ProblemData(Problem problem, ISpatialSpace space, SolveContext context)
    {
        (this.context, Cuts) = (context, [0, .. problem.Breakpoints, problem.FinalTime]);
        inSpace = new DataLoads(space, context, problem.IsNonlinear);
        loadPower = Math.Min(1, problem.Gamma);
    }

    /// <summary>0, the breakpoints and T.</summary>
    public double[] Cuts { get; }

    /// <summary>Sources, fluxes and the initial velocity.</summary>
    public List<LoadTerm> Loads { get; } = [];

    /// <summary>The coefficients of the fixed functions, and zero for the others.</summary>
    public List<Separated> BoundaryValues { get; } = [];

    /// <summary>The load of u1, if there is one.</summary>
    public Block? Velocity { get; private set; }

    public IEnumerable<Curve> Profiles =>
        Loads.Select(term => term.Source).OfType<Separated>().Concat(BoundaryValues).Select(term => term.Profiles);

    public static ProblemData Of(Problem problem, ISpatialSpace space, SpatialSystem system, SolveContext context)
    {
        var data = new ProblemData(problem, space, context);
        data.AddSources(problem, space);
        foreach ((string name, Func<Point, double, double> given) in problem.BoundaryData)
        {
            data.AddFlux(name, given, system);
            data.AddValues(name, given, system);
        }

        foreach ((Func<Point, double> shape, Profile profile) in problem.ManufacturedBoundary)
        {
            data.AddUnnamedValues(shape, profile.Value, system);
        }

        if (problem.InitialVelocity is { } velocity)
        {
            Block load = new DataLoads(space, context).Of(velocity, "initial velocity");
            data.Velocity = load;
            data.Loads.Add(LoadTerm.Ramp(load, [(1, problem.Gamma), .. problem.Damping]));
        }

        return data;
    }

    /// <summary>The interior times at which any curve is not smooth: the cuts, and those found. Ascending.</summary>
    public static List<double> Singularities(double[] cuts, IEnumerable<Curve?> curves)
    {
        // Other singularities than jumps are found only to within the rounding of the time. They must fall after the
        // knot, into a short first slab.
        const double JustBefore = 1 - 5e-14,
            SameTime = 1e-6;
        Curve[] given = [.. curves.OfType<Curve>()];
        var times = new SortedSet<double>(cuts);
        foreach (
            double found in given
                .SelectMany(curve => curve.Jumps())
                .Concat(given.SelectMany(curve => curve.Singularities()).Select(time => JustBefore * time))
        )
        {
            if (times.GetViewBetween(found - SameTime * cuts[^1], found + SameTime * cuts[^1]).Count == 0)
            {
                times.Add(found);
            }
        }

        return times.ToList()[1..^1];
    }

    private void AddSources(Problem problem, ISpatialSpace space)
    {
        if (problem.Source is { } source)
        {
            var separation = new Separation(Cuts, loadPower, context.Cancellation);
            AddLoad("source", inSpace.Of(Finite(source, "source"), separation, "source"));
        }

        foreach ((int k, (Func<Point, double> shape, Func<double, double> profile)) in problem.SeparableSource.Index())
        {
            string term = problem.SeparableSource.Count == 1 ? "the source" : $"source term {k + 1}";
            AddSeparable(term, inSpace.Of(shape, $"shape of {term}"), profile);
        }

        foreach ((Point point, Func<double, double> profile) in problem.PointSources)
        {
            PointBasis local = space.Locate(point);
            AddSeparable(
                $"the point source at {point}",
                new Block(space.Size, 1).AddToRows(local.Functions, Block.OfColumn(local.Values)),
                profile
            );
        }

        foreach ((Func<Point, double> shape, Profile profile) in problem.FractionalSource)
        {
            AddFractional(shape, profile, problem.Gamma);
        }
    }

    private void AddSeparable(string term, Block load, Func<double, double> profile)
    {
        string what = $"profile of {term}";
        AddLoad(what, new(load, Fit(Require.Finite(profile, what), loadPower)));
    }

    private Curve Fit(Func<double, double> profile, double widthPower)
    {
        var fit = new CurveFit(1, (time, values) => values[0] = profile(time))
        {
            WidthPower = widthPower,
            ScanPoints = Scan.Fine,
            Cancellation = context.Cancellation,
        };
        FittedCurve first = fit.On(Cuts);
        return Separation.WantsMore(first, fit.MostPanels)
            ? (fit with { MostPanels = Separation.MostPanelsOfFew }).On(Cuts).Curve
            : first.Curve;
    }

    /// <summary>The source shape·D^γ(v − v(0) − t·v′(0)), whose last part is there only above γ = 1.</summary>
    private void AddFractional(Func<Point, double> shape, Profile given, double gamma)
    {
        Profile profile = given.Checked("profile of the exact solution");
        Curve curve = Profile.FitDerivatives(1, FunctionBasis.Together([profile.Derivative]), gamma, Cuts).Curve;
        DerivativeCheck.Require(curve, FunctionBasis.Together([profile.Value]), _ => "a profile of the exact solution");
        var term = new Separated(inSpace.Of(shape, "shape of the exact solution"), curve)
        {
            Name = "derivative of the exact solution",
        };
        if (!term.IsZero)
        {
            Loads.Add(LoadTerm.Fractional(term, gamma));
            Loads.AddRange(
                gamma > 1 && profile.Derivative(0) is not 0 and var slope
                    ? [LoadTerm.Ramp(term.Columns, [(-slope, gamma)])]
                    : []
            );
        }
    }

    private void AddUnnamedValues(Func<Point, double> shape, Func<double, double> profile, SpatialSystem system)
    {
        var trace = new Block(system.Mass.Size, 1);
        foreach (FixedNode node in system.FixedNodes.Where(node => node.Boundary is null))
        {
            trace[node.Function, 0] = Require.Finite(shape, "shape of the exact solution")(node.Point);
        }

        if (trace.Norm() == 0)
        {
            return;
        }

        // Like a separated function, it carries its size in the column, and has a profile of size about 1.
        Curve curve = Fit(Require.Finite(profile, "profile of the exact solution"), widthPower: 0);
        double size = Math.Max(curve.MeanSizes()[0], 1e-300);
        AddBoundaryValue("boundary value", new(size * trace, curve.Mix(1 / size * Block.Identity(1))));
    }

    private void AddFlux(string name, Func<Point, double, double> data, SpatialSystem system) =>
        SeparateOn(
            AddLoad,
            $"flux on the boundary '{name}'",
            data,
            [
                .. system
                    .FluxNodes.Where(node => node.Boundary == name)
                    .Select(node => new Tap(node.Point, node.Functions, node.Weights)),
            ],
            system.Mass.Size,
            loadPower
        );

    private void AddValues(string name, Func<Point, double, double> data, SpatialSystem system)
    {
        Tap[] taps =
        [
            .. system
                .FixedNodes.Where(node => node.Boundary == name)
                .Select(node => new Tap(node.Point, [node.Function], [1])),
        ];
        foreach (Tap tap in taps)
        {
            Require.That(
                !double.IsInfinity(data(tap.Point, 0)),
                "condition",
                $"The value on the boundary '{name}' is unbounded at {tap.Point} and t = 0, but must be finite."
            );
        }

        SeparateOn(AddBoundaryValue, $"value on the boundary '{name}'", data, taps, system.Mass.Size, widthPower: 0);
    }

    private void SeparateOn(
        Action<string, Separated> add,
        string what,
        Func<Point, double, double> data,
        Tap[] taps,
        int size,
        double widthPower
    )
    {
        Block Sample(Integrand integrand, int count)
        {
            (var columns, var values) = (new Block(size, count), new double[count]);
            foreach (Tap tap in taps)
            {
                integrand(tap.Point, [], values);
                columns.AddToRows(tap.Rows, Block.OfColumn(tap.Weights).TimesTranspose(Block.OfColumn(values)));
            }

            return columns;
        }

        if (taps.Length > 0)
        {
            add(what, new Separation(Cuts, widthPower, context.Cancellation).Of(Finite(data, what), Sample));
        }
    }

    private static Func<Point, double, double> Finite(Func<Point, double, double> data, string what)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double Checked(Point point, double time) =>
            data(point, time) is var value && double.IsFinite(value) ? value : throw Fault(value, point, time);
        ArgumentException Fault(double value, Point point, double time) =>
            Require.NotFinite(what, value, $"{point} and t = {time}", time > 0 ? Require.NameSingularTime : "");

        return Checked;
    }

    private void AddLoad(string what, Separated term) =>
        Loads.AddRange(term.IsZero ? [] : [LoadTerm.Of(term with { Name = what })]);

    private void AddBoundaryValue(string what, Separated term) =>
        BoundaryValues.AddRange(term.IsZero ? [] : [term with { Name = what }]);

    /// <summary>A point at which a datum is read, and the rows that its value is added to with weights.</summary>
    private sealed record Tap(Point Point, int[] Rows, double[] Weights);
}
