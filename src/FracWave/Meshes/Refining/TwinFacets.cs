namespace FracWave.Meshes;

/// <summary>The pairs of facets on periodic sides, which bisection must treat as if they were one.</summary>
internal sealed class TwinFacets(Triangulation cells, FacetPair[] periodic)
{
    /// <summary>End points are never cut.</summary>
    private readonly FacetPair[] pairs = cells.Dimension == 1 ? [] : periodic;

    /// <summary>For the edges that are periodic images of each other, in any direction, the same one of them.</summary>
    public Dictionary<Edge, Edge> OriginalEdges()
    {
        var links = new Dictionary<Edge, Edge>();
        Edge Original(Edge edge) => links.TryGetValue(edge, out Edge next) ? Original(next) : edge;
        foreach (FacetPair pair in pairs)
        {
            int[] vertices = [.. cells.Corners(pair.First.Cell)];
            vertices = [.. vertices[..pair.First.Opposite], .. vertices[(pair.First.Opposite + 1)..]];
            for (int k = 0; k < vertices.Length; k++)
            {
                (Twin a, Twin b) = (TwinOf(pair, vertices[k]), TwinOf(pair, vertices[(k + 1) % vertices.Length]));
                (Edge first, Edge second) = Edges(a, b);
                if (Original(first) != Original(second))
                {
                    links[Original(second)] = Original(first);
                }
            }
        }

        return links.Keys.ToDictionary(edge => edge, Original);
    }

    /// <summary>
    /// Whether both facets of each pair would be cut alike, which an earlier bisection may have ignored.
    /// </summary>
    public bool AgreeIn(MarkedCell[] marks) => Array.TrueForAll(pairs, pair =>
        {
            (Twin a, Twin b, _) = Marked(marks, pair);
            return Edges(a, b).Second == MarksOf(marks, pair.Second).Cut;
        });

    /// <summary>Cuts the twin of every facet that has been cut, until the sides match again.</summary>
    public void CutAlike(MarkedCell[] marks, IReadOnlyDictionary<Edge, int> middles, Action<Edge> cut)
    {
        List<(Twin A, Twin B, Twin? Peak)> whole = [.. pairs.Select(pair => Marked(marks, pair))];
        for (int before = -1; before != middles.Count;)
        {
            before = middles.Count;
            for (int k = 0; k < whole.Count;)
            {
                (Twin a, Twin b, Twin? peak) = whole[k];
                (Edge first, Edge second) = Edges(a, b);
                if (!middles.ContainsKey(first) && !middles.ContainsKey(second))
                {
                    k++;
                    continue;
                }

                cut(first);
                cut(second);
                var middle = new Twin(middles[first], middles[second]);
                (Twin, Twin, Twin?) Half(Twin end) => peak is { } old ? (end, old, middle) : (end, middle, null);
                whole[k] = Half(a);
                whole.Add(Half(b));
            }
        }
    }

    private static (Edge First, Edge Second) Edges(Twin a, Twin b) =>
        (Edge.Between(a.First, b.First), Edge.Between(a.Second, b.Second));

    private (Edge Cut, int Peak) MarksOf(MarkedCell[] marks, Facet facet) =>
        marks[facet.Cell].FacetWithout(cells.Corners(facet.Cell)[facet.Opposite]);

    /// <summary>The ends of the edge that the first facet cuts next, and its peak if it is a triangle.</summary>
    private (Twin A, Twin B, Twin? Peak) Marked(MarkedCell[] marks, FacetPair pair)
    {
        (Edge cut, int peak) = MarksOf(marks, pair.First);
        return (TwinOf(pair, cut.Low), TwinOf(pair, cut.High), peak == MarkedCell.None ? null : TwinOf(pair, peak));
    }

    private Twin TwinOf(FacetPair pair, int vertex) =>
        new(vertex, cells.Corners(pair.Second.Cell)[pair.Corners[cells.Corners(pair.First.Cell).IndexOf(vertex)]]);

    /// <summary>A vertex of the first side, and its image on the second.</summary>
    private readonly record struct Twin(int First, int Second);
}
