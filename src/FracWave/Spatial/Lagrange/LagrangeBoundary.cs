using FracWave.Kernels;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// The conditions of an operator on the faces of a Lagrange space. A value may also hold on a curve or at a point
/// inside the domain.
/// </summary>
internal sealed class LagrangeBoundary
{
    private readonly LagrangeSpace space;

    /// <summary>
    /// Faces with no name first, then in the order of the conditions, so that later ones win at shared nodes.
    /// </summary>
    private readonly List<(Face Face, BoundaryPart? Part)> faces = [];

    public LagrangeBoundary(LagrangeSpace space, SpatialOperator form)
    {
        Require.That(
            form.Periodic.Count == 0 || form.Periodic.SequenceEqual(space.Periodic.Sides),
            nameof(form),
            $"The operator has periodic sides that the space ({space}) has not. Assemble it on the space that "
                + $"WithPeriodicSides gives."
        );
        this.space = space;
        IEnumerable<Face> AsFaces(IEnumerable<Facet> facets) => facets.Select(facet => facet.AsFace(space.Dimension));
        IEnumerable<Face> FacesOf(BoundaryPart? part) =>
            part is null ? AsFaces(space.Mesh.BoundaryFacets)
            : part.Transfer is null ? space.Mesh.FacesOf(part.Name)
            : AsFaces(space.Mesh.FacetsOf(part.Name));

        HashSet<Face> joined = form.Periodic.Count == 0 ? [] : [.. AsFaces(space.Periodic.Facets)],
            taken = [.. joined];
        foreach (BoundaryPart? part in form.Boundaries.Reverse().Append(null))
        {
            Face[] own = [.. FacesOf(part)];
            Require.That(
                part is null || !Array.TrueForAll(own, joined.Contains),
                nameof(form),
                $"The boundary '{part?.Name}' has a condition, but is periodic throughout. Drop one of the two."
            );
            faces.AddRange(own.Where(taken.Add).Select(face => (face, part)));
        }

        faces.Reverse();
    }

    /// <summary>The facets on which a named condition holds.</summary>
    public IEnumerable<(Facet Facet, BoundaryPart Part)> NamedFacets() =>
        from named in faces
        where named.Part is not null && int.PopCount(named.Face.Mask) == space.Dimension
        select (named.Face.AsFacet(), named.Part);

    public List<FixedNode> FixedNodes()
    {
        Dictionary<int, FixedNode> nodes = [];
        foreach ((Face face, BoundaryPart? part) in faces.Where(face => face.Part?.Transfer is null))
        {
            CellMap map = space.Mesh.Map(face.Cell);
            foreach (int node in space.Element.NodesOn(face.Mask))
            {
                int function = space.NodesOf(face.Cell)[node];
                nodes[function] = new FixedNode(function, map.Position(space.Element.Places[node]), part?.Name);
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
        var known = new (FacetRule, Block)?[space.Dimension + 1];
        (FacetRule, Block) Tabulated(FacetRule rule) => (rule, rule.Tabulate(space.Element));
        foreach (((int cell, int opposite), BoundaryPart part) in NamedFacets())
        {
            if (part.Transfer is not double transfer)
            {
                continue;
            }

            (FacetRule rule, Block values) = known[opposite] ??= Tabulated(FacetRule.Of(space, opposite));
            (CellMap map, int[] nodes) = (space.Mesh.Map(cell), space.Element.NodesOn(rule.Nodes[0].Support));
            int[] functions = Array.ConvertAll(nodes, node => space.NodesOf(cell)[node]);
            for (int q = 0; q < rule.Weights.Length; q++)
            {
                double weight = rule.Weights[q] * map.Tangent(rule.Nodes[q].Reference).FacetMeasure(opposite);
                double[] weights = Array.ConvertAll(nodes, node => weight * values[q, node]);
                yield return (new(part.Name, map.Position(rule.Nodes[q]), functions, weights), transfer, weight);
            }
        }
    }
}
