using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;
using FracWave.Solving.Memory;
using FracWave.Solving.Slabs;
using FracWave.Solving.SlabSolvers;

namespace FracWave.Solving.Control;

/// <summary>
/// A sample of the error, marched beside the solution where the equation can amplify. It obeys the linearised equation
/// with the same factors, and is driven by each slab's own faults: its truncation, its rule, its iteration and
/// rounding.
/// </summary>
internal sealed class Perturbation(Equation equation, SpatialModel model)
{
    /// <summary>
    /// The signs of the faults are not known, so a sample may be this much below the error by chance.
    /// </summary>
    private const double Safety = 3;

    /// <summary>The rounding of a value, and of the cancelling entries of a row of the stiffness.</summary>
    private const double Rounding = 1e-16;

    /// <summary>The data have been through a rule and a projection, and carry this many roundings.</summary>
    private const double DataRounding = 10;

    /// <summary>
    /// The relative error allowed in a response. In a large model it is in proportion to the slab's length, within
    /// bounds, so that it does not compound over many slabs.
    /// </summary>
    private static readonly (double Least, double Most, double Small) Accuracy = (1e-3, 0.1, 1e-4);

    /// <summary>
    /// Fixed shares of the rounding. Their mean is not zero, so that the smoothest mode gets its part.
    /// </summary>
    private readonly double[] shares = Shares(model.Size);

    private Trajectory? change;

    /// <summary>The estimate of the error on the latest slab.</summary>
    public double Error { get; private set; }

    /// <summary>
    /// The roundings in U(0). Its Ritz projection is a solve with the stiffness, and has the rounding of that.
    /// </summary>
    private double StartRounding => DataRounding * (1 + equation.RoundingFloor / Rounding);

    /// <param name="step">A solved slab.</param>
    /// <param name="truncates">Whether its last function stands for an error of truncation.</param>
    /// <param name="defect">A further error of its right side.</param>
    public void Follow(Step step, bool truncates, Block? defect = null)
    {
        (SlabSystem system, SlabSolution solution, Slab slab) = (step.System, step.Solution, step.Piece.Slab);
        if (double.IsInfinity(Error) || model.Size == 0)
        {
            return;
        }

        change ??= new(equation, model.Homogeneous())
        {
            Forgets = true,
            State = StartRounding * Noise(step.Piece.Start),
        };
        Block source = defect is Block given ? RoundingSource(step).Add(1, given) : RoundingSource(step);
        if (truncates)
        {
            AddTruncation(system.Equation, solution.X, source);
        }

        double accuracy = model.IsLarge
            ? Math.Clamp(2 * slab.Length / equation.FinalTime, Accuracy.Least, Accuracy.Most)
            : Accuracy.Small;
        Block x = step.Solver.Respond(system, solution, change, source, new Goal(accuracy, 0, false))
            ?? new Block(model.Size, slab.Size);
        x = solution.Remainder is Block remainder ? x.Add(1, remainder) : x;
        SlabEquation homogeneous = system.Equation.Homogeneous();
        double norm = SlabNorms.Of(change.Model, change.Extend(homogeneous, x)).Largest;
        Error = double.IsFinite(norm) ? Safety * norm : double.PositiveInfinity;
        if (double.IsFinite(Error))
        {
            change.Append(homogeneous, x);
        }

        source.Release();
        x.Release();
    }

    private static double[] Shares(int size)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, size).Select(_ => (random.Next(4) == 0 ? -1 : 1) * (0.5 + random.NextDouble()))];
    }

    /// <summary>The rounding of the right side, and a steady force from that of the stiffness.</summary>
    private Block RoundingSource(Step step)
    {
        (Slab slab, Pencil pencil) = (step.Piece.Slab, model.Pencil);
        Block force = Noise(step.Piece.States(slab.EndValues))
            .ScaleRows(Array.ConvertAll(pencil.StiffnessDiagonal, Math.Abs));
        Block source = force.TimesTranspose(slab.Integrals),
            sides = step.System.RightSide.ColumnRange(0, 1).ScaleRows(pencil.LoadWeights);
        source.ColumnRange(0, 1).Add(DataRounding, Spread(sides, sides.Norm()).ScaleRows(pencil.MassDiagonal));
        return source;
    }

    /// <summary>About the rounding of the unknowns of a state.</summary>
    private Block Noise(Block state) => Spread(state, model.Norms(state)[0]);

    /// <summary>
    /// The components of a system keep their own rounding. In a field every unknown takes that of the whole norm, since
    /// the data and the solves mix them.
    /// </summary>
    private Block Spread(Block values, double norm)
    {
        Pencil pencil = model.Pencil;
        double typical = norm / Block.OfColumn(pencil.FieldWeights).Norm();
        return Block.Create(model.Size, 1, (i, _) => Rounding
            * shares[i]
            * (
                equation.IsSystem ? Math.Abs(values[i, 0])
                : pencil.IsDiagonal ? norm * pencil.LoadWeights[i]
                : typical
            ));
    }

    /// <summary>
    /// The solution of one degree less obeys the same equations but the last, where it lacks about twice the inertia of
    /// the last function.
    /// </summary>
    private void AddTruncation(SlabEquation slab, Block x, Block source)
    {
        int last = x.Columns - 1;
        foreach (int k in Enumerable.Range(0, model.Pencil.Count).Where(k => k != Pencil.StiffnessIndex))
        {
            source
                .ColumnRange(last, 1)
                .Add(2 * slab.Temporal[k][last, last], model.Pencil.Multiply(k, x.ColumnRange(last, 1)));
        }
    }
}
