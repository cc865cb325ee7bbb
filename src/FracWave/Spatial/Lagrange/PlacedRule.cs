using System.Runtime.CompilerServices;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// A rule placed in one cell after another: at each node, the affine map that touches the cell's own there. A straight
/// cell has one for all its nodes. An instance is the workspace of one thread.
/// </summary>
internal sealed class PlacedRule(Mesh mesh)
{
    private CellGeometry[] tangents = new CellGeometry[1];

    public Point[] Nodes { get; private set; } = [];

    public int Cell { get; private set; }

    public bool IsCurved { get; private set; }

    public ref readonly CellGeometry this[int node] => ref tangents[IsCurved ? node : 0];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(CellRule rule, int cell)
    {
        (Nodes, Cell, IsCurved) = (rule.Nodes, cell, !mesh.IsStraight(cell));
        if (!IsCurved)
        {
            tangents[0] = mesh.Geometry(cell);
            return;
        }

        CellMap map = mesh.Map(cell);
        tangents = tangents.Length < Nodes.Length ? new CellGeometry[Nodes.Length] : tangents;
        for (int q = 0; q < Nodes.Length; q++)
        {
            tangents[q] = map.Tangent(Nodes[q]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point Position(int node) => this[node].Map(Nodes[node]);
}
