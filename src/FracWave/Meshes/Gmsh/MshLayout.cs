namespace FracWave.Meshes.Gmsh;

internal enum MshVersion
{
    V2,
    V40,
    V41,
}

/// <summary>How a file lays out its numbers.</summary>
/// <param name="Version">The version of the format.</param>
/// <param name="CountWidth">The bytes of a binary count.</param>
/// <param name="TagWidth">The bytes of a binary node or element tag, or count of partitions or periodic links.</param>
internal sealed record MshLayout(MshVersion Version, int CountWidth, int TagWidth)
{
    /// <summary>Whether nodes and elements come in blocks, one for each entity of the geometry.</summary>
    public bool HasEntities => Version != MshVersion.V2;
}
