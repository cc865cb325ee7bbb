namespace FracWave.Meshes.Gmsh;

/// <summary>Decides which bends the cells of a file get.</summary>
/// <param name="straight">The cells, read by their corners.</param>
/// <param name="origins">The element that each cell comes from.</param>
internal sealed class MshCurvature(Triangulation straight, IReadOnlyList<MshElement> origins)
{
    private static readonly int[] EdgeMasks = [0b0011, 0b0101, 0b0110, 0b1001, 0b1010, 0b1100];

    /// <summary>The warning for bends that fold a cell, or null if none does.</summary>
    public string? Tangles(Bend?[] bends)
    {
        (int Cell, Point? Place)[] tangles =
        [
            .. from cell in Enumerable.Range(0, bends.Length)
            let map = new CellMap(straight.Dimension, straight.Points, straight.CellVertices, cell, bends[cell])
            let place = map.FindTangle()
            where place is not null
            select (cell, place),
        ];
        return tangles is [var (first, at), ..]
            ? Invariant($"Element {origins[first].Tag} of the file (cell {first}) is tangled")
                + (tangles.Length > 1 ? Invariant($", like {tangles.Length - 1} more") : "")
                + $": its Jacobian vanishes or changes sign at {at}. So all curved cells are straightened, and the "
                + "domain is in error by O(h²), whatever the degree. In Gmsh, use smaller cells there, or set "
                + "Mesh.HighOrderOptimize = 2."
            : null;
    }

    /// <summary>
    /// The bends that agree with the file on its edges and surfaces, and are as smooth as can be elsewhere; or the
    /// given ones, if that would fold a cell. Gmsh places the nodes inside cells and inner faces less smoothly, which
    /// costs P3 and P4 half an order of convergence, and P5 more than one.
    /// </summary>
    /// <param name="bends">The bends through all nodes of the file.</param>
    /// <param name="listed">The ascending vertices of the facets that the file lists as elements.</param>
    /// <param name="diagonals">The edges that come from splitting. Off the surfaces, they become parabolas.</param>
    public Bend?[] Smoothed(Bend?[] bends, IEnumerable<int[]> listed, IEnumerable<Edge> diagonals)
    {
        if (Array.TrueForAll(bends, bend => bend is null || bend.Basis.Order < 3))
        {
            return bends;
        }

        ILookup<int, int> surfaces = Surfaces(listed).ToLookup(face => face.Cell, face => face.Mask);
        HashSet<Edge> free = [.. diagonals];
        free.ExceptWith(
            from cell in surfaces
            from surface in cell
            from edge in EdgeMasks
            where (edge & ~surface) == 0
            select EdgeOf(cell.Key, edge)
        );

        Bend? Smooth(Bend bend, int cell)
        {
            Point OffsetAt(Barycentric at) =>
                EdgeMasks.Contains(at.Support) && free.Contains(EdgeOf(cell, at.Support))
                    ? bend.Parabola(at)
                    : bend.Offset(at);

            int faces = EdgeMasks.Concat(surfaces[cell]).Aggregate(0, (set, mask) => set | 1 << mask);
            Point[] offsets =
            [
                .. bend.Basis.Nodes.Select(at => (faces >> at.Support & 1) == 1 ? OffsetAt(at) : default),
            ];
            return Bend.Through(bend.Basis, offsets, faces);
        }

        Bend?[] smoothed = [.. bends.Select((bend, cell) => bend is null ? null : Smooth(bend, cell))];
        return Tangles(smoothed) is null ? smoothed : bends;
    }

    /// <summary>
    /// The bends with their slack. A boundary that bulges by βh over a cell of size h is interpolated with an error of
    /// the order of β^p·h. The largest β of the mesh is taken, since a cell at an inflection hardly bulges, and half
    /// the exponent, since a spline is less smooth than an arc.
    /// </summary>
    public Bend?[] WithSlack(Bend?[] bends)
    {
        // On a gently waving wall, the error shrinks with the length of a cell, but not with the height of the waves.
        const double LeastRatio = 0.1,
            LargestRatio = 0.5;
        double Size(int cell) => straight.Geometry(cell).Diameter;
        double bulge = bends
            .Select((bend, cell) => bend is null ? 0 : bend.Basis.Nodes.Max(at => bend.Offset(at).Length) / Size(cell))
            .Max();
        double ratio = Math.Clamp(4 * bulge, LeastRatio, LargestRatio);
        Bend Slacken(Bend bend, double size) =>
            bend with
            {
                Slack = bulge * size * Math.Pow(ratio, bend.Basis.Order / 2.0),
            };
        return [.. bends.Select((bend, cell) => bend is null ? null : Slacken(bend, Size(cell)))];
    }

    private Edge EdgeOf(int cell, int mask) =>
        new(straight.Corners(cell)[int.TrailingZeroCount(mask)], straight.Corners(cell)[int.Log2(mask)]);

    /// <summary>The facets, from either side, that are listed or that bound an entity or a group.</summary>
    private IEnumerable<Face> Surfaces(IEnumerable<int[]> listed)
    {
        FaceTable faces = straight.Faces(straight.Dimension);
        bool[] repeats = faces.Repeats();
        HashSet<int> named = [.. listed.Select(facet => faces.Find(facet))];
        (int, int) PartOf(int entry) => (origins[faces.Cell(entry)].Entity, origins[faces.Cell(entry)].Owner);
        for (int entry = 0; entry < faces.Count; entry++)
        {
            int twin =
                repeats[entry] ? entry - 1
                : entry + 1 < faces.Count && repeats[entry + 1] ? entry + 1
                : entry;
            if (twin == entry || PartOf(twin) != PartOf(entry) || named.Contains(entry) || named.Contains(twin))
            {
                yield return faces.Face(entry);
            }
        }
    }
}
