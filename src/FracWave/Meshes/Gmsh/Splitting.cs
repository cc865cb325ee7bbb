namespace FracWave.Meshes.Gmsh;

/// <summary>
/// Splits quadrilaterals, pyramids, prisms and hexahedra into conforming simplices. A quadrilateral's diagonal depends
/// on its own shape, so the solids on either side agree on it, and so do periodic images. A solid is then a cone from
/// one point over its faces. Only where that would fold a warped solid are its diagonals changed.
/// </summary>
/// <remarks>
/// With each diagonal through the lowest corner of its face, the lowest corner of a solid can be the apex: Dompierre,
/// Labbé, Vallet and Camarero, How to subdivide pyramids, prisms and hexahedra into tetrahedra (1999).
/// </remarks>
/// <param name="settled">Edges that any face with such a diagonal must use: at first, those of tetrahedra.</param>
internal sealed class Splitting(HashSet<Edge> settled)
{
    /// <summary>A corner wider than this, about 126°, is cut through: left whole, it makes a poor triangle.</summary>
    private const double WideAngle = 2.2;

    /// <summary>Angles that differ by less are equal, so that rounding decides nothing.</summary>
    private const double SameAngle = 1e-5;

    /// <summary>A tetrahedron below this share of the mean is worth a vertex at the centre to avoid.</summary>
    private const double Sliver = 0.1;

    /// <summary>One below this share is worth other diagonals, although the neighbours must then follow.</summary>
    private const double NearlyFlat = 0.02;

    private static readonly int[][] OwnFace =
    [
        [0, 1, 2, 3],
    ];

    /// <summary>
    /// For each element, the corners of its simplices. The first of each may be the element's centre.
    /// </summary>
    public int[][][] Split(ElementGeometry[] elements)
    {
        int[] preferred = Array.ConvertAll(elements, element => Choices(element, face => PrefersOdd(element, face)));
        var divisions = new Division?[elements.Length];
        for (int before = -1; before != settled.Count;)
        {
            before = settled.Count;
            foreach ((int k, ElementGeometry element) in elements.Index())
            {
                int odd = Choices(element, face => settled.Contains(Diagonal(element, face, 1))),
                    even = Choices(element, face => settled.Contains(Diagonal(element, face, 0))),
                    diagonals = (preferred[k] | odd) & ~even;
                if (diagonals != divisions[k]?.Diagonals)
                {
                    Division division = Divide(element, diagonals);
                    divisions[k] = division.Least < NearlyFlat ? Mend(element, division, odd | even) : division;
                }
            }
        }

        return Array.ConvertAll(divisions, division => division!.Simplices);
    }

    private static int[][] FacesOf(ElementGeometry element) =>
        element.Family.Dimension == 2 ? OwnFace : element.Family.Faces;

    /// <summary>A bit for each quadrilateral face that passes a test.</summary>
    private static int Choices(ElementGeometry element, Func<int[], bool> holds)
    {
        int[][] faces = FacesOf(element);
        int bits = 0;
        for (int k = 0; k < faces.Length; k++)
        {
            bits |= faces[k].Length == 4 && holds(faces[k]) ? 1 << k : 0;
        }

        return bits;
    }

    private static Edge Diagonal(ElementGeometry element, int[] face, int start) =>
        Edge.Between(element.Nodes[face[start]], element.Nodes[face[start + 2]]);

    /// <summary>Whether a quadrilateral is best cut from its corner 1 to 3, rather than from 0 to 2.</summary>
    private static bool PrefersOdd(ElementGeometry element, int[] face)
    {
        double Widest(int k) => Math.Max(Angle(element, face, k), Angle(element, face, k + 2));
        (double even, double odd) = (Widest(0), Widest(1));
        if (Math.Max(even, odd) > WideAngle && Math.Abs(even - odd) > SameAngle)
        {
            return odd > even;
        }

        int lowest = face.MinBy(corner => (element.Position(corner).Dot(Bounds.Slant), element.Nodes[corner]));
        return lowest == face[1] || lowest == face[3];
    }

    /// <summary>The inner angle at a corner of a quadrilateral, between its edges as they leave it.</summary>
    private static double Angle(ElementGeometry element, int[] face, int k)
    {
        Point Corner(int steps) => element.Position(face[(k + steps) % 4]);
        Point next = element.Towards(face[k], face[(k + 1) % 4]),
            previous = element.Towards(face[k], face[(k + 3) % 4]),
            turn = next.Cross(previous);
        double angle = Math.Atan2(turn.Length, next.Dot(previous));
        return turn.Dot((Corner(2) - Corner(0)).Cross(Corner(3) - Corner(1))) < 0 ? 2 * Math.PI - angle : angle;
    }

    private static Division Divide(ElementGeometry element, int diagonals)
    {
        int[][][] faces = [.. FacesOf(element).Select((face, k) => Triangles(element, face, diagonals >> k & 1))];
        if (element.Family.Dimension == 2)
        {
            return new Division(diagonals, faces[0], 1);
        }

        var best = new Division(diagonals, [], double.NegativeInfinity);
        int sign = Orientation(element);
        for (int apex = 0; apex < element.Centre || (apex == element.Centre && best.Least < Sliver); apex++)
        {
            if (Bases(element, apex, faces) is { Length: > 0 } bases)
            {
                double[] volumes = Array.ConvertAll(bases, triangle => sign * Volume(element, apex, triangle));
                double least = volumes.Min() / volumes.Average(Math.Abs);
                if (least > best.Least)
                {
                    best = new(diagonals, Array.ConvertAll(bases, int[] (corners) => [apex, .. corners]), least);
                }
            }
        }

        return best;
    }

    /// <summary>The triangles of a face. One with a node twice, as in a collapsed element, is left out.</summary>
    private static int[][] Triangles(ElementGeometry element, int[] face, int start)
    {
        bool IsProper(int[] corners) =>
            (element.Nodes[corners[0]], element.Nodes[corners[1]], element.Nodes[corners[2]]) is var (a, b, c)
            && a != b
            && b != c
            && c != a;

        int[][] triangles =
            face.Length == 3
                ? [face]
                : [face[start..(start + 3)], [face[start], face[start + 2], face[(start + 3) % 4]]];
        return Array.FindAll(triangles, IsProper);
    }

    /// <summary>
    /// The triangles of the faces that an apex is not on; none if one that it is on is cut elsewhere.
    /// </summary>
    private static int[][] Bases(ElementGeometry element, int apex, int[][][] faces)
    {
        int node = apex == element.Centre ? -1 : element.Nodes[apex];
        bool HasApex(int[] corners) =>
            element.Nodes[corners[0]] == node || element.Nodes[corners[1]] == node || element.Nodes[corners[2]] == node;

        foreach (int[][] face in faces)
        {
            if (face.Length == 2 && HasApex(face[0]) != HasApex(face[1]))
            {
                return [];
            }
        }

        return [.. faces.SelectMany(face => face).Where(triangle => !HasApex(triangle))];
    }

    /// <summary>
    /// The sign of a solid's volume. Gmsh puts the apex of some pyramids in their warped base, so that they have none;
    /// like all its elements, they are meant to be positive.
    /// </summary>
    private static int Orientation(ElementGeometry element)
    {
        const double Noise = 1e-6;
        double volume = element.Family.Faces.Sum(face => Volume(element, 0, face));
        double size = (element.Position(2) - element.Position(0)).Length;
        return volume < (element.Family == ElementFamily.Pyramid ? -Noise * Math.Pow(size, 3) : 0) ? -1 : 1;
    }

    /// <summary>The signed volume of the cone from an apex over a triangle or a bilinear face.</summary>
    private static double Volume(ElementGeometry element, int apex, int[] face)
    {
        Point top = element.Position(apex);
        Point Spoke(int k) => element.Position(face[k]) - top;
        return face.Length == 3
            ? Spoke(0).Cross(Spoke(1)).Dot(Spoke(2)) / 6
            : (Spoke(2) - Spoke(0)).Cross(Spoke(3) - Spoke(1)).Dot(Spoke(0) + Spoke(1) + Spoke(2) + Spoke(3)) / 24;
    }

    /// <summary>
    /// Changes the fewest diagonals that give a sound division, of those that are not settled, and settles them.
    /// </summary>
    private Division Mend(ElementGeometry element, Division division, int settledFaces)
    {
        int free = Choices(element, _ => true) & ~settledFaces;
        Division mended = Enumerable
            .Range(0, free + 1)
            .Where(changes => (changes & ~free) == 0)
            .OrderBy(int.PopCount)
            .Select(changes => Divide(element, division.Diagonals ^ changes))
            .MaxBy(other => Math.Min(other.Least, NearlyFlat))!;
        foreach ((int k, int[] face) in element.Family.Faces.Index())
        {
            if (((mended.Diagonals ^ division.Diagonals) >> k & 1) == 1)
            {
                settled.Add(Diagonal(element, face, mended.Diagonals >> k & 1));
            }
        }

        return mended;
    }

    /// <summary>One way to split an element.</summary>
    /// <param name="Diagonals">A bit for each face that is cut from its corner 1 to 3.</param>
    /// <param name="Simplices">The corners of each simplex; none if the element is flat.</param>
    /// <param name="Least">The least volume of a simplex over the mean; negative if one is turned over.</param>
    private sealed record Division(int Diagonals, int[][] Simplices, double Least);
}
