using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;

namespace FracWave.Solving.SlabSolvers;

/// <summary>
/// The derivative of a nonlinear term at some snapshots, by differences. It takes changes of the unknowns at the same
/// times.
/// </summary>
/// <param name="term">The term.</param>
/// <param name="around">The snapshots.</param>
/// <param name="loads">The term there.</param>
/// <param name="length">The time over which a change of velocity acts.</param>
internal sealed class Linearisation(NonlinearTerm term, Snapshots around, Block loads, double length) : NonlinearTerm
{
    /// <summary>Near the root of ε, where rounding and curvature spoil a difference equally.</summary>
    private const double Step = 1e-7;

    public override bool ReadsVelocity => term.ReadsVelocity;

    public double[] Times => around.Times;

    /// <summary>The same at some of the times only.</summary>
    public Linearisation Through(int[] nodes) =>
        new(
            term,
            new(
                Array.ConvertAll(nodes, k => Times[k]),
                around.Values.PickColumns(nodes),
                around.Velocities?.PickColumns(nodes),
                around.Magnitude
            ),
            loads.PickColumns(nodes),
            length
        );

    public override Reading? At(Snapshots change) =>
        Apply(change.Values, change.Velocities) is Block product ? new(product) : null;

    /// <summary>The change of the loads. At the edge of the term's domain the difference is taken inwards.</summary>
    public Block? Apply(Block values, Block? velocities)
    {
        double size = Math.Max(
            Scaling.Largest(values),
            velocities is Block speeds ? length * Scaling.Largest(speeds) : 0
        );
        double step = Step * around.Magnitude / size;
        return double.IsNormal(step)
            ? Difference(step, values, velocities) ?? Difference(-step, values, velocities)
            : new Block(loads.Rows, loads.Columns);
    }

    /// <summary>The whole Jacobian at each time, by the values of so many unknowns or by their velocities.</summary>
    public Block[] Matrices(int size, bool byVelocity)
    {
        Block[] matrices = [.. Times.Select(_ => new Block(size, size))];
        for (int unknown = 0; unknown < size; unknown++)
        {
            Block unit = Block.Create(size, Times.Length, (row, _) => row == unknown ? 1 : 0);
            Block? slopes = byVelocity ? Apply(0 * unit, unit) : Apply(unit, null);
            for (int k = 0; k < Times.Length; k++)
            {
                slopes?.ColumnRange(k, 1).CopyTo(matrices[k].ColumnRange(unknown, 1));
            }
        }

        return matrices;
    }

    private static Block Moved(Block states, double step, Block? change)
    {
        Block moved = states.Copy();
        if (change is Block given)
        {
            moved.RowRange(0, given.Rows).Add(step, given);
        }

        return moved;
    }

    private Block? Difference(double step, Block values, Block? velocities)
    {
        Snapshots moved = around with
        {
            Values = Moved(around.Values, step, values),
            Velocities = around.Velocities is Block own ? Moved(own, step, velocities) : null,
        };
        Block? change = term.At(moved)?.Loads.Add(-1, loads);
        moved.Values.Release();
        if (change is Block found)
        {
            Vectors.Scale(1 / step, found.Data);
        }

        return change;
    }
}
