using static FracWave.Meshes.Gmsh.ElementFamily;

namespace FracWave.Meshes.Gmsh;

/// <summary>What one of Gmsh's numbers for a type of element stands for.</summary>
internal sealed class ElementType
{
    private static readonly Dictionary<int, ElementType> Known = Tabulate();

    private readonly Lazy<ElementNode[]> layout;

    private ElementType(ElementFamily family, int order, int nodeCount, bool isComplete)
    {
        (Family, Order, NodeCount, IsComplete) = (family, order, nodeCount, isComplete);
        layout = new(() =>
        {
            double[][] corners = new double[family.Corners][];
            for (int k = 0; k < corners.Length; k++)
            {
                (corners[k] = new double[corners.Length])[k] = 1;
            }

            return [.. Nodes(family, corners, order).Select(weights => new ElementNode(weights))];
        });
    }

    public ElementFamily Family { get; }

    public int Dimension => Family.Dimension;

    /// <summary>The polynomial degree of its edges.</summary>
    public int Order { get; }

    public int NodeCount { get; }

    /// <summary>False for a serendipity type, which has nodes on its edges only.</summary>
    public bool IsComplete { get; }

    /// <summary>
    /// The corners, then the nodes inside edges, faces and the element. Those inside a solid that will be split are not
    /// needed, and left off.
    /// </summary>
    public ElementNode[] Layout => layout.Value;

    public static ElementType? Find(int number) => Known.GetValueOrDefault(number);

    private static Dictionary<int, ElementType> Tabulate()
    {
        var types = new Dictionary<int, ElementType> { [15] = new(Vertex, 1, 1, true) };

        // The complete types start at order 1, and the others at the first order where they differ.
        void Add(ElementFamily family, Func<int, int> nodeCount, int[] complete, int[] incomplete)
        {
            foreach ((int k, int number) in complete.Index())
            {
                types.Add(number, new(family, k + 1, nodeCount(k + 1), true));
            }

            foreach ((int k, int number) in incomplete.Index())
            {
                int order = k + (family.IsSimplex ? 3 : 2);
                types.Add(number, new(family, order, family.Corners + family.Edges.Length * (order - 1), false));
            }
        }

        static int[] Run(int first, int last) => [.. Enumerable.Range(first, last - first + 1)];
        static int Triangular(int p) => (p + 1) * (p + 2) / 2;
        static int Square(int p) => (p + 1) * (p + 1);
        static int Tetrahedral(int p) => Triangular(p) * (p + 3) / 3;
        Add(Line, p => p + 1, [1, 8, 26, 27, 28, .. Run(62, 66)], []);
        Add(Triangle, Triangular, [2, 9, 21, 23, 25, .. Run(42, 46)], [20, 22, 24, .. Run(52, 56)]);
        Add(Quadrilateral, Square, [3, 10, 36, 37, 38, .. Run(47, 51)], [16, 39, 40, 41, .. Run(57, 61)]);
        Add(Tetrahedron, Tetrahedral, [4, 11, 29, 30, 31, .. Run(71, 75)], [137, 32, 33, .. Run(79, 83)]);
        Add(Hexahedron, p => Square(p) * (p + 1), [5, 12, .. Run(92, 98)], [17, .. Run(99, 105)]);
        Add(Prism, p => Triangular(p) * (p + 1), [6, 13, 90, 91, .. Run(106, 110)], [18, .. Run(111, 117)]);
        Add(Pyramid, p => Triangular(p) * (2 * p + 3) / 3, [7, 14, .. Run(118, 124)], [19, .. Run(125, 131)]);
        return types;
    }

    private static double[] Mix(double[][] corners, Func<int, double> share) =>
        [.. corners[0].Select((_, k) => corners.Select((corner, index) => share(index) * corner[k]).Sum())];

    /// <summary>Gmsh orders the nodes inside a face or an element as those of a smaller one of lower order.</summary>
    private IEnumerable<double[]> Nodes(ElementFamily family, double[][] corners, int order)
    {
        IEnumerable<double[]> onEdges =
            from edge in family.Edges
            from step in Enumerable.Range(1, order - 1)
            select Mix([corners[edge[0]], corners[edge[1]]], end => (end == 0 ? order - step : step) / (double)order);
        IEnumerable<double[]> onFaces = family.Faces.SelectMany(face =>
            Inside(face.Length == 3 ? Triangle : Quadrilateral, Array.ConvertAll(face, k => corners[k]), order)
        );
        IEnumerable<double[]> inside =
            family.Dimension == 2 || family == Tetrahedron ? Inside(family, corners, order) : [];
        return [.. corners, .. onEdges, .. IsComplete ? onFaces.Concat(inside) : []];
    }

    private IEnumerable<double[]> Inside(ElementFamily family, double[][] corners, int order)
    {
        int lower = order - (family.IsSimplex ? family.Corners : 2);
        double[] InnerCorner(int k)
        {
            double[] shares = family.IsSimplex
                ? [.. corners.Select((_, index) => (index == k ? lower + 1.0 : 1) / order)]
                : family.WeightsAt(1.0 / order * (new Point(1, 1) + lower * family.PlaceOf(k)));
            return Mix(corners, index => shares[index]);
        }

        return lower < 0 ? []
            : lower == 0 ? [InnerCorner(0)]
            : Nodes(family, [.. Enumerable.Range(0, family.Corners).Select(InnerCorner)], lower);
    }
}

/// <summary>A node of a type of element.</summary>
/// <param name="Weights">Its place in a straight element, as a weight for each corner.</param>
internal sealed record ElementNode(double[] Weights)
{
    /// <summary>A bit for each corner of the edge or face that it lies inside.</summary>
    public int Support { get; } = Mask(Enumerable.Range(0, Weights.Length).Where(corner => Weights[corner] > 0));
}
