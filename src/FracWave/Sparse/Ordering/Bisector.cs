using System.Runtime.CompilerServices;

namespace FracWave.Sparse;

/// <summary>Splits parts of a pattern in two, by geometry where there is any. Each thread has its own.</summary>
internal sealed class Bisector
{
    /// <summary>For a smaller separator, refining takes longer than the smaller factor saves.</summary>
    private const int SmallestRefined = 120;

    private readonly PlaneCutter? planes;
    private readonly PartGraph graph;
    private readonly CutRefiner refiner;
    private readonly GraphCutter levels;
    private Side[] sideBuffer = [];
    private int[] copy = [];

    public Bisector(SparsityPattern pattern, CellExtents? extents)
    {
        planes = extents is { Directions: > 0 } ? new PlaneCutter(extents) : null;
        graph = new PartGraph(pattern);
        refiner = new CutRefiner(graph);
        levels = new GraphCutter(graph, refiner);
    }

    /// <summary>Reorders the unknowns as left, right and separator, if they can be divided.</summary>
    /// <param name="unknowns">The part.</param>
    /// <param name="isJagged">Whether refining is worth a try. Cleared once a plane proves to follow the cells.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cut Split(Span<int> unknowns, ref bool isJagged)
    {
        if (copy.Length < unknowns.Length)
        {
            (sideBuffer, copy) = (new Side[unknowns.Length], new int[unknowns.Length]);
        }

        Span<Side> sides = sideBuffer.AsSpan(0, unknowns.Length);
        Cut cut = planes?.Divide(unknowns, sides) ?? default;
        if (!cut.Divides)
        {
            graph.Enter(unknowns);
            cut = levels.Divide(unknowns, sides);
            graph.Leave(unknowns);
        }
        else if (isJagged && cut.Separator >= SmallestRefined)
        {
            graph.Enter(unknowns);
            Cut refined = refiner.Refine(unknowns, sides, cut, 1);
            isJagged = refined.Cost < 0.99 * cut.Cost;
            cut = isJagged ? refiner.Refine(unknowns, sides, refined, 2) : refined;
            graph.Leave(unknowns);
        }

        if (!cut.Divides)
        {
            return default;
        }

        Arrange(unknowns, sides, cut);
        return cut;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Arrange(Span<int> unknowns, ReadOnlySpan<Side> sides, Cut cut)
    {
        unknowns.CopyTo(copy);
        Span<int> next = [0, cut.Left, cut.Left + cut.Right];
        for (int i = 0; i < sides.Length; i++)
        {
            unknowns[next[(int)sides[i]]++] = copy[i];
        }
    }
}
