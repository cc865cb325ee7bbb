using System.Runtime.CompilerServices;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Loads or integrals by a rule that follows the integrand. The cells are scanned in patches; each patch is judged by a
/// second rule, and the worst are replaced by their parts until all pass or the points allowed are spent.
/// </summary>
internal sealed class AdaptiveCubature
{
    /// <summary>Halvings of a cell, after which the nodes come within rounding of a singular point.</summary>
    private const int MostHalvings = 30;

    /// <summary>The points that refinement spends on one result in 2D: twice that in 3D, and an eighth in 1D.</summary>
    private const int UsualPoints = 1 << 19;

    /// <summary>It spends up to so many times more while the error is above <see cref="FairError"/>.</summary>
    private const int Reserve = 8;

    private const double FairError = 5e-4;

    /// <summary>
    /// A round splits only patches with this share of the worst error, so that points go where they count.
    /// </summary>
    private const double Greed = 1e-2;

    /// <summary>The parts of a patch keep this share of its error, in case all their nodes miss what it saw.</summary>
    private const double Inherited = 1e-5;

    /// <summary>
    /// A patch whose rules differ by this share of its own size may be the far tail of a peak, however small it is.
    /// </summary>
    private const double Steep = 0.2;

    /// <summary>Such a tail is followed while each split changes its size by this factor.</summary>
    private const double Rising = 30;

    /// <summary>Preparing a rule to judge itself costs the cube of its nodes, which pays up to so many.</summary>
    private const int MostSelfChecked = 100;

    /// <summary>A neighbour is a split behind if it has this share of the measure that the split divided.</summary>
    private const double Coarser = 0.75;

    private readonly LagrangeSpace space;
    private readonly Cubature cubature;
    private readonly PatchSums sums;
    private readonly int count;

    /// <summary>For each group, the tree of the scan, which all its cells share.</summary>
    private readonly Dictionary<CellGroup, Patch> scans = [];

    /// <summary>For each leaf that was split in a cell, the tree that replaces it there.</summary>
    private readonly Dictionary<Place, Patch> splits = [];

    /// <summary>The leaves that may have to be split, with the error of each result.</summary>
    private readonly Dictionary<Place, (double[] Errors, bool IsTail)> suspects = [];

    private AdaptiveCubature(LagrangeSpace space, FieldIntegrand integrand, Cubature cubature, PatchSums sums)
    {
        (this.space, this.cubature, this.sums, count) = (space, cubature, sums, integrand.Count);
        Scan(integrand);
    }

    public static Resolved Run(LagrangeSpace space, FieldIntegrand integrand, Cubature cubature, bool asLoads)
    {
        AdaptiveCubature Scanned(bool isFirstLook) =>
            new(space, integrand, cubature, new PatchSums(space, integrand, asLoads, isFirstLook));

        // A fine mesh is its own scan, and smooth data on it need no second rule.
        double points = (double)space.Mesh.CellCount * space.Groups[0].Rule.Nodes.Length;
        bool isFine =
            asLoads
            && space.Dimension > 1
            && space.Groups[^1].Rule.Nodes.Length <= MostSelfChecked
            && points >= cubature.ScanPoints(space.Dimension, integrand.Count);
        AdaptiveCubature? run = isFine ? Scanned(isFirstLook: true) : null;
        bool passes =
            run is not null && run.suspects.Values.All(leaf => run.Relative(leaf.Errors) <= cubature.Tolerance);
        run = passes ? run! : Scanned(isFirstLook: false);
        double error = passes ? 0 : run.Refine();

        // The functions sum to 1, so without cancellation the loads sum to the integral.
        (double size, double captured) = (run.sums.Sizes.Sum(), 0);
        foreach (double entry in run.sums.Values.Data)
        {
            captured += Math.Abs(entry);
        }

        bool isWhole = run.splits.Count == 0 && run.scans.Values.All(tree => tree.IsLeaf);
        return new Resolved(run.sums.Values, error, size > 0 ? captured / size : 1, IsByFixedRule: isWhole);
    }

    private void Scan(FieldIntegrand integrand)
    {
        List<PatchBatch> batches = [];
        foreach (CellGroup group in space.Groups)
        {
            CellRule rule = sums.RuleOf(group).Rule;
            double lack =
                cubature.ScanPoints(space.Dimension, count) / ((double)space.Mesh.CellCount * rule.Nodes.Length);
            int size = CellSweep.BatchSize(rule.Nodes.Length, integrand);
            Patch tree = scans[group] = Patch.Whole(space.Dimension);
            foreach (
                Patch patch in tree.Split((int)Math.Max(0, Math.Round(Math.Log2(lack))), space.Mesh.Map(0).Central)
            )
            {
                CellRule onPatch = rule.On(patch);
                for (int first = 0; first < group.Cells.Length; first += size)
                {
                    var cells = new ArraySegment<int>(group.Cells, first, Math.Min(size, group.Cells.Length - first));
                    batches.Add(new PatchBatch(patch, cells) { Rule = onPatch });
                }
            }
        }

        sums.Add(batches);
        batches.ForEach(batch => Judge(batch, inherited: null, mayBeTail: true));
    }

    /// <summary>Splits suspects, and returns the error that is left.</summary>
    private double Refine()
    {
        double usual = UsualPoints * Math.Max(0.125, space.Dimension - 1) / Math.Sqrt(count);
        for (double spent = 0; ;)
        {
            (Place Place, double Error)[] ranked = Rank();

            // The errors of patches along a jump have either sign, but those of a periodic function are all alike.
            (double scatter, double drift) = (
                Math.Sqrt(ranked.Sum(leaf => leaf.Error * leaf.Error)),
                Relative(sums.Drifts)
            );
            double allowed = Math.Max(scatter, drift) > FairError ? Reserve * usual : usual;
            ranked = Array.FindAll(ranked, leaf => leaf.Place.Patch.Depth < MostHalvings * space.Dimension);
            if (ranked.Length == 0 || spent >= allowed)
            {
                // A drift is that of the lower rule, and the other has about twice its digits.
                return Math.Max(scatter, drift * drift);
            }

            // Tails come last, once the worst errors are near the tolerance.
            double least = Greed * ranked[0].Error is var share && share > cubature.Tolerance ? share : 0;
            HashSet<Place> chosen = [];
            foreach ((Place place, double own) in ranked.TakeWhile(leaf => leaf.Error >= least && spent < allowed))
            {
                foreach (Place leaf in own > cubature.Tolerance ? CoarseNeighbours(place).Prepend(place) : [place])
                {
                    spent += chosen.Add(leaf)
                        ? sums.RuleOf(space.GroupOf(leaf.Cell)).Rule.Nodes.Length << space.Dimension
                        : 0;
                }
            }

            Split(chosen);
        }
    }

    /// <summary>The suspects by falling relative error. Those that pass, now that more is known, are dropped.</summary>
    private (Place Place, double Error)[] Rank()
    {
        List<(Place Place, double Error)> kept = [];
        foreach ((Place place, (double[] errors, bool isTail)) in suspects)
        {
            if (Relative(errors) is var error && (isTail || error > cubature.Tolerance))
            {
                kept.Add((place, error));
            }
            else
            {
                suspects.Remove(place);
            }
        }

        return [.. kept.OrderByDescending(leaf => leaf.Error)];
    }

    /// <summary>
    /// The leaves across the facets of one that are larger by more than a split. What it has found may reach into them,
    /// between their nodes.
    /// </summary>
    private IEnumerable<Place> CoarseNeighbours(Place place)
    {
        double Measure(Place leaf) => leaf.Patch.Shrink(space.Mesh.Map(leaf.Cell).Central.Measure);
        foreach (Point beyond in place.Patch.PointsBeyond())
        {
            (int cell, Point reference) = (place.Cell, beyond);
            bool isInside = Math.Min(Math.Min(beyond.X, beyond.Y), Math.Min(beyond.Z, Barycentric.Of(beyond).W0)) >= 0;
            if (isInside || space.Mesh.TryLocate(space.Mesh.Map(cell).Position(beyond), out cell, out reference))
            {
                double[] weights = [Barycentric.Of(reference).W0, reference.X, reference.Y, reference.Z];
                var leaf = new Place(cell, scans[space.GroupOf(cell)].Leaf(weights));
                while (splits.TryGetValue(leaf, out Patch? tree))
                {
                    leaf = new Place(cell, tree.Leaf(weights));
                }

                if (Measure(leaf) > Coarser * (1 << space.Dimension) * Measure(place))
                {
                    yield return leaf;
                }
            }
        }
    }

    private void Split(IEnumerable<Place> leaves)
    {
        List<(double[]? Errors, PatchBatch Whole, PatchBatch[] Parts)> families = [];
        foreach (Place leaf in leaves)
        {
            int[] cell = [leaf.Cell];
            Patch[] parts = (splits[leaf] = leaf.Patch.Copy()).Split(
                space.Dimension,
                space.Mesh.Map(leaf.Cell).Central
            );
            suspects.Remove(leaf, out (double[] Errors, bool) suspect);
            families.Add(
                (suspect.Errors, new(leaf.Patch, cell, sign: -1), [.. parts.Select(part => new PatchBatch(part, cell))])
            );
        }

        sums.Add(families.SelectMany(family => family.Parts.Prepend(family.Whole)));
        foreach ((double[]? errors, PatchBatch whole, PatchBatch[] parts) in families)
        {
            static double Size(PatchBatch batch) => batch.Checks.Sum(check => check.Size);
            PatchBatch? tail = parts.Sum(Size) / Size(whole) is > Rising or < 1 / Rising ? parts.MaxBy(Size) : null;
            Array.ForEach(parts, part => Judge(part, errors, mayBeTail: part == tail));
        }
    }

    /// <summary>Adds the patches of a batch that need a closer look to the suspects.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(PatchBatch batch, double[]? inherited, bool mayBeTail)
    {
        var errors = new double[count];
        for (int cell = 0; cell < batch.Cells.Count; cell++)
        {
            (double error, double size) = (0, 0);
            for (int k = 0; k < count; k++)
            {
                RuleCheck check = batch.Checks[cell * count + k];
                (error, size) = (error + check.Error, size + check.Size);
                errors[k] = Math.Max(check.Error, Inherited * (inherited?[k] ?? 0));
            }

            bool isTail = mayBeTail && cubature.Floor == 0 && error > Steep * size;
            if (isTail || Relative(errors) > cubature.Tolerance)
            {
                suspects[new Place(batch.Cells[cell], batch.Patch)] = ([.. errors], isTail);
            }
        }
    }

    /// <summary>The largest of the errors of the results, each relative to its ∫ |f| so far, and at most 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Relative(double[] errors)
    {
        double worst = 0;
        for (int k = 0; k < errors.Length; k++)
        {
            double error = Math.Abs(errors[k]),
                scale = Math.Max(Math.Max(sums.Sizes[k], cubature.Floor), error);
            worst = error > worst * scale ? error / scale : worst;
        }

        return worst;
    }

    /// <summary>A patch of one cell.</summary>
    private readonly record struct Place(int Cell, Patch Patch);
}
