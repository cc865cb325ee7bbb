using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>A simplex inside the reference simplex, made by bisection. Once split, it is the root of a tree.</summary>
internal sealed class Patch
{
    private readonly Point[] corners;

    /// <summary>The ends of the edge that was cut, and the halves in which each of them moved to its middle.</summary>
    private (int First, int Second, Patch[] Halves)? cut;

    private Patch(Point[] corners, int depth) => (this.corners, Depth) = (corners, depth);

    /// <summary>The number of bisections that made it.</summary>
    public int Depth { get; }

    public bool IsLeaf => cut is null;

    public static Patch Whole(int dimension) =>
        new(new Point[] { default, new(1), new(0, 1), new(0, 0, 1) }[..(dimension + 1)], 0);

    public Patch Copy() => new(corners, Depth);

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

    /// <summary>For each facet, a point just beyond its centre.</summary>
    public Point[] PointsBeyond()
    {
        const double Beyond = 0.05;
        Point sum = corners.Aggregate((left, right) => left + right);
        return Array.ConvertAll(corners, corner =>
            (1 + Beyond) / (corners.Length - 1) * (sum - corner) - Beyond * corner
        );
    }

    /// <summary>The leaf that holds a point, whose barycentric weights are changed to those in the leaf.</summary>
    public Patch Leaf(Span<double> weights)
    {
        if (cut is not var (first, second, halves))
        {
            return this;
        }

        (int moved, int kept) = weights[first] <= weights[second] ? (first, second) : (second, first);
        (weights[moved], weights[kept]) = (2 * weights[moved], weights[kept] - weights[moved]);
        return halves[moved == first ? 0 : 1].Leaf(weights);
    }

    /// <summary>
    /// Bisects it so many times over, always the edge that is longest in a given cell, and gives the leaves.
    /// </summary>
    public Patch[] Split(int rounds, in CellGeometry cell)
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

        Patch[] halves = [new([.. corners], Depth + 1), new([.. corners], Depth + 1)];
        halves[0].corners[first] = halves[1].corners[second] = 0.5 * (corners[first] + corners[second]);
        cut = (first, second, halves);
        return [.. halves[0].Split(rounds - 1, cell), .. halves[1].Split(rounds - 1, cell)];
    }
}
