using FracWave.Kernels;
using FracWave.Quadrature;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Solving.Slabs;

/// <summary>
/// The bases of one recipe for several orders, side by side as one: on each slab, the functions of the first, then of
/// the second. A component uses only those of its own order, so matrices between two bases are never needed, and are 0.
/// </summary>
internal sealed class ComponentBases : ITemporalBasis
{
    private readonly ITemporalBasis[] parts;
    private readonly IReadOnlyList<double> orders;

    private ComponentBases(ITemporalBasis[] parts, IReadOnlyList<double> orders)
    {
        (this.parts, this.orders) = (parts, orders);
        Slabs = parts[0]
            .Slabs.Select(
                (slab, k) =>
                    new TimeSlab(
                        slab.Start,
                        slab.End,
                        parts.Sum(part => part.Slabs[k].First),
                        parts.Sum(part => part.Slabs[k].Size)
                    )
            )
            .ToArray();
    }

    /// <summary>The one order at which every function has finite energy.</summary>
    public double Gamma => parts.Min(part => part.Gamma);

    public double FinalTime => parts[0].FinalTime;

    public int Size => parts.Sum(part => part.Size);

    public IReadOnlyList<TimeSlab> Slabs { get; }

    public IQuadrature? LoadRule => parts[0].LoadRule;

    /// <summary>The basis to solve with: a single one if that serves every component.</summary>
    public ITemporalBasis Joint => IsShared ? parts[0] : this;

    /// <summary>Legendre slabs are the same functions whatever the order.</summary>
    public bool IsShared =>
        parts.Length == 1
        || Array.TrueForAll(parts, part => part.HasLegendreSlabs && part.Slabs.SequenceEqual(parts[0].Slabs));

    public static ComponentBases Bind(BasisRecipe recipe, IReadOnlyList<double> orders, double finalTime)
    {
        ITemporalBasis[] parts =
        [
            .. orders.Distinct().OrderDescending().Select(order => recipe.Bind(order, finalTime)),
        ];
        Require.That(
            Array.TrueForAll(parts, part => part.Knots().SequenceEqual(parts[0].Knots())),
            nameof(recipe),
            $"The recipe '{recipe}' has other knots for each order, but the components of a system must share them. "
                + $"Give knots that do not depend on γ."
        );
        return new(parts, orders);
    }

    /// <summary>1 where a component has a function of a slab, and 0 where not.</summary>
    public Block Mask(Slab slab)
    {
        int index = IndexOf(slab);
        double[] owners = [.. parts.SelectMany(part => Enumerable.Repeat(part.Gamma, part.Slabs[index].Size))];
        return Block.Create(orders.Count, slab.Size, (component, j) => owners[j] == orders[component] ? 1 : 0);
    }

    /// <summary>The row of (D^order t, q_j), for the test functions of that order alone.</summary>
    public Block Ramp(double order, Slab slab)
    {
        int index = IndexOf(slab);
        return Block
            .Stack(
                1,
                [
                    .. parts.Select(part =>
                        part.Gamma == order ? part.RampMoments(order, index) : new Block(part.Slabs[index].Size, 1)
                    ),
                ]
            )
            .Transpose();
    }

    public void Trial(double time, Span<double> values) => Gather(part => part.Trial, time, values);

    public void Derivative(double time, Span<double> values) => Gather(part => part.Derivative, time, values);

    public void Test(double time, Span<double> values) => Gather(part => part.Test, time, values);

    /// <summary>Only the basis of that order has rows.</summary>
    public Matrix<double> FractionalRows(double order, int slab)
    {
        var rows = new Block(Slabs[slab].Size, Slabs[slab].First + Slabs[slab].Size);
        int p = Array.FindIndex(parts, part => part.Gamma == order);
        Block own = Block.Of(parts[p].FractionalRows(order, slab));
        for (int k = 0; k <= slab; k++)
        {
            TimeSlab earlier = parts[p].Slabs[k];
            own.ColumnRange(earlier.First, earlier.Size)
                .CopyTo(
                    rows.RowRange(Place(p, slab) - Slabs[slab].First, own.Rows).ColumnRange(Place(p, k), earlier.Size)
                );
        }

        return rows.AsMatrix();
    }

    public Matrix<double> MassBlock(int slab)
    {
        var products = new Block(Slabs[slab].Size, Slabs[slab].Size);
        foreach ((int p, ITemporalBasis part) in parts.Index())
        {
            (int first, int size) = (Place(p, slab) - Slabs[slab].First, part.Slabs[slab].Size);
            Block.Of(part.MassBlock(slab)).CopyTo(products.RowRange(first, size).ColumnRange(first, size));
        }

        return products.AsMatrix();
    }

    public Vector<double> PowerMoments(double power, int slab) =>
        Block.Stack(1, [.. parts.Select(part => Block.Of(part.PowerMoments(power, slab)))]).AsVector();

    public override string ToString() => string.Join("; ", parts.AsEnumerable());

    private int IndexOf(Slab slab) => Slabs.Index().First(other => other.Item.Start == slab.Start).Index;

    /// <summary>The index of the first function that a part has on a slab.</summary>
    private int Place(int part, int slab) =>
        Slabs[slab].First + parts.Take(part).Sum(earlier => earlier.Slabs[slab].Size);

    private void Gather(Func<ITemporalBasis, TimeFunction> functions, double time, Span<double> values)
    {
        foreach ((int p, ITemporalBasis part) in parts.Index())
        {
            var own = new double[part.Size];
            functions(part)(time, own);
            foreach ((int k, TimeSlab slab) in part.Slabs.Index())
            {
                own.AsSpan(slab.First, slab.Size).CopyTo(values[Place(p, k)..]);
            }
        }
    }
}
