using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Quadrature;

namespace FracWave.Spatial.Lagrange;

/// <summary>The boundary conditions of an operator on the facets of a Lagrange space.</summary>
internal sealed class LagrangeBoundary
{
    private readonly LagrangeSpace space;

    /// <summary>
    /// Facets with no name first, then in the order of the conditions, so that later ones win at shared nodes.
    /// </summary>
    private readonly List<(Facet Facet, BoundaryPart? Part)> facets = [];

    public LagrangeBoundary(LagrangeSpace space, SpatialOperator form)
    {
        this.space = space;
        HashSet<Facet> taken = [];
        foreach (BoundaryPart? part in form.Boundaries.Reverse().Append(null))
        {
            foreach (Facet facet in part is null ? space.Mesh.BoundaryFacets : space.Mesh.FacetsOf(part.Name))
            {
                if (taken.Add(facet))
                {
                    facets.Add((facet, part));
                }
            }
        }

        facets.Reverse();
    }

    public List<FixedNode> FixedNodes()
    {
        Dictionary<int, FixedNode> nodes = [];
        double[][] barycentric = [.. Enumerable.Range(0, space.Element.Size).Select(space.Element.Barycentric)];
        foreach ((Facet facet, BoundaryPart? part) in facets)
        {
            for (int node = 0; part?.Transfer is null && node < barycentric.Length; node++)
            {
                if (barycentric[node][facet.Opposite] == 0)
                {
                    int function = space.NodesOf(facet.Cell)[node];
                    nodes[function] = new FixedNode(
                        function,
                        space.Position(facet.Cell, barycentric[node]),
                        part?.Name
                    );
                }
            }
        }

        return [.. nodes.Values];
    }

    public List<FluxNode> FluxNodes() => [.. Quadrature().Select(node => node.Node)];

    /// <summary>Adds ∫ k·φ_i·φ_j over the Robin boundaries to the values of a matrix.</summary>
    public void AddTransfer(double[] stiffness)
    {
        foreach ((FluxNode node, double transfer, double weight) in Quadrature())
        {
            for (int i = 0; transfer != 0 && i < node.Functions.Length; i++)
            {
                for (int j = 0; j < node.Functions.Length; j++)
                {
                    stiffness[space.Pattern.Find(node.Functions[i], node.Functions[j])] +=
                        transfer / weight * (node.Weights[i] * node.Weights[j]);
                }
            }
        }
    }

    /// <summary>Adds ∫ k·u·φ_i over the Robin boundaries to a load.</summary>
    public void AddTransfer(Func<Point, double> function, Block load)
    {
        foreach ((FluxNode node, double transfer, _) in Quadrature())
        {
            double flux = transfer == 0 ? 0 : transfer * function(node.Point);
            for (int i = 0; i < node.Functions.Length; i++)
            {
                load[node.Functions[i], 0] += flux * node.Weights[i];
            }
        }
    }

    private IEnumerable<(FluxNode Node, double Transfer, double Weight)> Quadrature()
    {
        var rules = new FacetRule?[space.Dimension + 1];
        foreach ((Facet facet, BoundaryPart? part) in facets)
        {
            if (part?.Transfer is double transfer)
            {
                FacetRule rule = rules[facet.Opposite] ??= FacetRule.Of(space.Element, facet.Opposite);
                int[] functions = Array.ConvertAll(rule.Functions, node => space.NodesOf(facet.Cell)[node]);
                for (int q = 0; q < rule.Weights.Length; q++)
                {
                    double weight = rule.Weights[q] * space.Mesh.FacetMeasure(facet);
                    double[] weights = Array.ConvertAll(rule.Functions, node => weight * rule.Values[q, node]);
                    yield return (
                        new FluxNode(part.Name, space.Position(facet.Cell, rule.Nodes[q]), functions, weights),
                        transfer,
                        weight
                    );
                }
            }
        }
    }

    /// <summary>A rule on one facet of the element, with barycentric nodes and weights that sum to 1.</summary>
    private sealed record FacetRule(double[][] Nodes, double[] Weights, int[] Functions, Block Values)
    {
        public static FacetRule Of(LagrangeElement element, int opposite)
        {
            int dimension = element.Dimension - 1;
            IQuadrature? rule = dimension == 0 ? null : QuadratureRule.Simplex(dimension, 2 * element.Degree + 4);
            double[][] nodes =
            [
                .. (rule?.Nodes ?? [default]).Select(point =>
                {
                    double[] onFacet = new[] { 1 - point.X - point.Y, point.X, point.Y }[..(dimension + 1)];
                    return (double[])[.. onFacet[..opposite], 0, .. onFacet[opposite..]];
                }),
            ];
            return new FacetRule(
                nodes,
                rule is null ? [1] : [.. rule.Weights.Select(weight => weight * dimension)],
                [.. Enumerable.Range(0, element.Size).Where(node => element.Nodes[node][opposite] == 0)],
                element.Tabulate(Array.ConvertAll(nodes, LagrangeElement.Reference))[0]
            );
        }
    }
}
