using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>The gradients of a cell's reference coordinates, which take reference derivatives to true ones.</summary>
internal readonly struct CellFrame
{
    private readonly Point first;
    private readonly Point second;
    private readonly Point third;

    public CellFrame(Mesh mesh, int cell)
    {
        Geometry = mesh.Geometry(cell);
        first = Geometry.Gradient(1);
        second = mesh.Dimension > 1 ? Geometry.Gradient(2) : default;
        third = mesh.Dimension > 2 ? Geometry.Gradient(3) : default;
    }

    public CellGeometry Geometry { get; }

    public Point this[int axis] =>
        axis == 0 ? first
        : axis == 1 ? second
        : third;

    public Point Gradient(Point reference) => reference.X * first + reference.Y * second + reference.Z * third;
}
