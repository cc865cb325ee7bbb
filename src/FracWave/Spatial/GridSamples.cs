using FracWave.Kernels;

namespace FracWave.Spatial;

/// <summary>An integrand on a product grid, times the weights: a column for each point.</summary>
internal sealed record GridSamples(TensorGrid Grid, Block Values)
{
    /// <summary>The values that a refined grid may hold.</summary>
    private const double MostEntries = 1 << 23;

    /// <summary>Below this share of a side, the nodes come within rounding of a singular point.</summary>
    private const double LeastWidth = 1e-10;

    /// <summary>The last coefficients overstate the error of a Gauss rule by at least this factor.</summary>
    private const double Overstatement = 100;

    /// <summary>A round splits only intervals with this share of the worst tail.</summary>
    private const double Greed = 0.03;

    /// <summary>∫ |f_k| for each k.</summary>
    public double[] Sizes => field ??= SumMagnitudes(Values);

    /// <summary>
    /// Halves intervals along each axis until the grid follows the integrand. If it runs out of room first, it also
    /// gives the samples before the last, from which the error can be told.
    /// </summary>
    public static (GridSamples Last, GridSamples? Earlier) Refine(
        TensorGrid start,
        int dimension,
        Cubature cubature,
        Func<TensorGrid, Block> sample
    )
    {
        (GridSamples last, GridSamples? earlier) = (new(start, sample(start)), null);
        while (true)
        {
            double[][] tails = [.. Enumerable.Range(0, dimension).Select(axis => last.RelativeTails(axis, cubature))];
            double worst = tails.Max(along => along.Max()),
                least = Math.Max(Greed * worst, Overstatement * cubature.Tolerance);
            if (!(worst > least))
            {
                return (last, null);
            }

            TensorGrid finer = last.Grid.Split(
                (axis, k) => tails[axis][k] >= least && last.Grid.Width(axis, k) > LeastWidth
            );
            if (finer.Count == last.Grid.Count || finer.Count * last.Values.Rows > Room(dimension, start, last))
            {
                return (last, earlier);
            }

            (last, earlier) = (new(finer, sample(finer)), last);
        }
    }

    /// <summary>A line or a plane is followed well enough by fewer points, and any grid may double.</summary>
    private static double Room(int dimension, TensorGrid start, GridSamples samples) =>
        Math.Max(MostEntries / Math.Pow(16, 3 - dimension), 2.0 * start.Count * samples.Values.Rows);

    private static double[] SumMagnitudes(Block values)
    {
        var sums = new double[values.Rows];
        for (int point = 0; point < values.Columns; point++)
        {
            for (int k = 0; k < sums.Length; k++)
            {
                sums[k] += Math.Abs(values[k, point]);
            }
        }

        return sums;
    }

    private double[] RelativeTails(int axis, Cubature cubature)
    {
        double[] scales = Array.ConvertAll(Sizes, size => 1 / Math.Max(size, Math.Max(cubature.Floor, 1e-307)));
        Block tails = Grid.Tails(Values, axis).ScaleRows(scales);
        return [.. Enumerable.Range(0, tails.Columns).Select(k => tails.Column(k).ToArray().Max())];
    }
}
