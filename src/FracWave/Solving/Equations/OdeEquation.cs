using FracWave.Kernels;
using FracWave.Solving.Data;
using FracWave.Solving.Linear;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Equations;

/// <summary>
/// A system as an <see cref="Equation"/>: a term for each order, whose matrix picks the components of that order, and
/// the nonlinear term −f. There is no stiffness.
/// </summary>
internal static class OdeEquation
{
    public static Equation Of(OdeProblem problem, ComponentBases? bases, SolveContext context)
    {
        const int FirstOrder = Pencil.StiffnessIndex + 1;
        int size = problem.Orders.Count;
        double[] orders = [.. problem.Orders.Distinct()],
            cuts = [0, .. problem.Breakpoints, problem.FinalTime];
        double[][] diagonals =
        [
            [.. Enumerable.Repeat(1.0, size)],
            new double[size],
            .. orders.Select(order => problem.Orders.Select(own => own == order ? 1.0 : 0).ToArray()),
        ];

        double unit = DiscreteProblem.UnitOf([
            Block.OfColumn(problem.InitialValues).Norm(),
            Block.OfColumn(problem.InitialVelocities).Norm(),
            new OdeTerm(problem, 1, context.Cancellation).StartingForce(),
        ]);
        Block start = 1 / unit * Block.OfColumn(problem.InitialValues),
            velocity = 1 / unit * Block.OfColumn(problem.InitialVelocities);
        LoadTerm[] loads =
        [
            .. orders
                .Select(
                    (order, k) =>
                        new LoadTerm(velocity.ScaleRows(diagonals[FirstOrder + k]), slab =>
                            bases is { IsShared: false } && slab is BasisSlab
                                ? bases.Ramp(order, slab)
                                : slab.Ramp(order)
                        )
                )
                .Where(load => load.Columns.Norm() > 0),
        ];
        var term = new OdeTerm(problem, unit, context.Cancellation);
        Signal? histories = term.Histories(cuts);
        return new Equation
        {
            Context = context,
            Order = orders.Max(),
            LeastOrder = orders.Where(order => !double.IsInteger(order)).DefaultIfEmpty(orders.Min()).Min(),
            FinalTime = problem.FinalTime,
            Terms = [.. orders.Select((order, k) => new Term(FirstOrder + k, Kernel.Derivative(order)))],
            Model = new SpatialModel(
                new DiagonalPencil(diagonals),
                Block.Join(size, [.. loads.Select(load => load.Columns)]),
                Array.ConvertAll(diagonals, start.ScaleRows),
                start.TransposeTimes(start),
                Block.Identity(1)
            ),
            Weights = [.. loads.Select(load => load.Weights)],
            Singularities = ProblemData.Singularities(cuts, [histories?.Curve]),
            Nonlinear = term,
            NonlinearHistories = histories,
            Unit = unit,
            ComponentOrders = problem.Orders,
            Mask = bases is { IsShared: false } ? slab => slab is BasisSlab ? bases.Mask(slab) : null : null,
        };
    }
}
