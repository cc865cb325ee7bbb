using FracWave.Meshes.Gmsh;

namespace FracWave.Meshes;

/// <summary>
/// A conforming mesh of intervals along x, of triangles in a plane of constant z, or of tetrahedra, with named regions
/// and boundaries. Cells from a file may be curved. It has at most 100 million cells.
/// </summary>
public sealed class Mesh
{
    internal Mesh(
        Triangulation cells,
        Group<int>[] regions,
        Group<Facet>[] boundaries,
        Warning[] warnings,
        Group<Face>[]? markers = null
    )
        : this(
            cells,
            new Groups<int>("region", regions),
            new Groups<Facet>("boundary", boundaries),
            new Groups<Face>("marker", markers ?? []),
            warnings.AsReadOnly()
        )
    { }

    internal Mesh(
        Triangulation cells,
        Groups<int> regions,
        Groups<Facet> boundaries,
        Groups<Face> markers,
        IReadOnlyList<Warning> warnings
    ) => (Cells, Regions, Boundaries, Markers, Warnings) = (cells, regions, boundaries, markers, warnings);

    /// <summary>1 for intervals, 2 for triangles and 3 for tetrahedra.</summary>
    public int Dimension => Cells.Dimension;

    /// <summary>The polynomial order of the curved cells, or 1 if all cells are straight.</summary>
    public int Order => Cells.Order;

    /// <summary>The number of vertices, each of which belongs to a cell.</summary>
    public int VertexCount => Points.Length;

    /// <summary>The number of intervals, triangles or tetrahedra.</summary>
    public int CellCount => Cells.CellCount;

    /// <summary>The number of end points, edges or faces that belong to one cell only.</summary>
    public int BoundaryFacetCount => BoundaryFacets.Length;

    /// <summary>The length, area or volume of the domain.</summary>
    public double Measure => Cells.Measure;

    /// <summary>The mesh size h: the largest distance between two corners of a cell.</summary>
    public double MeshSize => Cells.MeshSize;

    /// <summary>The positions of the vertices.</summary>
    public IReadOnlyList<Point> Vertices => Points.AsReadOnly();

    /// <summary>The named groups of cells. A physical group without a name is listed by its number.</summary>
    public IReadOnlyList<string> RegionNames => Regions.Names;

    /// <summary>The named groups of facets. A physical group without a name is listed by its number.</summary>
    public IReadOnlyList<string> BoundaryNames => Boundaries.Names;

    /// <summary>The named groups of points and, in 3D, of curves. They can take a value, but no flux.</summary>
    public IReadOnlyList<string> MarkerNames => Markers.Names;

    /// <summary>How the mesh may differ from the domain that was meant; empty when all is well.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    internal Triangulation Cells { get; }

    internal Groups<int> Regions { get; }

    internal Groups<Facet> Boundaries { get; }

    internal Groups<Face> Markers { get; }

    internal Point[] Points => Cells.Points;

    /// <summary>Dimension + 1 vertices for each cell, ascending within it, so of either orientation.</summary>
    internal int[] CellVertices => Cells.CellVertices;

    internal Facet[] BoundaryFacets => Cells.BoundaryFacets;

    /// <summary>(0, 1) in <paramref name="n"/> equal cells, with the ends <c>left</c> and <c>right</c>.</summary>
    public static Mesh UnitInterval(int n) => Interval(0, 1, n);

    /// <summary>(0, 1)² in n × n squares, cut and named as by <see cref="Rectangle"/>.</summary>
    public static Mesh UnitSquare(int n) => Rectangle(default, new Point(1, 1), n, n);

    /// <summary>(0, 1)³ in n × n × n cubes, cut and named as by <see cref="Box"/>.</summary>
    public static Mesh UnitCube(int n) => Box(default, new Point(1, 1, 1), n, n, n);

    /// <summary>An interval in <paramref name="n"/> equal cells, with the ends <c>left</c> and <c>right</c>.</summary>
    public static Mesh Interval(double lower, double upper, int n) =>
        BoxGrid.Create(new Point(lower), new Point(upper), [n]);

    /// <summary>
    /// The rectangle between two corners in nx × ny equal parts, each cut into two triangles along its rising diagonal.
    /// The sides are <c>left</c> and <c>right</c> in x, and <c>bottom</c> and <c>top</c> in y.
    /// </summary>
    public static Mesh Rectangle(Point lower, Point upper, int nx, int ny) => BoxGrid.Create(lower, upper, [nx, ny]);

    /// <summary>
    /// The box between two corners in nx × ny × nz equal parts, each cut into Kuhn's six tetrahedra around its rising
    /// diagonal. The sides are <c>left</c> and <c>right</c> in x, <c>bottom</c> and <c>top</c> in y, and <c>back</c>
    /// and <c>front</c> in z.
    /// </summary>
    public static Mesh Box(Point lower, Point upper, int nx, int ny, int nz) =>
        BoxGrid.Create(lower, upper, [nx, ny, nz]);

    /// <summary>A mesh of the given cells, in their order. Vertices that no cell uses are dropped.</summary>
    /// <param name="vertices">The positions.</param>
    /// <param name="cells">For each cell, two, three or four indices of vertices, counted from 0, in any order.</param>
    /// <exception cref="ArgumentException">A cell is malformed, degenerate or at odds with a neighbour.</exception>
    public static Mesh FromArrays(IReadOnlyList<Point> vertices, IReadOnlyList<int[]> cells)
    {
        ArgumentNullException.ThrowIfNull(vertices);
        ArgumentNullException.ThrowIfNull(cells);
        (int dimension, int[] cellVertices) = RawCells.Flatten(cells, vertices.Count);
        Point[] points = RawCells.DropUnused(vertices, cellVertices).Points;
        if (RawCells.Level(dimension, points) is { } problem)
        {
            throw new ArgumentException($"{problem} Rotate the mesh, or fill it with cells of a higher dimension.");
        }

        var triangulation = new Triangulation(dimension, points, cellVertices, Triangulation.ByIndex);
        return new Mesh(triangulation, [], [], Seams.Of(triangulation));
    }

    /// <summary>
    /// Reads a Gmsh file: MSH 2, 4.0 or 4.1, text or binary, of at most 2 GB. Its physical groups become regions and
    /// boundaries, known by name and by number. Curved cells stay curved, and other cells than simplices are split.
    /// </summary>
    /// <exception cref="MeshFileException">The file is malformed, or its mesh is of a kind not supported.</exception>
    /// <exception cref="IOException">The file is missing, or cannot be read.</exception>
    public static Mesh Load(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return GmshReader.Read(path);
    }

    /// <summary>The indices into <see cref="Vertices"/> of a cell's corners, in ascending order.</summary>
    public int[] VerticesOf(int cell) =>
        (uint)cell < CellCount
            ? Cells.Corners(cell).ToArray()
            : throw new ArgumentOutOfRangeException(
                nameof(cell),
                Invariant($"There is no cell {cell}: the cells are numbered from 0 to {CellCount - 1}.")
            );

    /// <summary>This mesh with one more named boundary: the boundary facets whose centres pass the test.</summary>
    /// <exception cref="ArgumentException">The name is taken, or no facet passes.</exception>
    public Mesh WithBoundary(string name, Func<Point, bool> contains)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(contains);
        Facet[] facets = Array.FindAll(BoundaryFacets, facet => contains(Cells.Centre(facet.Cell, facet.Opposite)));
        return new Mesh(Cells, Regions, Boundaries.With(name, facets), Markers, Warnings);
    }

    /// <summary>This mesh with one more named region: the cells whose centres pass the test.</summary>
    /// <exception cref="ArgumentException">The name is taken, or no cell passes.</exception>
    public Mesh WithRegion(string name, Func<Point, bool> contains)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(contains);
        int[] members = [.. Enumerable.Range(0, CellCount).Where(cell => contains(Cells.Centre(cell)))];
        return new Mesh(Cells, Regions.With(name, members), Boundaries, Markers, Warnings);
    }

    /// <summary>
    /// Halves every edge, so that a cell becomes 2, 4 or 8. Names, curvature and warnings carry over.
    /// </summary>
    public Mesh Refine() => Subdivide(2).Mesh;

    /// <summary>The same mesh with every cell read by its corners. Names and warnings carry over.</summary>
    /// <exception cref="ArgumentException">A thin curved cell would be flattened or turned over.</exception>
    public Mesh Straighten()
    {
        static Exception Fault(int cell, string predicate) =>
            Triangulation.ByIndex(cell, $"cannot be straightened, since it then {predicate}");

        return Order == 1
            ? this
            : new(new Triangulation(Dimension, Points, CellVertices, Fault), Regions, Boundaries, Markers, Warnings);
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        static string List(string title, IReadOnlyList<string> names) =>
            names.Count == 0 ? "" : $"; {title} {string.Join(", ", names.Take(8))}{(names.Count > 8 ? ", …" : "")}";

        return Invariant($"{Dimension}D mesh: {CellCount} cells, {VertexCount} vertices, h = {MeshSize:G3}")
            + (Order > 1 ? Invariant($", curved of order {Order}") : "")
            + List("regions", RegionNames)
            + List("boundaries", BoundaryNames)
            + List("markers", MarkerNames);
    }

    /// <summary>Cuts every edge into equal parts, and every cell into parts^Dimension simplices.</summary>
    internal Subdivision Subdivide(int parts) => new(this, parts);

    /// <summary>
    /// Bisects each cell at least so many times over, and others as far as conformity needs. Periodic sides that are
    /// named still match afterwards. The vertices keep their numbers.
    /// </summary>
    internal Mesh Bisect(int[] cuts, IReadOnlyList<(string First, string Second)>? periodic = null) =>
        Bisection.Of(this, cuts, PeriodicSides.Match(this, periodic ?? []));

    /// <summary>The cells of a region, by its name or its number.</summary>
    internal int[] CellsOf(string name) => Regions.Find(name);

    /// <summary>The facets of a boundary, by its name or its number. They must all be on the outside.</summary>
    internal Facet[] FacetsOf(string name)
    {
        const string Rule = "It can take a value, but a flux or a periodic side needs facets of the outer boundary.";
        if (IsMarker(name))
        {
            throw new ArgumentException($"The group '{name}' holds single points or curves. {Rule}");
        }

        Facet[] facets = Boundaries.Find(name);
        int inner = Array.FindIndex(facets, facet => !Cells.IsOnBoundary(facet));
        return inner < 0
            ? facets
            : throw new ArgumentException(
                $"The group '{name}' holds interior facets, such as the one at "
                    + $"{Cells.Centre(facets[inner].Cell, facets[inner].Opposite)}. {Rule}"
            );
    }

    /// <summary>The faces of a boundary or a marker, on the outside or not: all that can take a value.</summary>
    internal Face[] FacesOf(string name) =>
        IsMarker(name)
            ? Markers.Find(name)
            : Array.ConvertAll(Boundaries.Find(name, MarkerNames), facet => facet.AsFace(Dimension));

    internal bool IsStraight(int cell) => Cells.IsStraight(cell);

    internal CellMap Map(int cell) => Cells.Map(cell);

    /// <summary>The map of a straight cell.</summary>
    internal CellGeometry Geometry(int cell) => Cells.Geometry(cell);

    /// <summary>
    /// Finds a cell that holds the point, and the point of the reference simplex that maps to it. It may lie outside by
    /// 1e-12 of the domain's size, or by the slack of a curved cell. An unused coordinate must be 0 or the mesh's own.
    /// </summary>
    internal bool TryLocate(Point point, out int cell, out Point reference) =>
        Cells.Tree.TryLocate(point, out cell, out reference);

    /// <summary>
    /// The point of the mesh that is nearest to a finite point, whose unused coordinates are ignored.
    /// </summary>
    internal Location Nearest(Point point) => Cells.Tree.Nearest(point, double.PositiveInfinity);

    /// <summary>A boundary wins over a marker of the same name.</summary>
    internal bool IsMarker(string name) => Markers.Knows(name) && !Boundaries.Knows(name);
}
