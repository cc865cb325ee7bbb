using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>Makes the exception for a cell, from the rest of a sentence that has the cell as its subject.</summary>
internal delegate Exception CellFault(int cell, string predicate);

/// <summary>Cells that have been checked to fit together, with the boundary and the sizes found on the way.</summary>
internal sealed class Triangulation
{
    private readonly Lazy<CellTree> tree;
    private readonly Lazy<double> measure;
    private readonly Bend?[]? bends;

    /// <summary>
    /// Takes over the arrays, and sorts each cell's vertices; those of a cell with a bend must ascend already. Unused
    /// coordinates must be constant.
    /// </summary>
    public Triangulation(int dimension, Point[] points, int[] cellVertices, CellFault fault, Bend?[]? bends = null)
    {
        Dimension = dimension;
        Points = points;
        CellVertices = cellVertices;
        Order = bends?.Max(bend => bend?.Basis.Order) ?? 1;
        this.bends = Order > 1 ? bends : null;
        var positive = new bool[CellCount];
        MeshSize = CheckCells(positive, fault);
        measure = new(SumMeasures);
        BoundaryFacets = FindBoundary(positive, fault);
        tree = new(() => new CellTree(this));
    }

    public int Dimension { get; }

    public Point[] Points { get; }

    public int[] CellVertices { get; }

    public int CellCount => CellVertices.Length / (Dimension + 1);

    /// <summary>The highest order of a cell's map: 1 if all cells are straight.</summary>
    public int Order { get; }

    /// <summary>How each cell is to be bisected, if the cells come from a bisection.</summary>
    public MarkedCell[]? Marks { get; init; }

    public double Measure => measure.Value;

    public double MeshSize { get; }

    /// <summary>The facets of one cell only, ordered by cell and then by opposite vertex.</summary>
    public Facet[] BoundaryFacets { get; }

    /// <summary>Locates points. It is built when first needed.</summary>
    public CellTree Tree => tree.Value;

    /// <summary>The fault for cells that are known by their index.</summary>
    public static Exception ByIndex(int cell, string predicate) =>
        new ArgumentException(Invariant($"Cell {cell} {predicate}"));

    /// <summary>Sorts the few vertices of a cell or a facet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Sort(Span<int> vertices)
    {
        for (int next = 1; next < vertices.Length; next++)
        {
            for (int k = next; k > 0 && vertices[k - 1] > vertices[k]; k--)
            {
                (vertices[k - 1], vertices[k]) = (vertices[k], vertices[k - 1]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Corners(int cell) => CellVertices.AsSpan(cell * (Dimension + 1), Dimension + 1);

    /// <summary>The affine map through a cell's corners, which is its map only if it is straight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CellGeometry Geometry(int cell) => new(Points, Corners(cell));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CellMap Map(int cell) => new(Dimension, Points, CellVertices, cell, BendOf(cell));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bend? BendOf(int cell) => bends?[cell];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsStraight(int cell) => BendOf(cell) is null;

    /// <summary>The vertices of a face in ascending order, and −1 for those that it lacks.</summary>
    public (int, int, int) VerticesOf(Face face)
    {
        Span<int> vertices = [-1, -1, -1];
        for (int rest = face.Mask, next = 0; rest != 0; rest &= rest - 1)
        {
            vertices[next++] = Corners(face.Cell)[int.TrailingZeroCount(rest)];
        }

        return (vertices[0], vertices[1], vertices[2]);
    }

    /// <summary>The unit normal at the centre of a facet that points into its cell.</summary>
    public Point Inwards(Facet facet)
    {
        Point centre = Barycentric.Centre(facet.AsFace(Dimension).Mask).Reference;
        Point gradient = Map(facet.Cell).Tangent(centre).Gradient(facet.Opposite);
        return 1 / gradient.Length * gradient;
    }

    public FaceTable Faces(int faceSize) => new(CellVertices, Dimension + 1, Points.Length, faceSize);

    public bool IsOnBoundary(Facet facet) =>
        Array.BinarySearch(
            BoundaryFacets,
            facet,
            Comparer<Facet>.Create((a, b) => a.Cell != b.Cell ? a.Cell - b.Cell : a.Opposite - b.Opposite)
        ) >= 0;

    /// <summary>
    /// The centre of a cell, or of its facet opposite a vertex. A coordinate that all corners share is exact.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Point Centre(int cell, int opposite = -1)
    {
        if (!IsStraight(cell))
        {
            return Map(cell).Position(Barycentric.Centre(((2 << Dimension) - 1) & ~(opposite < 0 ? 0 : 1 << opposite)));
        }

        ReadOnlySpan<int> corners = Corners(cell);
        Point first = Points[corners[opposite == 0 ? 1 : 0]];
        Point sum = default;
        for (int k = 0; k < corners.Length; k++)
        {
            sum += k == opposite ? default : Points[corners[k]] - first;
        }

        return first + 1.0 / (opposite < 0 ? Dimension + 1 : Dimension) * sum;
    }

    /// <summary>
    /// Whether rounding the coordinates could move a vertex onto the opposite facet. This does not depend on the
    /// unit of length, and passes any cell whose shape double precision can represent.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsDegenerate(in CellGeometry geometry, int dimension, double diameter)
    {
        Point noise = Bounds.Rounding * (Absolute(geometry.Origin) + new Point(diameter, diameter, diameter));
        for (int k = 0; k <= dimension; k++)
        {
            if (!(Absolute(geometry.Gradient(k)).Dot(noise) < 1))
            {
                return true;
            }
        }

        return !double.IsNormal(geometry.Measure);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point Absolute(Point point) => new(Math.Abs(point.X), Math.Abs(point.Y), Math.Abs(point.Z));

    /// <summary>Finds the orientation of each cell, and returns the largest distance between corners of one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CheckCells(bool[] positive, CellFault fault)
    {
        double meshSize = 0;
        for (int cell = 0; cell < positive.Length; cell++)
        {
            Sort(CellVertices.AsSpan(cell * (Dimension + 1), Dimension + 1));
            CellGeometry geometry = Geometry(cell);
            double diameter = geometry.Diameter;

            // The corners of a thin curved cell may lie in a line, or turn the other way.
            if (!IsStraight(cell))
            {
                geometry = Map(cell).Central;
            }

            if (IsDegenerate(geometry, Dimension, diameter))
            {
                throw Degenerate(cell, fault);
            }

            positive[cell] = geometry.IsPositive;
            meshSize = Math.Max(meshSize, diameter);
        }

        return meshSize;
    }

    /// <summary>Kahan's summation: millions of equal terms would otherwise lose five digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumMeasures()
    {
        double total = 0,
            lost = 0;
        for (int cell = 0; cell < CellCount; cell++)
        {
            double term = Map(cell).Measure - lost;
            double sum = total + term;
            lost = sum - total - term;
            total = sum;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Facet[] FindBoundary(bool[] positive, CellFault fault)
    {
        FaceTable facets = Faces(Dimension);
        bool[] repeats = facets.Repeats();
        var shared = new byte[positive.Length];
        int count = facets.Count;
        for (int entry = 1; entry < repeats.Length; entry++)
        {
            if (repeats[entry])
            {
                // A cell lies on the side of its facet that its orientation and the parity of the opposite vertex give.
                Facet first = facets.Facet(entry - 1),
                    second = facets.Facet(entry);
                bool sameParity = ((first.Opposite ^ second.Opposite) & 1) == 0;
                bool crowded = entry + 1 < repeats.Length && repeats[entry + 1];
                if (crowded || (positive[first.Cell] == positive[second.Cell]) == sameParity)
                {
                    throw Misfit(facets, entry - 1, crowded ? 3 : 2, fault);
                }

                shared[first.Cell] |= (byte)(1 << first.Opposite);
                shared[second.Cell] |= (byte)(1 << second.Opposite);
                count -= 2;
            }
        }

        var boundary = new Facet[count];
        for (int cell = 0, next = 0; next < count; cell++)
        {
            for (int opposite = 0; opposite <= Dimension; opposite++)
            {
                if ((shared[cell] & (1 << opposite)) == 0)
                {
                    boundary[next++] = new Facet(cell, opposite);
                }
            }
        }

        return boundary;
    }

    private Exception Degenerate(int cell, CellFault fault) =>
        fault(
            cell,
            $"is degenerate: its corners {Describe(cell)} span no "
                + (
                    Dimension == 1 ? "length "
                    : Dimension == 2 ? "area "
                    : "volume "
                )
                + "that double precision can represent. Remove the cell, or mesh that part again."
        );

    private Exception Misfit(FaceTable facets, int firstEntry, int count, CellFault fault)
    {
        int[] cells = [.. Enumerable.Range(firstEntry, count).Select(facets.Cell).Order()];
        foreach (int cell in cells)
        {
            if (cells.Any(other => other < cell && Corners(other).SequenceEqual(Corners(cell))))
            {
                return fault(
                    cell,
                    $"is a duplicate: an earlier one has the corners {Describe(cell)} too. List each cell once."
                );
            }
        }

        string problem = count > 2 ? "has a facet that is shared by more than two cells" : "overlaps a neighbour";
        return fault(
            cells[^1],
            $"{problem}; its corners are {Describe(cells[^1])}. "
                + "Cells must meet in pairs, one on each side of a facet: "
                + "look for a part that is meshed twice or folded over."
        );
    }

    private string Describe(int cell) => string.Join(", ", Corners(cell).ToArray().Select(vertex => Points[vertex]));
}
