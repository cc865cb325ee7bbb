using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving;
using FracWave.Solving.Data;
using FracWave.Solving.Linear;
using FracWave.Spatial;
using FracWave.Temporal;

namespace FracWave.Analysis;

/// <summary>A problem together with its true solution u, against which errors are measured.</summary>
public sealed class ExactSolution
{
    private readonly Func<Point, double, double> value;
    private readonly Func<Point, double, Point>? gradient;

    /// <summary>A known solution Σ shape(x)·profile(t) of any problem. Every norm can be measured against it.</summary>
    public ExactSolution(Problem problem, IEnumerable<(Shape Shape, Profile Profile)> terms)
    {
        (Shape Shape, Profile Profile)[] given = [.. terms];
        Require.That(given.Length > 0, nameof(terms), $"An exact solution needs at least one term.");
        (Problem, Terms) = (problem, given);
        value = (point, time) => given.Sum(term => term.Shape.Value(point) * term.Profile.Value(time));
        gradient = (point, time) =>
            given.Aggregate(default(Point), (sum, term) => sum + term.Profile.Value(time) * term.Shape.Gradient(point));
    }

    /// <summary>
    /// A known solution u(x, t) of any form. Norms of values can be measured against it, and with the gradient those
    /// of H¹ too; the norms of time derivatives need the separable form.
    /// </summary>
    public ExactSolution(
        Problem problem,
        Func<Point, double, double> value,
        Func<Point, double, Point>? gradient = null
    ) => (Problem, this.value, this.gradient) = (problem, value, gradient);

    /// <summary>The problem that it solves.</summary>
    public Problem Problem { get; }

    internal (Shape Shape, Profile Profile)[]? Terms { get; }

    /// <summary>
    /// u = Σ shape(x)·profile(t), with the source, initial data and boundary values that make it the solution for −Δ.
    /// The fractional derivative in the source is computed from the profiles' first derivatives.
    /// </summary>
    public static ExactSolution Manufactured(
        double gamma,
        double finalTime,
        params IEnumerable<(Shape Shape, Profile Profile)> terms
    )
    {
        (Shape Shape, Profile Profile)[] given = [.. terms];
        Problem problem = Start(new Problem(gamma, finalTime), given)
            .WithSeparableSource(
                given.Select(term => ((Func<Point, double>)(point => -term.Shape.Laplacian(point)), term.Profile.Value))
            );
        return new(
            problem with
            {
                FractionalSource = [.. given.Select(term => (term.Shape.Value, term.Profile))],
                ManufacturedBoundary = [.. given.Select(term => (term.Shape.Value, term.Profile))],
            },
            given
        );
    }

    /// <summary>
    /// The solution with f = 0 on the unit interval, square or cube, whose u0 and u1 are sums of products of sines.
    /// Each mode gives its wave numbers, and its amplitudes in u0 and in u1. Like every true solution, it is singular
    /// at t = 0.
    /// </summary>
    public static ExactSolution SineModes(
        double gamma,
        double finalTime,
        params IEnumerable<(int[] WaveNumbers, double Value, double Velocity)> modes
    )
    {
        (int[] WaveNumbers, double Value, double Velocity)[] given = [.. modes];
        Require.That(
            Array.TrueForAll(given, mode => mode.WaveNumbers.Length == given[0].WaveNumbers.Length),
            nameof(modes),
            $"The modes differ in their number of wave numbers, but each needs one for every coordinate."
        );
        return Free(
            gamma,
            finalTime,
            given.Select(mode =>
                (
                    Shape.Sines(mode.WaveNumbers),
                    Math.PI * Math.PI * mode.WaveNumbers.Sum(k => (double)k * k),
                    mode.Value,
                    mode.Velocity
                )
            )
        );
    }

    /// <summary>
    /// The solution of the scalar equation D^γ(y − y0 − t·y1) + λy = 0, for the mode space with the same λ.
    /// </summary>
    public static ExactSolution Mode(double gamma, double finalTime, double lambda, double value, double velocity) =>
        Free(gamma, finalTime, [(Shape.Mode(lambda), lambda, value, velocity)]);

    /// <summary>
    /// The same solution for a changed problem, such as one with breakpoints, or a nonlinear term and its source.
    /// </summary>
    public ExactSolution WithProblem(Problem problem) =>
        Terms is null ? new(problem, value, gradient) : new(problem, Terms);

    /// <summary>u(x, t).</summary>
    public double Value(double time, Point point) => value(point, Require.Time(time, Problem.FinalTime));

    /// <summary>∇u(x, t).</summary>
    public Point Gradient(double time, Point point) =>
        gradient?.Invoke(point, Require.Time(time, Problem.FinalTime))
        ?? throw new InvalidOperationException(
            "The exact solution was given without its gradient, which norms of H¹ need. Give it with "
                + "Exact.ofFunctionWithGradient."
        );

    /// <summary>
    /// Q_M R_h u: the interpolant in time of the Ritz projection in space, as a solution whose errors can be measured.
    /// </summary>
    public Solution Interpolate(ISpatialSpace space, BasisRecipe recipe)
    {
        (Shape Shape, Profile Profile)[] terms = RequireTerms();
        ITemporalBasis basis = recipe.Bind(Problem.Gamma, Problem.FinalTime);
        space = space.For(Problem.Operator);
        var context = new SolveContext(null);
        context.Warnings.AddRange(space.Warnings);
        var projection = new InitialValue(
            space,
            Problem.Operator,
            SpatialMatrices.Of(space, Problem.Operator, context),
            context
        );
        Block shapes = Block.Join(
            space.Size,
            [
                .. terms.Select(term =>
                    projection.Project(term.Shape.Value, InitialProjection.Ritz, projection.Trace(term.Shape.Value))
                ),
            ]
        );
        Block start = Block.OfColumn([.. terms.Select(term => term.Profile.Value(0))]);
        var interpolant = new Interpolant(basis, terms.Select(term => term.Profile));
        Block mixing = interpolant.Weights.Transpose();
        context.Warnings.AddRange(interpolant.Warnings);
        return new Solution(Problem, space, basis, new Expansion(shapes * start, shapes, mixing), context.Warnings);
    }

    /// <inheritdoc/>
    public override string ToString() => $"Exact solution of {Problem}";

    internal (Shape Shape, Profile Profile)[] RequireTerms() =>
        Terms
        ?? throw new InvalidOperationException(
            "The norms l2InTime, fractionalSeminorm and fractional, and the interpolant, need the exact "
                + "solution as a sum of shapes times profiles. Give it with Exact.ofTerms, or use the norm "
                + "maxInTime."
        );

    /// <summary>Each mode is y0·E_{γ,1}(−λt^γ) + y1·t·E_{γ,2}(−λt^γ).</summary>
    private static ExactSolution Free(
        double gamma,
        double finalTime,
        IEnumerable<(Shape Shape, double Lambda, double Value, double Velocity)> modes
    )
    {
        var problem = new Problem(gamma, finalTime);
        (Shape, Profile)[] terms =
        [
            .. modes.Select(mode =>
            {
                Require.That(
                    gamma > 1 || mode.Velocity == 0,
                    nameof(modes),
                    $"A mode has the initial velocity {mode.Velocity}, but at γ = {gamma} it must be 0: an equation of "
                        + $"order up to 1 takes an initial value alone."
                );
                double E(double beta, double time) =>
                    MittagLeffler.Evaluate(gamma, beta, -mode.Lambda * Math.Pow(time, gamma));
                return (
                    mode.Shape,
                    new Profile(
                        time => mode.Value * E(1, time) + mode.Velocity * time * E(2, time),
                        time =>
                            mode.Velocity * E(1, time)
                            - mode.Value * mode.Lambda * Math.Pow(time, gamma - 1) * E(gamma, time)
                    )
                );
            }),
        ];
        return new(Start(problem, terms), terms);
    }

    private static Problem Start(Problem problem, (Shape Shape, Profile Profile)[] terms)
    {
        Func<Point, double>? Sum(Func<Profile, double> amplitudeOf)
        {
            (Shape Shape, double Amplitude)[] parts =
            [
                .. terms
                    .Select(term =>
                        (term.Shape, Amplitude: amplitudeOf(term.Profile.Checked("profile of the exact solution")))
                    )
                    .Where(part => part.Amplitude != 0),
            ];
            return parts.Length == 0 ? null : point => parts.Sum(part => part.Amplitude * part.Shape.Value(point));
        }

        problem = Sum(profile => profile.Value(0)) is { } start ? problem.WithInitialValue(start) : problem;
        return problem.Gamma > 1 && Sum(profile => profile.Derivative(0)) is { } speed
            ? problem.WithInitialVelocity(speed)
            : problem;
    }
}
