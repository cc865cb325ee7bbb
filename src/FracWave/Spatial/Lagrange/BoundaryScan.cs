using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Numerics;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Finds what boundary data do between the points at which a space reads them. A narrow transducer may leave no trace
/// in a solution, nor in the richer one that judges it.
/// </summary>
internal sealed class BoundaryScan
{
    /// <summary>The data are read at so many times all over (0, T), and at as many that close in on 0.</summary>
    private const int Times = 12;

    /// <summary>The parts of any edge. With two, both rules would put a jump near its middle exactly there.</summary>
    private const int LeastParts = 3;

    /// <summary>Limits for singular and for noisy data, which the solves will have seen by then.</summary>
    private const int MostHalvings = 24,
        MostAddedFunctions = 100_000;

    /// <summary>The points of the scan that every solve makes, which must cost little beside a small one.</summary>
    private const int QuickOnCurve = 1024,
        QuickOnSurface = 4096;

    private readonly LagrangeSpace space;
    private readonly BoundaryConditions conditions;
    private readonly double[] times;
    private readonly (Facet Facet, BoundaryPart Part)[] facets;

    /// <summary>The points of the scan, for each unit of length or area.</summary>
    private readonly double density;

    private BoundaryScan(LagrangeSpace space, BoundaryConditions conditions, int points)
    {
        (this.space, this.conditions) = (space, conditions);
        times =
        [
            .. GoldenRatio.Scattered(conditions.FinalTime).Skip(1).Take(Times),
            .. Enumerable.Range(0, Times).Select(k => Math.ScaleB(conditions.FinalTime, -k)),
        ];
        facets = [.. new LagrangeBoundary(space, conditions.Form).NamedFacets()];
        density = points / facets.Sum(named => MeasureOf(named.Facet));
    }

    /// <summary>
    /// The space with its cells halved until no facet misreads more than a share of ∫ |g| over its boundary.
    /// </summary>
    public static LagrangeSpace Resolve(
        LagrangeSpace space,
        BoundaryConditions conditions,
        double share,
        int mostFunctions
    )
    {
        long limit = Math.Min(mostFunctions, (long)space.Size + MostAddedFunctions);
        for (int halving = 0; halving < MostHalvings && HasData(space, conditions); halving++)
        {
            var scan = new BoundaryScan(space, conditions, new Cubature(0).ScanPoints(space.Dimension - 1));
            HashSet<int> cells =
            [
                .. from boundary in scan.Read()
                let size = boundary.Sum(reading => reading.Size)
                from reading in boundary
                where reading.Missed > share * size
                select reading.Facet.Cell,
            ];
            LagrangeSpace finer = cells.Count == 0 ? space : space.Halved(cells.Contains);
            if (finer == space || finer.Size > limit)
            {
                break;
            }

            space = finer;
        }

        return space;
    }

    /// <summary>A quick scan. On a boundary with that many points of its own, it would see nothing new.</summary>
    public static (string Name, double Missed, double Size)? Worst(LagrangeSpace space, BoundaryConditions conditions)
    {
        int points = space.Dimension == 2 ? QuickOnCurve : QuickOnSurface;
        if (
            !HasData(space, conditions)
            || new BoundaryScan(space, conditions, points) is not { facets.Length: > 0 } scan
            || scan.facets.Length * FacetRule.Of(space, 0, LeastParts).Nodes.Length > LeastParts * points
        )
        {
            return null;
        }

        return (
            from boundary in scan.Read()
            let extent = scan.times.Length * boundary.Sum(reading => scan.MeasureOf(reading.Facet))
            select (
                boundary.Key.Name,
                Missed: boundary.Sum(reading => reading.Missed) / extent,
                Size: boundary.Sum(reading => reading.Size) / extent
            )
        ).MaxBy(found => found.Missed);
    }

    private static bool HasData(LagrangeSpace space, BoundaryConditions conditions) =>
        space.Dimension > 1 && conditions.Data.Count > 0;

    private double MeasureOf(Facet facet) => space.Mesh.Map(facet.Cell).Central.FacetMeasure(facet.Opposite);

    /// <summary>For each facet of each boundary, the error of ∫ g and ∫ |g|, summed over the times.</summary>
    private ILookup<BoundaryPart, (Facet Facet, double Missed, double Size)> Read()
    {
        FacetRule[] rules = [.. Enumerable.Range(0, space.Dimension + 1).Select(k => FacetRule.Of(space, k))],
            interpolating = [.. rules.Select(rule => rule.OfInterpolant(space.Element))];
        var readings = new (Facet Facet, double Missed, double Size)[facets.Length];
        Cores.For(facets.Length, k =>
        {
            (Facet facet, BoundaryPart part) = facets[k];
            double rulesInFacet = density * MeasureOf(facet) / rules[0].Nodes.Length;
            int parts = Math.Max(LeastParts, (int)Math.Pow(rulesInFacet, 1.0 / (space.Dimension - 1)));
            var own = Integrals(facet, part, (part.Transfer is null ? interpolating : rules)[facet.Opposite]);
            var close = Integrals(facet, part, FacetRule.Of(space, facet.Opposite, parts));
            readings[k] = (facet, own.Values.Zip(close.Values, (a, b) => Math.Abs(a - b)).Sum(), close.Size);
        });
        return Enumerable.Range(0, facets.Length).ToLookup(k => facets[k].Part, k => readings[k]);
    }

    /// <summary>∫ g over a facet at each time, and the sum of ∫ |g| over the times.</summary>
    private (double[] Values, double Size) Integrals(Facet facet, BoundaryPart part, FacetRule rule)
    {
        Func<Point, double, double> datum = conditions.Data.First(data => data.Name == part.Name).Data;
        (CellMap map, double measure) = (space.Mesh.Map(facet.Cell), MeasureOf(facet));
        (var values, double size) = (new double[times.Length], 0);
        foreach ((Barycentric node, double weight) in rule.Nodes.Zip(rule.Weights))
        {
            Point point = map.Position(node);
            for (int k = 0; k < times.Length; k++)
            {
                double term = measure * weight * datum(point, times[k]);
                (values[k], size) = (values[k] + term, size + Math.Abs(term));
            }
        }

        return (values, size);
    }
}
