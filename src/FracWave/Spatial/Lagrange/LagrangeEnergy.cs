using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Quadrature;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// The operator's form between a function and each φ_i. The gradient of the function is that of its interpolant, cell
/// by cell, at a degree so much higher that the difference is far below the error of the space.
/// </summary>
internal sealed class LagrangeEnergy
{
    private const int ExtraDegree = 4;
    private const int Batch = 32;

    private readonly LagrangeSpace space;
    private readonly Func<Point, double> function;
    private readonly CellCoefficient diffusivity;
    private readonly CellCoefficient reaction;
    private readonly CellRule rule;
    private readonly double[][] nodes;

    /// <summary>
    /// From values at the nodes to the value and reference derivatives of the interpolant at the rule's nodes.
    /// </summary>
    private readonly Block[] interpolation;

    private LagrangeEnergy(LagrangeSpace space, SpatialOperator form, Func<Point, double> function)
    {
        (this.space, this.function) = (space, function);
        (diffusivity, reaction) = (new(space.Mesh, form.Diffusivity), new(space.Mesh, form.Reaction));
        var fine = LagrangeElement.Of(space.Dimension, space.Element.Degree + ExtraDegree);
        rule = new CellRule(
            space.Element,
            QuadratureRule.Simplex(space.Dimension, space.Element.Degree + fine.Degree - 2)
        );

        // Equispaced nodes of this degree would oscillate. These are Chebyshev points on every edge.
        nodes = Array.ConvertAll(fine.Nodes, node =>
        {
            double[] spread = Array.ConvertAll(node, index => 1 - double.CosPi((double)index / fine.Degree));
            double sum = spread.Sum();
            return Array.ConvertAll(spread, value => value / sum);
        });
        var vandermonde = new DenseLu(fine.Tabulate(Array.ConvertAll(nodes, LagrangeElement.Reference))[0].Transpose());
        interpolation = Array.ConvertAll(fine.Tabulate(rule.Nodes), table => vandermonde.Solve(table.Transpose()));
    }

    public static Block Load(LagrangeSpace space, SpatialOperator form, Func<Point, double> function)
    {
        var energy = new LagrangeEnergy(space, form, function);
        Block load = CellSweep.Sum(space, 1, Batch, () => energy.Local);
        new LagrangeBoundary(space, form).AddTransfer(function, load);
        return load;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Local(int firstCell, int cells, Block local)
    {
        // Without the value at the first node, the derivatives carry the rounding of the variation, not of the value.
        Block values = new(nodes.Length, cells),
            offsets = new(cells, 1);
        for (int cell = 0; cell < cells; cell++)
        {
            offsets[cell, 0] = function(space.Position(firstCell + cell, nodes[0]));
            for (int k = 1; k < nodes.Length; k++)
            {
                values[k, cell] = function(space.Position(firstCell + cell, nodes[k])) - offsets[cell, 0];
            }
        }

        Block[] slots = Array.ConvertAll(interpolation, table => table.TransposeTimes(values));
        double[] a = new double[rule.Nodes.Length],
            c = new double[rule.Nodes.Length];
        for (int cell = 0; cell < cells; cell++)
        {
            var frame = new CellFrame(space.Mesh, firstCell + cell);
            diffusivity.Sample(firstCell + cell, frame.Geometry, rule.Nodes, a);
            reaction.Sample(firstCell + cell, frame.Geometry, rule.Nodes, c);
            for (int q = 0; q < a.Length; q++)
            {
                Point flux =
                    frame.Geometry.Measure
                    * a[q]
                    * frame.Gradient(
                        new Point(
                            slots[1][q, cell],
                            slots.Length > 2 ? slots[2][q, cell] : 0,
                            slots.Length > 3 ? slots[3][q, cell] : 0
                        )
                    );
                slots[0][q, cell] = frame.Geometry.Measure * c[q] * (slots[0][q, cell] + offsets[cell, 0]);
                for (int axis = 1; axis < slots.Length; axis++)
                {
                    slots[axis][q, cell] = flux.Dot(frame[axis - 1]);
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
