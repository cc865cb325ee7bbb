using System.Runtime.InteropServices;

namespace FracWave.Meshes.Gmsh;

/// <summary>Makes simplices, straight or curved, of a file's elements of one dimension.</summary>
internal sealed class MshCells
{
    private readonly MshScanner scanner;
    private readonly MshContent content;
    private readonly int dimension;
    private readonly List<Point> points;
    private readonly int[] pointOfNode;
    private readonly int[] vertexOfPoint;
    private readonly List<int> cellPoints = [];
    private readonly List<Bend?> bends = [];

    /// <summary>The element that each cell is, or is part of.</summary>
    private readonly List<MshElement> origins = [];

    public MshCells(MshScanner scanner, MshContent content, int dimension)
    {
        (this.scanner, this.content, this.dimension) = (scanner, content, dimension);
        List<MshElement> elements = content.Elements[dimension];
        MeshLimits.Require(dimension, elements.Sum(element => element.Type.Shape.Corners - (double)dimension), content.Nodes.Count);
        (Point[] used, pointOfNode) = RawCells.DropUnused(content.Nodes, AllNodes(elements));
        if (RawCells.Level(dimension, used) is { } problem)
        {
            string remedy = $"Rotate it or, to fill it with {MshWords.Simplices(dimension + 1)}, ";
            throw scanner.Fault("$Elements", elements[0].Position, $"{problem} {remedy}{MshWords.HowToSave(dimension + 1)}");
        }

        points = [.. used];
        AddCells(elements);
        int[] cellVertices = [.. cellPoints];
        (Point[] vertices, vertexOfPoint) = RawCells.DropUnused(points, cellVertices);
        Cells = new Triangulation(dimension, vertices, cellVertices, Fault);
        if (bends.Exists(bend => bend is not null) && IsUntangled())
        {
            Cells = new Triangulation(dimension, vertices, cellVertices, Fault, Bend.WithSlack([.. bends], Cells));
        }
    }

    public Triangulation Cells { get; }

    public Dictionary<int, List<int>> CellsByOwner { get; } = [];

    /// <summary>The vertex of the mesh at a node of the file, or −1.</summary>
    public int VertexOf(int node) => pointOfNode[node] < 0 ? -1 : vertexOfPoint[pointOfNode[node]];

    private Exception Fault(int cell, string predicate) =>
        scanner.Fault(
            "$Elements",
            origins[cell].Position,
            origins[cell].Type.Shape.IsSimplex ? $"The element {predicate}" : $"A simplex of the element {predicate}"
        );

    private int[] AllNodes(List<MshElement> elements)
    {
        var nodes = new List<int>();
        elements.ForEach(element => nodes.AddRange(content.NodesOf(element)));
        return [.. nodes];
    }

    /// <summary>MSH 2 lists an element once for each of its physical groups.</summary>
    private void AddCells(List<MshElement> elements)
    {
        var splitting = new Splitting(EdgesOfTetrahedraAmongOthers(elements));
        var known = new Dictionary<(int, int, int, int, int), (int First, int End)>(elements.Count);
        foreach (MshElement element in elements)
        {
            ref (int First, int End) cells = ref CollectionsMarshal.GetValueRefOrAddDefault(
                known,
                Identity(element),
                out bool isRepeat
            );
            if (!isRepeat)
            {
                cells.First = origins.Count;
                AddCells(element, splitting);
                cells.End = origins.Count;
            }

            List<int> owned = CellsByOwner.ListAt(element.Owner);
            for (int cell = cells.First; cell < cells.End; cell++)
            {
                owned.Add(cell);
            }
        }
    }

    private void AddCells(MshElement listed, Splitting splitting)
    {
        int[] nodes = content.NodesOf(listed).ToArray();
        for (int k = 0; k < nodes.Length; k++)
        {
            nodes[k] = pointOfNode[nodes[k]];
        }

        if (nodes.Length == dimension + 1)
        {
            AddCell(listed, nodes, null);
            return;
        }

        var element = new Element(listed.Type, nodes, points);
        int[][] simplices = splitting.Simplices(element);
        if (simplices.Length == 0)
        {
            throw scanner.Fault("$Elements", listed.Position, "The element is degenerate: its corners coincide. Remove it.");
        }

        int centre = points.Count;
        if (simplices[0][0] == element.Centre)
        {
            points.Add(element.Position(element.Centre));
        }

        foreach (int[] simplex in simplices)
        {
            int[] vertices = Array.ConvertAll(simplex, corner => corner == element.Centre ? centre : nodes[corner]);
            Array.Sort(vertices, simplex);
            AddCell(listed, vertices, element.BendOf(simplex));
        }
    }

    private void AddCell(MshElement origin, int[] vertices, Bend? bend)
    {
        origins.Add(origin);
        cellPoints.AddRange(vertices);
        bends.Add(bend);
    }

    /// <summary>The five lowest corners: two different elements share at most four.</summary>
    private (int, int, int, int, int) Identity(MshElement element)
    {
        Span<int> corners = stackalloc int[8];
        corners.Fill(int.MaxValue);
        foreach (int node in content.CornersOf(element))
        {
            corners[corners.IndexOfAny(node, int.MaxValue)] = node;
        }

        Triangulation.Sort(corners);
        return (corners[0], corners[1], corners[2], corners[3], corners[4]);
    }

    private HashSet<Edge> EdgesOfTetrahedraAmongOthers(List<MshElement> elements) =>
        elements.TrueForAll(element => element.Type.Shape.IsSimplex)
            ? []
            : [
                .. from element in elements
                where element.Type.Shape == ElementShape.Tetrahedron
                from edge in element.Type.Shape.Edges
                select Edge.Between(
                    pointOfNode[content.NodesOf(element)[edge[0]]],
                    pointOfNode[content.NodesOf(element)[edge[1]]]
                ),
            ];

    /// <summary>Warns if a bend folds its cell, as <see cref="Cells"/> has it.</summary>
    private bool IsUntangled()
    {
        (int Cell, Point? Place)[] tangles =
        [
            .. bends
                .Select((bend, cell) =>
                    (Cell: cell, Place: new CellMap(dimension, Cells.Points, Cells.CellVertices, cell, bend).FindTangle())
                )
                .Where(tangle => tangle.Place is not null),
        ];
        if (tangles is [var (first, place), ..])
        {
            content.Warnings.Add(
                Invariant($"Element {origins[first].Tag} of the file (cell {first}) is tangled")
                    + (tangles.Length > 1 ? Invariant($", like {tangles.Length - 1} more") : "")
                    + $": its Jacobian vanishes or changes sign at {place}. So all curved cells are straightened, and "
                    + "the domain is in error by O(h²), whatever the degree. In Gmsh, use smaller cells there, or set "
                    + "Mesh.HighOrderOptimize = 2."
            );
        }

        return tangles.Length == 0;
    }
}
