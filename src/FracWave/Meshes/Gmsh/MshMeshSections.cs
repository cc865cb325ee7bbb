namespace FracWave.Meshes.Gmsh;

/// <summary>Reads the sections that hold nodes and elements.</summary>
internal sealed class MshMeshSections(MshScanner scanner, MshContent content)
{
    private readonly Dictionary<long, int> nodeIndices = [];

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
    }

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
        int header = scanner.ItemStart;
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

        int count = scanner.Count("elements", layout.CountWidth, 1 + type.NodeCount);
        for (int left = count; left > 0; left--)
        {
            scanner.BeginRecord();
            AddElement(layout, scanner.Integer("an element tag", layout.TagWidth), type, (entity, entity));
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
            long tag = scanner.InBinary ? 0 : scanner.Integer("an element tag", 4);
            ElementType type = ReadType();
            int run = scanner.InBinary ? scanner.Int("a number of elements", 0, left) : 1;
            int tagCount = scanner.Count("tags", 4, 1);
            for (left -= run; run > 0; run--)
            {
                tag = scanner.InBinary ? scanner.Integer("an element tag", 4) : tag;
                AddElement(layout, tag, type, ReadVersion2Tags(type.Dimension, tagCount));
            }
        }
    }

    /// <summary>
    /// An element's tags are its physical group or 0, its entity, the number of its partitions, its own partition, and
    /// those in which it is a ghost.
    /// </summary>
    private (int Entity, int Physical) ReadVersion2Tags(int dimension, int tagCount)
    {
        int physical = tagCount > 0 ? Math.Abs(scanner.Int("a physical tag")) : 0;
        int entity = tagCount > 1 ? scanner.Int("an entity tag") : 0;
        for (int k = 2, partitions = 0; k < tagCount; k++)
        {
            int tag = scanner.Int("a tag");
            partitions = k == 2 ? tag : partitions;
            if (k == 3 && partitions == tagCount - 3 && tag > 0)
            {
                content.Partitions.Add(tag);
            }
        }

        if (physical != 0 && !content.PhysicalTags.ContainsKey((dimension, physical)))
        {
            content.PhysicalTags.Add((dimension, physical), [physical]);
        }

        return (entity, physical);
    }

    private ElementType ReadType()
    {
        int number = scanner.Int("an element type");
        return ElementType.Find(number)
            ?? throw scanner.Fault(
                Invariant($"The mesh has elements of type {number}, but only points, lines, triangles, ")
                    + "quadrilaterals, tetrahedra, hexahedra, prisms and pyramids are read. Mesh it with those."
            );
    }

    private void AddElement(MshLayout layout, long elementTag, ElementType type, (int Entity, int Owner) part)
    {
        int firstNode = content.ElementNodes.Count;
        var element = new MshElement(elementTag, type, firstNode, part.Entity, part.Owner, scanner.ItemStart);
        for (int k = 0; k < type.NodeCount; k++)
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
        content.Elements[type.Dimension].Add(element);
    }
}
