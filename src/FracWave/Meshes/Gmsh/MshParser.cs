namespace FracWave.Meshes.Gmsh;

/// <summary>Goes through the sections of an MSH file of version 2, 4.0 or 4.1.</summary>
internal sealed class MshParser(MshScanner scanner)
{
    private readonly MshContent content = new();
    private MshLayout? layout;

    private MshLayout Layout => layout ?? throw NotMsh();

    public MshContent Parse()
    {
        RefuseAnsys();
        var mesh = new MshMeshSections(scanner, content);
        while (scanner.OpenSection())
        {
            switch (scanner.Section)
            {
                case "$MeshFormat":
                    layout = ReadFormat();
                    break;
                case "$NOD" or "$NOE":
                    throw UnsupportedVersion(1);
                case "$PhysicalNames":
                    ReadPhysicalNames();
                    break;
                case "$Entities" when Layout.HasEntities:
                    scanner.BeginData();
                    ReadEntities(arePartitioned: false);
                    break;
                case "$PartitionedEntities" when Layout.HasEntities:
                    ReadPartitionedEntities();
                    break;
                case "$Nodes" or "$ParametricNodes":
                    mesh.ReadNodes(Layout);
                    break;
                case "$Elements":
                    mesh.ReadElements(Layout);
                    break;
                case "$Periodic":
                    ReadPeriodic();
                    break;
                default:
                    scanner.SkipContent();
                    break;
            }

            scanner.CloseSection();
        }

        return layout is null ? throw NotMsh() : content;
    }

    /// <summary>Its files end in .msh too. Each section is a list in brackets that starts with a number.</summary>
    private void RefuseAnsys()
    {
        ReadOnlySpan<byte> start = scanner.Rest.TrimStart(" \t\r\n"u8);
        if (start is [(byte)'(', ..] && start[1..].TrimStart((byte)' ') is [>= (byte)'0' and <= (byte)'9', ..])
        {
            throw scanner.Fault(
                "This is an ANSYS Fluent mesh, but only Gmsh's MSH files are read. Export it from ANSYS as Nastran, "
                    + "and convert that with gmsh NAME.bdf -save -o NEW.msh. If the file lists the nodes of its cells, "
                    + "and not only faces, meshio convert -i ansys -o gmsh22 NAME.msh NEW.msh does it too."
            );
        }
    }

    private MeshFileException NotMsh() =>
        scanner.Fault(
            "No $MeshFormat section comes before this point, so this is not an MSH file. "
                + "To mesh a geometry, run gmsh -2 NAME.geo (-3 for a solid), and load NAME.msh."
        );

    private MeshFileException UnsupportedVersion(double version) =>
        scanner.Fault(
            Invariant(
                $"The file is MSH {version}, but only versions 2.0 to 2.2, 4.0 and 4.1 are read. Set "
                    + $"Mesh.MshFileVersion = 4.1."
            )
        );

    private MshLayout ReadFormat()
    {
        double version = scanner.Real("the version");
        if (version is not (2 or 2.1 or 2.2 or 4 or 4.1))
        {
            throw UnsupportedVersion(version);
        }

        bool isBinary = scanner.Int("the file type", 0, 1) == 1;
        int dataSize = scanner.Int("the data size");
        if (isBinary)
        {
            if (dataSize != 8 && (dataSize != 4 || version != 4.1))
            {
                throw scanner.Malformed(Invariant($"The data size is {dataSize}, but must be 8, or 4 in MSH 4.1."));
            }

            scanner.DeclareBinary();
        }

        return version switch
        {
            4.1 => new MshLayout(MshVersion.V41, dataSize, dataSize),
            4 => new MshLayout(MshVersion.V40, 8, 4),
            _ => new MshLayout(MshVersion.V2, 4, 4),
        };
    }

    /// <summary>
    /// A line has a dimension, except in MSH 2.0, then a tag and a name, which some programs do not quote.
    /// </summary>
    private void ReadPhysicalNames()
    {
        for (int left = scanner.Count("names", 4, 1); left > 0; left--)
        {
            scanner.BeginRecord();
            (int? dimension, int tag) = (null, scanner.Int("a dimension or a physical tag"));
            if (scanner.IsAtInteger())
            {
                dimension = tag is >= 0 and <= 3
                    ? tag
                    : throw scanner.Malformed(Invariant($"A group has dimension {tag}."));
                tag = scanner.Int("a physical tag");
            }

            ReadOnlySpan<byte> name = scanner.RestOfLine();
            if (name is [(byte)'"', .., (byte)'"'] or [(byte)'\'', .., (byte)'\''])
            {
                name = name[1..^1];
            }
            else if (name.Contains((byte)'"'))
            {
                throw scanner.Malformed($"Expected two quotes or none, but found '{MshText.Excerpt(name)}'.");
            }

            if (!name.IsEmpty)
            {
                content.PhysicalNames[(dimension, Math.Abs(tag))] = MshText.Decode(name);
            }
        }
    }

    private void ReadPartitionedEntities()
    {
        scanner.BeginData();
        content.PartitionCount = scanner.Integer("the number of partitions", Layout.TagWidth);
        for (int left = 2 * scanner.Count("ghost entities", Layout.TagWidth, 2); left > 0; left--)
        {
            scanner.Int("a ghost entity and its partition");
        }

        ReadEntities(arePartitioned: true);
    }

    private void ReadEntities(bool arePartitioned)
    {
        var counts = new int[4];
        for (int dimension = 0; dimension < 4; dimension++)
        {
            counts[dimension] = scanner.Count("entities", Layout.CountWidth, 5);
        }

        for (int dimension = 0; dimension < 4; dimension++)
        {
            for (int left = counts[dimension]; left > 0; left--)
            {
                ReadEntity(dimension, arePartitioned);
                content.ModelDimension = Math.Max(content.ModelDimension, dimension);
            }
        }
    }

    private void ReadEntity(int dimension, bool isPartitioned)
    {
        int tag = scanner.Int("an entity tag");
        bool isInterface = false;
        if (isPartitioned)
        {
            // An interface between partitions has the tags of the entity that it cuts, which are of another dimension.
            isInterface = scanner.Int("the dimension of a parent entity") > dimension;
            scanner.Int("the tag of a parent entity");
            int[] own = ReadTags("partitions", Layout.TagWidth);
            content.Partitions.UnionWith(isInterface ? [] : own);
        }

        scanner.SkipReals(dimension == 0 && Layout.Version == MshVersion.V41 ? 3 : 6, "a bounding box");
        int[] physicalTags = ReadTags("physical tags", Layout.CountWidth);
        content.PhysicalTags[(dimension, tag)] = isInterface ? [] : physicalTags;
        if (dimension > 0)
        {
            ReadTags("bounding entities", Layout.CountWidth);
        }
    }

    /// <summary>A list of tags, without the signs that give an orientation.</summary>
    private int[] ReadTags(string items, int countWidth)
    {
        var tags = new int[scanner.Count(items, countWidth, 1)];
        for (int k = 0; k < tags.Length; k++)
        {
            tags[k] = Math.Abs(scanner.Int("a tag"));
        }

        return tags;
    }

    private void ReadPeriodic()
    {
        if (Layout.HasEntities)
        {
            scanner.BeginData();
        }

        content.IsPeriodic |= scanner.Integer("the number of periodic links", Layout.TagWidth) != 0;
        scanner.SkipContent();
    }
}
