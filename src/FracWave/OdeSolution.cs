using FracWave.Kernels;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave;

/// <summary>The discrete solution of a system, which can be read at any time of [0, T].</summary>
public sealed class OdeSolution
{
    private readonly ITemporalBasis basis;
    private readonly Block coefficients;

    internal OdeSolution(
        OdeProblem problem,
        ITemporalBasis basis,
        Block coefficients,
        IReadOnlyList<Warning> warnings,
        double? errorEstimate
    ) =>
        (Problem, this.basis, this.coefficients, Warnings, ErrorEstimate) = (
            problem,
            basis,
            coefficients,
            warnings,
            errorEstimate
        );

    /// <summary>The system that was solved.</summary>
    public OdeProblem Problem { get; }

    /// <summary>Reasons not to trust it. Empty when all is well.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>After a solve to a tolerance, the estimate of the relative error; otherwise null.</summary>
    public double? ErrorEstimate { get; }

    /// <summary>The ends of the intervals of its basis, from 0 to T.</summary>
    public IReadOnlyList<double> Knots => basis.Knots();

    /// <summary>y(t).</summary>
    public double[] Values(double time) =>
        Combine(basis.Trial, time).Add(1, Block.OfColumn(Problem.InitialValues)).Data;

    /// <summary>y′(t); at a knot, the limit from earlier times. No tolerance covers it.</summary>
    public double[] Velocities(double time) => Combine(basis.Derivative, time).Data;

    /// <inheritdoc/>
    public override string ToString()
    {
        string estimate = ErrorEstimate is null ? "" : Invariant($"\n  estimated error {ErrorEstimate:0.0e0}");
        return $"Solution of {Problem}\n  time: {basis.Slabs.Count} intervals, {basis.Size} functions{estimate}"
            + $"{string.Concat(Warnings.Select(warning => $"\n  warning: {warning}"))}";
    }

    private Block Combine(TimeFunction functions, double time) => coefficients * basis.FiniteAt(functions, time);
}
