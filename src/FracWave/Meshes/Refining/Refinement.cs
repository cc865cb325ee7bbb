namespace FracWave.Meshes;

/// <summary>Where a vertex of the fine mesh lies in a coarse cell that holds it.</summary>
internal delegate Barycentric PlaceInParent(int parent, int vertex);

/// <summary>A mesh whose cells are parts of those of a coarser one, and inherit their curvature and names.</summary>
internal sealed class Refinement
{
    private readonly int[] firstChild;
    private readonly PlaceInParent place;
    private readonly Triangulation fine;

    /// <param name="coarse">The mesh of the parents.</param>
    /// <param name="points">The fine vertices.</param>
    /// <param name="cellVertices">The fine cells, in the order of their parents.</param>
    /// <param name="firstChild">For each parent its first fine cell, and then the number of fine cells.</param>
    /// <param name="place">Where the fine vertices lie.</param>
    /// <param name="marks">How each fine cell is to be bisected, if it comes from a bisection.</param>
    public Refinement(
        Mesh coarse,
        Point[] points,
        int[] cellVertices,
        int[] firstChild,
        PlaceInParent place,
        MarkedCell[]? marks = null
    )
    {
        (this.firstChild, this.place) = (firstChild, place);
        int corners = coarse.Dimension + 1;
        Bend?[]? bends = coarse.Order > 1 ? new Bend?[firstChild[^1]] : null;
        for (int parent = 0; bends is not null && parent < coarse.CellCount; parent++)
        {
            (Bend? bend, bool isWhole) = (coarse.Cells.BendOf(parent), Children(parent).Count() == 1);
            foreach (int cell in Children(parent))
            {
                Span<int> vertices = cellVertices.AsSpan(cell * corners, corners);
                Triangulation.Sort(vertices);
                bends[cell] = isWhole ? bend : bend?.Restrict(Places(parent, vertices));
            }
        }

        fine = new(coarse.Dimension, points, cellVertices, Triangulation.ByIndex, bends) { Marks = marks };
        Mesh = new Mesh(
            fine,
            coarse.Regions.Select(cells => cells.SelectMany(Children)),
            coarse.Boundaries.Select(facets =>
                facets.SelectMany(facet => Parts(facet.AsFace(coarse.Dimension))).Select(face => face.AsFacet())
            ),
            coarse.Markers.Select(faces => faces.SelectMany(face => Parts(face).DistinctBy(fine.VerticesOf))),
            coarse.Warnings
        );
    }

    /// <summary>The fine mesh.</summary>
    public Mesh Mesh { get; }

    private Barycentric[] Places(int parent, ReadOnlySpan<int> vertices) =>
        Array.ConvertAll(vertices.ToArray(), vertex => place(parent, vertex));

    private IEnumerable<int> Children(int parent) =>
        Enumerable.Range(firstChild[parent], firstChild[parent + 1] - firstChild[parent]);

    /// <summary>The faces of the children that lie in a face of their parent, and have its dimension.</summary>
    private IEnumerable<Face> Parts(Face face)
    {
        foreach (int cell in Children(face.Cell))
        {
            int mask = 0;
            for (int k = 0; k <= fine.Dimension; k++)
            {
                mask |= (place(face.Cell, fine.Corners(cell)[k]).Support & ~face.Mask) == 0 ? 1 << k : 0;
            }

            if (int.PopCount(mask) == int.PopCount(face.Mask))
            {
                yield return new Face(cell, mask);
            }
        }
    }
}
