namespace FracWave.Meshes;

/// <summary>The equispaced nodes of a simplex, and Freudenthal's division of it into simplices between them.</summary>
internal sealed class Lattice
{
    /// <summary>
    /// The orders of a tetrahedron's vertices a, b, c, d that give different divisions: the inner edges run along
    /// a − b + c − d. The faces are divided alike in each, so neighbours are free to choose differently.
    /// </summary>
    public static readonly int[][] VertexOrders =
    [
        [0, 1, 2, 3],
        [0, 1, 3, 2],
        [0, 2, 1, 3],
    ];

    private readonly int dimension;
    private readonly int parts;

    public Lattice(int dimension, int parts)
    {
        this.dimension = dimension;
        this.parts = parts;
        Weights = Compositions(dimension + 1, parts);
        Nodes = NodesOf(dimension, parts);
        Dictionary<long, int> nodes = Weights.Index().ToDictionary(node => Key(node.Item), node => node.Index);
        Children = Array.ConvertAll(VertexOrders[..(dimension == 3 ? 3 : 1)], order => Divide(order, nodes));
    }

    /// <summary>
    /// The barycentric coordinates of each node, times the number of parts. They are in lexicographic order, so cells
    /// whose vertices ascend list the nodes of a face that they share in the same order.
    /// </summary>
    public int[][] Weights { get; }

    /// <summary>The same nodes, with weights that sum to 1.</summary>
    public Barycentric[] Nodes { get; }

    /// <summary>For each vertex order, the nodes of each small simplex.</summary>
    public int[][][] Children { get; }

    /// <summary>All lists of so many counts with the given sum, in lexicographic order.</summary>
    public static int[][] Compositions(int length, int sum) =>
        length == 1
            ?
            [
                [sum],
            ]
            :
            [
                .. from first in Enumerable.Range(0, sum + 1)
                from rest in Compositions(length - 1, sum - first)
                select (int[])[first, .. rest],
            ];

    public static Barycentric[] NodesOf(int dimension, int parts) =>
        Array.ConvertAll(Compositions(dimension + 1, parts), weights =>
            Barycentric.Of(Array.ConvertAll(weights, weight => (double)weight / parts))
        );

    private long Key(int[] weights) => weights.Aggregate(0L, (key, weight) => key * (parts + 1) + weight);

    /// <summary>
    /// Step k moves one unit of weight from vertex k to vertex k + 1. A small simplex is a walk that takes each step
    /// once and stays in the large one.
    /// </summary>
    private int[][] Divide(int[] order, Dictionary<long, int> nodes)
    {
        var children = new List<int[]>();
        foreach (int[] start in Weights)
        {
            foreach (int[] path in BoxGrid.KuhnPaths(dimension))
            {
                int[] weights = [.. start];
                List<int> child = [nodes[Key(weights)]];
                foreach (int step in path.TakeWhile(step => weights[order[step]] > 0))
                {
                    weights[order[step]]--;
                    weights[order[step + 1]]++;
                    child.Add(nodes[Key(weights)]);
                }

                if (child.Count > dimension)
                {
                    children.Add([.. child]);
                }
            }
        }

        return [.. children];
    }
}
