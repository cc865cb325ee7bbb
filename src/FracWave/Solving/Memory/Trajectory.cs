using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;
using FracWave.Solving.Slabs;

namespace FracWave.Solving.Memory;

/// <summary>A slab that is solved.</summary>
/// <param name="Slab">The slab.</param>
/// <param name="Start">The state at its start.</param>
/// <param name="Coefficients">X, with the rows of the known fields.</param>
internal sealed record Piece(Slab Slab, Block Start, Block Coefficients)
{
    /// <summary>
    /// The coefficients for the slab's true length, which rounding may set apart from that of its matrices.
    /// </summary>
    public Block ForBasis =>
        Slab.Length == Slab.Bounds.Length ? Coefficients : Slab.Length / Slab.Bounds.Length * Coefficients;

    /// <summary>The state for each column of trial functions.</summary>
    public Block States(Block trials) => (Coefficients * trials).AddToColumns(1, Start);
}

/// <summary>The slabs solved so far on a spatial model, and what they add to the next.</summary>
/// <param name="equation">The equation. A term whose matrix the model lacks is left out.</param>
/// <param name="model">The model.</param>
/// <param name="functions">The number of temporal functions to come, if that is known.</param>
internal sealed class Trajectory(Equation equation, SpatialModel model, int functions = 0)
{
    private readonly Term[] terms = [.. equation.Terms.Where(term => term.Matrix < model.Pencil.Count)];
    private readonly Columns coefficients = new(model.Rows, functions);
    private readonly List<Piece> pieces = [];
    private readonly Dictionary<Term, KernelMemory> memories = [];

    public SpatialModel Model => model;

    /// <summary>Whether it keeps only what the next slab needs, and so has no pieces.</summary>
    public bool Forgets { get; init; }

    public IReadOnlyList<Piece> Pieces => pieces;

    /// <summary>The number of temporal functions so far.</summary>
    public int Functions => coefficients.Count;

    /// <summary>The end of the last slab.</summary>
    public double Time { get; private set; }

    /// <summary>The state then.</summary>
    public Block State { get; set; } = Block.Stack(1, [new Block(model.Size, 1), model.Start]);

    /// <summary>The largest norm of what the trial functions miss of the boundary values.</summary>
    public double LiftMiss { get; private set; }

    /// <summary>The worst relative residual of a slab.</summary>
    public double BackwardError { get; private set; }

    /// <summary>The terms H_k for the next slab.</summary>
    public List<PastTerm> Past(Slab next)
    {
        if (model.IsLarge && Functions > 0)
        {
            Garbage.Limit();
        }

        List<PastTerm> past =
        [
            .. terms
                .Where(term => term.Kernel is null)
                .Select(term => new PastTerm(term.Matrix, State, term.Coefficient * next.Integrals)),
        ];

        // An order of 1 has no memory.
        foreach (var alike in memories.Where(pair => pair.Key.Kernel!.Order != 1).GroupBy(pair => pair.Key.Matrix))
        {
            var sum = Block.Uninitialised(model.Rows, next.Size).Clear();
            foreach ((Term term, KernelMemory memory) in alike)
            {
                memory.AddTo(sum, term.Coefficient, next);
            }

            past.Add(new PastTerm(alike.Key, sum));
        }

        return past;
    }

    /// <summary>The next slab as it would be with the given unknowns.</summary>
    public Piece Extend(SlabEquation next, Block x) =>
        new(next.Slab, State, model.Rows == x.Rows ? x : Block.Stack(x.Columns, [x, next.Lift.Coefficients]));

    /// <summary>Takes the next slab.</summary>
    public void Append(SlabEquation next, Block x, double backwardError = 0)
    {
        Slab slab = next.Slab;
        if (!double.IsFinite(Scaling.Largest(x)))
        {
            throw new ConvergenceException(
                slab.Start,
                "the solution overflows, or the discrete equations are singular."
            );
        }

        var piece = new Piece(slab, State, coefficients.Append(slab.Size));
        x.CopyTo(model.Unknowns(piece.Coefficients));
        next.Lift.Coefficients.CopyTo(model.Amplitudes(piece.Coefficients));
        (State, Time, LiftMiss) = (piece.States(slab.EndValues), slab.End, Math.Max(LiftMiss, next.Lift.Miss));
        BackwardError = Math.Max(BackwardError, backwardError);
        foreach (Term term in terms.Where(term => term.Kernel is not null))
        {
            memories[term] = memories.GetValueOrDefault(term)
                ?? KernelMemory.For(slab, term.Kernel!, coefficients, model.Rows);
            memories[term].Advance(slab);
        }

        if (Forgets)
        {
            coefficients.Forget(memories.Values.Min(memory => memory.FirstRead));
        }
        else
        {
            pieces.Add(piece);
        }
    }

    /// <summary>The state at each time.</summary>
    public Block At(IReadOnlyList<double> times)
    {
        Block states = Block.Uninitialised(model.Rows, times.Count);
        for (int k = 0; k < times.Count; k++)
        {
            Piece piece = PieceAt(times[k]);
            piece.States(piece.Slab.Trials([times[k]])).CopyTo(states.ColumnRange(k, 1));
        }

        return states;
    }

    /// <summary>A column for each trial function of the basis that has these slabs.</summary>
    public Block Coefficients() => Block.Join(model.Rows, pieces.ConvertAll(piece => piece.ForBasis));

    /// <summary>The largest norm of the solution so far.</summary>
    public double LargestNorm() => pieces.Max(piece => SlabNorms.Of(model, piece).Largest);

    private Piece PieceAt(double time)
    {
        (int low, int high) = (0, pieces.Count - 1);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = time <= pieces[middle].Slab.End ? (low, middle) : (middle + 1, high);
        }

        return pieces[low];
    }
}
