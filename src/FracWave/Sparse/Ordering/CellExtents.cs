using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// For each unknown and each of several directions, the interval that the centres of its cells span. Coupled unknowns
/// share a cell, so their intervals meet, and the unknowns whose intervals hold a given position form a separator.
/// </summary>
internal sealed class CellExtents
{
    private const int UnknownsPerPart = 8192;

    private readonly CellTable cells;

    /// <summary>For each axis, that component of each direction, once for each end.</summary>
    private readonly float[][] components;
    private readonly Point origin;
    private readonly double scale;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellExtents(CellTable cells, int size)
    {
        (this.cells, origin) = (cells, cells.Count > 0 ? cells.Centres[0] : default);
        double x = 0,
            y = 0,
            z = 0;
        foreach (Point centre in cells.Centres)
        {
            x = double.MaxNative(x, Math.Abs(centre.X - origin.X));
            y = double.MaxNative(y, Math.Abs(centre.Y - origin.Y));
            z = double.MaxNative(z, Math.Abs(centre.Z - origin.Z));
        }

        // Single precision holds any mesh once that is moved to the origin and scaled.
        scale = 1 / (x + y + z);
        bool isUsable = double.IsNormal(scale) && Array.TrueForAll(cells.Centres, centre => centre.IsFinite);
        List<Point> directions = isUsable ? ChooseDirections(new Point(x, y, z)) : [];
        Directions = directions.Count;
        Stride = (2 * Directions + Vector<float>.Count - 1) & -Vector<float>.Count;
        components = [new float[Stride], new float[Stride], new float[Stride]];
        for (int end = 0; end < 2 * Directions; end++)
        {
            Point direction = directions[end / 2];
            (components[0][end], components[1][end], components[2][end]) = (
                (float)direction.X,
                (float)direction.Y,
                (float)direction.Z
            );
        }

        Bounds = GC.AllocateUninitializedArray<float>(checked(Stride * size));
        Cores.For((size + UnknownsPerPart - 1) / UnknownsPerPart, part =>
            Measure(part * UnknownsPerPart, Math.Min(size, (part + 1) * UnknownsPerPart))
        );
    }

    public int Directions { get; }

    /// <summary>The length of the bounds of one unknown, in whole registers.</summary>
    public int Stride { get; }

    /// <summary>Unknown by unknown, the lower and the upper end in each direction.</summary>
    public float[] Bounds { get; }

    /// <summary>The axes along which the mesh extends, and the diagonals between each two.</summary>
    private static List<Point> ChooseDirections(Point reach)
    {
        List<Point> axes = [new(1), new(0, 1), new(0, 0, 1)];
        axes.RemoveAll(axis => axis.Dot(reach) == 0);
        var directions = new List<Point>(axes);
        for (int i = 0; i < axes.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                directions.Add(axes[i] - axes[j]);
                directions.Add(axes[i] + axes[j]);
            }
        }

        return directions;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(int first, int end)
    {
        Vector<float> isLower = Vector.AsVectorSingle(Vector.IsEvenInteger(Vector<int>.Indices));
        for (int lane = 0; lane < Stride; lane += Vector<float>.Count)
        {
            Vector<float> x = new(components[0], lane),
                y = new(components[1], lane),
                z = new(components[2], lane);
            for (int unknown = first; unknown < end; unknown++)
            {
                ReadOnlySpan<int> around = cells.Around(unknown);
                Vector<float> low = new(around.IsEmpty ? 0 : float.MaxValue),
                    high = -low;
                foreach (int cell in around)
                {
                    Point centre = scale * (cells.Centres[cell] - origin);
                    Vector<float> position = (float)centre.X * x + (float)centre.Y * y + (float)centre.Z * z;
                    (low, high) = (Vector.MinNative(low, position), Vector.MaxNative(high, position));
                }

                Vector.ConditionalSelect(isLower, low, high).CopyTo(Bounds, unknown * Stride + lane);
            }
        }
    }
}
