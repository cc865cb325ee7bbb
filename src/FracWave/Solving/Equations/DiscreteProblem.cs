using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Data;
using FracWave.Solving.Linear;
using FracWave.Spatial;

namespace FracWave.Solving.Equations;

/// <summary>A problem on a space. The solution is Known·(amplitudes) + (the free functions)·(the unknowns).</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Space">The space.</param>
/// <param name="Matrices">Its matrices, and its free functions.</param>
/// <param name="Known">U(0) unless that is zero, and then the boundary shapes, in the equation's units.</param>
/// <param name="Equation">What is left to solve.</param>
internal sealed record DiscreteProblem(
    Problem Problem,
    ISpatialSpace Space,
    SpatialMatrices Matrices,
    Block Known,
    Equation Equation
)
{
    public static DiscreteProblem Of(Problem problem, ISpatialSpace space, SolveContext context)
    {
        context.Warnings.AddRange(space.Warnings);
        SpatialMatrices matrices = SpatialMatrices.Of(space, problem.Operator, context);
        MediumTerms medium = MediumTerms.Of(problem, space, matrices.Whole);
        matrices = matrices.With(medium.Further, context);

        context.Report("integrating the data", 0.2);
        ProblemData data = ProblemData.Of(problem, space, matrices.Whole, context);
        KnownFields fields = KnownFields.Of(problem, space, matrices, data, context);
        double unit = UnitOf(
            data.Loads.Select(term => term.Columns.Norm() * (term.Source?.Profiles.MeanSizes().Max() ?? 1))
                .Append(fields.Columns.Norm())
        );
        Block InUnits(Block block) => unit == 1 ? block : 1 / unit * block;

        Block known = InUnits(fields.Columns),
            loads = Block.Join(
                matrices.Free.Length,
                data.Loads.ConvertAll(term => InUnits(matrices.Restrict(term.Columns)))
            );
        Signal? histories = problem.IsNonlinear
            ? NonlinearScan.Histories(problem, space, data.Cuts, context.Cancellation)
            : null;
        (double Lowest, double Highest) spectrum = matrices.Pencil.SpectrumEstimate(space.Dimension);
        double growth = Stability.GrowthRate(problem, space, matrices.Pencil, context.Cancellation);
        var equation = new Equation
        {
            Context = context,
            Order = problem.Gamma,
            LeastOrder = problem.Gamma,
            FinalTime = problem.FinalTime,
            Terms = medium.Terms,
            Model = fields.Model(matrices, medium.Further, known, loads),
            Weights = data.Loads.ConvertAll(term => term.Weights),
            Singularities = ProblemData.Singularities(data.Cuts, data.Profiles.Append(histories?.Curve)),
            IsUnstable = growth > 0 || problem.Damping.Any(term => term.Coefficient < 0),
            GrowthRate = growth,
            Spectrum = spectrum,
            Lift = new BoundaryLift(fields.Values, fields.Origin, InUnits(fields.Weighted)),
            StartsWithStep = fields.StartsWithStep,
            BoundaryReach = fields.Reach,
            Signals = new(() => [.. Signals(problem, data, matrices, fields, InUnits)]),
            Nonlinear = problem.IsNonlinear
                ? new FieldTerm(problem, space, matrices, known, unit, context.Cancellation)
                : null,
            NonlinearHistories = histories,
            RoundingFloor = MatrixRounding.Expected(problem, spectrum.Lowest, matrices.Pencil),
            InitialSpeed = data.Velocity is Block speed
                ? matrices.Restrict(speed).ScaleRows(matrices.Pencil.LoadWeights).Norm() / unit
                : 0,
            Unit = unit,
        };
        return new DiscreteProblem(problem, space, matrices, known, equation);
    }

    /// <summary>1, unless the squares of the data would be out of range.</summary>
    public static double UnitOf(IEnumerable<double> sizes) =>
        sizes.Max() is var size && double.IsNormal(size) && size is < 1e-50 or > 1e50 ? Scaling.PowerOfTwo(size) : 1;

    private static IEnumerable<Signal> Signals(
        Problem problem,
        ProblemData data,
        SpatialMatrices matrices,
        KnownFields fields,
        Func<Block, Block> inUnits
    )
    {
        foreach (LoadTerm term in data.Loads.Where(term => term.Source is not null))
        {
            Block weighted = inUnits(matrices.Restrict(term.Columns)).ScaleRows(matrices.Pencil.LoadWeights);
            yield return Signal.Of(term.Source!, weighted, term.IsVelocity ? 1 : problem.Gamma);
        }

        int first = 0;
        foreach (Separated term in data.BoundaryValues)
        {
            yield return Signal.Of(term, inUnits(fields.Weighted.ColumnRange(first, term.Columns.Columns)), 0);
            first += term.Columns.Columns;
        }
    }
}
