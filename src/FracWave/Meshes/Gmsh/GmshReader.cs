namespace FracWave.Meshes.Gmsh;

/// <summary>
/// Makes a mesh of a file's elements of highest dimension, and names its parts by the physical groups.
/// </summary>
internal sealed class GmshReader
{
    private readonly MshContent content;
    private readonly MshCells cells;
    private readonly int dimension;

    private GmshReader(MshScanner scanner)
    {
        content = new MshParser(scanner).Parse();
        dimension = Array.FindLastIndex(content.Elements, elements => elements.Count > 0);
        if (dimension < 1)
        {
            throw scanner.Fault(
                "$Elements",
                scanner.ItemStart,
                "The file ends without any lines, triangles or tetrahedra. Unless it is cut short, "
                    + MshWords.HowToSave(content.ModelDimension > 0 ? content.ModelDimension : 2)
            );
        }

        cells = new MshCells(scanner, content, dimension);
    }

    public static Mesh Read(string path) => new GmshReader(new MshScanner(path, MshText.Read(path))).Assemble();

    private Mesh Assemble()
    {
        Group<Facet>[] boundaries = Boundaries();
        WarnOfMissingCells();
        Warning[] warnings =
        [
            .. content.Warnings.Select(text => new Warning(WarningKind.Mesh, text)),
            .. content.IsPeriodic ? [PeriodicSides.NotApplied] : Array.Empty<Warning>(),
            .. Seams.Of(cells.Cells),
        ];
        Group<int>[] regions = Groups(dimension, cells.CellsByOwner, cell => cell);
        return new Mesh(cells.Cells, regions, boundaries, warnings, Markers(boundaries));
    }

    private Group<Facet>[] Boundaries()
    {
        (Dictionary<int, List<Face>> faces, List<int> strays) = FindFaces(dimension - 1);
        if (strays.Count > 0)
        {
            (string kind, string entity) = (MshWords.Simplices(dimension - 1), MshWords.Entity(dimension));
            content.Warnings.Add(
                Invariant($"{strays.Count} of the {kind} in physical groups lie on no cell, and are left out. ")
                    + $"Check that every part of the domain is in a Physical {entity}"
                    + (dimension > 1 ? $", and that inner {kind} are embedded with In {entity}." : ".")
            );
        }

        return Groups(dimension - 1, faces, face => face.AsFacet());
    }

    /// <summary>
    /// The groups of lower dimension than facets. Gmsh numbers each dimension apart, so a number goes to the highest
    /// that has it. A group that is not wholly on the mesh is left empty, and so is refused if it is used.
    /// </summary>
    private Group<Face>[] Markers(Group<Facet>[] boundaries)
    {
        HashSet<int?> taken = [.. boundaries.Select(group => group.Number)];
        var markers = new List<Group<Face>>();
        for (int lower = dimension - 2; lower >= 0; lower--)
        {
            (Dictionary<int, List<Face>> faces, List<int> strays) = FindFaces(lower);
            HashSet<int> broken = [.. strays.SelectMany(owner => content.PhysicalTags[(lower, owner)])];
            strays.ForEach(owner => faces.ListAt(owner));
            foreach (Group<Face> group in Groups(lower, faces, face => face))
            {
                int tag = group.Number!.Value;
                string fallback = Invariant($"{MshWords.Entity(lower).ToLowerInvariant()} {tag}");
                Group<Face> marker = broken.Contains(tag) ? group with { Parts = [] } : group;
                markers.Add(taken.Add(tag) ? marker : new(content.NameOf(lower, tag) ?? fallback, null, marker.Parts));
            }
        }

        return [.. markers];
    }

    /// <summary>
    /// The faces of the cells that the grouped elements of a lower dimension are, and the owners of the rest.
    /// </summary>
    private (Dictionary<int, List<Face>> ByOwner, List<int> Strays) FindFaces(int lower)
    {
        (Dictionary<int, List<Face>> byOwner, List<int> strays) = ([], []);
        FaceTable? faces = null;
        foreach (MshElement element in content.Elements[lower])
        {
            if (content.PhysicalTags.GetValueOrDefault((lower, element.Owner)) is null or [])
            {
                continue;
            }

            faces ??= cells.Cells.Faces(lower + 1);
            int[] found = [.. cells.SimplicesOn(element).Select(face => faces.Find(face)).Where(entry => entry >= 0)];
            if (found.Length == 0)
            {
                strays.Add(element.Owner);
            }
            else
            {
                byOwner.ListAt(element.Owner).AddRange(found.Select(faces.Face));
            }
        }

        return (byOwner, strays);
    }

    private Group<TMember>[] Groups<TFound, TMember>(
        int groupDimension,
        Dictionary<int, List<TFound>> foundByOwner,
        Func<TFound, TMember> toMember
    )
    {
        var parts = new SortedDictionary<int, List<TMember[]>>();
        foreach ((int owner, List<TFound> found) in foundByOwner)
        {
            TMember[] part = [.. found.Select(toMember)];
            foreach (int tag in content.PhysicalTags.GetValueOrDefault((groupDimension, owner), []).Distinct())
            {
                parts.ListAt(tag).Add(part);
            }
        }

        // A name without members is kept, so that asking for it can say what went wrong.
        foreach ((_, int tag) in content.PhysicalNames.Keys.Where(key => key.Dimension == groupDimension))
        {
            parts.ListAt(tag);
        }

        return
        [
            .. parts.Select(group => new Group<TMember>(
                content.NameOf(groupDimension, group.Key) ?? Invariant($"{group.Key}"),
                group.Key,
                [.. group.Value]
            )),
        ];
    }

    private void WarnOfMissingCells()
    {
        if (content.ModelDimension > dimension)
        {
            content.Warnings.Add(
                Invariant($"The geometry has dimension {content.ModelDimension}, ")
                    + $"but the file holds only {MshWords.Simplices(dimension)}, which are taken as the domain. "
                    + $"If that is not meant, {MshWords.HowToSave(content.ModelDimension)}"
            );
        }

        // MSH 2 does not say how many partitions there are, but they count from 1, and one alone is no partition.
        HashSet<int> held = content.Partitions;
        long least = content.PartitionCount ?? (held.Count == 0 ? 0 : Math.Max(held.Max(), 2));
        if (held.Count < least)
        {
            string bound = content.PartitionCount is null ? "at least " : "";
            content.Warnings.Add(
                Invariant($"The file holds {held.Count} of {bound}{least} partitions, ")
                    + "so it may be only part of the domain. "
                    + "Save the mesh with Mesh.PartitionSplitMeshFiles = 0."
            );
        }
    }
}
