using System.Runtime.InteropServices;

namespace FracWave.Meshes.Gmsh;

/// <summary>An element as the file lists it.</summary>
/// <param name="Tag">Its number in the file.</param>
/// <param name="Type">Its type.</param>
/// <param name="FirstNode">Where its nodes begin in <see cref="MshContent.ElementNodes"/>.</param>
/// <param name="Entity">The tag of the part of the geometry that it meshes.</param>
/// <param name="Owner">What gives it its groups: the tag of its entity or, in MSH 2, of its physical group.</param>
/// <param name="Position">Where it stands in the file.</param>
internal readonly record struct MshElement(
    long Tag,
    ElementType Type,
    int FirstNode,
    int Entity,
    int Owner,
    int Position
);

/// <summary>What the sections of an MSH file say, in a form that is the same for all versions.</summary>
internal sealed class MshContent
{
    public List<Point> Nodes { get; } = [];

    /// <summary>Indices into <see cref="Nodes"/>.</summary>
    public List<int> ElementNodes { get; } = [];

    /// <summary>The elements of each dimension, from 0 to 3.</summary>
    public List<MshElement>[] Elements { get; } =
    [
        [],
        [],
        [],
        [],
    ];

    /// <summary>The physical groups of each owner. A tag may be used again in another dimension.</summary>
    public Dictionary<(int Dimension, int Owner), int[]> PhysicalTags { get; } = [];

    /// <summary>MSH 2.0 gives no dimension: its names hold for a tag in any.</summary>
    public Dictionary<(int? Dimension, int Tag), string> PhysicalNames { get; } = [];

    /// <summary>The highest dimension of the geometry, if the file describes that.</summary>
    public int ModelDimension { get; set; }

    /// <summary>The partitions that have elements in the file.</summary>
    public HashSet<int> Partitions { get; } = [];

    /// <summary>How many partitions the whole mesh has, if the file says so.</summary>
    public long? PartitionCount { get; set; }

    /// <summary>Whether the file links any entities periodically.</summary>
    public bool IsPeriodic { get; set; }

    public List<string> Warnings { get; } = [];

    public ReadOnlySpan<int> NodesOf(MshElement element) =>
        CollectionsMarshal.AsSpan(ElementNodes).Slice(element.FirstNode, element.Type.NodeCount);

    public ReadOnlySpan<int> CornersOf(MshElement element) => NodesOf(element)[..element.Type.Family.Corners];

    public string? NameOf(int dimension, int tag) =>
        PhysicalNames.GetValueOrDefault((dimension, tag)) ?? PhysicalNames.GetValueOrDefault((null, tag));
}

internal static class ListsByKey
{
    /// <summary>The list under a key, which starts empty.</summary>
    public static List<T> ListAt<T>(this IDictionary<int, List<T>> lists, int key) =>
        lists.TryGetValue(key, out List<T>? list) ? list : lists[key] = [];
}
