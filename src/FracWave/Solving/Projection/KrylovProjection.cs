using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Marching;

namespace FracWave.Solving.Projection;

/// <summary>
/// Solves the space-time system on a block Krylov space of (Stiffness + σ·Mass)⁻¹·Mass. The right side has low rank, so
/// a few dozen real solves replace a complex factorisation for each pair of temporal functions. Directions are
/// continued only while they still change the solution, and the true residual has the last word.
/// </summary>
internal sealed class KrylovProjection(DiscreteProblem problem, int mostColumns) : IDisposable
{
    /// <summary>A stalled residual this small is the rounding of the matrices, which the direct route has too.</summary>
    private const double RoundingLevel = 3e-11;

    /// <summary>A direction that holds less than this share of what the foremost one holds waits its turn.</summary>
    private const double Greed = 1e-3;

    private readonly SpatialModel model = problem.Model;
    private readonly Subspace subspace = new(problem.Model);
    private readonly List<Shift> shifts = [];
    private readonly Random random = new(1);

    /// <summary>
    /// The solution on the projected model, to a tolerance relative to its largest norm, or null if the projection
    /// stalls or outgrows its limit. The space carries over to the next call.
    /// </summary>
    public Trajectory? Solve(IReadOnlyList<SlabEquation> equations, double tolerance)
    {
        try
        {
            return Iterate(equations, tolerance);
        }
        catch (ArithmeticException)
        {
            // With a negative reaction a shift, or a projected mode, can make a matrix singular that the direct route never forms.
            return null;
        }
    }

    public void Dispose() => shifts.ForEach(shift => shift.Dispose());

    private Trajectory? Iterate(IReadOnlyList<SlabEquation> equations, double tolerance)
    {
        if (shifts.Count == 0)
        {
            Start(equations);
        }

        double threshold = 8 * tolerance, best = double.PositiveInfinity;
        for (int round = 0, stalls = 0; ; round++)
        {
            if (Grow(equations, threshold) is not var (path, scale))
            {
                return null;
            }

            int width = Math.Min(2 << round, Math.Min(model.Loads.Columns, 16));
            Block[] errors = [.. shifts.Select(shift => shift.Solve(Residual(path, shift, width)))];
            double[] sizes = Array.ConvertAll(errors, error => model.Pencil.Norms(error).DefaultIfEmpty(0).Max());
            double estimate = sizes.Max();
            (stalls, best) = estimate < best / 2 ? (0, estimate) : (stalls + 1, best);
            if (estimate <= tolerance * scale || (stalls > 0 && estimate <= RoundingLevel * scale))
            {
                return path;
            }

            if (stalls == 3 || !double.IsFinite(estimate))
            {
                return null;
            }

            threshold = Math.Max(threshold / 16, 1e-14);
            for (int k = 0; k < shifts.Count; k++)
            {
                if (sizes[k] > tolerance * scale)
                {
                    Extend(shifts[k], errors[k]);
                }
            }
        }
    }

    /// <summary>Factors, and starts each shift from the combinations of loads that the equations excite.</summary>
    private void Start(IReadOnlyList<SlabEquation> equations)
    {
        problem.Context.ReportSolving(0);
        Block weights = Block.Join(model.Loads.Columns, [.. equations.Select(equation => equation.Weights)]);
        double[] sizes = [.. Enumerable.Range(0, weights.Rows).Select(k => Math.Max(1e-300, Scaling.Largest(model.Loads.ColumnRange(k, 1))))];
        Block excited = PivotedQr.Of(weights.ScaleRows(sizes), 1e-15).Q.ScaleRows(Array.ConvertAll(sizes, size => 1 / size));
        foreach (double sigma in Shift.Choose(problem, equations))
        {
            shifts.Add(new Shift(sigma, model.Pencil.Factor(sigma, 1, problem.Context.Cancellation)));
            Extend(shifts[^1], shifts[^1].Solve(model.Loads * excited));
        }
    }

    private void Extend(Shift shift, Block directions)
    {
        (int before, int added) = (subspace.Count, subspace.Append(directions));
        shift.Pending = Block.Stack(added, [new Block(before, added), Block.Identity(added)]);
    }

    /// <summary>Adds Krylov steps until the latest ones change the solution by less than the threshold.</summary>
    private (Trajectory Path, double Scale)? Grow(IReadOnlyList<SlabEquation> equations, double threshold)
    {
        int functions = equations[^1].Basis.Size;
        while (subspace.Count <= mostColumns)
        {
            // Solving the projected problem is itself work, so on a small mesh several steps go between two looks.
            for (double work = 0; work < RouteCosts.ProjectedSolve(subspace.Count, functions, equations.Count) && shifts.Exists(shift => shift.IsActive);)
            {
                foreach (Shift shift in shifts.Where(shift => shift.IsActive))
                {
                    problem.Context.Cancellation.ThrowIfCancellationRequested();
                    work += RouteCosts.KrylovStep(model.Pencil, subspace.Count, shift.Pending.Columns);
                    Extend(shift, shift.Solve(subspace.MassTimes(shift.Pending)));
                }
            }

            Trajectory path = LinearMarch.Run(subspace.Project(shifts[0].Sigma), equations, problem.Context.Cancellation);
            double scale = path.LargestNorm(), change = 0;
            foreach (Shift shift in shifts)
            {
                change = Math.Max(change, Select(shift, path, threshold * scale));
            }

            if (!shifts.Exists(shift => shift.IsActive))
            {
                return (path, scale);
            }

            problem.Context.ReportSolving(0.2 + 0.8 * Math.Log(change / scale) / Math.Log(threshold));
        }

        return null;
    }

    /// <summary>
    /// Of a shift's directions that were never continued, picks the combinations that hold the most of the solution,
    /// unless that is negligible. Returns the most that one holds.
    /// </summary>
    private static double Select(Shift shift, Trajectory path, double negligible)
    {
        int count = path.Model.Size;
        Block Padded(Block part) => Block.Stack(part.Columns, [part, new Block(count - part.Rows, part.Columns)]);
        Block open = Block.Join(count, [Padded(shift.Pending), Padded(shift.Waiting)]);
        Block held = open.TransposeTimes(path.Model.Modes!.Combinations) * path.Coefficients;
        List<Block> values = [new Block(held.Rows, 1)];
        foreach (SlabEquation equation in path.Equations)
        {
            Block start = values[^1].ColumnRange(values[^1].Columns - 1, 1);
            values.Add(Trajectory.Advance(start, held.ColumnRange(equation.Slab.First, equation.Size), equation.Samples));
        }

        Block history = Block.Join(held.Rows, values);
        double largest = Enumerable.Range(0, history.Columns).Max(k => history.ColumnRange(k, 1).Norm());
        Block chosen = largest <= negligible ? new Block(held.Rows, 0) : PivotedQr.Of(history, Math.Max(negligible / largest, Greed)).Q;
        Block others = Block.Identity(held.Rows) - chosen.TimesTranspose(chosen);
        (shift.Pending, shift.Waiting) = (open * chosen, chosen.Columns == held.Rows ? new Block(0, 0) : open * PivotedQr.Of(others, 1e-6).Q);
        return largest;
    }

    /// <summary>The residual of the full equations, summed over time with random signs and the weights of the shift.</summary>
    private Block Residual(Trajectory path, Shift shift, int width)
    {
        int functions = path.Basis.Size;
        Block loads = new(model.Loads.Columns, width), inertia = new(functions, width), displacement = new(functions, width), later = new(1, width);
        foreach (SlabEquation equation in path.Equations.Reverse())
        {
            int samples = equation.Samples.Columns, first = equation.Slab.First;
            Block mixing = shift.Response(equation) * Block.Create(samples, width, (_, _) => (2 * random.Next(2) - 1) / Math.Sqrt(samples));
            loads.Add(1, equation.Weights * mixing);
            inertia.RowRange(0, first).Add(1, equation.History.TransposeTimes(mixing));
            inertia.RowRange(first, equation.Size).Add(1, equation.Time.Fractional.TransposeTimes(mixing));
            displacement.RowRange(first, equation.Size).Add(1, equation.Time.Mass.TransposeTimes(mixing) + equation.EndValues * later);
            later.Add(1, equation.Integrals.TransposeTimes(mixing));
        }

        Block fields = path.Model.Modes!.Expand(path.Coefficients * Block.Join(functions, [inertia, displacement]));
        return (model.Loads * loads)
            .Add(-1, model.Pencil.Mass(fields.ColumnRange(0, width)))
            .Add(-1, model.Pencil.Stiffness(fields.ColumnRange(width, width)));
    }
}
