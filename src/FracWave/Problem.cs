using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave;

/// <summary>
/// The equation D^γ(u − u0 − t·u1) + Σ w·(k ∗ u′) − ∇·(a∇u + Σ w∇(k ∗ u′)) + cu + g(x, t, u, u′, ∇u) = f on (0, T),
/// with its boundary conditions. Each <c>With</c> method returns a new problem with one part replaced, and each
/// <c>Add</c> method one with a further term. The functions given are called from several threads at once.
/// </summary>
public sealed record Problem
{
    /// <summary>Zero data, the operator −Δ, and u = 0 on the boundary.</summary>
    /// <param name="gamma">The order γ, above 0 and at most 2.</param>
    /// <param name="finalTime">T.</param>
    public Problem(double gamma, double finalTime)
    {
        Require.Gamma(gamma);
        Require.FinalTime(finalTime);
        (Gamma, FinalTime) = (gamma, finalTime);
    }

    /// <summary>The order γ.</summary>
    public double Gamma { get; }

    /// <summary>The final time T.</summary>
    public double FinalTime { get; }

    /// <summary>The spatial operator, with the kinds of boundary condition.</summary>
    public SpatialOperator Operator { get; private init; } = SpatialOperator.Laplace;

    internal Func<Point, double>? InitialValue { get; private init; }

    internal Func<Point, double>? InitialVelocity { get; private init; }

    internal InitialProjection Projection { get; private init; }

    internal Func<Point, double, double>? Source { get; private init; }

    internal IReadOnlyList<(Func<Point, double> Shape, Func<double, double> Profile)> SeparableSource
    {
        get;
        private init;
    } = [];

    /// <summary>Source terms shape·D^γ(v − v(0) − t·v′(0)), which a manufactured solution has.</summary>
    internal IReadOnlyList<(Func<Point, double> Shape, Profile Profile)> FractionalSource { get; init; } = [];

    internal IReadOnlyList<double> Breakpoints { get; private init; } = [];

    /// <summary>The data g of the conditions, by the name of their boundary.</summary>
    internal IReadOnlyList<(string Name, Func<Point, double, double> Data)> BoundaryData { get; private init; } = [];

    internal BoundaryConditions Boundary => new(Operator, BoundaryData, FinalTime);

    /// <summary>The value on the boundary that no condition names, where that is not zero.</summary>
    internal IReadOnlyList<(Func<Point, double> Shape, Profile Profile)> ManufacturedBoundary { get; init; } = [];

    internal IReadOnlyList<(double Coefficient, double Order)> Damping { get; private init; } = [];

    internal Func<Point, double, double, double>? NonlinearTerm { get; private init; }

    internal Func<Point, double, State, double>? StateTerm { get; private init; }

    internal bool IsNonlinear => NonlinearTerm is not null || StateTerm is not null;

    internal IReadOnlyList<RelaxationTerm> Relaxations { get; private init; } = [];

    internal IReadOnlyList<(Point Point, Func<double, double> Profile)> PointSources { get; private init; } = [];

    /// <summary>Sets u0.</summary>
    public Problem WithInitialValue(Func<Point, double> value) => this with { InitialValue = value };

    /// <summary>Sets u1, which an equation has only above γ = 1.</summary>
    public Problem WithInitialVelocity(Func<Point, double> velocity)
    {
        Require.That(
            Gamma > 1,
            nameof(velocity),
            $"An initial velocity was given, but γ = {Gamma} is not above 1, so u0 alone decides the solution. "
                + $"Leave it out."
        );
        return this with { InitialVelocity = velocity };
    }

    /// <summary>Sets how u0 enters the space.</summary>
    public Problem WithInitialProjection(InitialProjection projection) => this with { Projection = projection };

    /// <summary>Sets the source to f(x, t). It is never called at t = 0, so it may be singular there.</summary>
    public Problem WithSource(Func<Point, double, double> source) =>
        this with
        {
            Source = source,
            SeparableSource = [],
            FractionalSource = [],
        };

    /// <summary>Sets the source to the sum of shape(x)·profile(t), which is quicker to integrate.</summary>
    public Problem WithSeparableSource(
        params IEnumerable<(Func<Point, double> Shape, Func<double, double> Profile)> terms
    ) => this with { Source = null, SeparableSource = [.. terms], FractionalSource = [] };

    /// <summary>Adds f(x, t) to the source that the problem has, such as that of a manufactured solution.</summary>
    public Problem AddSource(Func<Point, double, double> source) =>
        this with
        {
            Source = Source is { } earlier ? (point, time) => earlier(point, time) + source(point, time) : source,
        };

    /// <summary>Adds δ(x − point)·profile(t) to the source. Setting another source leaves it in place.</summary>
    public Problem AddPointSource(Point point, Func<double, double> profile) =>
        this with
        {
            PointSources = [.. PointSources, (point, profile)],
        };

    /// <summary>
    /// Names the times at which the source or boundary data are not smooth, or start a very short pulse.
    /// </summary>
    public Problem WithBreakpoints(params IEnumerable<double> times) =>
        this with
        {
            Breakpoints = Require.Breakpoints(times, FinalTime),
        };

    /// <summary>
    /// Sets the diffusivity a, which must be positive: in a named region, or outside all regions that have their own.
    /// </summary>
    public Problem WithDiffusivity(Func<Point, double> diffusivity, string? region = null) =>
        this with
        {
            Operator = Operator with { Diffusivity = Operator.Diffusivity.With(region, diffusivity) },
        };

    /// <summary>Sets the reaction c: in a named region, or outside all regions that have their own.</summary>
    public Problem WithReaction(Func<Point, double> reaction, string? region = null) =>
        this with
        {
            Operator = Operator with { Reaction = Operator.Reaction.With(region, reaction) },
        };

    /// <summary>Sets the condition on a named boundary. Where boundaries overlap, the one set last holds.</summary>
    public Problem WithBoundary(string name, BoundaryCondition condition) =>
        this with
        {
            Operator = Operator with
            {
                Boundaries = [.. Operator.Boundaries.Where(part => part.Name != name), new(name, condition.Transfer)],
            },
            BoundaryData = [.. BoundaryData.Where(data => data.Name != name), (name, condition.Data)],
        };

    /// <summary>
    /// Makes two named boundaries the same, of which one is a translate of the other. Call it once for each direction.
    /// </summary>
    public Problem WithPeriodic(string first, string second)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(first);
        ArgumentException.ThrowIfNullOrWhiteSpace(second);
        Require.That(first != second, nameof(second), $"Both periodic sides are '{first}', but they must differ.");
        return Operator.Periodic.Any(pair => pair == (first, second) || pair == (second, first))
            ? this
            : this with
            {
                Operator = Operator with { Periodic = [.. Operator.Periodic, (first, second)] },
            };
    }

    /// <summary>
    /// Sets the further Caputo terms c·D^β u on the left side, for orders 0 &lt; β &lt; γ. The order 1 is c·u′.
    /// </summary>
    public Problem WithDamping(params IEnumerable<(double Coefficient, double Order)> terms)
    {
        (double Coefficient, double Order)[] given = [.. terms];
        foreach ((double coefficient, double order) in given)
        {
            Require.That(
                double.IsFinite(coefficient),
                nameof(terms),
                $"A damping coefficient is {coefficient}, but must be finite."
            );
            Require.That(
                order > 0 && order < Gamma,
                nameof(terms),
                $"A damping order is {order}, but must lie strictly between 0 and γ = {Gamma}. Each term is "
                    + $"(coefficient, order)."
            );
        }

        return this with
        {
            Damping = given,
        };
    }

    /// <summary>Adds w·(k ∗ u′) to the left side, for a weight w ≥ 0: everywhere, or in a named region only.</summary>
    public Problem AddDamping(Func<Point, double> weight, Relaxation relaxation, string? region = null) =>
        this with
        {
            Relaxations = [.. Relaxations, new(weight, relaxation, region, isViscosity: false)],
        };

    /// <summary>
    /// Adds −∇·(w∇(k ∗ u′)) to the left side, for a weight w ≥ 0: everywhere, or in a named region only. Flux
    /// conditions are then on the total flux.
    /// </summary>
    public Problem AddViscosity(Func<Point, double> weight, Relaxation relaxation, string? region = null) =>
        this with
        {
            Relaxations = [.. Relaxations, new(weight, relaxation, region, isViscosity: true)],
        };

    /// <summary>
    /// Sets a term g(x, t, state) on the left side that reads u, ∂u/∂t and ∇u. It adds to the nonlinear term.
    /// </summary>
    public Problem WithStateTerm(Func<Point, double, State, double> term) => this with { StateTerm = term };

    /// <summary>Sets the term g(x, t, u) on the left side. No derivative of it is needed.</summary>
    public Problem WithNonlinearTerm(Func<Point, double, double, double> term) => this with { NonlinearTerm = term };

    /// <inheritdoc/>
    public override string ToString()
    {
        string damping = string.Concat(Damping.Select(term => Invariant($" + {term.Coefficient}·D^{term.Order} u")));
        string terms =
            string.Concat(Relaxations)
            + (NonlinearTerm is null ? "" : " + g(u)")
            + (StateTerm is null ? "" : " + g(u, u′, ∇u)");
        string source = string.Join(
            " + ",
            PointSources
                .Select(term => $"δ(x − {term.Point})·f(t)")
                .Concat(Source is null && SeparableSource.Count == 0 ? [] : ["f"])
                .DefaultIfEmpty("0")
        );
        string start =
            (InitialValue is null ? ", u0 = 0" : "") + (InitialVelocity is null && Gamma > 1 ? ", u1 = 0" : "");
        string boundaries = string.Concat(
            Operator.Boundaries.Select(part =>
                $", {(part.Transfer is null ? "value" : part.Transfer == 0 ? "flux" : "Robin")} on '{part.Name}'"
            )
        );
        boundaries += string.Concat(Operator.Periodic.Select(pair => $", '{pair.First}' and '{pair.Second}' periodic"));
        return Invariant(
            $"D^{Gamma}(u − u0{(Gamma > 1 ? " − t·u1" : "")}){damping} {Operator}{terms} = "
                + $"{source} on (0, {FinalTime}){start}{boundaries}"
        );
    }
}
