using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Numerics;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// The operator's form between a function and each φ_i. The gradient of the function is that of its interpolant, cell
/// by cell, at a degree so much higher that the difference is far below the error of the space.
/// </summary>
internal sealed class LagrangeEnergy
{
    private const int Batch = 32;

    private readonly LagrangeSpace space;
    private readonly Func<Point, double> function;
    private readonly CellCoefficient diffusivity;
    private readonly CellCoefficient reaction;
    private readonly CellRule rule;
    private readonly Barycentric[] nodes;

    /// <summary>
    /// From values at the nodes to the value and reference derivatives of the interpolant at the rule's nodes.
    /// </summary>
    private readonly Block[] interpolation;

    private LagrangeEnergy(LagrangeSpace space, CellRule rule, SpatialOperator form, Func<Point, double> function)
    {
        (this.space, this.rule, this.function) = (space, rule, function);
        (diffusivity, reaction) = (new(space.Mesh, form.Diffusivity), new(space.Mesh, form.Reaction));
        var fine = LagrangeElement.Of(space.Dimension, space.Element.Degree + CellGroup.ExtraDegreeOfData);

        // Equispaced nodes of this degree would oscillate. These are Chebyshev points on every edge.
        nodes = Array.ConvertAll(fine.Nodes, node =>
        {
            double[] spread = Array.ConvertAll(node, index => 1 - double.CosPi((double)index / fine.Degree));
            double sum = spread.Sum();
            return Barycentric.Of(Array.ConvertAll(spread, value => value / sum));
        });
        var vandermonde = new DenseLu(fine.Tabulate(Array.ConvertAll(nodes, node => node.Reference))[0].Transpose());
        interpolation = Array.ConvertAll(fine.Tabulate(rule.Nodes), table => vandermonde.Solve(table.Transpose()));
    }

    public static Block Load(LagrangeSpace space, SpatialOperator form, Func<Point, double> function)
    {
        var load = new Block(space.Size, 1);
        foreach (CellGroup group in space.Groups)
        {
            var energy = new LagrangeEnergy(space, group.EnergyRule, form, function);
            CellSums.Add(space, group.Cells, Batch, load, () => energy.Local);
        }

        new LagrangeBoundary(space, form).AddTransfer(function, load);
        return load;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Local(ReadOnlySpan<int> cells, Block local)
    {
        // Without the value at the first node, the derivatives carry the rounding of the variation, not of the value.
        Block values = new(nodes.Length, cells.Length),
            offsets = new(cells.Length, 1);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            CellMap map = space.Mesh.Map(cells[cell]);
            offsets[cell, 0] = function(map.Position(nodes[0]));
            for (int k = 1; k < nodes.Length; k++)
            {
                values[k, cell] = function(map.Position(nodes[k])) - offsets[cell, 0];
            }
        }

        Block[] slots = Array.ConvertAll(interpolation, table => table.TransposeTimes(values));
        double[] a = new double[rule.Nodes.Length],
            c = new double[rule.Nodes.Length];
        var placed = new PlacedRule(space.Mesh);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            placed.Place(rule, cells[cell]);
            diffusivity.Sample(placed, a);
            reaction.Sample(placed, c);
            for (int q = 0; q < a.Length; q++)
            {
                ref readonly CellGeometry map = ref placed[q];
                var slope = new Point(
                    slots[1][q, cell],
                    slots.Length > 2 ? slots[2][q, cell] : 0,
                    slots.Length > 3 ? slots[3][q, cell] : 0
                );
                Point flux = map.Measure * a[q] * map.TrueGradient(slope);
                slots[0][q, cell] = map.Measure * c[q] * (slots[0][q, cell] + offsets[cell, 0]);
                for (int axis = 1; axis < slots.Length; axis++)
                {
                    slots[axis][q, cell] = flux.Dot(map.Gradient(axis));
                }
            }
        }

        local.Clear();
        for (int slot = 0; slot < slots.Length; slot++)
        {
            Gemm.Add(1, rule.Weighted[slot], false, slots[slot], false, local);
        }
    }
}
