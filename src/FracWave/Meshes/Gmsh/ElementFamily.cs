namespace FracWave.Meshes.Gmsh;

/// <summary>The corners, edges and faces of a kind of element, in the order of Gmsh's reference manual.</summary>
internal sealed class ElementFamily
{
    public static readonly ElementFamily Vertex = new(0, 1, "");
    public static readonly ElementFamily Line = new(1, 2, "01");
    public static readonly ElementFamily Triangle = new(2, 3, "01 12 20");
    public static readonly ElementFamily Quadrilateral = new(2, 4, "01 12 23 30");
    public static readonly ElementFamily Tetrahedron = new(3, 4, "01 12 20 30 32 31", "021 013 032 312");
    public static readonly ElementFamily Pyramid = new(3, 5, "01 03 04 12 14 23 24 34", "014 304 124 234 0321");
    public static readonly ElementFamily Prism = new(3, 6, "01 02 03 12 14 25 34 35 45", "021 345 0143 0352 1254");
    public static readonly ElementFamily Hexahedron = new(
        3,
        8,
        "01 03 04 12 15 23 26 37 45 47 56 67",
        "0321 0154 0473 1265 2376 4567"
    );

    /// <summary>
    /// The corner at each corner of a cube. A prism or a pyramid is a cube with some edges collapsed.
    /// </summary>
    private readonly int[] cubeCorners;

    private ElementFamily(int dimension, int corners, string edges, string faces = "")
    {
        (Dimension, Corners, Edges, Faces) = (dimension, corners, Parse(edges), Parse(faces));
        cubeCorners = corners switch
        {
            5 => [0, 1, 2, 3, 4, 4, 4, 4],
            6 => [0, 1, 2, 2, 3, 4, 5, 5],
            _ => [.. Enumerable.Range(0, corners)],
        };
    }

    public int Dimension { get; }

    public int Corners { get; }

    public int[][] Edges { get; }

    /// <summary>The faces of a solid, each anticlockwise as seen from outside.</summary>
    public int[][] Faces { get; }

    public bool IsSimplex => Corners == Dimension + 1;

    /// <summary>A bit for each of some corners.</summary>
    public static int Mask(IEnumerable<int> corners) => corners.Aggregate(0, (mask, corner) => mask | 1 << corner);

    public bool HasEdge(int a, int b) => Array.Exists(Edges, edge => edge.Contains(a) && edge.Contains(b));

    /// <summary>Where a corner lies in the unit square or cube. Only for a family that is not a simplex.</summary>
    public Point PlaceOf(int corner) => CubeCorner(Array.IndexOf(cubeCorners, corner));

    /// <summary>The multilinear weights of the corners at a point of the unit square or cube.</summary>
    public double[] WeightsAt(Point place)
    {
        var weights = new double[Corners];
        foreach ((int k, int corner) in cubeCorners.Index())
        {
            double weight = 1;
            for (int axis = 0; axis < Dimension; axis++)
            {
                weight *= CubeCorner(k)[axis] == 1 ? place[axis] : 1 - place[axis];
            }

            weights[corner] += weight;
        }

        return weights;
    }

    private static Point CubeCorner(int k) => new((k ^ k >> 1) & 1, k >> 1 & 1, k >> 2);

    private static int[][] Parse(string lists) =>
        Array.ConvertAll(lists.Split(' ', StringSplitOptions.RemoveEmptyEntries), list =>
            list.Select(digit => digit - '0').ToArray()
        );
}
