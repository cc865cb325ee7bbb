namespace FracWave.Meshes;

/// <summary>A facet and its translate.</summary>
/// <param name="First">The facet on the first side.</param>
/// <param name="Second">Its image on the second.</param>
/// <param name="Corners">
/// For each local corner of the first cell, that of the second which is its image. The two corners that are opposite
/// the facets count as images too.
/// </param>
internal readonly record struct FacetPair(Facet First, Facet Second, int[] Corners);

/// <summary>Two named boundaries of which the second is a translate of the first, facet by facet.</summary>
internal sealed class PeriodicSides
{
    /// <summary>The warning of a file that links sides. It does not hold for a problem with periodic sides.</summary>
    public static readonly Warning NotApplied = new(
        WarningKind.Mesh,
        "The mesh file has a $Periodic section, which is not applied: the linked sides are ordinary boundaries, with "
            + "u = 0 unless they are given a condition. To join two of them, name them in Problem.withPeriodic."
    );

    /// <summary>
    /// How far a point may be from its image, relative to the mesh: a file may hold single precision.
    /// </summary>
    private const double ShareOfMesh = 3e-7;

    /// <summary>
    /// The same, relative to the least height of its cell, so that no other vertex can be taken for it.
    /// </summary>
    private const double ShareOfCell = 0.01;

    private const string NameOthers = "Name two opposite sides.";

    private const string MeshAlike =
        "Periodic sides need the same facets: in Gmsh, mesh them with Periodic Curve or Periodic Surface.";

    private readonly Triangulation cells;
    private readonly string refusal;
    private readonly double tolerance;
    private readonly FacetPair[] pairs;

    /// <summary>What takes the first side to the second.</summary>
    private readonly Point shift;

    private PeriodicSides(Mesh mesh, string first, string second)
    {
        cells = mesh.Cells;
        refusal = $"The boundaries '{first}' and '{second}' cannot be periodic";
        tolerance = Bounds.Around(cells.Points).Tolerance(ShareOfMesh);
        (Facet[] sources, Facet[] targets) = (mesh.FacetsOf(first), mesh.FacetsOf(second));
        if (sources.Intersect(targets).Cast<Facet?>().FirstOrDefault() is { } shared)
        {
            throw new ArgumentException($"{refusal}: both hold the facet at {Centre(shared)}. {NameOthers}");
        }

        shift = Extent(targets).Lower - Extent(sources).Lower;
        double[] keys = Array.ConvertAll(targets, facet => Centre(facet).Dot(Bounds.Slant));
        Array.Sort(keys, targets);
        pairs = Array.ConvertAll(sources, facet =>
            FindImage(facet, targets, keys) ?? throw Unmatched(facet, first, second, shift)
        );
        if (targets.Except(pairs.Select(pair => pair.Second)).Cast<Facet?>().FirstOrDefault() is { } spare)
        {
            throw Unmatched(spare, second, first, default(Point) - shift);
        }

        Array.ForEach(pairs, RequireOpposite);
    }

    /// <summary>Each facet of the first of any two sides, with its image.</summary>
    /// <exception cref="ArgumentException">Two sides do not match; the message says where.</exception>
    public static FacetPair[] Match(Mesh mesh, IEnumerable<(string First, string Second)> sides) =>
        [.. sides.SelectMany(two => new PeriodicSides(mesh, two.First, two.Second).pairs)];

    private Point Centre(Facet facet) => cells.Centre(facet.Cell, facet.Opposite);

    private IEnumerable<int> CornersOf(Facet facet) =>
        Enumerable.Range(0, cells.Dimension + 1).Where(corner => corner != facet.Opposite);

    private Point Corner(Facet facet, int corner) => cells.Points[cells.Corners(facet.Cell)[corner]];

    private Bounds Extent(Facet[] side) =>
        Bounds.Around([.. side.SelectMany(facet => CornersOf(facet).Select(corner => Corner(facet, corner)))]);

    /// <summary>Looks among the targets, which are sorted by how far their centres lie along one direction.</summary>
    private FacetPair? FindImage(Facet facet, Facet[] targets, double[] keys)
    {
        double reach = Math.Min(tolerance, ShareOfCell * cells.Map(facet.Cell).Central.LeastHeight);
        double key = (Centre(facet) + shift).Dot(Bounds.Slant);
        int start = Array.BinarySearch(keys, key - reach);
        for (int k = start < 0 ? ~start : start; k < keys.Length && keys[k] <= key + reach; k++)
        {
            if (Pair(facet, targets[k], reach) is { } pair)
            {
                return pair;
            }
        }

        return null;
    }

    private FacetPair? Pair(Facet first, Facet second, double reach)
    {
        bool AreImages(Point source, Point target) => (source + shift - target).Length <= reach;
        var corners = new int[cells.Dimension + 1];
        corners[first.Opposite] = second.Opposite;
        foreach (int corner in CornersOf(first))
        {
            corners[corner] = CornersOf(second)
                .FirstOrDefault(other => AreImages(Corner(first, corner), Corner(second, other)), -1);
        }

        if (corners.Contains(-1))
        {
            return null;
        }

        (CellMap from, CellMap to) = (cells.Map(first.Cell), cells.Map(second.Cell));
        Barycentric[] images = Array.ConvertAll(corners, Barycentric.Corner);
        bool bendAlike = BernsteinBasis
            .Of(cells.Dimension, Math.Max(from.Order, to.Order))
            .Nodes.All(at => at[first.Opposite] > 0 || AreImages(from.Position(at), to.Position(at.Within(images))));
        return bendAlike ? new FacetPair(first, second, corners) : null;
    }

    private void RequireOpposite(FacetPair pair)
    {
        if (cells.Inwards(pair.First).Dot(cells.Inwards(pair.Second)) > 0)
        {
            throw new ArgumentException(
                $"{refusal}: the domain lies on the same side of both, at {Centre(pair.First)} and at "
                    + $"{Centre(pair.Second)}. {NameOthers}"
            );
        }
    }

    private ArgumentException Unmatched(Facet facet, string own, string other, Point move) =>
        new(
            $"{refusal}: the facet of '{own}' at {Centre(facet)}, moved by {move} to {Centre(facet) + move}, "
                + $"is no facet of '{other}'. {MeshAlike}"
        );
}
