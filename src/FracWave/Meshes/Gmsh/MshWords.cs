namespace FracWave.Meshes.Gmsh;

/// <summary>What messages call the parts of a file, by their dimension.</summary>
internal static class MshWords
{
    public static string Simplices(int dimension) => new[] { "points", "lines", "triangles", "tetrahedra" }[dimension];

    public static string Entity(int dimension) => new[] { "Point", "Curve", "Surface", "Volume" }[dimension];

    /// <summary>
    /// Once a model has physical groups, Gmsh saves only their elements: the usual reason for missing cells.
    /// </summary>
    public static string HowToSave(int dimension) =>
        Invariant($"mesh with gmsh -{dimension}, and add a Physical {Entity(dimension)} or set Mesh.SaveAll = 1.");
}
