using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>The nodes of a Lagrange space that periodic sides make the same.</summary>
internal sealed class PeriodicNodes
{
    private readonly Mesh mesh;
    private readonly LagrangeElement element;
    private readonly FacetPair[] pairs;

    public PeriodicNodes(Mesh mesh, LagrangeElement element, IReadOnlyList<(string First, string Second)> sides)
    {
        (this.mesh, this.element, Sides) = (mesh, element, [.. sides]);
        pairs = PeriodicSides.Match(mesh, sides);
    }

    public (string First, string Second)[] Sides { get; }

    /// <summary>The facets that are joined, and so are no boundary.</summary>
    public IEnumerable<Facet> Facets => pairs.SelectMany(pair => new[] { pair.First, pair.Second });

    /// <summary>
    /// Gives joined nodes one number, in place, and returns the count of numbers. A corner of several periodic sides is
    /// joined to all its images, through the chain of pairs.
    /// </summary>
    public int Join(int count, int[] cellNodes)
    {
        if (pairs.Length == 0)
        {
            return count;
        }

        int[] earlier = [.. Enumerable.Range(0, count)];
        int Root(int node) => earlier[node] == node ? node : earlier[node] = Root(earlier[node]);
        foreach ((FacetPair pair, int node, int image) in Twins())
        {
            int first = Root(cellNodes[pair.First.Cell * element.Size + node]),
                second = Root(cellNodes[pair.Second.Cell * element.Size + image]);
            earlier[Math.Max(first, second)] = Math.Min(first, second);
        }

        (var numbers, int joined) = (new int[count], 0);
        for (int node = 0; node < count; node++)
        {
            numbers[node] = earlier[node] == node ? joined++ : numbers[earlier[node]];
        }

        foreach (ref int node in cellNodes.AsSpan())
        {
            node = numbers[node];
        }

        return joined;
    }

    /// <summary>The node where a function differs most from itself on the other side, and by how much.</summary>
    public (Point Point, double Jump) LargestJump(Func<Point, double> function)
    {
        (Point Point, double Jump) largest = default;
        foreach ((FacetPair pair, int node, int image) in Twins())
        {
            Point point = mesh.Map(pair.First.Cell).Position(element.Places[node]);
            double jump = Math.Abs(
                function(point) - function(mesh.Map(pair.Second.Cell).Position(element.Places[image]))
            );
            largest = jump > largest.Jump ? (point, jump) : largest;
        }

        return largest;
    }

    /// <summary>Each node of a first facet with its image, by their indices in their cells.</summary>
    private IEnumerable<(FacetPair Pair, int Node, int Image)> Twins()
    {
        foreach (FacetPair pair in pairs)
        {
            foreach (int node in element.NodesOn(pair.First.AsFace(mesh.Dimension).Mask))
            {
                var image = new int[mesh.Dimension + 1];
                for (int corner = 0; corner < image.Length; corner++)
                {
                    image[pair.Corners[corner]] = element.Nodes[node][corner];
                }

                yield return (pair, node, Array.FindIndex(element.Nodes, other => other.AsSpan().SequenceEqual(image)));
            }
        }
    }
}
