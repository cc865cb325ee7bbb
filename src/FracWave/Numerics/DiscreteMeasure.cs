using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>Positive weights at points of [0, 1], each given by its square root.</summary>
internal static class DiscreteMeasure
{
    /// <summary>A Lanczos coupling enters the moments by its square, which is then below rounding.</summary>
    private const double Exhausted = 1e-9;

    /// <summary>
    /// The Gauss rule of the measure, with at most the given number of nodes: the eigenvalues of the Jacobi matrix that
    /// the Lanczos process builds (Gautschi, Orthogonal Polynomials, 2004, section 2.2.3).
    /// </summary>
    public static (double Point, double Root)[] GaussRule(double[] points, double[] roots, int nodes)
    {
        double total = Block.OfColumn(roots).Norm();
        var basis = new Block(points.Length, Math.Min(nodes, points.Length));
        Block next = Block.OfColumn(roots);
        int count = 0;
        for (double norm = total; count < basis.Columns && norm > (count == 0 ? 0 : Exhausted); norm = next.Norm())
        {
            Block newest = basis.ColumnRange(count++, 1).Add(1 / norm, next),
                known = basis.ColumnRange(0, count);
            next = newest.ScaleRows(points);
            next -= known * known.TransposeTimes(next);
            next -= known * known.TransposeTimes(next);
        }

        if (count == 0)
        {
            return [];
        }

        basis = basis.ColumnRange(0, count);
        (double[] values, Block vectors) = SymmetricEigen.Of(basis.TransposeTimes(basis.ScaleRows(points)));
        return [.. values.Select((value, k) => (Math.Clamp(value, 0, 1), total * Math.Abs(vectors[0, k])))];
    }
}
