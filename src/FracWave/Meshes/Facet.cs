namespace FracWave.Meshes;

/// <summary>A side of a cell: a vertex of an interval, an edge of a triangle or a face of a tetrahedron.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Opposite">The local index of the one vertex of that cell which is not on the facet.</param>
internal readonly record struct Facet(int Cell, int Opposite);
