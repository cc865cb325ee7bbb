namespace FracWave.Meshes;

/// <summary>A side of a cell: a vertex of an interval, an edge of a triangle or a face of a tetrahedron.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Opposite">The local index of the one vertex of that cell which is not on the facet.</param>
internal readonly record struct Facet(int Cell, int Opposite)
{
    public Face AsFace(int dimension) => new(Cell, ((2 << dimension) - 1) & ~(1 << Opposite));
}

/// <summary>A vertex, an edge or a triangle of a cell, whatever the cell's dimension.</summary>
/// <param name="Cell">One of the cells that have it.</param>
/// <param name="Mask">A bit for the local index of each of its vertices.</param>
internal readonly record struct Face(int Cell, int Mask)
{
    /// <summary>The same, for a face that lacks just one vertex of its cell.</summary>
    public Facet AsFacet() => new(Cell, int.TrailingZeroCount(~Mask));
}
