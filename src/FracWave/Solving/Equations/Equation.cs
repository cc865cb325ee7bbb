using FracWave.Kernels;
using FracWave.Solving.Data;
using FracWave.Solving.Linear;
using FracWave.Solving.Slabs;

namespace FracWave.Solving.Equations;

/// <summary>
/// An equation that is discrete in space and not yet in time: a problem on a space, or a system of ordinary equations.
/// It gives the <see cref="SlabEquation"/> of any slab.
/// </summary>
internal sealed class Equation
{
    /// <summary>Equal slabs are nearly always neighbours, or alternate among a few.</summary>
    private const int RecentForms = 8;

    /// <summary>
    /// Matrices this close are one, as those of equal slabs are after quadrature. Refinement does the rest.
    /// </summary>
    private const double SameMatrix = 1e-10;

    private readonly List<(Block[] Temporal, Lazy<SchurForm> Form)> recent = [];
    private double? leastStiffness;

    public required SolveContext Context { get; init; }

    /// <summary>The highest order of a derivative, which decides how fast oscillations fade.</summary>
    public required double Order { get; init; }

    /// <summary>The lowest γ of any unknown, which decides how singular the start is.</summary>
    public required double LeastOrder { get; init; }

    public required double FinalTime { get; init; }

    public required IReadOnlyList<Term> Terms { get; init; }

    /// <summary>The model on all free unknowns.</summary>
    public required SpatialModel Model { get; init; }

    /// <summary>The weights of the model's loads, in their order.</summary>
    public required IReadOnlyList<Func<Slab, Block>> Weights { get; init; }

    /// <summary>The interior times at which any datum is not smooth, ascending.</summary>
    public required IReadOnlyList<double> Singularities { get; init; }

    /// <summary>Whether the linear terms alone let some mode grow, as a negative reaction or damping may.</summary>
    public bool IsUnstable { get; init; }

    /// <summary>A bound on the rate at which the stiffness alone lets a mode grow; 0 if it lets none.</summary>
    public double GrowthRate { get; init; }

    /// <summary>Whether the boundary values jump away from U(0) at once.</summary>
    public bool StartsWithStep { get; init; }

    /// <summary>Whether a small change can grow.</summary>
    public bool CanAmplify => IsUnstable || Nonlinear is not null;

    /// <summary>Of the Schur forms made so far, the one whose A may be the worst conditioned.</summary>
    public SchurForm? WorstForm { get; private set; }

    /// <summary>About the least and the largest eigenvalue of the stiffness.</summary>
    public (double Lowest, double Highest) Spectrum { get; init; }

    /// <summary>The least eigenvalue of the stiffness if that is known, and otherwise 0.</summary>
    public double LeastStiffness =>
        Model.Pencil.IsDiagonal && Model.Size > 0
            ? leastStiffness ??= Math.Max(
                0,
                Model
                    .Pencil.StiffnessDiagonal.Zip(Model.Pencil.MassDiagonal, (stiffness, mass) => stiffness / mass)
                    .Min()
            )
            : 0;

    /// <summary>About the stiffness of the slowest mode, which is known only where the modes are independent.</summary>
    public double SlowestStiffness => Model.Pencil.IsDiagonal ? LeastStiffness : Spectrum.Lowest;

    public BoundaryLift Lift { get; init; } = BoundaryLift.None;

    /// <summary>About how much more a boundary value moves the solution than the norm of its shape says.</summary>
    public double BoundaryReach { get; init; }

    /// <summary>The data that a slab must resolve.</summary>
    public Lazy<IReadOnlyList<Signal>> Signals { get; init; } = new([]);

    public NonlinearTerm? Nonlinear { get; init; }

    /// <summary>The nonlinear term over time at fixed states, if it is rough in time.</summary>
    public Signal? NonlinearHistories { get; init; }

    /// <summary>The relative error below which the rounding of the matrices is expected to prevail.</summary>
    public double RoundingFloor { get; init; }

    /// <summary>What 1 stands for in the unknowns. It is 1 unless their squares would be out of range.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>
    /// Whether the unknowns are components that only the nonlinear term couples, rather than a field.
    /// </summary>
    public bool IsSystem => ComponentOrders is not null;

    /// <summary>For a system, the order of each component.</summary>
    public IReadOnlyList<double>? ComponentOrders { get; init; }

    /// <summary>About the norm of the initial velocity.</summary>
    public double InitialSpeed { get; init; }

    /// <summary>
    /// For a slab, 1 where an unknown has a function and 0 where not. Null if all have every function.
    /// </summary>
    public Func<Slab, Block?>? Mask { get; init; }

    /// <summary>
    /// Whether it is linear in the mass and the stiffness alone, so that one substitution solves a slab.
    /// </summary>
    public bool IsTwoTerm => Nonlinear is null && Model.Pencil.Count == 2;

    /// <summary>A function of the order, for each unknown of a model.</summary>
    public double[] ForEachUnknown(int count, Func<double, double> ofOrder) =>
        [.. ComponentOrders?.Select(ofOrder) ?? Enumerable.Repeat(ofOrder(Order), count)];

    /// <param name="slab">The slab.</param>
    /// <param name="known">The amplitudes of the known fields at its start.</param>
    public SlabEquation On(Slab slab, Block known)
    {
        Context.Cancellation.ThrowIfCancellationRequested();
        Block[] temporal = SlabEquation.TemporalMatrices(Terms, Model.Pencil.Count, slab);
        Block weights = Block.Stack(slab.Size, [.. Weights.Select(weightsOn => weightsOn(slab))]);
        return new SlabEquation(slab, temporal, FormOf(temporal), weights, Lift.On(slab, known));
    }

    /// <summary>The equations of consecutive slabs from t = 0, made as they are asked for.</summary>
    public IEnumerable<SlabEquation> On(IEnumerable<Slab> slabs)
    {
        Block known = Model.Start;
        foreach (Slab slab in slabs)
        {
            SlabEquation equation = On(slab, known);
            known += equation.Lift.Coefficients * slab.EndValues;
            yield return equation;
        }
    }

    private static bool AreSame(Block first, Block second) =>
        first.Rows == second.Rows && (first - second).Norm() <= SameMatrix * first.Norm();

    private Lazy<SchurForm> FormOf(Block[] temporal)
    {
        int found = recent.FindLastIndex(known => known.Temporal.Zip(temporal, AreSame).All(same => same));
        if (found < 0)
        {
            recent.RemoveRange(0, Math.Max(0, recent.Count + 1 - RecentForms));
            recent.Add((temporal, new(() => Decompose(temporal))));
        }

        return recent[found < 0 ? ^1 : found].Form;
    }

    private SchurForm Decompose(Block[] temporal)
    {
        var form = new SchurForm(temporal[Pencil.MassIndex], temporal[Pencil.StiffnessIndex]);
        WorstForm = form.ConditionBound < WorstForm?.ConditionBound ? WorstForm : form;
        return form;
    }
}
