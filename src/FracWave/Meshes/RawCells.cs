namespace FracWave.Meshes;

/// <summary>Turns vertices and cells from outside, in arrays or in a file, into a triangulation.</summary>
internal static class RawCells
{
    /// <summary>
    /// How far from flat a plane or straight mesh may be: the noise of single precision, relative to its size, or that
    /// of a CAD kernel, which is absolute. Even the most that is allowed changes lengths by less than 1e-8.
    /// </summary>
    public static double Flatness(Bounds bounds)
    {
        const double SinglePrecision = 5e-7,
            KernelNoise = 1e-8,
            Most = 1e-4;
        return Math.Max(bounds.Tolerance(SinglePrecision), Math.Min(KernelNoise, bounds.Tolerance(Most)));
    }

    /// <summary>Checks the shape of a user's cells, and joins them into one array.</summary>
    public static (int Dimension, int[] CellVertices) Flatten(IReadOnlyList<int[]> cells, int vertexCount)
    {
        if (cells.Count == 0)
        {
            throw new ArgumentException("There are no cells, but a mesh needs at least one.");
        }

        int corners = cells[0]?.Length ?? 0;
        if (corners is < 2 or > 4)
        {
            throw Triangulation.ByIndex(
                0,
                Invariant($"has {corners} vertices, but must have 2 (interval), 3 (triangle) or 4 (tetrahedron).")
            );
        }

        MeshLimits.Require(corners - 1, cells.Count, vertexCount);
        var cellVertices = new int[cells.Count * corners];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            int[] vertices = cells[cell] ?? [];
            if (vertices.Length != corners)
            {
                throw Triangulation.ByIndex(
                    cell,
                    Invariant($"has {vertices.Length} vertices, but must have {corners}, as cell 0 does.")
                );
            }

            for (int k = 0; k < corners; k++)
            {
                if ((uint)vertices[k] >= vertexCount)
                {
                    throw Triangulation.ByIndex(
                        cell,
                        Invariant(
                            $"uses vertex {vertices[k]}, but the vertices are numbered from 0 to {vertexCount - 1}."
                        )
                    );
                }

                cellVertices[cell * corners + k] = vertices[k];
            }
        }

        return (corners - 1, cellVertices);
    }

    /// <summary>
    /// Drops the vertices that no cell uses, keeping the order of the rest, and renumbers the cells in place.
    /// </summary>
    /// <returns>The vertices kept, and the new index of each old vertex, or −1.</returns>
    public static (Point[] Points, int[] NewIndex) DropUnused(IReadOnlyList<Point> vertices, int[] cellVertices)
    {
        var newIndex = new int[vertices.Count];
        foreach (int vertex in cellVertices)
        {
            newIndex[vertex] = 1;
        }

        var points = new Point[newIndex.AsSpan().Count(1)];
        for (int vertex = 0, kept = 0; vertex < newIndex.Length; vertex++)
        {
            newIndex[vertex] = newIndex[vertex] == 0 ? -1 : kept++;
            if (newIndex[vertex] >= 0)
            {
                points[newIndex[vertex]] = vertices[vertex].IsFinite
                    ? vertices[vertex]
                    : throw new ArgumentException(
                        Invariant($"Vertex {vertex} is {vertices[vertex]}, but its coordinates must be finite.")
                    );
            }
        }

        for (int k = 0; k < cellVertices.Length; k++)
        {
            cellVertices[k] = newIndex[cellVertices[k]];
        }

        return (points, newIndex);
    }

    /// <summary>Makes the unused coordinates exactly constant, where only noise keeps them from being so.</summary>
    /// <returns>Null, or a sentence that says why the cells are a curve or a surface in space.</returns>
    public static string? Level(int dimension, Point[] points)
    {
        var bounds = Bounds.Around(points);
        double tolerance = Flatness(bounds);
        for (int axis = dimension; axis < 3; axis++)
        {
            if (bounds.Size[axis] > tolerance)
            {
                string range = Invariant($"{"xyz"[axis]} runs from {bounds.Lower[axis]} to {bounds.Upper[axis]}");
                return dimension == 1
                    ? $"The lines form a curve in space ({range}), but a 1D mesh must run along the x axis."
                    : $"The triangles form a surface in space ({range}), but a 2D mesh must have constant z.";
            }
        }

        // A level that is no further from 0 than the noise is large is taken for 0.
        double Constant(int axis) => Math.Abs(points[0][axis]) <= 2 * bounds.Size[axis] ? 0 : points[0][axis];
        double y = Constant(1),
            z = Constant(2);
        for (int vertex = 0; dimension < 3 && vertex < points.Length; vertex++)
        {
            points[vertex] = new Point(points[vertex].X, dimension == 1 ? y : points[vertex].Y, z);
        }

        return null;
    }
}
