using FracWave.Kernels;
using FracWave.Temporal;

namespace FracWave.Solving;

/// <summary>The slabs solved so far on a spatial model, with their coefficients.</summary>
internal sealed class Trajectory(SpatialModel model, int capacity = 0)
{
    private readonly List<SlabEquation> equations = [];
    private Block storage = Allocate(model, capacity);
    private int count;

    public SpatialModel Model => model;

    public IReadOnlyList<SlabEquation> Equations => equations;

    public ITemporalBasis Basis => equations[^1].Basis;

    /// <summary>A column for each trial function so far.</summary>
    public Block Coefficients => storage.ColumnRange(0, count);

    /// <summary>The change of the unknowns from t = 0 to the end of the last slab.</summary>
    public Block Change { get; private set; } = new(model.Size, 1);

    /// <summary>The worst relative residual of a slab.</summary>
    public double BackwardError { get; private set; }

    /// <summary>start + x·trials: a column for each column of the trial functions.</summary>
    public static Block Advance(Block start, Block x, Block trials)
    {
        Block values = x * trials.RowRange(0, x.Columns);
        for (int k = 0; k < values.Columns; k++)
        {
            values.ColumnRange(k, 1).Add(1, start);
        }

        return values;
    }

    /// <summary>The right side for the next slab, with all that is known moved there.</summary>
    public Block RightSide(SlabEquation equation)
    {
        Block rightSide = model.Loads * equation.Weights;
        if (count > 0)
        {
            rightSide.Add(-1, model.Pencil.Mass(Coefficients.TimesTranspose(equation.History)));
            Gemm.Add(-1, model.Pencil.Stiffness(Change), false, equation.Integrals, true, rightSide);
        }

        return rightSide;
    }

    /// <summary>The largest norm of the solution on the next slab, if that had the given coefficients.</summary>
    public double LargestNorm(SlabEquation equation, Block x) =>
        model.LargestNorm(equation.KnownAmplitudes(equation.Samples), Advance(Change, x, equation.Samples));

    /// <summary>The largest norm of the solution so far.</summary>
    public double LargestNorm()
    {
        var replay = new Trajectory(model);
        double largest = 0;
        foreach (SlabEquation equation in equations)
        {
            largest = Math.Max(largest, replay.LargestNorm(equation, On(equation)));
            replay.Change = Advance(replay.Change, On(equation), equation.EndValues);
        }

        return largest;
    }

    /// <summary>The coefficients of a slab that is solved.</summary>
    public Block On(SlabEquation equation) => storage.ColumnRange(equation.Slab.First, equation.Slab.Size);

    public void Append(SlabEquation equation, Block x, double backwardError = 0)
    {
        if (!double.IsFinite(Numerics.Scaling.Largest(x)))
        {
            throw new ConvergenceException(
                equation.Slab.Start,
                "the solution overflows, or the discrete equations are singular."
            );
        }

        if (count + equation.Slab.Size > storage.Columns)
        {
            Block larger = Allocate(model, 3 * count / 2 + equation.Slab.Size);
            Coefficients.CopyTo(larger);
            storage = larger;
        }

        x.CopyTo(storage.ColumnRange(count, x.Columns));
        count += equation.Slab.Size;
        Change = Advance(Change, x, equation.EndValues);
        BackwardError = Math.Max(BackwardError, backwardError);
        equations.Add(equation);
    }

    /// <summary>The solution will hold the coefficients once more.</summary>
    private static Block Allocate(SpatialModel model, int columns)
    {
        double entries = (double)model.Size * columns;
        if (entries > 1e6)
        {
            MemoryBudget.Require(
                entries > Array.MaxLength ? double.PositiveInfinity : 16 * entries,
                $"Holding {model.Size} × {columns} coefficients",
                "Use a smaller space or basis, or a larger tolerance."
            );
        }

        return new Block(model.Size, columns);
    }
}
