namespace FracWave.Meshes.Gmsh;

/// <summary>
/// Splits an element into simplices. A quadrilateral's diagonal depends on that quadrilateral alone, so the solids on
/// either side agree on it, and so do periodic images. A solid is then a cone from one point over its faces.
/// </summary>
/// <remarks>
/// With each diagonal through the lowest corner of its face, the lowest corner of a solid can be the apex: Dompierre,
/// Labbé, Vallet and Camarero, How to subdivide pyramids, prisms and hexahedra into tetrahedra (1999).
/// </remarks>
/// <param name="givenEdges">The edges of tetrahedra, which a face that lies against two of them must follow.</param>
internal sealed class Splitting(HashSet<Edge> givenEdges)
{
    /// <summary>A corner wider than this, about 126°, is cut through: left whole, it makes a poor triangle.</summary>
    private const double WideAngle = 2.2;

    /// <summary>Angles that differ by less are equal, so that rounding decides nothing.</summary>
    private const double SameAngle = 1e-5;

    /// <summary>A tetrahedron below this share of the mean is a sliver, worth a vertex at the centre to avoid.</summary>
    private const double Sliver = 0.1;

    /// <summary>The corners of each simplex, among which may be <see cref="Element.Centre"/>.</summary>
    public int[][] Simplices(Element element)
    {
        int[] corners = [.. Enumerable.Range(0, element.Shape.Corners)];
        if (element.Shape.IsSimplex || element.Shape.Dimension == 2)
        {
            return element.Shape.IsSimplex ? [corners] : Triangles(element, corners);
        }

        int[][][] faces = Array.ConvertAll(element.Shape.Faces, face => Triangles(element, face));
        (int[][] Tetrahedra, double Least) best = corners
            .Select(apex => Cone(element, apex, faces))
            .MaxBy(cone => cone.Least);
        return best.Least < Sliver && Cone(element, element.Centre, faces) is var star && star.Least > best.Least
            ? star.Tetrahedra
            : best.Tetrahedra;
    }

    /// <summary>
    /// The tetrahedra from an apex to the faces that it is not on, and the least one's share of their mean volume. That
    /// is −∞ if a face at the apex has its diagonal elsewhere.
    /// </summary>
    private static (int[][] Tetrahedra, double Least) Cone(Element element, int apex, int[][][] faces)
    {
        bool HasApex(int[] triangle) =>
            apex != element.Centre && Array.Exists(triangle, corner => element.Nodes[corner] == element.Nodes[apex]);

        if (Array.Exists(faces, face => Array.Exists(face, HasApex) && !Array.TrueForAll(face, HasApex)))
        {
            return ([], double.NegativeInfinity);
        }

        Point top = element.Position(apex);
        int[][] bases = [.. faces.SelectMany(face => face).Where(triangle => !HasApex(triangle))];
        double[] volumes = Array.ConvertAll(bases, triangle =>
            (element.Position(triangle[0]) - top)
                .Cross(element.Position(triangle[1]) - top)
                .Dot(element.Position(triangle[2]) - top)
        );
        double mean = volumes.Sum() / volumes.Length;
        return (
            Array.ConvertAll(bases, int[] (triangle) => [apex, .. triangle]),
            volumes.Select(volume => volume / mean).DefaultIfEmpty(double.NegativeInfinity).Min()
        );
    }

    /// <summary>The inner angle at a corner of a quadrilateral, between its edges as they leave it.</summary>
    private static double Angle(Element element, int[] face, int k)
    {
        Point Corner(int steps) => element.Position(face[(k + steps) % 4]);
        Point next = element.Towards(face[k], face[(k + 1) % 4]),
            previous = element.Towards(face[k], face[(k + 3) % 4]),
            turn = next.Cross(previous);
        double angle = Math.Atan2(turn.Length, next.Dot(previous));
        return turn.Dot((Corner(2) - Corner(0)).Cross(Corner(3) - Corner(1))) < 0 ? 2 * Math.PI - angle : angle;
    }

    /// <summary>The triangles of a face. One with a node twice, as in a collapsed element, is left out.</summary>
    private int[][] Triangles(Element element, int[] face)
    {
        int[][] triangles = [face];
        if (face.Length == 4)
        {
            int k = Diagonal(element, face);
            triangles = [[face[k], face[k + 1], face[k + 2]], [face[k], face[k + 2], face[(k + 3) % 4]]];
        }

        return Array.FindAll(triangles, triangle => triangle.DistinctBy(k => element.Nodes[k]).Count() == 3);
    }

    /// <summary>The corner, 0 or 1, at which the diagonal of a quadrilateral starts.</summary>
    private int Diagonal(Element element, int[] face)
    {
        bool IsGiven(int k) => givenEdges.Contains(Edge.Between(element.Nodes[face[k]], element.Nodes[face[k + 2]]));
        if (IsGiven(0) || IsGiven(1))
        {
            return IsGiven(0) ? 0 : 1;
        }

        double Widest(int k) => Math.Max(Angle(element, face, k), Angle(element, face, k + 2));
        (double even, double odd) = (Widest(0), Widest(1));
        if (Math.Max(even, odd) > WideAngle && Math.Abs(even - odd) > SameAngle)
        {
            return even > odd ? 0 : 1;
        }

        return Enumerable.Range(0, 4).MinBy(k => (element.Position(face[k]).Dot(Bounds.Slant), element.Nodes[face[k]])) % 2;
    }
}
