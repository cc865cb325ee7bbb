using System.Globalization;

namespace FracWave.Meshes;

/// <summary>
/// Cells or facets under a name. A physical group of Gmsh has a number too, which names it if nothing else does.
/// </summary>
/// <remarks>The members come in parts that groups share, so that many groups over the same cells cost little.</remarks>
internal sealed record Group<TMember>(string Name, int? Number, TMember[][] Parts)
{
    public bool HasMembers => Parts.Length > 0;
}

/// <summary>The regions or the boundaries of a mesh. They may overlap, and need not cover it.</summary>
/// <param name="kind">What messages call one of them.</param>
/// <param name="groups">The groups, in the order in which they are listed.</param>
internal sealed class Groups<TMember>(string kind, Group<TMember>[] groups)
{
    public IReadOnlyList<string> Names =>
        [.. groups.Where(group => group.HasMembers).Select(group => group.Name).Distinct()];

    /// <summary>Whether a group has this name or this number.</summary>
    public bool Knows(string name) => Matching(name).Length > 0;

    /// <summary>The members of the groups with this name or, failing that, this number.</summary>
    /// <param name="name">The name or the number.</param>
    /// <param name="otherNames">What else the caller accepts, to be listed if the name is unknown.</param>
    public TMember[] Find(string name, IReadOnlyList<string>? otherNames = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        Group<TMember>[] found = Matching(name);
        if (found.Length == 0)
        {
            throw new ArgumentException($"The mesh has no {kind} named '{name}'. {Known(otherNames ?? [])}");
        }

        TMember[] members = [.. found.SelectMany(group => group.Parts).SelectMany(part => part).Distinct()];
        return members.Length > 0
            ? members
            : throw new ArgumentException(
                $"The mesh file has the {kind} '{name}', but it is empty, or not on the cells. Embed an inner point or "
                    + "curve with In Surface or In Volume. In MSH 2.2, Mesh.SaveAll empties all groups: turn it off, "
                    + "or save as MSH 4.1."
            );
    }

    /// <summary>These groups and one more, which a user's test has selected.</summary>
    public Groups<TMember> With(string name, TMember[] members)
    {
        if (Matching(name).Any(group => group.HasMembers))
        {
            throw new ArgumentException($"The mesh already has a {kind} '{name}'; choose another name.");
        }

        if (members.Length == 0)
        {
            throw new ArgumentException(
                $"The {kind} '{name}' would be empty: its test holds nowhere. The test is given the centre of each "
                    + "cell or boundary facet, so allow for rounding, and for facets that cut across a curve."
            );
        }

        return new Groups<TMember>(kind, [.. groups, new Group<TMember>(name, null, [members])]);
    }

    /// <summary>The same groups with other members, as on a finer mesh.</summary>
    public Groups<TMember> Select(Func<TMember[], IEnumerable<TMember>> replace)
    {
        var replaced = new Dictionary<TMember[], TMember[]>();
        TMember[] Replace(TMember[] part) =>
            replaced.TryGetValue(part, out TMember[]? known) ? known : replaced[part] = [.. replace(part)];

        return new(kind, [.. groups.Select(group => group with { Parts = [.. group.Parts.Select(Replace)] })]);
    }

    private static string? NumberOf(Group<TMember> group) => group.Number?.ToString(CultureInfo.InvariantCulture);

    private Group<TMember>[] Matching(string name)
    {
        Group<TMember>[] named = Array.FindAll(groups, group => group.Name == name);
        return named.Length > 0 ? named : Array.FindAll(groups, group => NumberOf(group) == name);
    }

    private string Known(IReadOnlyList<string> otherNames)
    {
        string[] known =
        [
            .. groups
                .Where(group => group.HasMembers)
                .Select(group =>
                    NumberOf(group) is { } number && number != group.Name
                        ? $"'{group.Name}' ({number})"
                        : $"'{group.Name}'"
                ),
            .. otherNames.Select(name => $"'{name}'"),
        ];
        return known.Length > 0
            ? $"Use one of {string.Join(", ", known)}."
            : "It has none at all: add physical groups in Gmsh, or use Mesh.withBoundary and Mesh.withRegion.";
    }
}
