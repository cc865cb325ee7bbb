using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>A simplex inside the reference simplex, made by bisection.</summary>
internal sealed class Patch
{
    private readonly Point[] corners;

    private Patch(Point[] corners, int depth) => (this.corners, Depth) = (corners, depth);

    /// <summary>The number of bisections that made it.</summary>
    public int Depth { get; }

    public static Patch Whole(int dimension) =>
        new(new Point[] { default, new(1), new(0, 1), new(0, 0, 1) }[..(dimension + 1)], 0);

    public Point Map(Point reference)
    {
        Point image = corners[0];
        for (int axis = 0; axis + 1 < corners.Length; axis++)
        {
            image += reference[axis] * (corners[axis + 1] - corners[0]);
        }

        return image;
    }

    public double Shrink(double weight) => Math.ScaleB(weight, -Depth);

    /// <summary>Its parts after so many rounds of bisection, each of the edge that is longest in a given cell.</summary>
    public IEnumerable<Patch> Split(int rounds, CellGeometry cell)
    {
        if (rounds == 0)
        {
            return [this];
        }

        (int first, int second, double longest) = (0, 1, 0);
        for (int i = 0; i < corners.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                Point edge = corners[i] - corners[j];
                double length = (edge.X * cell.Edge1 + edge.Y * cell.Edge2 + edge.Z * cell.Edge3).Length;
                (first, second, longest) = length > longest ? (i, j, length) : (first, second, longest);
            }
        }

        IEnumerable<Patch> Half(int moved)
        {
            Point[] half = [.. corners];
            half[moved] = 0.5 * (corners[first] + corners[second]);
            return new Patch(half, Depth + 1).Split(rounds - 1, cell);
        }

        return [.. Half(first), .. Half(second)];
    }
}
