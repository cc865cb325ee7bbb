using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Data;
using FracWave.Solving.Linear;
using FracWave.Sparse;
using FracWave.Spatial;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving;

/// <summary>
/// A problem on a space, from which follow the equations of any temporal basis. The solution is
/// U = U(0) + (boundary shapes)·(their lift) + Σ p_i(t)·x_i, and every datum is a few loads times temporal weights.
/// </summary>
internal sealed class DiscreteProblem
{
    private readonly List<Func<ITemporalBasis, int, Block>> weights = [];

    public DiscreteProblem(Problem problem, ISpatialSpace space, SolveContext context)
    {
        (Problem, Space, Context) = (problem, space, context);
        context.Warnings.AddRange(space.Warnings);
        Matrices = SpatialMatrices.Of(space, problem.Operator, context);
        RoundingFloor = MatrixRounding.Expected(problem, space.Dimension, Matrices.Pencil);
        context.Report("integrating the data", 0.2);
        Data = new ProblemData(problem, space, Matrices.Whole, context);

        Block shapes = Block.Join(space.Size, [.. Data.BoundaryValues.Select(term => term.Columns)]);
        Block initial = new InitialValue(space, problem.Operator, Matrices, context).Project(
            problem.InitialValue,
            problem.Projection,
            shapes * BoundaryAmplitudes([0]),
            Scaling.Largest(shapes)
        );
        Block velocity = problem.InitialVelocity is { } given
            ? new DataLoads(space, context).Of(given, "initial velocity")
            : new Block(space.Size, 0);
        Unit = UnitOf(
            Data.Loads.Concat(Data.FractionalLoads)
                .Select(term => term.Columns.Norm() * term.Profiles.MeanSizes().Max())
                .Concat([initial.Norm(), shapes.Norm(), velocity.Norm()])
        );
        Known = InUnits(Block.Join(space.Size, [initial, shapes]));
        bool startsAtRest = Scaling.Largest(initial) == 0;
        (Block knownMass, Block knownStiffness) =
            startsAtRest && ShapeCount == 0
                ? (Known, Known)
                : (Matrices.Whole.Mass * Known, Matrices.Whole.Stiffness * Known);

        List<Block> loads = [];
        void Add(Block columns, Func<ITemporalBasis, int, Block> weightsOn)
        {
            loads.Add(columns);
            weights.Add(weightsOn);
        }

        Data.Loads.ForEach(term =>
            Add(InUnits(term.Columns), (basis, slab) => SampledBasis.Of(basis).Loads(term.Profiles, slab))
        );
        Data.FractionalLoads.ForEach(term =>
            Add(InUnits(term.Columns), (basis, slab) =>
                SampledBasis.Of(basis).FractionalMoments(term.Profiles, problem.Gamma, slab).Transpose()
            )
        );
        if (velocity.Columns > 0)
        {
            Add(InUnits(velocity), RampWeights);
        }

        if (!startsAtRest)
        {
            Add(knownStiffness.ColumnRange(0, 1), (basis, slab) =>
                -1 * Block.Of(basis.PowerMoments(0, slab)).Transpose()
            );
        }

        // The weights of these last loads depend on earlier slabs, so Equation appends them.
        loads.AddRange([knownMass.ColumnRange(1, ShapeCount), knownStiffness.ColumnRange(1, ShapeCount)]);
        Model = new SpatialModel(
            Matrices.Pencil,
            Block.Join(Matrices.Free.Length, loads.ConvertAll(Matrices.Restrict)),
            Matrices.Restrict(knownMass),
            Known.TransposeTimes(knownMass)
        );
    }

    /// <summary>
    /// What 1 stands for in the known fields, the loads and the unknowns. It is 1 unless their squares would be out of
    /// range.
    /// </summary>
    public double Unit { get; }

    /// <summary>The nonlinear term, in those units.</summary>
    public Func<Point, double, double, double>? NonlinearTerm =>
        Unit == 1 || Problem.NonlinearTerm is not { } term
            ? Problem.NonlinearTerm
            : (point, time, u) => term(point, time, Unit * u) / Unit;

    /// <summary>The relative error below which the rounding of the matrices is expected to prevail.</summary>
    public double RoundingFloor { get; }

    public Problem Problem { get; }

    public ISpatialSpace Space { get; }

    public SolveContext Context { get; }

    public SpatialMatrices Matrices { get; }

    public ProblemData Data { get; }

    /// <summary>The known fields: U(0), then the boundary shapes.</summary>
    public Block Known { get; }

    /// <summary>The model on all free unknowns.</summary>
    public SpatialModel Model { get; }

    private int ShapeCount => Known.Columns - 1;

    private IEnumerable<(double Coefficient, double Order)> Derivatives => Problem.Damping.Prepend((1, Problem.Gamma));

    public List<SlabEquation> Equations(ITemporalBasis basis)
    {
        if (basis.Size > 1000)
        {
            MemoryBudget.Require(
                4.0 * basis.Size * basis.Size,
                $"The temporal matrix of {basis}",
                "Use fewer intervals."
            );
        }

        List<SlabEquation> equations = [];
        for (int slab = 0; slab < basis.Slabs.Count; slab++)
        {
            equations.Add(Equation(basis, slab, equations.LastOrDefault()));
        }

        return equations;
    }

    public SlabEquation Equation(ITemporalBasis basis, int index, SlabEquation? previous)
    {
        Context.Cancellation.ThrowIfCancellationRequested();
        (_, _, int first, int size, _) = basis.Slabs[index];
        var rows = new Block(size, first + size);
        foreach ((double coefficient, double order) in Derivatives)
        {
            rows.Add(
                coefficient,
                Shaped(Block.Of(basis.FractionalRows(order, index)), size, first + size, nameof(basis.FractionalRows))
            );
        }

        Block mass = Shaped(Block.Of(basis.MassBlock(index)), size, size, nameof(basis.MassBlock));
        Block integrals = Shaped(Block.Of(basis.PowerMoments(0, index)), size, 1, nameof(basis.PowerMoments));
        Lift lift = LiftOn(basis, index, previous);
        Block all = Block.Stack(
            size,
            [
                .. weights.Select(weightsOn => weightsOn(basis, index)),
                -1 * lift.Coefficients.TimesTranspose(rows),
                -1
                    * (
                        lift.Coefficients.ColumnRange(first, size).TimesTranspose(mass)
                        + lift.Start.TimesTranspose(integrals)
                    ),
            ]
        );
        return new SlabEquation(
            basis,
            index,
            new TemporalFactor(rows.ColumnRange(first, size), mass),
            rows.ColumnRange(0, first),
            integrals,
            all,
            lift
        );
    }

    /// <summary>A finished trajectory in the coefficients of the space, in whichever form is smaller.</summary>
    public Expansion Expand(Trajectory path)
    {
        (Block x, Block lift) = (
            Unit == 1 ? path.Coefficients : Unit * path.Coefficients,
            Unit * path.Equations[^1].Lift.Coefficients
        );
        (Block initial, Block shapes) = (Unit * Known.ColumnRange(0, 1), Known.ColumnRange(1, ShapeCount));
        ProjectedModes? modes = path.Model.Modes;
        if (x.Rows + ShapeCount < x.Columns)
        {
            Block fields = Block.Uninitialised(Space.Size, x.Rows + ShapeCount);
            Matrices.Extend(modes?.Subspace ?? Block.Identity(x.Rows), fields);
            shapes.CopyTo(fields.ColumnRange(x.Rows, ShapeCount));
            return new(initial, fields, Block.Stack(x.Columns, [modes is null ? x : modes.Combinations * x, lift]));
        }

        Block whole = Matrices.Extend(modes?.Expand(x) ?? x);
        Gemm.Add(1, shapes, false, lift, false, whole);
        return new(initial, whole, null);
    }

    private static double UnitOf(IEnumerable<double> sizes) =>
        sizes.Max() is var size && double.IsNormal(size) && size is < 1e-50 or > 1e50
            ? Math.ScaleB(1, Math.ILogB(size))
            : 1;

    private static Block Shaped(Block block, int rows, int columns, string member)
    {
        Require.That(
            block.Rows == rows && block.Columns == columns,
            "recipe",
            $"The basis's {member} is {block.Rows} × {block.Columns}, but must be {rows} × {columns}."
        );
        return block;
    }

    private Block InUnits(Block block) => Unit == 1 ? block : 1 / Unit * block;

    /// <summary>
    /// A Caputo derivative of order β above 1 leaves out t·u1, whose derivative is t^{1−β} / Γ(2 − β)·u1.
    /// </summary>
    private Block RampWeights(ITemporalBasis basis, int slab)
    {
        var ramp = new Block(basis.Slabs[slab].Size, 1);
        foreach ((double coefficient, double order) in Derivatives.Where(term => term.Order > 1))
        {
            ramp.Add(coefficient / GammaFunction.Of(2 - order), Block.Of(basis.PowerMoments(1 - order, slab)));
        }

        return ramp.Transpose();
    }

    private Block BoundaryAmplitudes(double[] times) =>
        Block.Stack(
            times.Length,
            [
                .. Data.BoundaryValues.Select(term =>
                    Panel.Sample(term.Profiles.Evaluate, term.Profiles.Components, times)
                ),
            ]
        );

    /// <summary>
    /// Continues the boundary values over a slab by the nearest trial functions in L², which needs no derivative.
    /// </summary>
    private Lift LiftOn(ITemporalBasis basis, int index, SlabEquation? previous)
    {
        TimeSlab slab = basis.Slabs[index];
        if (ShapeCount == 0)
        {
            return new Lift(new Block(0, slab.First + slab.Size), new Block(0, 1), 0);
        }

        Block start = previous?.KnownAmplitudes(previous.EndValues).RowRange(1, ShapeCount) ?? new Block(ShapeCount, 1);
        Block Remaining(double[] times) =>
            Trajectory.Advance(
                -1 * (start + BoundaryAmplitudes([0])),
                Block.Identity(ShapeCount),
                BoundaryAmplitudes(times)
            );
        var rule = new SlabRule(basis, index);
        Block own = Remaining(rule.Times) * rule.Fit();
        double[] checks = [.. rule.Times, slab.End];
        Block missed = Block.Stack(
            checks.Length,
            [new Block(1, checks.Length), Remaining(checks) - own * basis.TrialOnSlab(index, checks)]
        );
        Block products = Model.KnownGram * missed;
        double error = Math.Sqrt(
            Enumerable.Range(0, checks.Length).Max(k => Math.Abs(Vectors.Dot(missed.Column(k), products.Column(k))))
        );
        return new Lift(
            previous is null ? own : Block.Join(ShapeCount, [previous.Lift.Coefficients, own]),
            start,
            error
        );
    }
}
