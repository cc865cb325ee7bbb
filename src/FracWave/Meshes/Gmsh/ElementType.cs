namespace FracWave.Meshes.Gmsh;

/// <summary>What one of Gmsh's numbers for a type of element stands for.</summary>
/// <param name="Dimension">0 for a point, up to 3.</param>
/// <param name="Nodes">The corners come first, then the nodes inside edges, faces and the volume.</param>
/// <param name="Order">The polynomial degree of its edges.</param>
/// <param name="IsSimplex">False for a quadrilateral.</param>
internal sealed record ElementType(int Dimension, int Nodes, int Order, bool IsSimplex = true)
{
    private static readonly Dictionary<int, ElementType> Known = Tabulate();

    /// <summary>The type of a point, line, triangle, quadrilateral or tetrahedron; otherwise null.</summary>
    public static ElementType? Find(int number) => Known.GetValueOrDefault(number);

    /// <summary>
    /// The name of the solids of a type that is not supported, or null if the number is not known at all.
    /// </summary>
    public static string? OtherSolids(int number) =>
        number switch
        {
            5 or 12 or 17 or (>= 92 and <= 105) => "hexahedra",
            6 or 13 or 18 or 90 or 91 or (>= 106 and <= 117) => "prisms",
            7 or 14 or 19 or (>= 118 and <= 131) => "pyramids",
            _ => null,
        };

    private static Dictionary<int, ElementType> Tabulate()
    {
        var types = new Dictionary<int, ElementType> { [15] = new(0, 1, 1) };
        void Add(int dimension, int firstOrder, Func<int, int> nodes, int[] numbers, bool isSimplex = true)
        {
            for (int k = 0; k < numbers.Length; k++)
            {
                types.Add(numbers[k], new ElementType(dimension, nodes(firstOrder + k), firstOrder + k, isSimplex));
            }
        }

        Add(1, 1, p => p + 1, [1, 8, 26, 27, 28, 62, 63, 64, 65, 66]);
        Add(2, 1, p => (p + 1) * (p + 2) / 2, [2, 9, 21, 23, 25, 42, 43, 44, 45, 46]);
        Add(3, 1, p => (p + 1) * (p + 2) * (p + 3) / 6, [4, 11, 29, 30, 31, 71, 72, 73, 74, 75]);
        Add(2, 1, p => (p + 1) * (p + 1), [3, 10, 36, 37, 38, 47, 48, 49, 50, 51], isSimplex: false);

        // Incomplete elements have nodes on their edges only.
        Add(2, 3, p => 3 * p, [20, 22, 24, 52, 53, 54, 55, 56]);
        Add(3, 3, p => 6 * p - 2, [137, 32, 33, 79, 80, 81, 82, 83]);
        Add(2, 2, p => 4 * p, [16, 39, 40, 41, 57, 58, 59, 60, 61], isSimplex: false);
        return types;
    }
}
