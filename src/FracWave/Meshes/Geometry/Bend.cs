using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>
/// How far each point of a curved cell lies from its place in the straight cell with the same corners: a polynomial
/// that is 0 at the corners. Kept apart from the corners, it has full precision in cells of any size.
/// </summary>
/// <param name="Basis">The polynomials.</param>
/// <param name="Controls">A coefficient for each of them.</param>
/// <param name="Slack">How far the true boundary, which the cell only interpolates, may lie outside it.</param>
internal sealed record Bend(BernsteinBasis Basis, Point[] Controls, double Slack)
{
    /// <summary>The bend with given offsets at the nodes of some faces, or null if they are all 0.</summary>
    public static Bend? Through(BernsteinBasis basis, Point[] offsets, int faces = BernsteinBasis.AllFaces) =>
        Array.TrueForAll(offsets, offset => offset == default) ? null : new(basis, basis.Controls(offsets, faces), 0);

    public Point Offset(in Barycentric at) => Expand(at).Offset;

    /// <summary>The offset, and its derivatives along the reference axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Point Offset, Point Along1, Point Along2, Point Along3) Expand(in Barycentric at)
    {
        Span<Point> q = [default, default, default, default];
        Basis.Reduce(Controls, at, q);
        return (
            at.W0 * q[0] + at.W1 * q[1] + at.W2 * q[2] + at.W3 * q[3],
            Basis.Order * (q[1] - q[0]),
            Basis.Dimension > 1 ? Basis.Order * (q[2] - q[0]) : default,
            Basis.Dimension > 2 ? Basis.Order * (q[3] - q[0]) : default
        );
    }

    /// <summary>At a point inside an edge, the offset of the parabola through that edge's ends and middle.</summary>
    public Point Parabola(in Barycentric at)
    {
        double along = at[int.Log2(at.Support)];
        return 4 * along * (1 - along) * Offset(Barycentric.Centre(at.Support));
    }

    /// <summary>The bend of the part of the cell with the given corners, which then covers that part exactly.</summary>
    public Bend Restrict(ReadOnlySpan<Barycentric> corners)
    {
        var offsets = new Point[Controls.Length];
        for (int k = 0; k < corners.Length; k++)
        {
            Point atCorner = Offset(corners[k]);
            for (int node = 0; node < offsets.Length; node++)
            {
                offsets[node] -= Basis.Nodes[node][k] * atCorner;
            }
        }

        for (int node = 0; node < offsets.Length; node++)
        {
            offsets[node] += Offset(Basis.Nodes[node].Within(corners));
        }

        return this with
        {
            Controls = Basis.Controls(offsets, BernsteinBasis.AllFaces),
        };
    }
}
