using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>The point of a mesh that is nearest to a given one.</summary>
/// <param name="Cell">A cell that holds it.</param>
/// <param name="Reference">Its coordinates in the reference simplex.</param>
/// <param name="Distance">How far it is from the given point.</param>
internal readonly record struct Location(int Cell, Point Reference, double Distance);

/// <summary>
/// Finds the cell that holds a point. Each node of the tree has the box around its cells, and gives half of them to
/// either child, so the depth is logarithmic however strongly the mesh is graded.
/// </summary>
internal sealed class CellTree
{
    private const int LeafSize = 6;

    /// <summary>How far outside the mesh a point may lie, relative to the size of the mesh.</summary>
    private const double Reach = 1e-12;

    /// <summary>A barycentric coordinate above this is zero but for rounding.</summary>
    private const double OnFacet = -1e-14;

    private readonly Triangulation cells;
    private readonly int[] order;
    private readonly Bounds[] boxes;

    /// <summary>The box of each cell of a curved mesh, where it takes long to find.</summary>
    private readonly Bounds[]? cellBoxes;

    private readonly double tolerance;
    private readonly double flatness;
    private readonly double largestSlack;

    public CellTree(Triangulation cells)
    {
        this.cells = cells;
        order = new int[cells.CellCount];
        cellBoxes = cells.Order > 1 ? [.. Enumerable.Range(0, order.Length).Select(BoxOf)] : null;
        var centres = new Point[order.Length];
        for (int cell = 0; cell < order.Length; cell++)
        {
            order[cell] = cell;
            centres[cell] = cells.Centre(cell);
            largestSlack = Math.Max(largestSlack, Slack(cell));
        }

        int leaves = 1;
        while (leaves * LeafSize < order.Length)
        {
            leaves *= 2;
        }

        // The root is node 1, and the children of node n are 2n and 2n + 1.
        boxes = new Bounds[2 * leaves];
        Build(1, 0, order.Length, centres);
        (tolerance, flatness) = (boxes[1].Tolerance(Reach), RawCells.Flatness(boxes[1]));
    }

    public bool TryLocate(Point point, out int cell, out Point reference)
    {
        (cell, reference, double distance) = IsLevel(point) ? Nearest(point, tolerance + largestSlack) : Nowhere(0);
        return cell >= 0 && distance <= tolerance + Slack(cell);
    }

    /// <summary>The nearest point of the mesh, or the cell −1 if none is within the given distance.</summary>
    public Location Nearest(Point point, double within)
    {
        Point level = boxes[1].Lower;
        point = new Point(point.X, cells.Dimension > 1 ? point.Y : level.Y, cells.Dimension > 2 ? point.Z : level.Z);
        long tests = 0;
        Location nearest = Nowhere(within);
        if (!FindAround(1, 0, order.Length, point, ref nearest, ref tests))
        {
            FindNearest(1, 0, order.Length, point, ref nearest);
        }

        return nearest;
    }

    /// <summary>A cell that holds the point itself, if any. The cells tested are taken off the budget.</summary>
    public int? CellAround(Point point, ref long budget)
    {
        Location found = default;
        return FindAround(1, 0, order.Length, point, ref found, ref budget) ? found.Cell : null;
    }

    private static Location Nowhere(double distance) => new(-1, default, distance);

    private static Point Clamp(Point reference)
    {
        var clamped = new Point(Math.Max(reference.X, 0), Math.Max(reference.Y, 0), Math.Max(reference.Z, 0));
        return 1 / Math.Max(clamped.X + clamped.Y + clamped.Z, 1) * clamped;
    }

    private Bounds BoxOf(int cell) => cellBoxes?[cell] ?? cells.Map(cell).Box;

    private double Slack(int cell) => cells.BendOf(cell)?.Slack ?? 0;

    /// <summary>Whether each unused coordinate is 0 or the mesh's own, as nearly as the mesh had to be flat.</summary>
    private bool IsLevel(Point point)
    {
        for (int axis = cells.Dimension; axis < 3; axis++)
        {
            if (!(Math.Min(Math.Abs(point[axis]), Math.Abs(point[axis] - boxes[1].Lower[axis])) <= flatness))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindAround(int node, int start, int end, Point point, ref Location found, ref long budget)
    {
        if (!boxes[node].Contains(point))
        {
            return false;
        }

        if (end - start > LeafSize)
        {
            int middle = (start + end) / 2;
            return FindAround(2 * node, start, middle, point, ref found, ref budget)
                || FindAround(2 * node + 1, middle, end, point, ref found, ref budget);
        }

        budget -= end - start;
        foreach (int cell in order.AsSpan(start, end - start))
        {
            Point reference = cells.IsStraight(cell) ? cells.Geometry(cell).ToReference(point) : Unbend(cell, point);
            if (Barycentric.Of(reference) is { W0: >= OnFacet, W1: >= OnFacet, W2: >= OnFacet, W3: >= OnFacet })
            {
                found = new Location(cell, Clamp(reference), 0);
                return true;
            }
        }

        return false;
    }

    /// <summary>The reference coordinates of a point in a curved cell; for any other point, some outside it.</summary>
    private Point Unbend(int cell, Point point)
    {
        if (BoxOf(cell).Contains(point) && cells.Map(cell).Nearest(point) is var (at, miss) && miss <= tolerance)
        {
            return cells.Map(cell).Tangent(at).ToReference(point);
        }

        return new Point(-1);
    }

    /// <summary>Searches the nearer half first, so that the other can mostly be passed over.</summary>
    private void FindNearest(int node, int start, int end, Point point, ref Location nearest)
    {
        if (!(boxes[node].DistanceTo(point) <= nearest.Distance))
        {
            return;
        }

        if (end - start > LeafSize)
        {
            int middle = (start + end) / 2;
            int nearer = boxes[2 * node].DistanceTo(point) <= boxes[2 * node + 1].DistanceTo(point) ? 0 : 1;
            foreach (int half in (ReadOnlySpan<int>)[nearer, 1 - nearer])
            {
                FindNearest(2 * node + half, half == 0 ? start : middle, half == 0 ? middle : end, point, ref nearest);
            }

            return;
        }

        foreach (int cell in order.AsSpan(start, end - start))
        {
            if (BoxOf(cell).DistanceTo(point) <= nearest.Distance)
            {
                (Point reference, double distance) = cells.Map(cell).Nearest(point);
                nearest = distance < nearest.Distance ? new Location(cell, Clamp(reference), distance) : nearest;
            }
        }
    }

    private Bounds Build(int node, int start, int end, Point[] centres)
    {
        if (end - start <= LeafSize)
        {
            Bounds box = BoxOf(order[start]);
            for (int k = start + 1; k < end; k++)
            {
                box = box.Join(BoxOf(order[k]));
            }

            return boxes[node] = box;
        }

        Point size = Bounds.Around(centres.AsSpan(start, end - start)).Size;
        int longest =
            size.X >= size.Y && size.X >= size.Z ? 0
            : size.Y >= size.Z ? 1
            : 2;
        int middle = (start + end) / 2;
        Partition(centres, longest, start, end - 1, middle);
        return boxes[node] = Build(2 * node, start, middle, centres).Join(Build(2 * node + 1, middle, end, centres));
    }

    /// <summary>
    /// Hoare's selection: no cell before <paramref name="middle"/> ends up further along the axis than one after.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Partition(Point[] centres, int axis, int low, int high, int middle)
    {
        // Pivots at scrambled places, since a mesh's regular numbering can defeat any fixed place.
        for (uint scramble = 1; low < high;)
        {
            scramble = scramble * 1664525 + 1013904223;
            double pivot = centres[low + (int)((ulong)scramble * (uint)(high - low + 1) >> 32)][axis];
            int left = low,
                right = high;
            while (left <= right)
            {
                while (centres[left][axis] < pivot)
                {
                    left++;
                }

                while (centres[right][axis] > pivot)
                {
                    right--;
                }

                if (left <= right)
                {
                    (centres[left], centres[right]) = (centres[right], centres[left]);
                    (order[left], order[right]) = (order[right], order[left]);
                    left++;
                    right--;
                }
            }

            low = right < middle ? left : low;
            high = middle < left ? right : high;
        }
    }
}
