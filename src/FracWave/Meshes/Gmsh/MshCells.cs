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

    /// <summary>The edges between points that splitting has added to curved elements.</summary>
    private readonly HashSet<Edge> diagonals = [];

    /// <summary>The element that each cell is, or is part of.</summary>
    private readonly List<MshElement> origins = [];

    public MshCells(MshScanner scanner, MshContent content, int dimension)
    {
        (this.scanner, this.content, this.dimension) = (scanner, content, dimension);
        List<MshElement> elements = content.Elements[dimension];
        double simplices = elements.Sum(element => element.Type.Family.Corners - (double)dimension);
        MeshLimits.Require(dimension, simplices, content.Nodes.Count);
        (Point[] used, pointOfNode) = RawCells.DropUnused(content.Nodes, AllNodes(elements));
        if (RawCells.Level(dimension, used) is { } problem)
        {
            string filling = $"to fill it with {MshWords.Simplices(dimension + 1)}";
            throw Fault(elements[0], $"{problem} Rotate it or, {filling}, {MshWords.HowToSave(dimension + 1)}");
        }

        points = [.. used];
        AddCells(elements);
        int[] cellVertices = [.. cellPoints];
        (Point[] vertices, vertexOfPoint) = RawCells.DropUnused(points, cellVertices);
        Cells = new Triangulation(dimension, vertices, cellVertices, Fault);
        if (bends.Exists(bend => bend is not null))
        {
            Cells = Curve(Cells);
        }
    }

    public Triangulation Cells { get; }

    public Dictionary<int, List<int>> CellsByOwner { get; } = [];

    /// <summary>
    /// The ascending vertices of the simplices that an element of lower dimension may be on the cells. Of the four
    /// triangles on the corners of a quadrilateral, the cells have the two of one diagonal.
    /// </summary>
    public int[][] SimplicesOn(MshElement element)
    {
        int VertexAt(int node) => pointOfNode[node] < 0 ? -1 : vertexOfPoint[pointOfNode[node]];
        int[] corners = [.. content.CornersOf(element).ToArray().Select(VertexAt).Distinct().Order()];
        return corners[0] < 0 || corners.Length <= element.Type.Dimension ? []
            : corners.Length == 4 ? [.. corners.Select(gone => Array.FindAll(corners, corner => corner != gone))]
            : [corners];
    }

    private MeshFileException Fault(MshElement element, string problem) =>
        scanner.Fault("$Elements", element.Position, problem);

    private MeshFileException Fault(int cell, string predicate) =>
        Fault(origins[cell], $"{(origins[cell].Type.Family.IsSimplex ? "The" : "A part of the")} element {predicate}");

    private int[] AllNodes(List<MshElement> elements)
    {
        var nodes = new List<int>();
        elements.ForEach(element => nodes.AddRange(content.NodesOf(element)));
        return [.. nodes];
    }

    private void AddCells(List<MshElement> listed)
    {
        (List<MshElement> elements, int[] indices) = Distinct(listed);
        ElementGeometry[] toSplit = [.. elements.Where(element => !element.Type.Family.IsSimplex).Select(GeometryOf)];
        int[][][] splits = new Splitting(toSplit.Length == 0 ? [] : EdgesOfTetrahedra(elements)).Split(toSplit);
        var firstCell = new int[elements.Count + 1];
        for (int k = 0, nextSplit = 0; k < elements.Count; firstCell[++k] = origins.Count)
        {
            if (!elements[k].Type.Family.IsSimplex)
            {
                AddCells(elements[k], toSplit[nextSplit], splits[nextSplit++]);
            }
            else if (elements[k].Type.Order > 1)
            {
                AddCells(
                    elements[k],
                    GeometryOf(elements[k]),
                    [
                        [.. Enumerable.Range(0, dimension + 1)],
                    ]
                );
            }
            else
            {
                AddCell(elements[k], PointsOf(elements[k]), null);
            }
        }

        for (int k = 0; k < listed.Count; k++)
        {
            List<int> owned = CellsByOwner.ListAt(listed[k].Owner);
            for (int cell = firstCell[indices[k]]; cell < firstCell[indices[k] + 1]; cell++)
            {
                owned.Add(cell);
            }
        }
    }

    /// <summary>MSH 2 lists an element once for each of its physical groups.</summary>
    private (List<MshElement> Elements, int[] Indices) Distinct(List<MshElement> listed)
    {
        (List<MshElement> elements, int[] indices) = (new(listed.Count), new int[listed.Count]);
        var known = new Dictionary<(int, int, int, int, int), int>(listed.Count);
        for (int k = 0; k < listed.Count; k++)
        {
            ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(known, Identity(listed[k]), out bool seen);
            if (!seen)
            {
                index = elements.Count;
                elements.Add(listed[k]);
            }

            indices[k] = index;
        }

        return (elements, indices);
    }

    private int[] PointsOf(MshElement element)
    {
        int[] nodes = content.NodesOf(element).ToArray();
        for (int k = 0; k < nodes.Length; k++)
        {
            nodes[k] = pointOfNode[nodes[k]];
        }

        return nodes;
    }

    private ElementGeometry GeometryOf(MshElement element) => new(element.Type, PointsOf(element), points);

    private void AddCells(MshElement origin, ElementGeometry element, int[][] simplices)
    {
        if (simplices.Length == 0)
        {
            throw Fault(origin, "The element is degenerate: it is flat. Remove it, or mesh that part again.");
        }

        int centre = points.Count;
        if (simplices[0][0] == element.Centre)
        {
            points.Add(element.Position(element.Centre));
        }

        foreach (int[] simplex in simplices)
        {
            int[] vertices = Array.ConvertAll(simplex, k => k == element.Centre ? centre : element.Nodes[k]);
            Array.Sort(vertices, simplex);
            AddCell(origin, vertices, element.BendOf(simplex));
            for (int j = 1; j < simplex.Length && element.IsCurved; j++)
            {
                for (int i = 0; i < j; i++)
                {
                    if (!element.Family.HasEdge(simplex[i], simplex[j]))
                    {
                        diagonals.Add(new Edge(vertices[i], vertices[j]));
                    }
                }
            }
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

    private HashSet<Edge> EdgesOfTetrahedra(List<MshElement> elements) =>
        [
            .. from element in elements
            where element.Type.Family == ElementFamily.Tetrahedron
            let corners = PointsOf(element)
            from edge in element.Type.Family.Edges
            select Edge.Between(corners[edge[0]], corners[edge[1]]),
        ];

    private Triangulation Curve(Triangulation straight)
    {
        var curvature = new MshCurvature(straight, origins);
        if (curvature.Tangles([.. bends]) is { } warning)
        {
            content.Warnings.Add(warning);
            return straight;
        }

        Bend?[] smoothed = curvature.Smoothed(
            [.. bends],
            content.Elements[dimension - 1].SelectMany(SimplicesOn),
            diagonals.Select(edge => new Edge(vertexOfPoint[edge.Low], vertexOfPoint[edge.High]))
        );
        return new(dimension, straight.Points, straight.CellVertices, Fault, curvature.WithSlack(smoothed));
    }
}
