using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Slabs;
using FracWave.Solving.SlabSolvers;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Control;

/// <summary>
/// The error of the rule for a nonlinear term. A kink of g in u is a kink in time wherever u crosses it. The rule then
/// errs in every moment, the mean too, by about the last terms of the interpolant of g, while U still looks smooth.
/// </summary>
/// <param name="Defect">About the error of the slab's right side.</param>
/// <param name="Size">The norm of the change of the solution on the slab that it causes.</param>
internal sealed record QuadratureError(Block Defect, double Size)
{
    /// <summary>The unknowns whose turning points are examined. In a field, their neighbours graze with them.</summary>
    private const int MostWitnesses = 8;

    /// <summary>
    /// The last terms are read in three bands. They count as smooth if they fall from band to band by more than this
    /// factor for each term. With 11 to 50 nodes, those of a kink never fall faster than by 0.52, wherever it lies.
    /// </summary>
    private const double SmoothDecay = 0.5;

    /// <summary>A band is two terms wide, or one for so many nodes.</summary>
    private const int NodesATerm = 8;

    /// <summary>Null if there is no nonlinear term.</summary>
    /// <param name="equation">The equation.</param>
    /// <param name="system">The slab.</param>
    /// <param name="solution">Its solution.</param>
    /// <param name="negligible">A size that needs no sharper estimate.</param>
    public static QuadratureError? Of(Equation equation, SlabSystem system, SlabSolution solution, double negligible)
    {
        if (solution.Last is not { Reading.Loads: var loads } last || system.Rule.Analysis is not Block analysis)
        {
            return null;
        }

        Slab slab = system.Equation.Slab;

        // Without stiffness a force f moves the solution by f·length^γ. That bound needs no solve.
        double[] reaches = Block
            .OfColumn(equation.ForEachUnknown(loads.Rows, order => Math.Pow(slab.Length, order)))
            .ScaleRows(system.Model.Pencil.LoadWeights)
            .ScaleRows(system.Goal.Persistence!)
            .Data;
        double[] Sizes(Block columns) => columns.ScaleRows(reaches).ColumnNorms();
        (Block lacking, double miss) = LastTerms(loads, analysis, Sizes, extrapolates: system.Model.IsLarge);

        // The interpolant misses by about its last terms anywhere, so only a larger miss is news.
        Block grazing = Grazing(system, last, analysis);
        int[] news = [.. Sizes(grazing).Index().Where(found => found.Item > miss).Select(found => found.Index)];
        Block candidates = Block.Join(loads.Rows, [lacking, grazing.PickColumns(news)]);
        double[] sizes = Sizes(candidates);

        var defect = new Block(loads.Rows, slab.Size);
        defect.ColumnRange(0, 1).Add(slab.Length / 2, candidates.ColumnRange(Array.IndexOf(sizes, sizes.Max()), 1));

        double unrestrained = sizes.Max() / 2;
        return new(
            defect,
            unrestrained <= negligible
                ? unrestrained
                : Math.Min(unrestrained, 2 * system.Gauge(solution.Preconditioner(defect)).Norm())
        );
    }

    /// <summary>
    /// Terms as large as the error of the rule, and the size of the very last ones. A kink midway between two nodes
    /// cancels those by aliasing, just where the rule errs most. So unless the terms fall smoothly, earlier ones count
    /// too, with the fall like k⁻² that a kink gives them.
    /// </summary>
    /// <param name="loads">The term at the nodes.</param>
    /// <param name="analysis">Takes values at the nodes to Legendre coefficients.</param>
    /// <param name="sizesOf">What each of some columns is worth as an error.</param>
    /// <param name="extrapolates">Whether nodes are so dear that a smooth fall is taken to go on for two bands.</param>
    public static (Block Lacking, double Miss) LastTerms(
        Block loads,
        Block analysis,
        Func<Block, double[]> sizesOf,
        bool extrapolates
    )
    {
        (int nodes, int width) = (analysis.Rows, Math.Max(2, analysis.Rows / NodesATerm));
        int first = nodes - 3 * width;
        Block terms = loads * analysis.ColumnRange(first, 3 * width);
        double[] sizes = sizesOf(terms);
        double[] bands = [.. sizes.Chunk(width).Select(band => band.Aggregate(1e-300, double.Hypot))];
        double decay = Math.Max(bands[2] / bands[1], bands[1] / bands[0]),
            miss = double.Hypot(sizes[^1], sizes[^2]);
        if (decay < Math.Pow(SmoothDecay, width))
        {
            return ((extrapolates ? decay * decay : 1) * terms.ColumnRange(terms.Columns - 2, 2), miss);
        }

        double Fall(int k) => Math.Pow((first + k + 1.0) / nodes, 2);
        int worst = Enumerable.Range(0, sizes.Length).MaxBy(k => Fall(k) * sizes[k]);
        return (Fall(worst) * terms.ColumnRange(worst, 1), miss);
    }

    /// <summary>
    /// An unknown may pass a kink and turn back between two nodes. So the term is read where the liveliest unknowns
    /// turn, and what its interpolant misses there counts over the distance between nodes.
    /// </summary>
    private static Block Grazing(SlabSystem system, Iterate iterate, Block analysis)
    {
        (Slab slab, Block x) = (system.Equation.Slab, iterate.X);
        double[] liveliness =
        [
            .. Enumerable
                .Range(0, x.Rows)
                .Select(row => Math.Abs(x[row, 0]) + Math.Abs(x[row, 1]) + Math.Abs(x[row, 2])),
        ];
        double[] times =
        [
            .. Enumerable
                .Range(0, x.Rows)
                .OrderByDescending(row => liveliness[row])
                .Take(system.Model.IsLarge ? 1 : MostWitnesses)
                .SelectMany(row =>
                    Roots(new Panel(slab.Start, slab.End, x.RowRange(row, 1).Transpose()), system.Rule.Times)
                ),
        ];
        if (times.Length == 0)
        {
            return new Block(x.Rows, 0);
        }

        Block table = Legendre.Table(analysis.Rows, times, -slab.Start / slab.Length, 1 / slab.Length);
        Snapshots turning = system.SnapshotsOf(x, times, slab.Trials(times), table.RowRange(0, slab.Size));
        return system.Term!.At(turning) is { } reading
            ? 4.0 / analysis.Rows * (reading.Loads - iterate.Reading!.Loads * (analysis * table))
            : iterate.Reading!.Loads;
    }

    /// <summary>The roots of a polynomial between given times, by a few steps of regula falsi.</summary>
    private static List<double> Roots(Panel polynomial, double[] times)
    {
        const int Steps = 3;
        double At(double time) => Panel.Sample(polynomial.Evaluate, 1, [time])[0, 0];
        Block values = Panel.Sample(polynomial.Evaluate, 1, times);
        List<double> roots = [];
        for (int k = 1; k < times.Length; k++)
        {
            (double low, double atLow, double high, double atHigh, double root) = (
                times[k - 1],
                values[0, k - 1],
                times[k],
                values[0, k],
                double.NaN
            );
            for (int step = 0; step < Steps && Math.Sign(atLow) * Math.Sign(atHigh) < 0; step++)
            {
                root = low + (high - low) * atLow / (atLow - atHigh);
                double value = At(root);
                (low, atLow, high, atHigh) =
                    Math.Sign(value) == Math.Sign(atLow) ? (root, value, high, atHigh) : (low, atLow, root, value);
            }

            roots.AddRange(double.IsNaN(root) ? [] : [root]);
        }

        return roots;
    }
}
