using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Loads or integrals by a rule that follows the integrand. The cells are scanned in patches; each patch is judged by a
/// second rule, and the worst are replaced by their parts until all pass or the points allowed are spent.
/// </summary>
internal sealed class AdaptiveCubature
{
    /// <summary>Halvings of a cell, after which the nodes come within rounding of a singular point.</summary>
    private const int MostHalvings = 32;

    /// <summary>The points that refinement may spend on one result in 2D, and twice that in 3D.</summary>
    private const int MostPoints = 1 << 19;

    /// <summary>A round splits only patches with this share of the worst error, so that points go where they count.</summary>
    private const double Greed = 1e-2;

    /// <summary>The parts of a patch keep this share of its error, in case all their nodes miss what it saw.</summary>
    private const double Inherited = 1e-5;

    /// <summary>
    /// A patch whose rules differ by this share of its own size may be the far tail of a peak, however small it is.
    /// </summary>
    private const double Steep = 0.2;

    /// <summary>Such a tail is followed while each split changes its size by this factor.</summary>
    private const double Rising = 30;

    private const int BatchesPerWave = 256;

    private readonly LagrangeSpace space;
    private readonly FieldIntegrand integrand;
    private readonly Cubature cubature;
    private readonly bool asLoads;
    private readonly CheckedRule[] rules;
    private readonly Block sums;

    /// <summary>∫ |f_k| so far.</summary>
    private readonly double[] totals;

    private AdaptiveCubature(LagrangeSpace space, FieldIntegrand integrand, Cubature cubature, bool asLoads)
    {
        (this.space, this.integrand, this.cubature, this.asLoads) = (space, integrand, cubature, asLoads);
        rules = Array.ConvertAll(space.Groups, group => asLoads ? group.CheckedRule : group.CheckedErrorRule);
        (sums, totals) = (new Block(asLoads ? space.Size : 1, integrand.Count), new double[integrand.Count]);
    }

    public static Resolved Run(LagrangeSpace space, FieldIntegrand integrand, Cubature cubature, bool asLoads)
    {
        var run = new AdaptiveCubature(space, integrand, cubature, asLoads);
        double error = run.Refine(run.Scan());

        // The functions sum to 1, so without cancellation the loads sum to the integral.
        double size = run.totals.Sum(),
            captured = 0;
        foreach (double entry in run.sums.Data)
        {
            captured += Math.Abs(entry);
        }

        return new Resolved(run.sums, error, size > 0 ? captured / size : 1);
    }

    private List<Suspect> Scan()
    {
        // Curved cells have many more nodes, which must not thin out the scan of the others.
        double points = (double)space.Mesh.CellCount * rules[0].Rule.Nodes.Length;
        int wanted = cubature.ScanPoints(space.Dimension, integrand.Count);
        List<Batch> batches = [];
        foreach ((CellGroup group, CheckedRule rule) in space.Groups.Zip(rules))
        {
            double finer = (double)rule.Rule.Nodes.Length / rules[0].Rule.Nodes.Length;
            int rounds = (int)Math.Max(0, Math.Round(Math.Log2(wanted / points / finer))),
                size = CellSweep.BatchSize(rule.Rule.Nodes.Length, integrand);
            foreach (Patch patch in Patch.Whole(space.Dimension).Split(rounds, space.Mesh.Geometry(0)))
            {
                CellRule onPatch = rule.Rule.On(patch);
                for (int first = 0; first < group.Cells.Length; first += size)
                {
                    var cells = new ArraySegment<int>(group.Cells, first, Math.Min(size, group.Cells.Length - first));
                    batches.Add(new Batch(patch, cells, rule) { OnPatch = onPatch });
                }
            }
        }

        Integrate(batches);
        List<Suspect> suspects = [];
        batches.ForEach(batch => Judge(batch, null, suspects));
        return suspects;
    }

    /// <summary>Splits suspects, and returns the error of those that are left.</summary>
    private double Refine(List<Suspect> suspects)
    {
        double budget = MostPoints * Math.Max(0.125, space.Dimension - 1) / Math.Sqrt(integrand.Count);
        while (true)
        {
            suspects.ForEach(suspect => suspect.Error = Relative(suspect.Errors));
            suspects.RemoveAll(suspect => suspect.Error <= cubature.Tolerance && !suspect.IsTail);
            Suspect[] open =
            [
                .. suspects
                    .Where(suspect => suspect.Patch.Depth < MostHalvings * space.Dimension)
                    .OrderByDescending(suspect => suspect.Error),
            ];
            if (open.Length == 0 || budget <= 0)
            {
                // The errors of patches along a jump have either sign.
                return Math.Sqrt(suspects.Sum(suspect => suspect.Error * suspect.Error));
            }

            // Tails come last, but must not wait for every patch along a jump.
            double least = Greed * open[0].Error;
            HashSet<Suspect> chosen = [];
            List<(Suspect Parent, Batch Removal, Batch[] Parts)> splits = [];
            foreach (Suspect suspect in open.Where(suspect => suspect.Error >= least || least < cubature.Tolerance))
            {
                if (budget <= 0)
                {
                    break;
                }

                int[] cell = [suspect.Cell];
                IEnumerable<Patch> parts = suspect.Patch.Split(space.Dimension, space.Mesh.Geometry(suspect.Cell));
                splits.Add(
                    (
                        suspect,
                        new Batch(suspect.Patch, cell, suspect.Rule, Sign: -1),
                        [.. parts.Select(part => new Batch(part, cell, suspect.Rule))]
                    )
                );
                chosen.Add(suspect);
                budget -= suspect.Rule.Rule.Nodes.Length << space.Dimension;
            }

            suspects.RemoveAll(chosen.Contains);
            Integrate([.. splits.SelectMany(split => split.Parts.Prepend(split.Removal))]);
            foreach ((Suspect parent, _, Batch[] parts) in splits)
            {
                Batch largest = parts.MaxBy(part => part.Sizes.Sum())!;
                double change = parts.Sum(part => part.Sizes.Sum()) / parent.Size;
                Array.ForEach(parts, part =>
                    Judge(part, parent, suspects, mayBeTail: part == largest && change is > Rising or < 1 / Rising)
                );
            }
        }
    }

    private double Relative(ReadOnlySpan<double> errors)
    {
        double worst = 0;
        for (int k = 0; k < errors.Length; k++)
        {
            double scale = Math.Max(Math.Max(totals[k], cubature.Floor), errors[k]);
            worst = errors[k] > worst * scale ? errors[k] / scale : worst;
        }

        return worst;
    }

    /// <summary>Adds the patches of a batch that need a closer look to the suspects.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(Batch batch, Suspect? parent, List<Suspect> suspects, bool mayBeTail = true)
    {
        int count = integrand.Count;
        for (int cell = 0; cell < batch.Cells.Count; cell++)
        {
            Span<double> errors = batch.Errors.AsSpan(cell * count, count);
            (double error, double size) = (0, 0);
            for (int k = 0; k < count; k++)
            {
                (error, size) = (error + errors[k], size + batch.Sizes[cell * count + k]);
                errors[k] = Math.Max(errors[k], Inherited * (parent?.Errors[k] ?? 0));
            }

            bool isTail = mayBeTail && cubature.Floor == 0 && error > Steep * size;
            if (isTail || Relative(errors) > cubature.Tolerance)
            {
                suspects.Add(new Suspect(batch.Patch, batch.Cells[cell], batch.Rule, [.. errors], size, isTail));
            }
        }
    }

    /// <summary>Adds the batches to the sums, in their order, and leaves each with its errors and sizes.</summary>
    private void Integrate(List<Batch> batches)
    {
        int count = integrand.Count;
        foreach (Batch[] wave in batches.Chunk(BatchesPerWave))
        {
            var locals = new Block[wave.Length];
            Cores.For(wave.Length, () => new CellSweep?[rules.Length], (index, sweeps) =>
            {
                CheckedRule rule = wave[index].Rule;
                CellSweep sweep = sweeps[Array.IndexOf(rules, rule)] ??= new(space, integrand, rule.Rule.Nodes.Length);
                locals[index] = Local(wave[index], sweep);
            });
            foreach ((Batch batch, Block local) in wave.Zip(locals))
            {
                Add(batch, local, count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Batch batch, Block local, int count)
    {
        for (int k = 0; k < count; k++)
        {
            for (int at = k; at < local.Columns; at += count)
            {
                totals[k] += batch.Sign * batch.Sizes[at];
                sums[0, k] += asLoads ? 0 : local[0, at];
            }

            if (asLoads)
            {
                CellSums.Scatter(space, batch.Cells, local, k, sums);
            }
        }
    }

    private Block Local(Batch batch, CellSweep sweep)
    {
        CellRule rule = batch.OnPatch ?? batch.Rule.Rule.On(batch.Patch);
        batch.OnPatch = null;
        Block values = sweep.Evaluate(rule, batch.Cells);
        (batch.Errors, batch.Sizes) = batch.Rule.Judge(values, sweep.Measures, integrand.Count, batch.Patch.Shrink(1));
        Block weights = asLoads ? rule.WeightedValues : new Block(rule.Weights, 0, 1, rule.Weights.Length, 1);
        Block local = sweep.Moments(values, weights, Block.Uninitialised(weights.Rows, values.Rows));
        return batch.Sign == 1 ? local : batch.Sign * local;
    }

    /// <summary>The same patch of some cells. With the sign −1, it takes back what they have added.</summary>
    private sealed record Batch(Patch Patch, ArraySegment<int> Cells, CheckedRule Rule, int Sign = 1)
    {
        /// <summary>The rule on the patch, if several batches share it.</summary>
        public CellRule? OnPatch { get; set; }

        public double[] Errors { get; set; } = [];

        public double[] Sizes { get; set; } = [];
    }

    /// <summary>A patch of one cell that may have to be split.</summary>
    private sealed class Suspect(Patch patch, int cell, CheckedRule rule, double[] errors, double size, bool isTail)
    {
        public Patch Patch => patch;

        public int Cell => cell;

        public CheckedRule Rule => rule;

        public double[] Errors => errors;

        public double Size => size;

        public bool IsTail => isTail;

        /// <summary>The worst of the errors, relative to the totals so far.</summary>
        public double Error { get; set; }
    }
}
