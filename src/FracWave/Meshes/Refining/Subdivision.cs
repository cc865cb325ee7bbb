using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>A mesh whose cells have each been cut into parts^dimension, with the origin of every new vertex.</summary>
internal sealed class Subdivision
{
    private readonly Triangulation coarse;
    private readonly Lattice lattice;
    private readonly int parts;
    private readonly int childCount;
    private readonly Lazy<Mesh> fine;

    /// <summary>The fine vertex at each lattice node of each coarse cell.</summary>
    private readonly int[] nodeVertices;

    public Subdivision(Mesh mesh, int parts)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(parts, 1);
        double fineCells = mesh.CellCount * Math.Pow(parts, mesh.Dimension);
        MeshLimits.Require(mesh.Dimension, fineCells, 2 * fineCells / mesh.Dimension);
        coarse = mesh.Cells;
        this.parts = parts;
        lattice = new Lattice(mesh.Dimension, parts);
        childCount = lattice.Children[0].Length;
        nodeVertices = new int[coarse.CellCount * lattice.Weights.Length];

        int[] owners = NumberVertices();
        ParentCells = Array.ConvertAll(owners, owner => owner / lattice.Weights.Length);
        References = Array.ConvertAll(owners, owner => NodeOf(owner).Reference);
        Points = Array.ConvertAll(owners, owner => coarse.Map(owner / lattice.Nodes.Length).Position(NodeOf(owner)));
        fine = new(() =>
        {
            int[] firstChild = [.. Enumerable.Range(0, coarse.CellCount + 1).Select(cell => cell * childCount)];
            return new Refinement(mesh, Points, CellVertices(), firstChild, Place).Mesh;
        });
    }

    /// <summary>
    /// The fine mesh, built when first needed. The children of each coarse cell are consecutive, in the order of their
    /// parents.
    /// </summary>
    public Mesh Mesh => fine.Value;

    /// <summary>The fine vertices.</summary>
    public Point[] Points { get; }

    /// <summary>For each fine vertex, a coarse cell that holds it.</summary>
    public int[] ParentCells { get; }

    /// <summary>For each fine vertex, its reference coordinates in that cell.</summary>
    public Point[] References { get; }

    /// <summary>Fills <see cref="nodeVertices"/>, and returns one index into it for each fine vertex.</summary>
    private int[] NumberVertices()
    {
        int nodes = lattice.Weights.Length;
        int[] Inside(int mask) => [.. Enumerable.Range(0, nodes).Where(node => lattice.Nodes[node].Support == mask)];
        int[][] nodesInside = [.. Enumerable.Range(0, 16).Select(Inside)];
        var owners = new List<int>();
        for (int faceSize = 1; faceSize <= Math.Min(coarse.Dimension, parts); faceSize++)
        {
            FaceTable faces = coarse.Faces(faceSize);
            bool[] repeats = faces.Repeats();
            for (int entry = 0; entry < faces.Count; entry++)
            {
                Number(faces.Cell(entry), nodesInside[faces.Mask(entry)], repeats[entry]);
            }
        }

        for (int cell = 0; cell < coarse.CellCount; cell++)
        {
            Number(cell, nodesInside[(2 << coarse.Dimension) - 1], false);
        }

        return Reorder([.. owners]);

        void Number(int cell, int[] inside, bool repeat)
        {
            for (int k = 0; !repeat && k < inside.Length; k++)
            {
                owners.Add(cell * nodes + inside[k]);
            }

            for (int k = 0; k < inside.Length; k++)
            {
                nodeVertices[cell * nodes + inside[k]] = owners.Count - inside.Length + k;
            }
        }
    }

    /// <summary>
    /// Orders the fine vertices by the interpolated index of the coarse ones. That keeps neighbours close in memory,
    /// and makes each child's vertices ascend along its walk, so that Kuhn's tetrahedra stay Kuhn's when cut again.
    /// </summary>
    private int[] Reorder(int[] owners)
    {
        var keys = new long[owners.Length];
        for (int vertex = 0; vertex < keys.Length; vertex++)
        {
            (int cell, int node) = Math.DivRem(owners[vertex], lattice.Weights.Length);
            for (int k = 0; k <= coarse.Dimension; k++)
            {
                keys[vertex] += (long)lattice.Weights[node][k] * coarse.Corners(cell)[k];
            }
        }

        Array.Sort(keys, owners);
        var newIndex = new int[owners.Length];
        for (int vertex = 0; vertex < owners.Length; vertex++)
        {
            newIndex[nodeVertices[owners[vertex]]] = vertex;
        }

        for (int k = 0; k < nodeVertices.Length; k++)
        {
            nodeVertices[k] = newIndex[nodeVertices[k]];
        }

        return owners;
    }

    private Barycentric NodeOf(int owner) => lattice.Nodes[owner % lattice.Nodes.Length];

    private Barycentric Place(int parent, int vertex) =>
        lattice.Nodes[nodeVertices.AsSpan(parent * lattice.Nodes.Length, lattice.Nodes.Length).IndexOf(vertex)];

    /// <summary>
    /// The division with the shortest inner edges, which keeps tetrahedra in shape under repeated refinement.
    /// </summary>
    private int[][] ChildrenOf(int cell)
    {
        ReadOnlySpan<int> corners = coarse.Corners(cell);
        int best = 0;
        double shortest = double.PositiveInfinity;
        for (int choice = 0; coarse.Dimension == 3 && choice < lattice.Children.Length; choice++)
        {
            int[] order = Lattice.VertexOrders[choice];
            Point inner =
                coarse.Points[corners[order[0]]]
                - coarse.Points[corners[order[1]]]
                + (coarse.Points[corners[order[2]]] - coarse.Points[corners[order[3]]]);

            // A tie goes to the first, whatever rounding says.
            if (inner.Length < (1 - 1e-6) * shortest)
            {
                (best, shortest) = (choice, inner.Length);
            }
        }

        return lattice.Children[best];
    }

    /// <summary>The corners of the fine cells, in no order within each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] CellVertices()
    {
        var cellVertices = new int[coarse.CellCount * childCount * (coarse.Dimension + 1)];
        for (int cell = 0, next = 0; cell < coarse.CellCount; cell++)
        {
            foreach (int[] child in ChildrenOf(cell))
            {
                foreach (int node in child)
                {
                    cellVertices[next++] = nodeVertices[cell * lattice.Weights.Length + node];
                }
            }
        }

        return cellVertices;
    }
}
