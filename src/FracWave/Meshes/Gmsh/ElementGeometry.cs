namespace FracWave.Meshes.Gmsh;

/// <summary>The geometry of one element of a file: its corners, and how far its other nodes bend it.</summary>
internal sealed class ElementGeometry
{
    /// <summary>
    /// A node that is off its straight place by less than this share of its edge or face is on it. Gmsh finds the nodes
    /// of straight lines by iteration, to about 1e-11.
    /// </summary>
    private const double Straight = 1e-9;

    /// <summary>Steps of Gauss and Newton on a bilinear face, which is nearly affine.</summary>
    private const int FaceSteps = 6;

    private readonly ElementType type;
    private readonly Point[] positions;

    /// <summary>For each node, the vector to it from its place in the first-order element.</summary>
    private readonly Point[] offsets;

    public ElementGeometry(ElementType type, int[] nodes, IReadOnlyList<Point> points)
    {
        (this.type, Nodes) = (type, nodes);
        positions = Array.ConvertAll(nodes, node => points[node]);
        offsets = new Point[type.Layout.Length];
        for (int node = Family.Corners; node < offsets.Length; node++)
        {
            (Point place, Bounds around) = FirstOrder(type.Layout[node].Weights);
            Point offset = positions[node] - place;
            offsets[node] = offset.Length > around.Tolerance(Straight) ? offset : default;
            IsCurved |= offsets[node] != default;
        }
    }

    public ElementFamily Family => type.Family;

    /// <summary>The indices of its points, the corners first.</summary>
    public int[] Nodes { get; }

    public bool IsCurved { get; }

    /// <summary>The number that stands for the centre in a list of corners.</summary>
    public int Centre => Family.Corners;

    private static Point Middle => new(0.5, 0.5, 0.5);

    private Point OffsetOfCentre => BlendEdges(Family.WeightsAt(Middle));

    /// <summary>The position of a corner or of the centre.</summary>
    public Point Position(int corner) =>
        corner == Centre ? FirstOrder(Family.WeightsAt(Middle)).Place + OffsetOfCentre : positions[corner];

    /// <summary>
    /// The direction in which the edge to another corner leaves a corner, as far as its next node shows.
    /// </summary>
    public Point Towards(int corner, int other)
    {
        if (!IsCurved)
        {
            return positions[other] - positions[corner];
        }

        int next = NodesInside(1 << corner | 1 << other).MaxBy(node => type.Layout[node].Weights[corner]);
        return positions[next] - positions[corner];
    }

    /// <summary>
    /// The bend of a simplex of this element. It follows the element's edges and faces, and so fits the neighbours'.
    /// </summary>
    public Bend? BendOf(int[] simplex)
    {
        if (!IsCurved)
        {
            return null;
        }

        var basis = BernsteinBasis.Of(Family.Dimension, type.Order);
        var known = new Point[basis.Nodes.Length];
        int faces = 0;
        foreach ((int node, Barycentric at) in basis.Nodes.Index())
        {
            IEnumerable<(int, double Share)> shares = simplex.Select((corner, k) => (corner, at[k]));
            if (OffsetAt([.. shares.Where(pair => pair.Share > 0)]) is { } offset)
            {
                known[node] = offset;
                faces |= 1 << at.Support;
            }
        }

        return Bend.Through(basis, known, faces);
    }

    /// <summary>The Lagrange polynomial that is 1 at one of the equispaced nodes of (0, 1).</summary>
    private double Cardinal(double node, double at)
    {
        double product = 1,
            own = Math.Round(node * type.Order);
        for (int other = 0; other <= type.Order; other++)
        {
            product *= other == own ? 1 : (at * type.Order - other) / (own - other);
        }

        return product;
    }

    private IEnumerable<int> NodesInside(int support) =>
        Enumerable.Range(0, offsets.Length).Where(node => type.Layout[node].Support == support);

    /// <summary>The offset at a point between corners, or null where the element leaves it open.</summary>
    private Point? OffsetAt((int Corner, double Share)[] shares)
    {
        int support = ElementFamily.Mask(shares.Select(share => share.Corner));
        if (shares.Length == 1)
        {
            return default(Point);
        }

        foreach (int node in NodesInside(support))
        {
            double[] weights = type.Layout[node].Weights;
            if (Array.TrueForAll(shares, share => Math.Abs(weights[share.Corner] - share.Share) < 0.5 / type.Order))
            {
                return offsets[node];
            }
        }

        int[]? quadrilateral = Array.Find(Family.Faces, face =>
            face.Length == 4 && (support & ~ElementFamily.Mask(face)) == 0
        );
        return quadrilateral is not null ? OffsetOnFace(quadrilateral, shares)
            : shares.Length == 2 ? OffsetInside(shares)
            : null;
    }

    /// <summary>
    /// An edge through the element bends with those around it, so that a thin layer of cells stays in order.
    /// </summary>
    private Point OffsetInside((int Corner, double Share)[] ends)
    {
        Point place = default,
            atEnds = default;
        foreach ((int corner, double share) in ends)
        {
            place += share * (corner == Centre ? Middle : Family.PlaceOf(corner));
            atEnds += corner == Centre ? share * OffsetOfCentre : default;
        }

        return BlendEdges(Family.WeightsAt(place)) - atEnds;
    }

    /// <summary>
    /// The offset that takes a point of a triangle onto the quadrilateral face that it is half of. It goes to the point
    /// above it, since that of the same coordinates would distort the triangle as much as the face is no parallelogram.
    /// </summary>
    private Point OffsetOnFace(int[] face, (int Corner, double Share)[] shares)
    {
        int mask = ElementFamily.Mask(face);
        int[] nodes = [.. Enumerable.Range(0, offsets.Length).Where(node => (type.Layout[node].Support & ~mask) == 0)];
        if (Array.TrueForAll(nodes, node => offsets[node] == default))
        {
            return default;
        }

        Point start = default,
            place = default;
        foreach ((int corner, double share) in shares)
        {
            start += share * (positions[corner] - positions[face[0]]);
            place += share * ElementFamily.Quadrilateral.PlaceOf(Array.IndexOf(face, corner));
        }

        Point alongU = positions[face[1]] - positions[face[0]],
            alongV = positions[face[3]] - positions[face[0]],
            twist = positions[face[2]] - positions[face[3]] - alongU;
        Point Bilinear() => place.X * alongU + place.Y * alongV + place.X * place.Y * twist;
        for (int step = 0; step < FaceSteps; step++)
        {
            (Point du, Point dv) = (alongU + place.Y * twist, alongV + place.X * twist);
            place += new CellGeometry(3, Bilinear(), du, dv, du.Cross(dv)).ToReference(start);
            place = new Point(Math.Clamp(place.X, 0, 1), Math.Clamp(place.Y, 0, 1));
        }

        return Bilinear() - start + InterpolateOnFace(face, nodes, place);
    }

    private Point InterpolateOnFace(int[] face, int[] nodes, Point place)
    {
        if (!type.IsComplete)
        {
            var weights = new double[Family.Corners];
            foreach ((int corner, double weight) in face.Zip(ElementFamily.Quadrilateral.WeightsAt(place)))
            {
                weights[corner] = weight;
            }

            return BlendEdges(weights);
        }

        Point sum = default;
        foreach (int node in nodes)
        {
            double[] own = type.Layout[node].Weights;
            (double u, double v) = (own[face[1]] + own[face[2]], own[face[2]] + own[face[3]]);
            sum += Cardinal(u, place.X) * Cardinal(v, place.Y) * offsets[node];
        }

        return sum;
    }

    /// <summary>
    /// Gordon and Hall's transfinite interpolation of the edges' offsets, at given weights of the corners.
    /// </summary>
    private Point BlendEdges(double[] weights)
    {
        Point sum = default;
        for (int k = 0; k < Family.Edges.Length * (type.Order - 1); k++)
        {
            (int[] edge, int node) = (Family.Edges[k / (type.Order - 1)], Family.Corners + k);
            double nearness = weights[edge[0]] + weights[edge[1]];
            if (nearness > 0)
            {
                double along = weights[edge[1]] / nearness;
                sum += nearness * Cardinal(type.Layout[node].Weights[edge[1]], along) * offsets[node];
            }
        }

        return sum;
    }

    /// <summary>
    /// The point with given weights, exact in a coordinate that its corners share, and the box around them.
    /// </summary>
    private (Point Place, Bounds Around) FirstOrder(double[] weights)
    {
        Point anchor = positions[weights.AsSpan().IndexOfAnyExcept(0)],
            sum = default;
        var around = Bounds.Of(anchor);
        for (int corner = 0; corner < weights.Length; corner++)
        {
            if (weights[corner] > 0)
            {
                sum += weights[corner] * (positions[corner] - anchor);
                around = around.Join(Bounds.Of(positions[corner]));
            }
        }

        return (anchor + sum, around);
    }
}
