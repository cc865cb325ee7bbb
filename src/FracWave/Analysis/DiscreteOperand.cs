using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Spatial;
using FracWave.Temporal.Calculus;

namespace FracWave.Analysis;

/// <summary>A discrete solution. Its first amplitude, which is 1, is that of U(0).</summary>
internal sealed class DiscreteOperand : Operand
{
    /// <summary>
    /// Norms in time cost the cube of the count, so more columns than this are first reduced to their rank.
    /// </summary>
    private const int ManyColumns = 100;

    private readonly Solution solution;
    private readonly Block columns;
    private readonly Block? mixing;

    public DiscreteOperand(Solution solution)
    {
        this.solution = solution;
        (Block initial, Block own, mixing) = solution.Expansion;
        if (mixing is null && own.Columns > ManyColumns)
        {
            double[] sizes = Array.ConvertAll(own.ColumnNorms(), norm => Math.Max(1e-300, norm));
            (own, Block r, _) = PivotedQr.Of(
                Block.Create(own.Rows, own.Columns, (i, k) => solution.Expansion.Shapes[i, k] / sizes[k]),
                1e-15
            );
            mixing = r.Transpose().ScaleRows(sizes).Transpose();
        }

        columns = Block.Join(initial.Rows, [initial, own]);
    }

    public ISpatialSpace Space => solution.Space;

    public override int Count => columns.Columns;

    public override void Amplitudes(double time, Span<double> values) => Write(solution.Basis.Trial, 1, time, values);

    public override void Slopes(double time, Span<double> values) => Write(solution.Basis.Derivative, 0, time, values);

    /// <summary>The coefficients in the space, for each column of amplitudes.</summary>
    public Block Fields(Block amplitudes) => columns * amplitudes;

    public override SpaceFunctions Combine(Block amplitudes)
    {
        Block fields = Fields(amplitudes);
        return (point, values) =>
        {
            PointBasis local = (Space is IComparableSpace comparable ? comparable.Near(point) : Space.At(point))
                ?? throw new ArgumentException(
                    $"The point {point} is in the domain of one solution but not of the other. Both must "
                        + $"have the same domain, up to what their cells make of a curved boundary."
                );
            for (int k = 0; k < fields.Columns; k++)
            {
                values[k] = local.Value(fields.Column(k));
                if (values.Length > fields.Columns)
                {
                    WriteGradient(values, fields.Columns, k, local.Gradient(fields.Column(k)));
                }
            }
        };
    }

    private void Write(TimeFunction functions, double constant, double time, Span<double> values)
    {
        Block trials = Panel.Sample(functions, solution.Basis.Size, [time]);
        values[0] = constant;
        (mixing is Block matrix ? matrix * trials : trials).Data.CopyTo(values[1..]);
    }
}
