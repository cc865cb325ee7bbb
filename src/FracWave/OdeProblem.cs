using FracWave.Kernels;
using FracWave.Solving;
using FracWave.Solving.Control;
using FracWave.Solving.Equations;
using FracWave.Solving.Slabs;
using FracWave.Temporal;

namespace FracWave;

/// <summary>
/// The system D^{γ_i} y_i = f_i(t, y) on (0, T), with Caputo derivatives and an order for each component. It may be
/// stiff, and needs no Jacobian.
/// </summary>
public sealed record OdeProblem
{
    /// <summary>A system that starts from zero.</summary>
    /// <param name="orders">The γ_i, each above 0 and at most 2.</param>
    /// <param name="finalTime">T.</param>
    /// <param name="rightSide">f(t, y). It is never called at t = 0.</param>
    public OdeProblem(IEnumerable<double> orders, double finalTime, Func<double, double[], double[]> rightSide)
    {
        Orders = [.. orders];
        Require.That(Orders.Count > 0, nameof(orders), $"The list of orders is empty, but a system needs a component.");
        foreach ((int index, double order) in Orders.Index())
        {
            Require.That(
                order is > 0 and <= 2,
                nameof(orders),
                $"The order of component {index} is {order}, but must be above 0 and at most 2."
            );
        }

        Require.FinalTime(finalTime);
        (FinalTime, RightSide) = (finalTime, rightSide);
        InitialValues = InitialVelocities = new double[Orders.Count];
    }

    /// <summary>The order of each component.</summary>
    public IReadOnlyList<double> Orders { get; }

    /// <summary>The final time T.</summary>
    public double FinalTime { get; }

    internal Func<double, double[], double[]> RightSide { get; }

    internal double[] InitialValues { get; private init; }

    internal double[] InitialVelocities { get; private init; }

    internal IReadOnlyList<double> Breakpoints { get; private init; } = [];

    /// <summary>Sets y(0).</summary>
    public OdeProblem WithInitialValues(params IEnumerable<double> values) =>
        this with
        {
            InitialValues = OneEach(values, "initial values"),
        };

    /// <summary>Sets y′(0), which must be 0 for a component whose order is not above 1.</summary>
    public OdeProblem WithInitialVelocities(params IEnumerable<double> velocities)
    {
        double[] given = OneEach(velocities, "initial velocities");
        foreach ((int index, double velocity) in given.Index())
        {
            Require.That(
                velocity == 0 || Orders[index] > 1,
                nameof(velocities),
                $"The initial velocity of component {index} is {velocity}, but must be 0, since its order "
                    + $"{Orders[index]} is not above 1."
            );
        }

        return this with
        {
            InitialVelocities = given,
        };
    }

    /// <summary>Names the times at which f is not smooth, or starts a very short pulse.</summary>
    public OdeProblem WithBreakpoints(params IEnumerable<double> times) =>
        this with
        {
            Breakpoints = Require.Breakpoints(times, FinalTime),
        };

    /// <summary>
    /// Solves with a given temporal basis, which is bound to each component's own order. It warns if that plainly does
    /// not resolve the solution.
    /// </summary>
    public OdeSolution Solve(BasisRecipe recipe, SolverOptions? options = null)
    {
        var bases = ComponentBases.Bind(recipe, Orders, FinalTime);
        return Solve(options, bases, equation => FixedBasisSolve.Run(equation, bases.Joint));
    }

    /// <summary>
    /// Solves with a piecewise basis that meets a tolerance on the largest Euclidean norm of the error over [0, T],
    /// relative to the largest norm of the solution. If it cannot be met, the solution warns.
    /// </summary>
    public OdeSolution SolveTo(double tolerance, SolverOptions? options = null)
    {
        Require.Tolerance(tolerance);
        return Solve(options, null, equation => ToleranceSolve.Run(equation, tolerance));
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        const int MostShown = 6;
        string orders = string.Join(", ", Orders.Take(MostShown).Select(order => Invariant($"{order}")));
        return Invariant(
            $"D^γ y = f(t, y) on (0, {FinalTime}), γ = ({orders}{(Orders.Count > MostShown ? ", …" : "")})"
        );
    }

    private OdeSolution Solve(SolverOptions? options, ComponentBases? bases, Func<Equation, Outcome> solve) =>
        MemoryBudget.Guard(
            0,
            $"A system of {Orders.Count} components",
            "Ask for fewer digits or an earlier time.",
            () =>
            {
                var context = new SolveContext(options);
                Equation equation = OdeEquation.Of(this, bases, context);
                Outcome outcome = solve(equation);
                Block coefficients = equation.Unit * equation.Model.Unknowns(outcome.Path.Coefficients());
                context.Report("done", 1);
                return new OdeSolution(this, outcome.Basis, coefficients, [.. context.Warnings], outcome.ErrorEstimate);
            }
        );

    private double[] OneEach(IEnumerable<double> values, string what)
    {
        double[] given = [.. values];
        Require.That(
            given.Length == Orders.Count,
            nameof(values),
            $"There are {given.Length} {what}, but {Orders.Count} orders: the lists must have equal length."
        );
        int faulty = Array.FindIndex(given, value => !double.IsFinite(value));
        Require.That(
            faulty < 0,
            nameof(values),
            $"The {what} hold {given[Math.Max(0, faulty)]} for component {faulty}, but must be finite."
        );
        return given;
    }
}
