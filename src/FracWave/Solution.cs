using FracWave.Kernels;
using FracWave.Solving;
using FracWave.Spatial;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave;

/// <summary>A discrete solution U, which can be read at any point and any time of [0, T].</summary>
public sealed class Solution
{
    internal Solution(
        Problem problem,
        ISpatialSpace space,
        ITemporalBasis basis,
        Expansion expansion,
        IReadOnlyList<Warning> warnings
    ) => (Problem, Space, Basis, Expansion, Warnings) = (problem, space, basis, expansion, warnings);

    /// <summary>The problem that was solved.</summary>
    public Problem Problem { get; }

    /// <summary>The spatial space.</summary>
    public ISpatialSpace Space { get; }

    /// <summary>The temporal basis: the one given, or the one that was chosen to meet a tolerance.</summary>
    public ITemporalBasis Basis { get; }

    /// <summary>Reasons not to trust it. Empty when all is well.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>The route that produced it: direct or projected.</summary>
    public SolverRoute Route { get; internal init; } = SolverRoute.Direct;

    /// <summary>
    /// After a solve to a tolerance, the estimate of the relative temporal error, and after an adaptive solve that of
    /// the whole error; otherwise null.
    /// </summary>
    public double? ErrorEstimate { get; internal init; }

    /// <summary>The number of free spatial functions times the number of temporal ones.</summary>
    public long Unknowns { get; internal init; }

    internal Expansion Expansion { get; }

    private bool EstimateCoversSpace { get; init; }

    /// <summary>U(x, t).</summary>
    public double Value(double time, Point point)
    {
        PointBasis local = Space.Locate(point);
        return local.Value(Expansion.Initial.Column(0)) + Combine(local, Amplitudes(Basis.Trial, time));
    }

    /// <summary>
    /// ∂U/∂t. At a knot of a piecewise basis, it is the limit from earlier times. No tolerance covers it, and it
    /// converges slowly near t = 0.
    /// </summary>
    public double Velocity(double time, Point point) =>
        Combine(Space.Locate(point), Amplitudes(Basis.Derivative, time));

    /// <summary>∇U. Between cells, it is that of one of them.</summary>
    public Point Gradient(double time, Point point)
    {
        PointBasis local = Space.Locate(point);
        Block amplitudes = Amplitudes(Basis.Trial, time);
        Point gradient = local.Gradient(Expansion.Initial.Column(0));
        for (int k = 0; k < amplitudes.Rows; k++)
        {
            gradient += amplitudes[k, 0] * local.Gradient(Expansion.Shapes.Column(k));
        }

        return gradient;
    }

    /// <summary>U(·, t) as a function, which is quicker to read at many points.</summary>
    public Func<Point, double> Snapshot(double time)
    {
        Block field = Field(time);
        return point => Space.Locate(point).Value(field.Column(0));
    }

    /// <summary>The coefficients of U(·, t) in the functions of the space.</summary>
    public Vector<double> Coefficients(double time) => Field(time).AsVector();

    /// <inheritdoc/>
    public override string ToString()
    {
        string error = EstimateCoversSpace ? "error" : "temporal error";
        string estimate = ErrorEstimate is null ? "" : Invariant($"\n  estimated {error} {ErrorEstimate:0.0e0}");
        string warnings = string.Concat(Warnings.Select(warning => $"\n  warning: {warning}"));
        return $"Solution of {Problem}\n  space: {Space}\n  time: {Basis}{estimate}{warnings}";
    }

    /// <summary>The same solution, with an estimate that covers its space too.</summary>
    internal Solution WithWholeError(double estimate, IReadOnlyList<Warning> warnings) =>
        new(Problem, Space, Basis, Expansion, warnings)
        {
            Route = Route,
            Unknowns = Unknowns,
            ErrorEstimate = estimate,
            EstimateCoversSpace = true,
        };

    internal Block Field(double time) => Expansion.Field(Basis.TrialAt([Require.Time(time, Basis.FinalTime)]));

    internal Block VelocityField(double time) => Expansion.Shapes * Amplitudes(Basis.Derivative, time);

    private double Combine(PointBasis local, Block amplitudes)
    {
        double sum = 0;
        for (int k = 0; k < amplitudes.Rows; k++)
        {
            sum += amplitudes[k, 0] == 0 ? 0 : amplitudes[k, 0] * local.Value(Expansion.Shapes.Column(k));
        }

        return sum;
    }

    private Block Amplitudes(TimeFunction functions, double time) =>
        Expansion.Amplitudes(Basis.FiniteAt(functions, time));
}
