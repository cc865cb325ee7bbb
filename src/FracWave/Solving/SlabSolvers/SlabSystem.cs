using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Solving.Slabs;

namespace FracWave.Solving.SlabSolvers;

/// <summary>How well a slab must be solved.</summary>
/// <param name="Relative">The error allowed, as a share of the solution's norm.</param>
/// <param name="Scale">What to take for that norm while the solution on the slab is smaller.</param>
/// <param name="IsPatient">Whether to try for long, because a shorter slab is not to be had.</param>
internal sealed record Goal(double Relative, double Scale, bool IsPatient)
{
    /// <summary>For each unknown, the factor by which an error on this slab will grow later. Null for none.</summary>
    public double[]? Persistence { get; init; }

    /// <summary>
    /// Tells from nearly converged coefficients that the slab will be rejected, and needs no more steps.
    /// </summary>
    public Func<Block, bool>? IsHopeless { get; init; }
}

/// <summary>Coefficients with what they leave of the equation.</summary>
/// <param name="X">The unknown rows.</param>
/// <param name="Residual">The right side less the left.</param>
/// <param name="Snapshots">The solution at the nodes of the rule, if there is a nonlinear term.</param>
/// <param name="Reading">That term there.</param>
internal sealed record Iterate(Block X, Block Residual, Snapshots? Snapshots = null, Reading? Reading = null)
{
    /// <summary>Gives up its blocks.</summary>
    public void Release()
    {
        X.Release();
        Residual.Release();
        Snapshots?.Values.Release();
        Reading?.Loads.Release();
    }
}

/// <summary>The equation of the next slab of a trajectory, as a function of X.</summary>
internal sealed class SlabSystem(
    Trajectory path,
    SlabEquation equation,
    Block rightSide,
    NonlinearTerm? term,
    Goal goal
)
{
    private readonly double[] weights = path.Model.Pencil.FieldWeights;
    private double[]? lasting;
    private Block? gauge;

    public SlabEquation Equation => equation;

    public SpatialModel Model => path.Model;

    public Block RightSide => rightSide;

    public NonlinearTerm? Term => term;

    public Goal Goal => goal;

    public TimeRule Rule
    {
        get => field ??= equation.Slab.Rule;
        init;
    }

    /// <summary>1 where an unknown has a function and 0 where not, or null if all have every function.</summary>
    public Block? Mask { get; init; }

    /// <summary>The same with a rougher rule for the nonlinear term.</summary>
    public SlabSystem Through(int[] nodes) =>
        new(path, equation, rightSide, term, goal) { Mask = Mask, Rule = Rule.Through(nodes) };

    /// <summary>Null if the nonlinear term is not finite.</summary>
    public Iterate? At(Block x)
    {
        Block residual = rightSide.Copy();
        if (x.Data.AsSpan().ContainsAnyExcept(0))
        {
            equation.AddLeftSide(-1, Model.Pencil, x, residual);
        }

        if (term is null)
        {
            return new Iterate(x, residual);
        }

        Snapshots snapshots = SnapshotsOf(x, Rule.Times, Rule.Trials, Rule.Derivatives);
        if (!double.IsFinite(snapshots.Magnitude) || term.At(snapshots) is not { } reading)
        {
            return null;
        }

        Gemm.Add(-1, reading.Loads, false, Rule.Weights, false, residual);
        return new Iterate(x, Masked(residual), snapshots, reading);
    }

    /// <summary>
    /// The solution at some times, from a column of trial functions and of their derivatives for each.
    /// </summary>
    public Snapshots SnapshotsOf(Block x, double[] times, Block trials, Block derivatives)
    {
        Piece piece = path.Extend(equation, x);
        Block values = piece.States(trials);
        double volume = Vectors.Dot(weights, weights),
            known = Model.Rows > Model.Size ? Block.FormNorms(Model.KnownGram, Model.Amplitudes(values)).Max() : 0,
            typical = volume > 0 ? Math.Max(goal.Scale, known) / Math.Sqrt(volume) : 0;
        double magnitude = Math.Max(Scaling.Largest(Model.Unknowns(values)), typical);
        return new(times, values, term!.ReadsVelocity ? piece.Coefficients * derivatives : null, magnitude);
    }

    /// <summary>The derivative of the nonlinear term at an iterate, or null if there is no such term.</summary>
    public Linearisation? Linearise(Iterate at) =>
        term is null ? null : new(term, at.Snapshots!, at.Reading!.Loads, equation.Slab.Length);

    /// <summary>The derivative of the left side in a direction, or null if it is not finite.</summary>
    public Block? Derivative(Iterate at, Block direction)
    {
        Block product = equation.AddLeftSide(1, Model.Pencil, direction, new Block(direction.Rows, direction.Columns));
        if (Linearise(at) is not { } slope)
        {
            return product;
        }

        return
            slope.Apply(direction * Rule.Trials, slope.ReadsVelocity ? direction * Rule.Derivatives : null)
                is Block loads
            ? Masked(product.Add(1, loads * Rule.Weights))
            : null;
    }

    /// <summary>
    /// A change of X in coordinates whose Euclidean norm is about the error that it is worth: its L²(Ω) norm in the
    /// mean over the slab, times its persistence.
    /// </summary>
    public Block Gauge(Block change) =>
        Sampled(
            change,
            lasting ??= goal.Persistence is { } factors ? Block.OfColumn(weights).ScaleRows(factors).Data : weights
        );

    /// <summary>
    /// The norm that errors are measured against for given coefficients, and that of the change that they make.
    /// </summary>
    public (double Scale, double Change) Sizes(Block x)
    {
        Block values = Sampled(x, weights);
        double size = values.Norm();
        values.Release();
        return (Math.Max(Math.Max(goal.Scale, size), goal.Scale > 0 ? 0 : Model.Norms(path.State)[0]), size);
    }

    private Block Sampled(Block change, double[] rows)
    {
        Block samples = equation.Slab.Samples;
        int count = samples.Columns / 2;
        gauge ??= Block.Create(samples.Rows, count, (i, k) =>
            samples[i, samples.Columns - 1 - 2 * k] / Math.Sqrt(count)
        );
        Block values = change * gauge.Value;
        return values.ScaleRows(rows, values);
    }

    private Block Masked(Block block) =>
        Mask is Block mask ? Block.Create(block.Rows, block.Columns, (i, j) => mask[i, j] * block[i, j]) : block;
}
