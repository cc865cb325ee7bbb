using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>Uniform meshes of an interval, a rectangle or a box.</summary>
internal static class BoxGrid
{
    private static readonly string[] Sides = ["left", "right", "bottom", "top", "back", "front"];

    /// <summary>
    /// The orders in which the axes can be walked. Each is a path along the edges of a cube, from its lowest corner
    /// to its highest, and so one of the simplices that Kuhn cuts it into.
    /// </summary>
    public static int[][] KuhnPaths(int dimension) =>
        dimension switch
        {
            1 =>
            [
                [0],
            ],
            2 =>
            [
                [0, 1],
                [1, 0],
            ],
            _ =>
            [
                [0, 1, 2],
                [0, 2, 1],
                [1, 0, 2],
                [1, 2, 0],
                [2, 0, 1],
                [2, 1, 0],
            ],
        };

    /// <summary>The mesh with the given number of divisions along each of the first one to three axes.</summary>
    public static Mesh Create(Point lower, Point upper, int[] divisions)
    {
        Validate(lower, upper, divisions);
        int dimension = divisions.Length;
        int[] counts = [1, 1, 1];
        divisions.CopyTo(counts, 0);
        var cells = new Triangulation(
            dimension,
            Vertices(lower, upper, divisions),
            Cells(dimension, counts),
            Triangulation.ByIndex
        );
        return new Mesh(cells, [], NameSides(cells, lower, upper), []);
    }

    private static void Validate(Point lower, Point upper, int[] divisions)
    {
        double cells = KuhnPaths(divisions.Length).Length,
            vertices = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            bool used = axis < divisions.Length;
            bool ordered = used ? lower[axis] < upper[axis] : lower[axis] == upper[axis];
            if (!ordered || !double.IsFinite(upper[axis] - lower[axis]))
            {
                string rule = used ? "the first must be below the second" : "a rectangle needs them equal";
                throw new ArgumentException(
                    Invariant($"The mesh would run from {lower[axis]} to {upper[axis]} in {"xyz"[axis]}, ")
                        + $"but both must be finite, and {rule}."
                );
            }

            if (used && divisions[axis] < 1)
            {
                throw new ArgumentOutOfRangeException(
                    null,
                    Invariant($"The cell count in {"xyz"[axis]} is {divisions[axis]}, but must be at least 1.")
                );
            }

            cells *= used ? divisions[axis] : 1;
            vertices *= used ? divisions[axis] + 1.0 : 1;
        }

        MeshLimits.Require(divisions.Length, cells, vertices);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Point[] Vertices(Point lower, Point upper, int[] divisions)
    {
        double[] Ticks(int axis)
        {
            var ticks = new double[axis < divisions.Length ? divisions[axis] + 1 : 1];
            for (int i = 0; i < ticks.Length - 1; i++)
            {
                ticks[i] = lower[axis] + (upper[axis] - lower[axis]) * i / (ticks.Length - 1);
            }

            ticks[^1] = upper[axis];
            return ticks;
        }

        double[] xs = Ticks(0),
            ys = Ticks(1),
            zs = Ticks(2);
        var points = new Point[xs.Length * ys.Length * zs.Length];
        int next = 0;
        foreach (double z in zs)
        {
            foreach (double y in ys)
            {
                foreach (double x in xs)
                {
                    points[next++] = new Point(x, y, z);
                }
            }
        }

        return points;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Cells(int dimension, int[] counts)
    {
        int[][] paths = KuhnPaths(dimension);
        int[] strides = [1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)];
        var cellVertices = new int[counts[0] * counts[1] * counts[2] * paths.Length * (dimension + 1)];
        int next = 0;
        for (int row = 0; row < counts[1] * counts[2]; row++)
        {
            int rowStart = row % counts[1] * strides[1] + row / counts[1] * strides[2];
            for (int lowest = rowStart; lowest < rowStart + counts[0]; lowest++)
            {
                foreach (int[] path in paths)
                {
                    int vertex = cellVertices[next++] = lowest;
                    foreach (int axis in path)
                    {
                        cellVertices[next++] = vertex += strides[axis];
                    }
                }
            }
        }

        return cellVertices;
    }

    private static Group<Facet>[] NameSides(Triangulation cells, Point lower, Point upper)
    {
        var members = new List<Facet>[2 * cells.Dimension];
        foreach (Facet facet in cells.BoundaryFacets)
        {
            Point centre = cells.Centre(facet.Cell, facet.Opposite);
            int side = 0;
            while (centre[side / 2] != (side % 2 == 0 ? lower : upper)[side / 2])
            {
                side++;
            }

            (members[side] ??= []).Add(facet);
        }

        var groups = new Group<Facet>[members.Length];
        for (int side = 0; side < groups.Length; side++)
        {
            groups[side] = new Group<Facet>(Sides[side], null, [members[side].ToArray()]);
        }

        return groups;
    }
}
