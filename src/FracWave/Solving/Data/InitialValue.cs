using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Linear;
using FracWave.Sparse;
using FracWave.Spatial;

namespace FracWave.Solving.Data;

/// <summary>Brings a function into a space, by the Ritz or the L² projection.</summary>
internal sealed class InitialValue(
    ISpatialSpace space,
    SpatialOperator form,
    SpatialMatrices matrices,
    SolveContext context
)
{
    /// <summary>
    /// A smaller disagreement on the boundary, such as the tail of a Gaussian, stays in the cells there.
    /// </summary>
    public const double LargestMismatch = 1e-4;

    /// <summary>A larger one is not put down to the geometry of the cells, however coarse they are.</summary>
    private const double LargestOfGeometry = 0.2;

    /// <summary>
    /// If the fixed rule of the space misses this share of a load, the samples of the Ritz projection miss as much.
    /// Only the L² projection then keeps the integral.
    /// </summary>
    private const double LargestMiss = 1e-3;

    /// <summary>U(0), whose fixed coefficients are those of the given boundary field.</summary>
    /// <param name="given">u0, or null for zero.</param>
    /// <param name="projection">Which projection.</param>
    /// <param name="boundary">The boundary values at t = 0.</param>
    /// <param name="laterSize">How large they ever get. Their value at t = 0 carries the rounding of that.</param>
    public Block Project(Func<Point, double>? given, InitialProjection projection, Block boundary, double laterSize = 0)
    {
        if (given is null && Scaling.Largest(boundary) <= 1e-14 * laterSize)
        {
            return new Block(space.Size, 1);
        }

        Func<Point, double> value = Require.Finite(given ?? (_ => 0), "initial value");
        var loads = new DataLoads(space, context);
        Block load = given is null ? new Block(space.Size, 1) : loads.Of(given, "initial value");
        bool useRitz = projection != InitialProjection.L2;
        string taken =
            projection == InitialProjection.Automatic
                ? "It was projected in L² instead of by Ritz, and convergence"
                : "Convergence";
        if (
            WorstMismatch(given ?? value, load, boundary, Math.Max(Scaling.Largest(boundary), 1e-4 * laterSize))
            is FixedNode node
        )
        {
            // A value that was asked for is a step at t = 0. One that was not is more likely an oversight.
            useRitz = projection == InitialProjection.Ritz;
            if (node.Boundary is null || useRitz)
            {
                context.Warn(
                    WarningKind.InitialValue,
                    $"The initial value is {given?.Invoke(node.Point) ?? 0:G6} at {node.Point}, but the "
                        + $"boundary value there is {boundary[node.Function, 0]:G6} at t = 0. {taken} will be slow "
                        + $"near there. If such a step is meant, set the condition of that boundary by name."
                );
            }
        }
        else if (loads.Oscillates)
        {
            // The samples of a function that oscillates within a cell show false jumps, and false slopes.
            useRitz = projection == InitialProjection.Ritz;
        }
        else if (useRitz && space.FindJump(value) is Point jump)
        {
            context.Warn(
                WarningKind.InitialValue,
                $"The initial value has a jump near ({jump.X:G4}, {jump.Y:G4}, {jump.Z:G4}). {taken} will "
                    + $"be slow near there. Ask for the L² projection to accept that."
            );
            useRitz = projection == InitialProjection.Ritz;
        }
        else if (useRitz && loads.FixedRuleMiss > LargestMiss)
        {
            useRitz = projection == InitialProjection.Ritz;
            if (useRitz)
            {
                context.Warn(
                    WarningKind.Resolution,
                    $"{Warning.SpatialOpening} the initial value, which varies within a cell of the space ({space}), "
                        + $"so its Ritz projection loses its mass. Refine the mesh, or ask for the L² projection."
                );
            }
        }

        return matrices.Extend(useRitz ? Ritz(value, load) ?? L2(load, boundary) : L2(load, boundary)).Add(1, boundary);
    }

    /// <summary>
    /// The same boundary values, continued into the domain so as to be orthogonal to every free function.
    /// </summary>
    public Block Orthogonal(Block shapes) =>
        matrices.Extend(L2(new Block(shapes.Rows, shapes.Columns), shapes)).Add(1, shapes);

    /// <summary>The fixed coefficients of a function, and zero for the others.</summary>
    public Block Trace(Func<Point, double> function)
    {
        var trace = new Block(space.Size, 1);
        foreach (FixedNode node in matrices.Whole.FixedNodes)
        {
            trace[node.Function, 0] = function(node.Point);
        }

        return trace;
    }

    /// <summary>The worst disagreement on the boundary that no condition names, or else on the rest.</summary>
    private FixedNode? WorstMismatch(Func<Point, double> value, Block load, Block boundary, double boundarySize)
    {
        // A load over its diagonal mass is about the value at that node. The lumping makes it so only roughly.
        double size = Math.Max(
            boundarySize,
            Scaling.Largest(load.ScaleRows(Array.ConvertAll(matrices.Whole.Mass.Diagonal(), mass => 1 / mass)))
        );

        // Between its vertices, a boundary of cells strays from a curved one, on which alone the two need agree.
        var cells = space as IComparableSpace;
        Lazy<HashSet<int>> anchors = new(() => [.. cells?.Anchors ?? []]);
        bool IsOfGeometry(FixedNode node, double mismatch) =>
            mismatch < Math.Min(cells?.DomainError ?? 0, LargestOfGeometry) * size
            && !anchors.Value.Contains(node.Function);

        return matrices
            .Whole.FixedNodes.Select(node =>
                (Node: node, Mismatch: Math.Abs(value(node.Point) - boundary[node.Function, 0]))
            )
            .Where(found => found.Mismatch > LargestMismatch * size && !IsOfGeometry(found.Node, found.Mismatch))
            .OrderBy(found => (found.Node.Boundary is not null, -found.Mismatch))
            .Select(found => (FixedNode?)found.Node)
            .FirstOrDefault();
    }

    private Block L2(Block load, Block boundary)
    {
        Block free = matrices.Restrict(load - matrices.Whole.Mass * boundary);
        using Factorisation mass = matrices.Pencil.Factor(1, 0, context.Cancellation);
        mass.Solve(free);
        return free;
    }

    /// <summary>
    /// In the operator's own form. Where that is not definite, as with only flux conditions, a multiple of the mass
    /// matrix is added, which keeps the mean.
    /// </summary>
    private Block? Ritz(Func<Point, double> value, Block load)
    {
        if (space.EnergyLoad(form, value) is not { } energy)
        {
            return null;
        }

        Block trace = Trace(value);
        Block stiff = matrices.Restrict(Block.Of(energy) - matrices.Whole.Stiffness * trace),
            mass = matrices.Restrict(load - matrices.Whole.Mass * trace);
        double lowest = matrices.Pencil.SpectrumEstimate(space.Dimension).Lowest;
        if (matrices.Pencil.FactorDefinite(0, lowest, 1e-7, context.Cancellation) is not var (shift, factor))
        {
            return null;
        }

        using (factor)
        {
            factor.Solve(stiff.Add(shift, mass));
            return stiff;
        }
    }
}
