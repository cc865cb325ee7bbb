using FracWave.Meshes;
using FracWave.Spatial;
using FracWave.Spatial.Lagrange;

namespace FracWave.Adaptivity;

/// <summary>
/// Finds where two parts of high diffusivity touch at a point or along an edge, as on a chessboard. There a solution
/// behaves like r^α with α = (4/π)·arctan(1/√contrast), so a richer space is hardly better, and judges too kindly.
/// </summary>
internal static class CrossPoints
{
    /// <summary>Here α is 0.39. Below that, the safety factor of the estimate does not suffice.</summary>
    private const double Contrast = 10;

    /// <summary>A warning about the first such vertex inside the domain, if there is one.</summary>
    public static IEnumerable<Warning> Of(Mesh mesh, Coefficient diffusivity)
    {
        if (diffusivity.IsDefault || mesh.Dimension == 1)
        {
            return [];
        }

        var inCells = new CellCoefficient(mesh, diffusivity);
        IEnumerable<int> CornersOf(Facet facet) => mesh.VerticesOf(facet.Cell).Where((_, k) => k != facet.Opposite);
        HashSet<int> outer = [.. mesh.BoundaryFacets.SelectMany(CornersOf)];
        IEnumerable<Warning> warnings =
            from cell in Enumerable.Range(0, mesh.CellCount)
            from corner in mesh.VerticesOf(cell).Index()
            where !outer.Contains(corner.Item)
            group (Cell: cell, Value: inCells.Beside(cell, Barycentric.Corner(corner.Index))) by corner.Item into around
            let level = Contrast * around.Min(part => part.Value)
            where !AreJoined(mesh, [.. around.Where(part => part.Value > level).Select(part => part.Cell)])
            select new Warning(
                WarningKind.Tolerance,
                $"Two parts of high diffusivity touch at {mesh.Points[around.Key]} without sharing a side. The "
                    + "solution is so singular there that its error may be many times the estimate. Let them overlap "
                    + "a little, or part them."
            );
        return warnings.Take(1);
    }

    /// <summary>Whether each of some cells can be reached from any other through the facets between them.</summary>
    private static bool AreJoined(Mesh mesh, List<int> cells)
    {
        for (int reached = Math.Min(1, cells.Count); reached < cells.Count; reached++)
        {
            bool Touch(int a, int b) => mesh.VerticesOf(a).Intersect(mesh.VerticesOf(b)).Count() == mesh.Dimension;
            int next = cells.FindIndex(reached, cell => cells.Take(reached).Any(known => Touch(cell, known)));
            if (next < 0)
            {
                return false;
            }

            (cells[reached], cells[next]) = (cells[next], cells[reached]);
        }

        return true;
    }
}
