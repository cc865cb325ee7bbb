namespace FracWave.Meshes;

/// <summary>
/// Bisects chosen cells, and then every cell that has a vertex in the middle of an edge, until none has. Each cut
/// looks only at the cells around its edge.
/// </summary>
internal sealed class Bisection
{
    private readonly Triangulation coarse;
    private readonly List<Point> points;

    /// <summary>The coarse cells and all their descendants. Two halves follow each other.</summary>
    private readonly List<Piece> pieces;

    /// <summary>The pieces at each vertex, some of which may have been cut since.</summary>
    private readonly List<List<int>> piecesAt;

    private readonly Dictionary<Edge, int> middles = [];
    private readonly Dictionary<(int Parent, int Vertex), Barycentric> places = [];
    private readonly Stack<int> toCut = [];

    private Bisection(Triangulation coarse, MarkedCell[] marks, int[] cuts)
    {
        this.coarse = coarse;
        points = [.. coarse.Points];
        piecesAt = [.. points.Select(_ => new List<int>())];
        pieces = new List<Piece>(marks.Length);
        for (int cell = 0; cell < marks.Length; cell++)
        {
            Add(new Piece(marks[cell], cell, cuts[cell]));
        }
    }

    /// <summary>Bisects each cell at least so many times over, and both of two periodic sides alike.</summary>
    public static Mesh Of(Mesh mesh, int[] cuts, FacetPair[] periodic)
    {
        Require.That(
            cuts.Length == mesh.CellCount && Array.TrueForAll(cuts, count => count >= 0),
            nameof(cuts),
            $"There are {cuts.Length} counts of cuts, but each of the {mesh.CellCount} cells needs one, of 0 or more."
        );
        double cells = cuts.Sum(count => Math.ScaleB(1, count));
        MeshLimits.Require(mesh.Dimension, cells, cells);

        var twins = new TwinFacets(mesh.Cells, periodic);
        MarkedCell[] marks = mesh.Cells.Marks is { } own && twins.AgreeIn(own) ? own : FirstMarks(mesh.Cells, twins);
        var bisection = new Bisection(mesh.Cells, marks, cuts);
        bisection.CutAll();
        twins.CutAlike(marks, bisection.middles, bisection.Cut);
        return bisection.Collect(mesh);
    }

    /// <summary>
    /// Marks the longest edges. Periodic images of an edge count as that edge, whatever rounding says.
    /// </summary>
    private static MarkedCell[] FirstMarks(Triangulation cells, TwinFacets twins)
    {
        Dictionary<Edge, Edge> originals = twins.OriginalEdges();
        (double, int, int) Rank(Edge edge)
        {
            (int low, int high) = originals.GetValueOrDefault(edge, edge);
            return ((cells.Points[high] - cells.Points[low]).Length, low, high);
        }

        Comparison<Edge> order = (first, second) => Rank(first).CompareTo(Rank(second));
        return [.. Enumerable.Range(0, cells.CellCount).Select(cell => MarkedCell.Of(cells.Corners(cell), order))];
    }

    /// <summary>Cuts an edge of the present mesh, and whatever that entails.</summary>
    private void Cut(Edge edge)
    {
        while (!middles.ContainsKey(edge))
        {
            CutLater(edge);
            CutAll();
        }
    }

    private void CutLater(Edge edge)
    {
        (int end, int other) =
            piecesAt[edge.Low].Count < piecesAt[edge.High].Count ? (edge.Low, edge.High) : (edge.High, edge.Low);
        piecesAt[end].RemoveAll(piece => pieces[piece].IsCut);
        foreach (int piece in piecesAt[end])
        {
            if (pieces[piece].Cell.Has(other))
            {
                toCut.Push(piece);
            }
        }
    }

    private void CutAll()
    {
        while (toCut.TryPop(out int index))
        {
            if (pieces[index] is { IsCut: false, Cell: var cell } piece)
            {
                pieces[index] = piece with { FirstHalf = pieces.Count };
                int middle = Middle(piece.Parent, Edge.Between(cell.A, cell.B));
                Add(new Piece(cell.HalfWithout(cell.B, middle), piece.Parent, piece.CutsLeft - 1));
                Add(new Piece(cell.HalfWithout(cell.A, middle), piece.Parent, piece.CutsLeft - 1));
            }
        }
    }

    private int Middle(int parent, Edge edge)
    {
        Barycentric place = 0.5 * (Place(parent, edge.Low) + Place(parent, edge.High));
        if (!middles.TryGetValue(edge, out int middle))
        {
            middles[edge] = middle = points.Count;
            points.Add(coarse.Map(parent).Position(place));
            piecesAt.Add([]);
            CutLater(edge);
        }

        places[(parent, middle)] = place;
        return middle;
    }

    private Barycentric Place(int parent, int vertex) =>
        vertex < coarse.Points.Length
            ? Barycentric.Corner(coarse.Corners(parent).IndexOf(vertex))
            : places[(parent, vertex)];

    private void Add(Piece piece)
    {
        bool mustBeCut = piece.CutsLeft > 0;
        for (int j = 0; j <= coarse.Dimension; j++)
        {
            piecesAt[piece.Cell[j]].Add(pieces.Count);
            for (int i = 0; i < j && !mustBeCut && middles.Count > 0; i++)
            {
                mustBeCut = middles.ContainsKey(Edge.Between(piece.Cell[i], piece.Cell[j]));
            }
        }

        if (mustBeCut)
        {
            toCut.Push(pieces.Count);
        }

        pieces.Add(piece);
    }

    private Mesh Collect(Mesh mesh)
    {
        var marks = new List<MarkedCell>((pieces.Count + coarse.CellCount) / 2);
        void Descend(Piece piece)
        {
            if (piece.IsCut)
            {
                Descend(pieces[piece.FirstHalf]);
                Descend(pieces[piece.FirstHalf + 1]);
            }
            else
            {
                marks.Add(piece.Cell);
            }
        }

        var firstChild = new int[coarse.CellCount + 1];
        for (int parent = 0; parent < coarse.CellCount; parent++)
        {
            Descend(pieces[parent]);
            firstChild[parent + 1] = marks.Count;
        }

        MeshLimits.Require(coarse.Dimension, marks.Count, points.Count);
        int corners = coarse.Dimension + 1;
        var cellVertices = new int[marks.Count * corners];
        for (int k = 0; k < cellVertices.Length; k++)
        {
            cellVertices[k] = marks[k / corners][k % corners];
        }

        return new Refinement(mesh, [.. points], cellVertices, firstChild, Place, [.. marks]).Mesh;
    }

    /// <summary>A part of a coarse cell, with the bisections that are still asked of it.</summary>
    private readonly record struct Piece(MarkedCell Cell, int Parent, int CutsLeft, int FirstHalf = 0)
    {
        public bool IsCut => FirstHalf > 0;
    }
}
