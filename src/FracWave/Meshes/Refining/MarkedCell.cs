namespace FracWave.Meshes;

/// <summary>
/// A cell with the marks that say how it and its descendants are bisected. Each triangle has a peak, and is cut from
/// there through the opposite edge; the new vertex is the peak of both halves. Cells that share a triangle agree on
/// its peak, so they stay conforming, and the descendants of a cell have only finitely many shapes.
/// </summary>
/// <remarks>
/// Newest-vertex bisection, for tetrahedra after Arnold, Mukherjee and Pouly, SIAM J. Sci. Comput. 22 (2000).
/// </remarks>
/// <param name="A">One end of the edge that is cut next.</param>
/// <param name="B">Its other end.</param>
/// <param name="C">The third vertex, or <see cref="None"/>.</param>
/// <param name="D">The fourth vertex, or <see cref="None"/>.</param>
/// <param name="PeakA">In a tetrahedron, the peak of the triangle ACD.</param>
/// <param name="PeakB">In a tetrahedron, the peak of the triangle BCD.</param>
/// <param name="IsFlagged">Whether the parent was planar and not flagged itself.</param>
internal readonly record struct MarkedCell(
    int A,
    int B,
    int C = MarkedCell.None,
    int D = MarkedCell.None,
    int PeakA = MarkedCell.None,
    int PeakB = MarkedCell.None,
    bool IsFlagged = false
)
{
    public const int None = -1;

    /// <summary>Whether the edges that the four triangles cut next lie in one plane.</summary>
    private bool IsPlanar => PeakA == PeakB;

    public int this[int corner] =>
        corner switch
        {
            0 => A,
            1 => B,
            2 => C,
            _ => D,
        };

    /// <summary>
    /// The first marks: the cell and each triangle cut the edge that is greatest in one order of all.
    /// </summary>
    public static MarkedCell Of(ReadOnlySpan<int> corners, Comparison<Edge> order)
    {
        Edge cut = Greatest(corners, order);
        Span<int> rest = [None, None];
        for (int k = 0, next = 0; k < corners.Length; k++)
        {
            if (!cut.Has(corners[k]))
            {
                rest[next++] = corners[k];
            }
        }

        (int c, int d) = (rest[0], rest[1]);
        int Peak(int end) => d == None ? None : Third(end, c, d, Greatest([end, c, d], order));
        return new MarkedCell(cut.Low, cut.High, c, d, Peak(cut.Low), Peak(cut.High));
    }

    public bool Has(int vertex) => A == vertex || B == vertex || C == vertex || D == vertex;

    /// <summary>The edge that is cut next in the facet without a vertex, and that facet's peak if it has one.</summary>
    public (Edge Cut, int Peak) FacetWithout(int vertex)
    {
        if (vertex != A && vertex != B)
        {
            return (Edge.Between(A, B), vertex == C ? D : C);
        }

        (int end, int peak) = vertex == B ? (A, PeakA) : (B, PeakB);
        Edge cut =
            D == None || peak == D ? Edge.Between(end, C)
            : peak == C ? Edge.Between(end, D)
            : Edge.Between(C, D);
        return (cut, peak);
    }

    /// <summary>The half without <paramref name="dropped"/>, which is A or B.</summary>
    public MarkedCell HalfWithout(int dropped, int middle)
    {
        int kept = dropped == A ? B : A;
        if (C == None)
        {
            return new MarkedCell(kept, middle);
        }

        (Edge cut, int peak) = FacetWithout(dropped);
        if (D == None)
        {
            return new MarkedCell(cut.Low, cut.High, middle);
        }

        // The triangle between the halves has the new vertex for its peak too, except in a flagged planar cell.
        bool isException = IsPlanar && IsFlagged;
        int PeakAt(int end) => isException && end != kept ? peak : middle;
        return new(cut.Low, cut.High, peak, middle, PeakAt(cut.Low), PeakAt(cut.High), IsPlanar && !IsFlagged);
    }

    private static int Third(int a, int b, int c, Edge edge) =>
        !edge.Has(a) ? a
        : !edge.Has(b) ? b
        : c;

    private static Edge Greatest(ReadOnlySpan<int> vertices, Comparison<Edge> order)
    {
        var greatest = Edge.Between(vertices[0], vertices[1]);
        for (int j = 2; j < vertices.Length; j++)
        {
            for (int i = 0; i < j; i++)
            {
                var edge = Edge.Between(vertices[i], vertices[j]);
                greatest = order(edge, greatest) > 0 ? edge : greatest;
            }
        }

        return greatest;
    }
}

/// <summary>Two vertices, in ascending order.</summary>
internal readonly record struct Edge(int Low, int High)
{
    public static Edge Between(int a, int b) => new(Math.Min(a, b), Math.Max(a, b));

    public bool Has(int vertex) => Low == vertex || High == vertex;

    public override int GetHashCode() => HashCode.Combine(Low, High);
}
