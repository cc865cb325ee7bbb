using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;
using FracWave.Solving.Slabs;
using FracWave.Solving.SlabSolvers;

namespace FracWave.Solving.Projection;

/// <summary>
/// The one place that weighs the direct against the projected route, for given slabs. Costs are in the time of a flop
/// in a large dense product; work that waits for memory counts several times.
/// </summary>
internal sealed class RouteCosts(Equation equation, IReadOnlyList<Slab> slabs)
{
    /// <summary>Past this, the dense eigenproblem of the projection dominates.</summary>
    private const int LargestSubspace = 1500;

    /// <summary>
    /// The directions that a smooth problem needs for each root of the rank of its data, as measured.
    /// </summary>
    private const double UsualColumns = 20;

    /// <summary>Waves need the most directions: about this many for each temporal function.</summary>
    private const double MostColumnsAFunction = 3;

    /// <summary>
    /// A projection is judged by its progress only once it has used this share of the direct route's cost.
    /// </summary>
    private const double TrialShare = 0.05;

    /// <summary>The small dense work of one slab, whatever the model.</summary>
    private const double SlabOverhead = 4e6;

    private readonly Pencil pencil = equation.Model.Pencil;
    private readonly int functions = slabs.Sum(slab => slab.Size);
    private readonly int factored = FixedMarch.FactoredFunctions(slabs);

    /// <summary>The number of columns that a projection starts each round with.</summary>
    public int Rank => Math.Min(equation.Model.Rank, functions);

    /// <summary>Whether a projection should be tried for these slabs.</summary>
    public bool FavoursProjection =>
        IsForced(equation)
        || Projection(Math.Min(pencil.Size, UsualColumns * Math.Sqrt(Rank) * (slabs.Count > 1 ? 2 : 1))) < Direct;

    /// <summary>
    /// A complex factorisation for each pair of functions of each kind of slab, and a solve for every pair.
    /// </summary>
    private double Direct =>
        (FactorCache.Capacity(pencil) >= slabs.Max(slab => slab.Size) / 2 ? factored : functions)
            / 2.0
            * ComplexFactorisation(pencil)
        + functions / 2.0 * PairSolve(pencil)
        + SlabOverhead * slabs.Count;

    /// <summary>Whether the equation and the options leave the projected route open.</summary>
    public static bool MayProject(Equation equation)
    {
        Require.That(
            equation.IsTwoTerm || !IsForced(equation),
            "options",
            $"The projected route needs a right side of low rank, which a nonlinear term does not give, and only a "
                + $"mass and a stiffness, which a varying damping or viscosity adds to. Choose the automatic or the "
                + $"direct route."
        );

        // The projection's own error is estimated as if it could not grow.
        bool isWorthwhile =
            !equation.Model.Pencil.IsDiagonal
            && !equation.CanAmplify
            && equation.Context.Options.Route == SolverRoute.Automatic;
        return equation.IsTwoTerm
            && equation.Model.Size > 0
            && equation.Model.Rank > 0
            && (IsForced(equation) || isWorthwhile);
    }

    /// <summary>The most columns that a projection may hold. The solution holds them a second time.</summary>
    public static int MostColumns(Pencil pencil)
    {
        const double Share = 0.4;
        double column = 8.0 * pencil.Size;
        return (int)
            Math.Min(
                LargestSubspace,
                Math.Min(
                    Share * MemoryBudget.Free(Math.Min(LargestSubspace * column / Share, MemoryBudget.Total * 0.75)),
                    4.0 * Array.MaxLength
                ) / column
            );
    }

    /// <summary>
    /// Refuses the direct route for these slabs if it plainly cannot fit, before it has run for long.
    /// </summary>
    public void RequireRoomForDirect() =>
        MemoryBudget.Require(
            Math.Max(2 * pencil.FactorCost.Bytes, 8.0 * pencil.Size * functions) + 8.0 * pencil.Size * functions,
            $"A solve with {pencil.Size} unknowns and some {functions} functions in time",
            "Use a smaller space, or a larger tolerance."
        );

    /// <summary>How many solves of a slab take as long as making its factors.</summary>
    public static double SolvesAFactorisation(Pencil pencil) =>
        pencil.IsDiagonal || FactorCache.Capacity(pencil) < 2 ? 0 : ComplexFactorisation(pencil) / PairSolve(pencil);

    /// <summary>One solve with some right sides, and their orthogonalisation against the columns so far.</summary>
    public double KrylovStep(double columns, int width) => KrylovStep(pencil, columns, width);

    /// <summary>The eigenproblem of a projection, and the march of its modes.</summary>
    public double ProjectedSolve(double columns) =>
        40.0 * columns * columns * columns + 4000.0 * functions * columns + SlabOverhead * slabs.Count;

    /// <summary>
    /// Whether a projection had better give way: at the rate at which its error has fallen, finishing it would cost
    /// more than the direct route.
    /// </summary>
    /// <param name="columns">Its size.</param>
    /// <param name="progress">The share of the digits that it has gained.</param>
    public bool ShouldLeave(int columns, double progress)
    {
        double needed = Math.Min(
                columns / Math.Max(progress, 1e-3),
                Math.Max(2 * columns, MostColumnsAFunction * functions)
            ),
            spent = Projection(columns);
        return !IsForced(equation)
            && spent > TrialShare * Direct
            && Projection(Math.Min(needed, pencil.Size)) - spent > Direct;
    }

    private static bool IsForced(Equation equation) => equation.Context.Options.Route == SolverRoute.Projected;

    /// <summary>Two sweeps over the factor, and products with the columns. Reading costs six right sides.</summary>
    private static double KrylovStep(Pencil pencil, double columns, int width) =>
        (4 * pencil.FactorCost.Entries + 10.0 * pencil.Size * (columns + 30)) * (width + 6);

    /// <summary>Its flops, the assembly of each entry of the factor, and a fixed cost, as measured.</summary>
    private static double RealFactorisation(Pencil pencil) =>
        1.5 * pencil.FactorCost.Flops + 150 * pencil.FactorCost.Entries + 2e5;

    private static double ComplexFactorisation(Pencil pencil) => 3 * RealFactorisation(pencil);

    /// <summary>A complex solve, with its share of the dense products of a slab.</summary>
    private static double PairSolve(Pencil pencil) => 2 * KrylovStep(pencil, 20, 2);

    private double Projection(double columns) =>
        RealFactorisation(pencil) + columns / Rank * KrylovStep(columns / 2, Rank) + 3 * ProjectedSolve(columns);
}
