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
    private readonly Point[] directions;

    public CellExtents(CellTable cells, int size)
    {
        this.cells = cells;
        directions = ChooseDirections(cells.Centres);
        Bounds = GC.AllocateUninitializedArray<float>(checked(2 * directions.Length * size));
        Cores.For(
            (size + UnknownsPerPart - 1) / UnknownsPerPart,
            part => Measure(part * UnknownsPerPart, Math.Min(size, (part + 1) * UnknownsPerPart)));
    }

    public int Directions => directions.Length;

    /// <summary>Unknown by unknown, the lower and the upper end in each direction.</summary>
    public float[] Bounds { get; }

    /// <summary>The axes along which the mesh extends, and the diagonals between each two.</summary>
    private static Point[] ChooseDirections(Point[] centres)
    {
        var axes = new List<Point>();
        foreach (Point axis in (ReadOnlySpan<Point>)[new(1), new(0, 1), new(0, 0, 1)])
        {
            if (Array.Exists(centres, centre => (centre - centres[0]).Dot(axis) != 0))
            {
                axes.Add(axis);
            }
        }

        var directions = new List<Point>(axes);
        for (int i = 0; i < axes.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                directions.Add(axes[i] - axes[j]);
                directions.Add(axes[i] + axes[j]);
            }
        }

        return [.. directions];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(int first, int end)
    {
        Point[] centres = cells.Centres;
        for (int unknown = first; unknown < end; unknown++)
        {
            ReadOnlySpan<int> around = cells.Around(unknown);
            for (int d = 0; d < directions.Length; d++)
            {
                double low = around.IsEmpty ? 0 : double.MaxValue, high = -low;
                foreach (int cell in around)
                {
                    double position = (centres[cell] - centres[0]).Dot(directions[d]);
                    (low, high) = (double.MinNative(low, position), double.MaxNative(high, position));
                }

                Bounds[2 * (unknown * directions.Length + d)] = (float)low;
                Bounds[2 * (unknown * directions.Length + d) + 1] = (float)high;
            }
        }
    }
}
