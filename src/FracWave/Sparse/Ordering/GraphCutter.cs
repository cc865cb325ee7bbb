using System.Runtime.CompilerServices;

namespace FracWave.Sparse;

/// <summary>
/// Finds a cut from the graph alone: between connected pieces, or near a level of a breadth-first search.
/// </summary>
internal sealed class GraphCutter(PartGraph graph, CutRefiner refiner)
{
    /// <summary>Smaller parts get one search, and larger ones the best of three.</summary>
    private const int LargePart = 3000;
    private const int Layers = 4;

    private int[] levels = [];
    private int[] queue = [];
    private Side[] trial = [];

    /// <summary>
    /// Sets the side of each unknown of the part that the graph has entered, unless every two are coupled.
    /// </summary>
    public Cut Divide(ReadOnlySpan<int> unknowns, Span<Side> sides)
    {
        int count = unknowns.Length;
        if (levels.Length < count)
        {
            (levels, queue, trial) = (new int[count], new int[count], new Side[count]);
        }

        Cut best = CutBetweenPieces(unknowns);
        if (best.Divides)
        {
            Assign(best, sides);
            return best;
        }

        // Two searches run from opposite ends. The third starts from the rim of a cut, and so runs across them.
        for (int search = 0, root = queue[count - 1]; search < (count < LargePart ? 1 : 3); search++)
        {
            Cut cut = CutAtLevel(unknowns, root);
            root = queue[search == 0 ? count - 1 : cut.Left];
            if (cut.Divides)
            {
                Assign(cut, trial.AsSpan(0, count));
                cut = refiner.Refine(unknowns, trial.AsSpan(0, count), cut, Layers);
            }

            if (cut.Cost < best.Cost)
            {
                best = cut;
                trial.AsSpan(0, count).CopyTo(sides);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assign(Cut cut, Span<Side> sides)
    {
        for (int i = 0; i < sides.Length; i++)
        {
            sides[queue[i]] =
                i < cut.Left ? Side.Left
                : i < cut.Left + cut.Separator ? Side.Separator
                : Side.Right;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cut CutBetweenPieces(ReadOnlySpan<int> unknowns)
    {
        int count = unknowns.Length,
            left = 0;
        levels.AsSpan(0, count).Fill(-1);
        for (int root = 0, reached = 0; root < count; root++)
        {
            if (levels[root] < 0)
            {
                reached = Search(unknowns, root, reached);
                left = Math.Abs(count - 2L * reached) < Math.Abs(count - 2L * left) ? reached : left;
            }
        }

        return new Cut(left, count - left, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cut CutAtLevel(ReadOnlySpan<int> unknowns, int root)
    {
        levels.AsSpan(0, unknowns.Length).Fill(-1);
        Search(unknowns, root, 0);
        Cut best = default;
        for (int start = 0, i = 1; i < unknowns.Length; i++)
        {
            if (levels[queue[i]] != levels[queue[start]])
            {
                var cut = new Cut(start, unknowns.Length - i, i - start);
                (best, start) = (cut.Cost < best.Cost ? cut : best, i);
            }
        }

        return best;
    }

    /// <summary>Queues all that the root reaches from the given place on, and returns the end of the queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Search(ReadOnlySpan<int> unknowns, int root, int head)
    {
        (levels[root], queue[head]) = (0, root);
        int tail = head + 1;
        for (; head < tail; head++)
        {
            int level = levels[queue[head]] + 1;
            foreach (int neighbour in graph.Neighbours(unknowns[queue[head]]))
            {
                int place = graph.PlaceOf(neighbour);
                if (place >= 0 && levels[place] < 0)
                {
                    (levels[place], queue[tail++]) = (level, place);
                }
            }
        }

        return tail;
    }
}
