using System.Runtime.InteropServices;

namespace FracWave.Meshes.Gmsh;

/// <summary>
/// Makes a mesh of a file's elements of highest dimension, with boundaries from those one dimension lower.
/// </summary>
internal sealed class GmshReader
{
    private static readonly string[] ElementNames = ["points", "lines", "triangles", "tetrahedra"];
    private static readonly string[] EntityNames = ["Point", "Curve", "Surface", "Volume"];

    private readonly MshScanner scanner;
    private readonly MshContent content;
    private readonly int dimension;

    private GmshReader(MshScanner scanner)
    {
        this.scanner = scanner;
        content = new MshParser(scanner).Parse();
        dimension = Array.FindLastIndex(content.Elements, elements => elements.Count > 0);
    }

    public static Mesh Read(string path) => new GmshReader(new MshScanner(path, MshText.Read(path))).Assemble();

    /// <summary>
    /// Once a model has physical groups, Gmsh saves only their elements: the usual reason for missing cells.
    /// </summary>
    private static string HowToSave(int dimension) =>
        Invariant($"mesh with gmsh -{dimension}, and add a Physical {EntityNames[dimension]} or set Mesh.SaveAll = 1.");

    private static List<T> ListAt<T>(IDictionary<int, List<T>> lists, int key) =>
        lists.TryGetValue(key, out List<T>? list) ? list : lists[key] = [];

    private Mesh Assemble()
    {
        if (dimension < 1)
        {
            int wanted = content.ModelDimension > 0 ? content.ModelDimension : 2;
            throw scanner.Fault(
                "$Elements",
                scanner.Mark,
                "The file ends without any lines, triangles or tetrahedra. Unless it is cut short, " + HowToSave(wanted)
            );
        }

        var regions = new Dictionary<int, List<int>>();
        (List<MshElement> elements, int[] cellVertices) = DistinctCells(regions);
        (Point[] points, int[] vertexOfNode) = RawCells.DropUnused(content.Nodes, cellVertices);
        Exception Fault(int cell, string problem) => scanner.Fault("$Elements", elements[cell].Position, problem);
        if (RawCells.Level(dimension, points) is { } problem)
        {
            string solids = ElementNames[dimension + 1];
            throw Fault(0, $"{problem} Rotate it or, to fill it with {solids}, {HowToSave(dimension + 1)}");
        }

        var cells = new Triangulation(dimension, points, cellVertices, (cell, predicate) =>
            Fault(cell, $"The element {predicate}")
        );
        Dictionary<int, List<Facet>> boundaries = FindFacets(cells, vertexOfNode);
        WarnOfLostGeometry(elements);
        Warning[] warnings =
        [
            .. content.Warnings.Select(text => new Warning(WarningKind.Mesh, text)),
            .. Seams.Of(cells),
        ];
        return new Mesh(cells, Group(dimension, regions), Group(dimension - 1, boundaries), warnings);
    }

    private ReadOnlySpan<int> NodesOf(MshElement element) =>
        CollectionsMarshal.AsSpan(content.ElementNodes).Slice(element.FirstNode, element.Type.Nodes);

    /// <summary>MSH 2 lists a cell once for each of its physical groups.</summary>
    private (List<MshElement> Elements, int[] CellVertices) DistinctCells(Dictionary<int, List<int>> cellsByOwner)
    {
        List<MshElement> listed = content.Elements[dimension];
        MeshLimits.Require(dimension, listed.Count, content.Nodes.Count);
        var elements = new List<MshElement>(listed.Count);
        var cellVertices = new List<int>(listed.Count * (dimension + 1));
        var cellWithCorners = new Dictionary<(int, int, int, int), int>(listed.Count);
        Span<int> corners = stackalloc int[4];
        foreach (MshElement element in listed)
        {
            NodesOf(element)[..(dimension + 1)].CopyTo(corners);
            Triangulation.Sort(corners[..(dimension + 1)]);
            ref int cell = ref CollectionsMarshal.GetValueRefOrAddDefault(
                cellWithCorners,
                (corners[0], corners[1], corners[2], corners[3]),
                out bool seen
            );
            if (!seen)
            {
                cell = elements.Count;
                elements.Add(element);
                cellVertices.AddRange(corners[..(dimension + 1)]);
            }

            ListAt(cellsByOwner, element.Owner).Add(cell);
        }

        return (elements, [.. cellVertices]);
    }

    private Dictionary<int, List<Facet>> FindFacets(Triangulation cells, int[] vertexOfNode)
    {
        var facetsByOwner = new Dictionary<int, List<Facet>>();
        FaceTable? facets = null;
        Span<int> corners = stackalloc int[dimension];
        int strays = 0;
        foreach (MshElement element in content.Elements[dimension - 1])
        {
            if (content.PhysicalTags.GetValueOrDefault((dimension - 1, element.Owner)) is null or [])
            {
                continue;
            }

            for (int k = 0; k < dimension; k++)
            {
                corners[k] = vertexOfNode[NodesOf(element)[k]];
            }

            Triangulation.Sort(corners);
            facets ??= cells.Faces(dimension);
            if (corners[0] >= 0 && facets.Find(corners) is >= 0 and int entry)
            {
                ListAt(facetsByOwner, element.Owner).Add(facets.Facet(entry));
            }
            else
            {
                strays++;
            }
        }

        if (strays > 0)
        {
            content.Warnings.Add(
                Invariant($"{strays} of the {ElementNames[dimension - 1]} in physical groups lie on no cell, ")
                    + "and are left out. "
                    + $"Check that every part of the domain is in a Physical {EntityNames[dimension]}."
            );
        }

        return facetsByOwner;
    }

    private Group<TMember>[] Group<TMember>(int groupDimension, Dictionary<int, List<TMember>> membersByOwner)
    {
        var parts = new SortedDictionary<int, List<TMember[]>>();
        foreach ((int owner, List<TMember> members) in membersByOwner)
        {
            TMember[] part = [.. members];
            foreach (int tag in content.PhysicalTags.GetValueOrDefault((groupDimension, owner), []).Distinct())
            {
                ListAt(parts, tag).Add(part);
            }
        }

        // A name without members is kept, so that asking for it can say what went wrong.
        foreach ((_, int tag) in content.PhysicalNames.Keys.Where(key => key.Dimension == groupDimension))
        {
            ListAt(parts, tag);
        }

        return
        [
            .. parts.Select(group => new Group<TMember>(
                content.PhysicalNames.GetValueOrDefault((groupDimension, group.Key), Invariant($"{group.Key}")),
                group.Key,
                [.. group.Value]
            )),
        ];
    }

    private void WarnOfLostGeometry(List<MshElement> elements)
    {
        Point[] nodes = [.. content.Nodes];
        int curved = elements.Count(element => element.Type.Order > 1 && IsCurved(nodes, element));
        if (curved > 0)
        {
            content.Warnings.Add(
                Invariant($"{curved} curved higher-order cells are read by their corners, and so straightened. ")
                    + "The domain is then in error by O(h²), whatever the degree; use smaller cells where it is curved."
            );
        }

        if (content.ModelDimension > dimension)
        {
            content.Warnings.Add(
                Invariant($"The geometry has dimension {content.ModelDimension}, ")
                    + $"but the file holds only {ElementNames[dimension]}, "
                    + $"which are taken as the domain. If that is not meant, {HowToSave(content.ModelDimension)}"
            );
        }
    }

    /// <summary>
    /// Whether a node has left its straight edge or flat face, where two or one barycentric coordinates vanish.
    /// </summary>
    private bool IsCurved(Point[] nodes, MshElement element)
    {
        const double Straight = 1e-7;
        ReadOnlySpan<int> own = NodesOf(element);
        var geometry = new CellGeometry(nodes, own[..(dimension + 1)]);
        int order = element.Type.Order;
        int edgesEnd = dimension + 1 + dimension * (dimension + 1) / 2 * (order - 1);
        int facesEnd = edgesEnd + (dimension == 3 ? 2 * (order - 1) * (order - 2) : 0);
        for (int k = dimension + 1; k < own.Length; k++)
        {
            Point reference = geometry.ToReference(nodes[own[k]]);
            int vanishing = Math.Abs(1 - reference.X - reference.Y - reference.Z) < Straight ? 1 : 0;
            for (int axis = 0; axis < dimension; axis++)
            {
                vanishing += Math.Abs(reference[axis]) < Straight ? 1 : 0;
            }

            bool outOfPlane = (geometry.Map(reference) - nodes[own[k]]).Length > Straight * geometry.Diameter;
            if (
                outOfPlane
                || vanishing
                    < (
                        k < edgesEnd ? dimension - 1
                        : k < facesEnd ? 1
                        : 0
                    )
            )
            {
                return true;
            }
        }

        return false;
    }
}
