namespace FracWave.Meshes.Gmsh;

/// <summary>Reads the sections that hold nodes and elements.</summary>
internal sealed class MshMeshSections(MshScanner scanner, MshContent content)
{
    private const string NoRecombining =
        "In Gmsh, set Mesh.RecombineAll = 0 and Mesh.SubdivisionAlgorithm = 0, and remove any Recombine command.";

    private readonly Dictionary<long, int> nodeIndices = [];
    private int? firstQuadrilateral;

    public void ReadNodes(MshLayout layout)
    {
        if (layout.HasEntities)
        {
            ReadBlocks(layout, "nodes", 4, ReadNodeBlock);
            return;
        }

        for (int left = ReadVersion2Count("nodes", 4); left > 0; left--)
        {
            scanner.BeginRecord();
            AddNode(scanner.Integer("a node tag", 4));
            if (scanner.Section == "$ParametricNodes")
            {
                int dimension = scanner.Int("the dimension of an entity", 0, 3);
                scanner.Int("an entity tag");
                scanner.SkipReals(dimension % 3, "a parametric coordinate");
            }

            scanner.EndRecord();
        }
    }

    public void ReadElements(MshLayout layout)
    {
        if (layout.HasEntities)
        {
            ReadBlocks(layout, "elements", 2, ReadElementBlock);
        }
        else
        {
            ReadVersion2Elements(layout);
        }

        // Not at first sight, since they may be the faces of hexahedra, which are then the ones to name.
        if (firstQuadrilateral is { } position)
        {
            throw scanner.Fault(scanner.Section, position, Unsupported("quadrilaterals"));
        }
    }

    private static string Unsupported(string cells) =>
        $"The mesh has {cells}, but only lines, triangles and tetrahedra are supported. {NoRecombining}";

    private int ReadVersion2Count(string items, int numbersEach)
    {
        scanner.BeginRecord();
        int count = scanner.Count(items, 4, numbersEach);
        scanner.EndRecord();
        scanner.BeginData();
        return count;
    }

    private void ReadBlocks(MshLayout layout, string items, int numbersEach, Func<MshLayout, int> readBlock)
    {
        scanner.BeginData();
        int blocks = scanner.Count("blocks", layout.CountWidth, 4);
        int announced = scanner.Count(items, layout.CountWidth, numbersEach);
        int header = scanner.Mark;
        if (layout.Version == MshVersion.V41)
        {
            scanner.Integer("the smallest tag", layout.TagWidth);
            scanner.Integer("the largest tag", layout.TagWidth);
        }

        int found = 0;
        for (int block = 0; block < blocks; block++)
        {
            found += readBlock(layout);
        }

        if (found != announced)
        {
            throw scanner.Fault(
                scanner.Section,
                header,
                Invariant(
                    $"The section announces {announced} {items}, but holds {found}. Save the file again from Gmsh."
                )
            );
        }
    }

    private (int Dimension, int Tag) ReadBlockEntity(MshLayout layout)
    {
        int? tagFirst = layout.Version == MshVersion.V40 ? scanner.Int("an entity tag") : null;
        return (scanner.Int("the dimension of an entity", 0, 3), tagFirst ?? scanner.Int("an entity tag"));
    }

    private int ReadNodeBlock(MshLayout layout)
    {
        int parameters = ReadBlockEntity(layout).Dimension * scanner.Int("whether nodes are parametric", 0, 1);
        var tags = new long[scanner.Count("nodes", layout.CountWidth, 4)];
        bool tagsFirst = layout.Version == MshVersion.V41;
        for (int node = 0; tagsFirst && node < tags.Length; node++)
        {
            tags[node] = scanner.Integer("a node tag", layout.TagWidth);
        }

        foreach (long tag in tags)
        {
            scanner.BeginRecord();
            AddNode(tagsFirst ? tag : scanner.Integer("a node tag", layout.TagWidth));
            scanner.SkipReals(parameters, "a parametric coordinate");
            scanner.EndRecord();
        }

        return tags.Length;
    }

    private void AddNode(long tag)
    {
        var point = new Point(scanner.Real("a coordinate"), scanner.Real("a coordinate"), scanner.Real("a coordinate"));
        if (!point.IsFinite)
        {
            throw scanner.Malformed(Invariant($"Node {tag} is at {point}, but its coordinates must be finite."));
        }

        if (nodeIndices.TryAdd(tag, content.Nodes.Count))
        {
            content.Nodes.Add(point);
        }
        else if (content.Nodes[nodeIndices[tag]] != point)
        {
            throw scanner.Malformed(
                Invariant($"Node {tag} is given twice, at {content.Nodes[nodeIndices[tag]]} and at {point}.")
            );
        }
    }

    private int ReadElementBlock(MshLayout layout)
    {
        (int dimension, int entity) = ReadBlockEntity(layout);
        ElementType type = ReadType();
        if (type.Dimension != dimension)
        {
            throw scanner.Malformed(
                Invariant($"An entity of dimension {dimension} has elements of dimension {type.Dimension}.")
            );
        }

        int count = scanner.Count("elements", layout.CountWidth, 1 + type.Nodes);
        for (int left = count; left > 0; left--)
        {
            scanner.BeginRecord();
            scanner.Integer("an element tag", layout.TagWidth);
            AddElement(layout, type, entity);
        }

        return count;
    }

    /// <summary>
    /// As text, each element gives its type and number of tags; as binary, a run of elements shares them.
    /// </summary>
    private void ReadVersion2Elements(MshLayout layout)
    {
        for (int left = ReadVersion2Count("elements", 2); left > 0;)
        {
            scanner.BeginRecord();
            if (!scanner.InBinary)
            {
                scanner.Integer("an element tag", 4);
            }

            ElementType type = ReadType();
            int run = scanner.InBinary ? scanner.Int("a number of elements", 0, left) : 1;
            int tagCount = scanner.Count("tags", 4, 1);
            for (left -= run; run > 0; run--)
            {
                if (scanner.InBinary)
                {
                    scanner.Integer("an element tag", 4);
                }

                AddElement(layout, type, ReadPhysicalTag(type.Dimension, tagCount));
            }
        }
    }

    /// <summary>The first of an element's tags is its physical group, or 0 for none.</summary>
    private int ReadPhysicalTag(int dimension, int tagCount)
    {
        int physical = tagCount > 0 ? Math.Abs(scanner.Int("a physical tag")) : 0;
        for (int k = 1; k < tagCount; k++)
        {
            scanner.Int("a tag");
        }

        if (physical != 0 && !content.PhysicalTags.ContainsKey((dimension, physical)))
        {
            content.PhysicalTags.Add((dimension, physical), [physical]);
        }

        return physical;
    }

    private ElementType ReadType()
    {
        int number = scanner.Int("an element type");
        return ElementType.Find(number)
            ?? throw scanner.Fault(
                Unsupported(ElementType.OtherSolids(number) ?? Invariant($"elements of the unknown type {number}"))
            );
    }

    private void AddElement(MshLayout layout, ElementType type, int owner)
    {
        var element = new MshElement(type, content.ElementNodes.Count, owner, scanner.Mark);
        for (int k = 0; k < type.Nodes; k++)
        {
            long tag = scanner.Integer("a node tag", layout.TagWidth);
            content.ElementNodes.Add(
                nodeIndices.TryGetValue(tag, out int node)
                    ? node
                    : throw scanner.Malformed(
                        Invariant($"An element uses node {tag}, which no earlier section defines.")
                    )
            );
        }

        scanner.EndRecord();
        if (type.IsSimplex)
        {
            content.Elements[type.Dimension].Add(element);
        }
        else
        {
            firstQuadrilateral ??= element.Position;
        }
    }
}
