using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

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
    private readonly double tolerance;

    public CellTree(Triangulation cells)
    {
        this.cells = cells;
        order = new int[cells.CellCount];
        var centres = new Point[order.Length];
        for (int cell = 0; cell < order.Length; cell++)
        {
            order[cell] = cell;
            centres[cell] = cells.Centre(cell);
        }

        int leaves = 1;
        while (leaves * LeafSize < order.Length)
        {
            leaves *= 2;
        }

        // The root is node 1, and the children of node n are 2n and 2n + 1.
        boxes = new Bounds[2 * leaves];
        Build(1, 0, order.Length, centres);
        tolerance = boxes[1].Tolerance(Reach);
    }

    public bool TryLocate(Point point, out int cell, out Point reference)
    {
        Point level = boxes[1].Lower;
        for (int axis = cells.Dimension; axis < 3; axis++)
        {
            if (!(Math.Abs(point[axis]) <= tolerance || Math.Abs(point[axis] - level[axis]) <= tolerance))
            {
                (cell, reference) = (-1, default);
                return false;
            }
        }

        point = new Point(point.X, cells.Dimension > 1 ? point.Y : level.Y, cells.Dimension > 2 ? point.Z : level.Z);

        // The margin is a last resort, since it may span any number of the smallest cells.
        var nearest = new Candidate(-1, default, tolerance);
        if (!Search(1, 0, order.Length, point, 0, ref nearest))
        {
            Search(1, 0, order.Length, point, tolerance, ref nearest);
        }

        (cell, reference) = (nearest.Cell, Clamp(nearest.Reference));
        return cell >= 0;
    }

    /// <summary>A cell that holds the point itself, if any. The cells tested are taken off the budget.</summary>
    public int? CellAround(Point point, ref long budget)
    {
        var nearest = new Candidate(-1, default, 0);
        bool isFound = Search(1, 0, order.Length, point, 0, ref nearest);
        budget -= nearest.Tests;
        return isFound ? nearest.Cell : null;
    }

    private static Point Clamp(Point reference)
    {
        var clamped = new Point(Math.Max(reference.X, 0), Math.Max(reference.Y, 0), Math.Max(reference.Z, 0));
        return 1 / Math.Max(clamped.X + clamped.Y + clamped.Z, 1) * clamped;
    }

    /// <summary>
    /// Returns true at a cell that holds the point; until then, keeps the cell that misses it by least.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Search(int node, int start, int end, Point point, double margin, ref Candidate nearest)
    {
        if (!boxes[node].Contains(point, margin))
        {
            return false;
        }

        if (end - start > LeafSize)
        {
            int middle = (start + end) / 2;
            return Search(2 * node, start, middle, point, margin, ref nearest)
                || Search(2 * node + 1, middle, end, point, margin, ref nearest);
        }

        nearest.Tests += end - start;
        foreach (int cell in order.AsSpan(start, end - start))
        {
            CellGeometry geometry = cells.Geometry(cell);
            Point reference = geometry.ToReference(point);
            double distance = 0;
            for (int k = 0; k <= cells.Dimension; k++)
            {
                double weight = k == 0 ? 1 - reference.X - reference.Y - reference.Z : reference[k - 1];
                distance = weight >= OnFacet ? distance : Math.Max(distance, -weight / geometry.Gradient(k).Length);
            }

            // Beyond a sharp corner all facets' planes are near, although the cell is not.
            if (distance == 0 || (distance < nearest.Distance && BoxOf(cell).Contains(point, tolerance)))
            {
                (nearest.Cell, nearest.Reference, nearest.Distance) = (cell, reference, distance);
                if (distance == 0)
                {
                    return true;
                }
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bounds BoxOf(int cell)
    {
        ReadOnlySpan<int> corners = cells.Corners(cell);
        var box = new Bounds(cells.Points[corners[0]], cells.Points[corners[0]]);
        foreach (int vertex in corners[1..])
        {
            box = box.Join(new Bounds(cells.Points[vertex], cells.Points[vertex]));
        }

        return box;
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

    private record struct Candidate(int Cell, Point Reference, double Distance, int Tests = 0);
}
