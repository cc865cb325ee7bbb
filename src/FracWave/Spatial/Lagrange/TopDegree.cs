using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Splits fields, cell by cell, into their L² projection on a lower degree and the rest. The rest is what that degree
/// would miss, so it shows where a mesh is too coarse, whatever the equation. A curved cell counts as its tangent at
/// the centre.
/// </summary>
internal sealed class TopDegree
{
    private const int BatchColumns = 256;

    /// <summary>Far above rounding, and far below what any nodal function has of the top degree.</summary>
    private const double RankTolerance = 1e-9;

    /// <summary>From nodal values to coefficients in an orthonormal basis that lists the lower degree first.</summary>
    private static readonly ConcurrentDictionary<(LagrangeElement, LagrangeElement), Block> Transforms = new();

    private readonly LagrangeElement lower;

    public TopDegree(LagrangeSpace space, Block fields, int lowerDegree)
    {
        lower = LagrangeElement.Of(space.Dimension, lowerDegree);
        Block transform = Transforms.GetOrAdd((space.Element, lower), pair => Transform(pair.Item1, pair.Item2));
        (int cells, int count) = (space.Mesh.CellCount, fields.Columns);
        int batch = Math.Max(1, BatchColumns / count);
        Block sums = new(2 * count, (cells + batch - 1) / batch);
        LargestInCells = new double[cells];
        Cores.For(
            sums.Columns,
            () => (Nodal: new Block(transform.Columns, batch * count), Modal: new Block(transform.Rows, batch * count)),
            (index, room) =>
            {
                (int first, int size) = (index * batch, Math.Min(batch, cells - index * batch));
                space.Gather(fields, first, room.Nodal.ColumnRange(0, size * count));
                Gemm.Set(transform, room.Nodal, room.Modal);
                AddSquares(space, first, room.Modal.ColumnRange(0, size * count), sums.Column(index));
            }
        );
        double[] totals = (sums * Block.Create(sums.Columns, 1, (_, _) => 1)).Data;
        (Norms, TopNorms) = (
            Array.ConvertAll(totals[..count], Math.Sqrt),
            Array.ConvertAll(totals[count..], Math.Sqrt)
        );
    }

    /// <summary>The L² norm of each field.</summary>
    public double[] Norms { get; }

    /// <summary>The L² norm of the top degree of each field.</summary>
    public double[] TopNorms { get; }

    /// <summary>For each cell, the largest squared norm there of the top degree of a field.</summary>
    public double[] LargestInCells { get; }

    private static Block Transform(LagrangeElement element, LagrangeElement lower)
    {
        var rule = new CellRule(element, 2 * element.Degree);
        double[] roots = Array.ConvertAll(rule.Weights, Math.Sqrt);
        Block own = rule.Tables[0].ScaleRows(roots),
            basis = PivotedQr.Of(lower.Tabulate(rule.Nodes)[0].ScaleRows(roots), 0).Q,
            projection = basis.TransposeTimes(own);
        return Block.Stack(element.Size, [projection, PivotedQr.Of(own - basis * projection, RankTolerance).R]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSquares(LagrangeSpace space, int firstCell, Block modal, Span<double> sums)
    {
        int count = sums.Length / 2;
        for (int cell = 0; cell * count < modal.Columns; cell++)
        {
            (double measure, double largest) = (space.Mesh.Map(firstCell + cell).Central.Measure, 0);
            for (int k = 0; k < count; k++)
            {
                Span<double> column = modal.Column(cell * count + k);
                (double low, double top) = (0, 0);
                foreach (double coefficient in column[..lower.Size])
                {
                    low += coefficient * coefficient;
                }

                foreach (double coefficient in column[lower.Size..])
                {
                    top += coefficient * coefficient;
                }

                sums[k] += measure * (low + top);
                sums[count + k] += measure * top;
                largest = double.MaxNative(largest, measure * top);
            }

            LargestInCells[firstCell + cell] = largest;
        }
    }
}
