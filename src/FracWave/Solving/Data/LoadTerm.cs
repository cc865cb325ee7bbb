using FracWave.Kernels;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Data;

/// <summary>One datum on the right side: F = Columns·Weights, on any slab.</summary>
/// <param name="Columns">Loads (f_k, φ_i).</param>
/// <param name="Weights">For a slab, a row for each column and a column for each test function.</param>
internal sealed record LoadTerm(Block Columns, Func<Slab, Block> Weights)
{
    /// <summary>Its profiles in time, if a slab must resolve them.</summary>
    public Separated? Source { get; init; }

    /// <summary>Whether those profiles are derivatives of the solution's own, rather than a force.</summary>
    public bool IsVelocity { get; init; }

    /// <summary>Σ_k f_k(x)·profile_k(t).</summary>
    public static LoadTerm Of(Separated source) =>
        new(source.Columns, slab => slab.Loads(source.Profiles)) { Source = source };

    /// <summary>Σ_k f_k(x)·D^order v_k, where the profiles are the v_k′.</summary>
    public static LoadTerm Fractional(Separated source, double order) =>
        new(source.Columns, slab =>
            FractionalForm.Moments(source.Profiles, slab.Tests, Kernel.Derivative(order)).Transpose()
        )
        {
            Source = source,
            IsVelocity = true,
        };

    /// <summary>
    /// A Caputo derivative of order above 1 leaves out t·u1, so Σ c·D^order t times the load of u1 moves to the right.
    /// </summary>
    public static LoadTerm Ramp(Block velocity, IEnumerable<(double Coefficient, double Order)> derivatives) =>
        new(velocity, slab =>
            derivatives
                .Where(term => term.Order > 1)
                .Aggregate(new Block(1, slab.Size), (sum, term) => sum.Add(term.Coefficient, slab.Ramp(term.Order)))
        );
}
