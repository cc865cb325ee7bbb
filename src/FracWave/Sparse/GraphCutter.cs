using System.Runtime.CompilerServices;

namespace FracWave.Sparse;

/// <summary>Finds a cut from the graph alone: between connected pieces, or at a level of a breadth-first search.</summary>
internal sealed class GraphCutter(SparsityPattern pattern)
{
    private const int Searches = 3;

    /// <summary>The position of each unknown in the part being cut, plus 1; 0 for those outside it.</summary>
    private int[] places = [];
    private int[] levels = [];
    private int[] queue = [];

    /// <summary>Sets the side of each unknown, unless every two are coupled.</summary>
    public bool Cut(ReadOnlySpan<int> unknowns, Span<Side> sides)
    {
        if (places.Length == 0)
        {
            places = new int[pattern.Size];
        }

        if (levels.Length < unknowns.Length)
        {
            (levels, queue) = (new int[unknowns.Length], new int[unknowns.Length]);
        }

        for (int i = 0; i < unknowns.Length; i++)
        {
            places[unknowns[i]] = i + 1;
        }

        bool found = CutBetweenPieces(unknowns, sides) || CutAtLevel(unknowns, sides);
        foreach (int unknown in unknowns)
        {
            places[unknown] = 0;
        }

        return found;
    }

    private bool CutBetweenPieces(ReadOnlySpan<int> unknowns, Span<Side> sides)
    {
        int count = unknowns.Length, left = 0;
        levels.AsSpan(0, count).Fill(-1);
        for (int root = 0, reached = 0; root < count; root++)
        {
            if (levels[root] < 0)
            {
                reached = Search(unknowns, root, reached);
                left = Math.Abs(count - 2L * reached) < Math.Abs(count - 2L * left) ? reached : left;
            }
        }

        for (int i = 0; i < count; i++)
        {
            sides[queue[i]] = i < left ? Side.Left : Side.Right;
        }

        return left > 0;
    }

    private bool CutAtLevel(ReadOnlySpan<int> unknowns, Span<Side> sides)
    {
        int count = unknowns.Length;
        double least = double.PositiveInfinity;
        for (int search = 0, root = queue[count - 1]; search < Searches; search++)
        {
            levels.AsSpan(0, count).Fill(-1);
            Search(unknowns, root, 0);
            (double cost, int first, int end) = (double.PositiveInfinity, 0, 0);
            for (int start = 0, i = 1; i < count; i++)
            {
                if (levels[queue[i]] != levels[queue[start]])
                {
                    double here = PlaneCutter.Cost(start, count - i, i - start);
                    (cost, first, end) = here < cost ? (here, start, i) : (cost, first, end);
                    start = i;
                }
            }

            root = queue[search % 2 == 0 ? count - 1 : first];
            if (cost < least)
            {
                least = cost;
                for (int i = 0; i < count; i++)
                {
                    sides[queue[i]] = i < first ? Side.Left : i < end ? Side.Separator : Side.Right;
                }
            }
        }

        return double.IsFinite(least);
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
            foreach (int neighbour in pattern.Row(unknowns[queue[head]]))
            {
                int place = places[neighbour] - 1;
                if (place >= 0 && levels[place] < 0)
                {
                    (levels[place], queue[tail++]) = (level, place);
                }
            }
        }

        return tail;
    }
}
