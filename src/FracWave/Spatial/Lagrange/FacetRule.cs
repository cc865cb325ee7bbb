using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Quadrature;

namespace FracWave.Spatial.Lagrange;

/// <summary>A rule on one facet of the reference cell, with weights that sum to 1.</summary>
internal sealed record FacetRule(Barycentric[] Nodes, double[] Weights)
{
    /// <summary>
    /// The rule of a space for boundary terms, repeated on each part of the facet if its edges are cut.
    /// </summary>
    public static FacetRule Of(LagrangeSpace space, int opposite, int parts = 1)
    {
        int dimension = space.Dimension - 1;
        Barycentric[] corners =
        [
            .. Enumerable.Range(0, dimension + 2).Where(corner => corner != opposite).Select(Barycentric.Corner),
        ];
        if (dimension == 0)
        {
            return new(corners, [1]);
        }

        int degree = 2 * space.Element.Degree + 4 + dimension * (space.Mesh.Order - 1);
        (IQuadrature rule, var lattice) = (QuadratureRule.Simplex(dimension, degree), new Lattice(dimension, parts));
        IEnumerable<Barycentric> NodesIn(int[] child)
        {
            Barycentric[] own = Array.ConvertAll(child, node => lattice.Nodes[node].Within(corners));
            return rule.Nodes.Select(node => Barycentric.Of(node).Within(own));
        }

        int[][] children = lattice.Children[0];
        return new(
            [.. children.SelectMany(NodesIn)],
            [.. children.SelectMany(_ => rule.Weights).Select(weight => weight * dimension / children.Length)]
        );
    }

    /// <summary>The functions of an element: a row for each node.</summary>
    public Block Tabulate(LagrangeElement element) =>
        element.Tabulate(Array.ConvertAll(Nodes, node => node.Reference))[0];

    /// <summary>The rule on the nodes of an element that gives what this one makes of the interpolant.</summary>
    public FacetRule OfInterpolant(LagrangeElement element)
    {
        int[] nodes = element.NodesOn(Nodes[0].Support);
        Block means = Tabulate(element).TransposeTimes(Block.OfColumn(Weights));
        return new(Array.ConvertAll(nodes, node => element.Places[node]), means.PickRows(nodes).Column(0).ToArray());
    }
}
