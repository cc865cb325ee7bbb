namespace FracWave.Meshes.Gmsh;

/// <summary>A point, line, triangle or tetrahedron of the file.</summary>
/// <param name="Type">Its type.</param>
/// <param name="FirstNode">Where its nodes begin in <see cref="MshContent.ElementNodes"/>.</param>
/// <param name="Owner">What gives it its groups: the tag of its entity or, in MSH 2, of its physical group.</param>
/// <param name="Position">Where it stands in the file.</param>
internal readonly record struct MshElement(ElementType Type, int FirstNode, int Owner, int Position);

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

    public Dictionary<(int Dimension, int Tag), string> PhysicalNames { get; } = [];

    /// <summary>The highest dimension of the geometry, if the file describes that.</summary>
    public int ModelDimension { get; set; }

    public List<string> Warnings { get; } = [];
}
