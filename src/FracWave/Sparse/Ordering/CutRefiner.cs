using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FracWave.Sparse;

/// <summary>
/// Replaces a separator with the smallest one in a band around it. By Menger's theorem that has one unknown on each of
/// a largest set of disjoint paths across the band, which a maximum flow finds.
/// </summary>
internal sealed class CutRefiner(PartGraph graph)
{
    private const int None = -1;
    private const int Source = -2;

    /// <summary>The share of a side that the band may take, which bounds the loss of balance.</summary>
    private const double LargestShare = 0.4;

    private readonly List<int> band = [];
    private readonly List<int> starts = [];
    private readonly List<int> edges = [];
    private readonly List<int> entrances = [];
    private bool[] isExit = [];

    // A vertex v is two states, 2v (in) and 2v + 1 (out), joined by an arc that one path may use.
    private int[] parents = [];

    /// <summary>The better of the given cut and the best within so many layers of it. Updates the sides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cut Refine(ReadOnlySpan<int> unknowns, Span<Side> sides, Cut cut, int layers)
    {
        FindBand(unknowns, sides, cut, layers);
        FindPaths();
        Span<int> sizes = [cut.Left, cut.Right, cut.Separator];
        for (int vertex = 0; vertex < band.Count; vertex++)
        {
            sizes[(int)sides[band[vertex]]]--;
            sizes[(int)SideOf(vertex)]++;
        }

        var refined = new Cut(sizes[0], sizes[1], sizes[2]);
        if (refined.Cost >= cut.Cost)
        {
            return cut;
        }

        for (int vertex = 0; vertex < band.Count; vertex++)
        {
            sides[band[vertex]] = SideOf(vertex);
        }

        return refined;
    }

    /// <summary>The left is what the last search could reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Side SideOf(int vertex) =>
        parents[2 * vertex + 1] != None ? Side.Left
        : parents[2 * vertex] != None ? Side.Separator
        : Side.Right;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBand(ReadOnlySpan<int> unknowns, ReadOnlySpan<Side> sides, Cut cut, int layers)
    {
        band.Clear();
        starts.Clear();
        edges.Clear();
        entrances.Clear();
        isExit = new bool[unknowns.Length];
        var vertices = new int[unknowns.Length];
        for (int place = 0; place < sides.Length; place++)
        {
            vertices[place] = sides[place] == Side.Separator ? band.Count : None;
            if (sides[place] == Side.Separator)
            {
                band.Add(place);
            }
        }

        Span<int> room = [(int)(LargestShare * cut.Left), (int)(LargestShare * cut.Right)];
        for (int vertex = 0, layerEnd = band.Count; vertex < band.Count; vertex++)
        {
            (layers, layerEnd) = vertex == layerEnd ? (layers - 1, band.Count) : (layers, layerEnd);
            starts.Add(edges.Count);
            bool isEntrance = false;
            foreach (int neighbour in graph.Neighbours(unknowns[band[vertex]]))
            {
                if (graph.PlaceOf(neighbour) is not (int place and >= 0))
                {
                    continue;
                }

                if (vertices[place] == None && layers > 0 && room[(int)sides[place]]-- > 0)
                {
                    vertices[place] = band.Count;
                    band.Add(place);
                }

                if (vertices[place] != None)
                {
                    edges.Add(2 * vertices[place]);
                }
                else
                {
                    isEntrance |= sides[place] == Side.Left;
                    isExit[vertex] |= sides[place] == Side.Right;
                }
            }

            if (isEntrance)
            {
                entrances.Add(2 * vertex);
            }
        }

        starts.Add(edges.Count);
    }

    /// <summary>
    /// Searches from all entrances at once, and takes one new path from each search tree, until none is left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPaths()
    {
        int[] previous = new int[band.Count],
            queue = new int[2 * band.Count],
            trees = new int[2 * band.Count];
        int[] parent = parents = new int[2 * band.Count];
        var finished = new bool[entrances.Count];
        ReadOnlySpan<int> arcs = CollectionsMarshal.AsSpan(edges);
        Array.Fill(previous, None);
        do
        {
            Array.Fill(parent, None);
            Array.Clear(finished);
            int tail = 0;
            foreach (int entrance in entrances)
            {
                (parent[entrance], trees[tail], queue[tail]) = (Source, tail, entrance);
                tail++;
            }

            for (int head = 0; head < tail; head++)
            {
                int state = queue[head],
                    vertex = state >> 1,
                    tree = trees[head];
                bool isOut = (state & 1) == 1;
                if (finished[tree] || (!isOut && previous[vertex] == Source))
                {
                    continue;
                }

                if (isOut && isExit[vertex])
                {
                    Augment(state, previous);
                    finished[tree] = true;
                    continue;
                }

                // A vertex is among its own neighbours, which is the way back through one that a path uses.
                int onward = 2 * (previous[vertex] == None ? vertex : previous[vertex]) + 1;
                foreach (int next in isOut ? arcs[starts[vertex]..starts[vertex + 1]] : new(in onward))
                {
                    if (parent[next] == None)
                    {
                        (parent[next], trees[tail], queue[tail]) = (state, tree, next);
                        tail++;
                    }
                }
            }
        } while (Array.IndexOf(finished, true) >= 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Augment(int exit, int[] previous)
    {
        for (int state = exit; state != Source;)
        {
            int vertex = parents[state] >> 1;
            state = parents[2 * vertex];
            previous[vertex] =
                state == Source ? Source
                : state >> 1 == vertex ? None
                : state >> 1;
        }
    }
}
