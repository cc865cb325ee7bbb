using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Analysis;

/// <summary>A norm in which to measure the error e of a solution, against an exact one or a finer one.</summary>
public sealed class Norm
{
    private readonly Func<Difference, double> measure;

    private Norm(string name, Func<Difference, double> measure) => (Name, this.measure) = (name, measure);

    /// <summary>
    /// ‖D^{γ0} ∂e/∂t‖ in L²(Ω × (0, T)), with γ0 = (γ − 1)/2: the second error of the paper's tables.
    /// </summary>
    public static Norm FractionalSeminorm { get; } =
        new("fractional seminorm", error => error.InTime(values: false, slopes: false, fractional: true));

    /// <summary>
    /// The norm of H^{1+γ0}(0, T; L²(Ω)): that seminorm, and the L² norms of e and ∂e/∂t, added in squares.
    /// </summary>
    public static Norm Fractional { get; } =
        new("fractional norm", error => error.InTime(values: true, slopes: true, fractional: true));

    /// <summary>‖e‖ in L²(Ω × (0, T)).</summary>
    public static Norm L2InTime { get; } =
        new("L2 in time", error => error.InTime(values: true, slopes: false, fractional: false));

    /// <summary>The largest ‖e(t)‖ in L²(Ω) over [0, T].</summary>
    public static Norm MaxInTime { get; } =
        new("max in time", error => TimeNorms.Maximum(error.L2, error.Basis.SampleTimes(4, most: 2000)));

    /// <summary>What a table calls it.</summary>
    public string Name { get; }

    /// <summary>‖e(t)‖ in L²(Ω).</summary>
    public static Norm L2At(double time) => new(Invariant($"L2 at {time}"), error => error.L2([time])[0]);

    /// <summary>‖∇e(t)‖ in L²(Ω). At T, it is the first error of the paper's tables.</summary>
    public static Norm H1SeminormAt(double time) =>
        new(Invariant($"H1 seminorm at {time}"), error => error.H1Seminorm(time));

    /// <summary>‖e(t)‖ in H¹(Ω): the L² norms of e and ∇e, added in squares.</summary>
    public static Norm H1At(double time) =>
        new(Invariant($"H1 at {time}"), error => double.Hypot(error.L2([time])[0], error.H1Seminorm(time)));

    /// <summary>‖e(t)‖ in L∞(Ω), by a local search from the worst quadrature points.</summary>
    public static Norm MaxAt(double time) => new(Invariant($"max at {time}"), error => error.Max(time));

    /// <summary>The norm of u − U.</summary>
    public double Error(Solution solution, ExactSolution exact) => measure(new Difference(solution, exact));

    /// <summary>
    /// The norm of the difference of two solutions on the same domain. Their spaces and bases may differ.
    /// </summary>
    public double Distance(Solution first, Solution second) => measure(new Difference(first, second));

    /// <inheritdoc/>
    public override string ToString() => Name;
}
