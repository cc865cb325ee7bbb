using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Data;
using FracWave.Solving.Linear;
using FracWave.Sparse;
using FracWave.Spatial;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Equations;

/// <summary>
/// The fields whose amplitudes are given: U(0), unless that is zero, and then the shapes of the boundary values.
/// </summary>
/// <param name="Columns">Their coefficients in the space.</param>
/// <param name="Weighted">
/// The shapes on the boundary alone, with rows scaled so that their norms are about those in L².
/// </param>
/// <param name="Reach">The norm of a field that is everywhere as large as a shape, over that of the shape.</param>
/// <param name="AreOrthogonal">Whether the shapes are orthogonal in L² to every free function.</param>
internal sealed record KnownFields(Block Columns, Block Weighted, double Reach, bool AreOrthogonal)
{
    /// <summary>A boundary value that changes within this share of T is as good as a step.</summary>
    private const double Abrupt = 1e-4;

    /// <summary>The boundary values that the shapes belong to.</summary>
    public required IReadOnlyList<Separated> Values { get; init; }

    /// <summary>The amplitudes of the shapes that U(0) holds.</summary>
    public required Block Origin { get; init; }

    /// <summary>Whether the boundary values jump away from U(0) at once.</summary>
    public required bool StartsWithStep { get; init; }

    public static KnownFields Of(
        Problem problem,
        ISpatialSpace space,
        SpatialMatrices matrices,
        ProblemData data,
        SolveContext context
    )
    {
        var projection = new InitialValue(space, problem.Operator, matrices, context);
        Block shapes = Block.Join(space.Size, [.. data.BoundaryValues.Select(term => term.Columns)]);
        List<Separated> terms = [.. data.BoundaryValues];
        Block origin = BoundaryLift.Amplitudes(terms, [0]);
        Block initial = projection.Project(
            problem.InitialValue,
            problem.Projection,
            shapes * origin,
            Scaling.Largest(shapes)
        );

        // A viscosity answers a step at t = 0 with an impulse, so the step is then made by the first slab, not by U(0).
        Block jump = problem.Relaxations.Any(term => term.IsViscosity)
            ? shapes * origin - projection.Trace(problem.InitialValue ?? (_ => 0))
            : new Block(0, 1);
        bool startsWithStep =
            Scaling.Largest(jump)
            > InitialValue.LargestMismatch * Math.Max(Scaling.Largest(initial), Scaling.Largest(shapes));
        if (startsWithStep)
        {
            terms.Add(new Separated(jump, Curve.Constant(0, problem.FinalTime)));
            (shapes, origin) = (Block.Join(space.Size, [shapes, jump]), Block.Stack(1, [origin, new Block(1, 1)]));
            initial -= projection.Orthogonal(jump);
        }

        (Block weighted, double reach) = (new Block(0, 0), 0);
        if (shapes.Columns > 0)
        {
            double[] roots = Array.ConvertAll(matrices.Whole.Mass.Diagonal(), Math.Sqrt);
            weighted = shapes.ScaleRows(roots).PickRows(Fixed(matrices));
            reach = Block.OfColumn(roots).Norm() * Scaling.Largest(shapes) / weighted.ColumnNorms().Max();
        }

        // At a step, the inertia of a shape is huge, and the unknowns would have to cancel it to more digits than there
        // are. A shape that is orthogonal to them has none.
        bool steps =
            startsWithStep
            || data.BoundaryValues.Exists(term =>
                data.Cuts.Length > 2
                || term.Profiles.Jumps().Any()
                || term.Profiles.Panels.Any(panel => panel.Length < Abrupt * problem.FinalTime)
            );
        shapes = steps ? projection.Orthogonal(shapes) : shapes;
        return new(
            Scaling.Largest(initial) == 0 ? shapes : Block.Join(space.Size, [initial, shapes]),
            weighted,
            reach,
            steps
        )
        {
            Values = terms,
            Origin = origin,
            StartsWithStep = startsWithStep,
        };
    }

    /// <param name="matrices">The mass and the stiffness.</param>
    /// <param name="further">The further matrices of the pencil.</param>
    /// <param name="known">These fields, in the units of the equation.</param>
    /// <param name="loads">The loads on the free unknowns.</param>
    public SpatialModel Model(SpatialMatrices matrices, IEnumerable<SymmetricMatrix> further, Block known, Block loads)
    {
        SymmetricMatrix[] all = [matrices.Whole.Mass, matrices.Whole.Stiffness, .. further];
        Block[] whole = Array.ConvertAll(all, matrix => known.Columns == 0 ? known : matrix * known),
            free = Array.ConvertAll(whole, matrices.Restrict);
        int firstShape = known.Columns - Weighted.Columns;
        if (AreOrthogonal)
        {
            free[Pencil.MassIndex].ColumnRange(firstShape, Weighted.Columns).Clear();
        }

        Block start = Block.Create(known.Columns, 1, (row, _) => row < firstShape ? 1 : 0);
        return new SpatialModel(matrices.Pencil, loads, free, known.TransposeTimes(whole[Pencil.MassIndex]), start);
    }

    private static int[] Fixed(SpatialMatrices matrices) =>
        [.. matrices.Whole.FixedNodes.Select(node => node.Function)];
}
