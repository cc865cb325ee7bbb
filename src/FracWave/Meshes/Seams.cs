namespace FracWave.Meshes;

/// <summary>
/// Finds where parts of a mesh meet without sharing facets. Such facets count as boundary, so the solution would be
/// held at zero inside the domain.
/// </summary>
internal static class Seams
{
    /// <summary>A gap below this share of a cell's least height is taken for contact.</summary>
    private const double Contact = 1e-4;

    /// <summary>A bound on the search, for each cell. Only a mesh made of long diagonal slivers reaches it.</summary>
    private const int TestsPerCell = 200;

    /// <summary>A warning about the first seam, if there is one.</summary>
    public static Warning[] Of(Triangulation cells)
    {
        string? found =
            DoubledVertex(cells) is { } vertex
                ? $"Two vertices coincide at {vertex}, so the mesh is cut there, with a boundary on either side."
            : BuriedFacet(cells) is { } centre
                ? $"Cells touch or overlap at {centre} without sharing a facet, as at a hanging node or between parts "
                    + "that were meshed apart, so the mesh has a boundary inside it."
            : null;
        const string Remedy =
            "Unless that is meant as a crack, let the cells share their vertices "
            + "(in Gmsh, by Coherence or BooleanFragments).";
        return found is null ? [] : [new Warning(WarningKind.Mesh, $"{found} {Remedy}")];
    }

    private static Point? DoubledVertex(Triangulation cells)
    {
        var vertexAt = new Dictionary<Point, int>();
        foreach (Facet facet in cells.BoundaryFacets)
        {
            ReadOnlySpan<int> corners = cells.Corners(facet.Cell);
            for (int k = 0; k < corners.Length; k++)
            {
                Point point = cells.Points[corners[k]];
                if (k != facet.Opposite && !vertexAt.TryAdd(point, corners[k]) && vertexAt[point] != corners[k])
                {
                    return point;
                }
            }
        }

        return null;
    }

    /// <summary>The centre of a boundary facet that has another cell just beyond it.</summary>
    private static Point? BuriedFacet(Triangulation cells)
    {
        long tests = (long)TestsPerCell * cells.CellCount;
        for (int k = 0; k < cells.BoundaryFacets.Length && tests > 0; k++)
        {
            Facet facet = cells.BoundaryFacets[k];
            Point centre = cells.Centre(facet.Cell, facet.Opposite);
            Point beyond = centre - Contact * cells.Map(facet.Cell).Central.LeastHeight * cells.Inwards(facet);
            if (cells.Tree.CellAround(beyond, ref tests) is int other && other != facet.Cell)
            {
                return centre;
            }
        }

        return null;
    }
}
