using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Spatial;
using FracWave.Spatial.Lagrange;

namespace FracWave.Adaptivity;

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

    private readonly LagrangeSpace space;
    private readonly Problem problem;
    private readonly double[] times;
    private readonly (Facet Facet, BoundaryPart Part)[] facets;

    /// <summary>The points of the scan, for each unit of length or area.</summary>
    private readonly double density;

    private BoundaryScan(LagrangeSpace space, Problem problem)
    {
        (this.space, this.problem) = (space, problem);
        times =
        [
            .. SpatialAccuracy.Scattered(problem.FinalTime).Skip(1).Take(Times),
            .. Enumerable.Range(0, Times).Select(k => Math.ScaleB(problem.FinalTime, -k)),
        ];
        facets = [.. new LagrangeBoundary(space, problem.Operator).NamedFacets()];
        density = new Cubature(0).ScanPoints(space.Dimension - 1) / facets.Sum(named => MeasureOf(named.Facet));
    }

    /// <summary>
    /// The space with its cells halved until no facet misreads more than a share of ∫ |g| over its boundary.
    /// </summary>
    public static LagrangeSpace Resolve(LagrangeSpace space, Problem problem, double share, int mostFunctions)
    {
        long limit = Math.Min(mostFunctions, (long)space.Size + MostAddedFunctions);
        for (int halving = 0; halving < MostHalvings && space.Dimension > 1; halving++)
        {
            HashSet<int> cells = problem.BoundaryData.Count == 0 ? [] : new BoundaryScan(space, problem).Misread(share);
            LagrangeSpace finer = cells.Count == 0 ? space : space.Halved(cells.Contains);
            if (finer == space || finer.Size > limit)
            {
                break;
            }

            space = finer;
        }

        return space;
    }

    private double MeasureOf(Facet facet) => space.Mesh.Map(facet.Cell).Central.FacetMeasure(facet.Opposite);

    private HashSet<int> Misread(double share)
    {
        FacetRule[] rules = [.. Enumerable.Range(0, space.Dimension + 1).Select(k => FacetRule.Of(space, k))],
            interpolating = [.. rules.Select(rule => rule.OfInterpolant(space.Element))];
        var readings = new (double Missed, double Size)[facets.Length];
        Cores.For(facets.Length, k =>
        {
            (Facet facet, BoundaryPart part) = facets[k];
            double rulesInFacet = density * MeasureOf(facet) / rules[0].Nodes.Length;
            int parts = Math.Max(LeastParts, (int)Math.Pow(rulesInFacet, 1.0 / (space.Dimension - 1)));
            var own = Integrals(facet, part, (part.Transfer is null ? interpolating : rules)[facet.Opposite]);
            var close = Integrals(facet, part, FacetRule.Of(space, facet.Opposite, parts));
            readings[k] = (own.Values.Zip(close.Values, (a, b) => Math.Abs(a - b)).Sum(), close.Size);
        });
        return
        [
            .. from k in Enumerable.Range(0, facets.Length)
            group k by facets[k].Part into boundary
            let size = boundary.Sum(k => readings[k].Size)
            from k in boundary
            where readings[k].Missed > share * size
            select facets[k].Facet.Cell,
        ];
    }

    /// <summary>∫ g over a facet at each time, and the sum of ∫ |g| over the times.</summary>
    private (double[] Values, double Size) Integrals(Facet facet, BoundaryPart part, FacetRule rule)
    {
        Func<Point, double, double> datum = problem.BoundaryData.First(data => data.Name == part.Name).Data;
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
