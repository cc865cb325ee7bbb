using System.Runtime.CompilerServices;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Numbers the nodes of all cells, so that cells share those on their common vertices, edges and faces. A cell lists
/// its vertices in ascending order, so an edge or face looks the same from each side.
/// </summary>
internal static class NodeNumbering
{
    /// <summary>The number of distinct nodes, and the numbers of each cell's nodes, cell after cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int Count, int[] CellNodes) Of(Mesh mesh, LagrangeElement element)
    {
        int corners = mesh.Dimension + 1,
            count = 0;
        int[] vertices = mesh.CellVertices,
            numbers = GC.AllocateUninitializedArray<int>(mesh.CellCount * element.Size);
        (int[] Corners, int[] Nodes)[] parts = Parts(element);

        // For each vertex, a chain of the parts that start at it; 0 ends a chain.
        var heads = new int[mesh.VertexCount];
        List<(int Second, int Third, int FirstNode, int Next)> seen = new(mesh.CellCount) { default };
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach ((int[] part, int[] nodes) in parts)
            {
                int first = count;
                if (part.Length < corners)
                {
                    int vertex = vertices[cell * corners + part[0]];
                    int second = part.Length > 1 ? vertices[cell * corners + part[1]] : -1;
                    int third = part.Length > 2 ? vertices[cell * corners + part[2]] : -1;
                    int link = heads[vertex];
                    while (link != 0 && (seen[link].Second != second || seen[link].Third != third))
                    {
                        link = seen[link].Next;
                    }

                    if (link == 0)
                    {
                        seen.Add((second, third, count, heads[vertex]));
                        link = heads[vertex] = seen.Count - 1;
                    }

                    first = seen[link].FirstNode;
                }

                count += first == count ? nodes.Length : 0;
                for (int k = 0; k < nodes.Length; k++)
                {
                    numbers[cell * element.Size + nodes[k]] = first + k;
                }
            }
        }

        return (count, numbers);
    }

    /// <summary>Each vertex, edge, face or interior that holds nodes, with those nodes.</summary>
    private static (int[] Corners, int[] Nodes)[] Parts(LagrangeElement element)
    {
        List<(int[], int[])> parts = [];
        for (int mask = 1; mask < 2 << element.Dimension; mask++)
        {
            int[] corners = [.. Enumerable.Range(0, element.Dimension + 1).Where(v => (mask >> v & 1) == 1)];
            int[] nodes = element.NodesWhere(support => support == mask);
            if (nodes.Length > 0)
            {
                parts.Add((corners, nodes));
            }
        }

        return [.. parts];
    }
}
