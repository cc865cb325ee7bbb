using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Spatial;
using FracWave.Spatial.Lagrange;

namespace FracWave.Adaptivity;

/// <summary>
/// What the fixed rule of a space misses of the diffusivity and the reaction, cell by cell: an interface or a thin
/// layer inside a cell, which a richer space may miss just as well. A coefficient with regions has its jumps between
/// cells, and is passed over.
/// </summary>
internal sealed class CoefficientMisfit
{
    /// <summary>The rows of <see cref="missed"/> and <see cref="seen"/>: a, 1/a and c.</summary>
    private const int Conductance = 0,
        Resistance = 1,
        Reaction = 2,
        Kinds = 3;

    private readonly LagrangeSpace space;

    /// <summary>For each cell, the magnitudes of the errors of its loads of each kind, and of the loads.</summary>
    private readonly Block missed,
        seen;

    private CoefficientMisfit(LagrangeSpace space, Block resolved, Block plain) =>
        (this.space, missed, seen) = (space, InCells(space, resolved - plain), InCells(space, plain));

    /// <summary>The misfit, or null if the rule misses nothing to a relative tolerance.</summary>
    public static CoefficientMisfit? Of(LagrangeSpace space, SpatialOperator form, double tolerance)
    {
        static Func<Point, double>? Opaque(Coefficient coefficient) =>
            coefficient.IsDefault || coefficient.Regions.Count > 0 ? null : coefficient.Elsewhere;
        (Func<Point, double>? diffusivity, Func<Point, double>? reaction) = (
            Opaque(form.Diffusivity),
            Opaque(form.Reaction)
        );
        void Sample(Point point, ReadOnlySpan<double> fields, Span<double> results)
        {
            double a = diffusivity?.Invoke(point) ?? 1;
            (results[Conductance], results[Resistance], results[Reaction]) = (a, 1 / a, reaction?.Invoke(point) ?? 0);
        }

        if ((diffusivity ?? reaction) is null)
        {
            return null;
        }

        Resolved resolved = space.ResolveLoads(new(Sample, Kinds, null), new Cubature(tolerance));
        return resolved.IsByFixedRule ? null : new(space, resolved.Values, Block.Of(space.Loads(Sample, Kinds)));
    }

    /// <summary>For each cell, what is missed there, as a share of the coefficients in the whole domain.</summary>
    public double[] Shares()
    {
        double[] totals = ((seen + missed) * Block.Create(seen.Columns, 1, (_, _) => 1)).Data;
        double Share(int cell) => Enumerable.Range(0, Kinds).Sum(k => totals[k] > 0 ? missed[k, cell] / totals[k] : 0);
        return [.. Enumerable.Range(0, seen.Columns).Select(Share)];
    }

    /// <summary>
    /// For each cell, the relative error that its misfit may cause in some fields. To first order that is the change in
    /// the energy over the energy, for which slopes are taken from the spread of the nodal values.
    /// </summary>
    public double[] Errors(Block fields)
    {
        (var changes, var energies) = (new double[seen.Columns], new double[fields.Columns]);
        var nodal = new Block(space.Element.Size, fields.Columns);
        for (int cell = 0; cell < changes.Length; cell++)
        {
            space.Gather(fields, cell, nodal);
            double height = space.Mesh.Map(cell).Central.Diameter,
                share = Math.Max(
                    missed[Conductance, cell] / seen[Conductance, cell],
                    missed[Resistance, cell] / seen[Resistance, cell]
                );
            for (int k = 0; k < fields.Columns; k++)
            {
                double[] values = nodal.Column(k).ToArray();
                (double least, double most) = (values.Min(), values.Max());
                double slopes = seen[Conductance, cell] * Math.Pow((most - least) / height, 2),
                    square = Math.Max(least * least, most * most);
                energies[k] += slopes + seen[Reaction, cell] * square;
                changes[cell] = Math.Max(changes[cell], share * slopes + missed[Reaction, cell] * square);
            }
        }

        double energy = Math.Max(energies.Max(), changes.Sum());
        return Array.ConvertAll(changes, change => change > 0 ? change / energy : 0);
    }

    /// <summary>
    /// The space with its cells halved where the misfit is, until that has fallen to a share or the cells have doubled.
    /// </summary>
    public static LagrangeSpace Resolve(LagrangeSpace space, SpatialOperator form, double share)
    {
        const int MostHalvings = 12,
            FewCells = 500;
        const double Tolerance = 1e-7,
            Marked = 0.02;
        (int mostCells, double goal) = (2 * space.Mesh.CellCount + FewCells, Tolerance);
        for (int halving = 0; halving < MostHalvings && space.Mesh.CellCount < mostCells; halving++)
        {
            double[] shares = Of(space, form, Tolerance)?.Shares() ?? [0];
            goal = Math.Max(goal, share * shares.Sum());
            if (shares.Sum() <= goal)
            {
                break;
            }

            double least = Marked * shares.Max();
            int[] cuts = Array.ConvertAll(shares, own => own >= least ? space.Dimension : 0);
            if (cuts.Sum(cut => (1L << cut) - 1) + space.Mesh.CellCount > mostCells)
            {
                break;
            }

            space = new(
                space.Mesh.Bisect(cuts, space.Periodic.Sides).Mesh,
                space.Element.Degree,
                null,
                space.Periodic.Sides
            );
        }

        return space;
    }

    /// <summary>Shares out the magnitude of each load among the cells of its node, by their measures.</summary>
    private static Block InCells(LagrangeSpace space, Block loads)
    {
        Mesh mesh = space.Mesh;
        double[] measures = [.. Enumerable.Range(0, mesh.CellCount).Select(cell => mesh.Map(cell).Central.Measure)],
            around = new double[space.Size];
        for (int at = 0; at < space.CellNodes.Length; at++)
        {
            around[space.CellNodes[at]] += measures[at / space.Element.Size];
        }

        var sums = new Block(Kinds, mesh.CellCount);
        for (int at = 0; at < space.CellNodes.Length; at++)
        {
            (int node, int cell) = (space.CellNodes[at], at / space.Element.Size);
            for (int k = 0; k < Kinds; k++)
            {
                sums[k, cell] += Math.Abs(loads[node, k]) * measures[cell] / around[node];
            }
        }

        return sums;
    }
}
