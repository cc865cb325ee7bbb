using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Solving.Linear;

/// <summary>
/// The real Schur form A⁻¹B = Q·T·Qᵀ of a slab's temporal matrices. Eigenvectors would not do: their condition number
/// passes 1e12 by degree 24.
/// </summary>
internal sealed class SchurForm
{
    private readonly Block scaled;

    public SchurForm(Block a, Block b)
    {
        (A, B) = (a, b);
        (RowScales, ColumnScales) = Equilibrate(a);
        scaled = Scaled(a);
        var lu = new DenseLu(scaled);
        Require.That(
            !lu.IsSingular && double.IsFinite(Scaled(b).Norm()),
            "recipe",
            $"The temporal matrix is singular or overflows. The basis functions and the constant must be "
                + $"linearly independent, and their values within the range of double precision."
        );
        Block inverse = lu.Inverse();
        (Block vectors, Triangle) = RealSchur.Of(lu.Solve(Scaled(b)));
        Into = inverse.TransposeTimes(vectors).ScaleRows(RowScales);
        OutOf = vectors.ScaleRows(ColumnScales);
        ConditionBound = scaled.Norm() * inverse.Norm();
    }

    /// <summary>The temporal matrix that goes with the mass.</summary>
    public Block A { get; }

    /// <summary>The one that goes with the stiffness.</summary>
    public Block B { get; }

    /// <summary>T: upper triangular, but for a block [[a, b], [c, a]] for each pair of conjugate eigenvalues.</summary>
    public Block Triangle { get; }

    /// <summary>
    /// With Z·OutOfᵀ = X, the system Mass·X·Aᵀ + Stiffness·X·Bᵀ = F is Mass·Z + Stiffness·Z·Tᵀ = F·Into.
    /// </summary>
    public Block Into { get; }

    public Block OutOf { get; }

    /// <summary>
    /// Powers of two that remove the units of the test functions, so that norms of residuals are fair.
    /// </summary>
    public double[] RowScales { get; }

    /// <summary>The same for the trial functions.</summary>
    public double[] ColumnScales { get; }

    /// <summary>A cheap upper bound of <see cref="Condition"/>.</summary>
    public double ConditionBound { get; }

    /// <summary>The 2-norm condition number of A once its rows and columns are scaled.</summary>
    public double Condition() => Conditioning.Of(scaled);

    /// <summary>
    /// The moduli of the λ at which A + λB is singular: the stiffnesses that the slab is sensitive to.
    /// </summary>
    public IEnumerable<double> Poles() =>
        Enumerable
            .Range(0, Triangle.Rows)
            .Select(i =>
            {
                int other =
                    i > 0 && Triangle[i, i - 1] != 0 ? i - 1
                    : i + 1 < Triangle.Rows && Triangle[i + 1, i] != 0 ? i + 1
                    : -1;
                return 1
                    / Math.Sqrt(
                        Triangle[i, i] * Triangle[i, i] - (other < 0 ? 0 : Triangle[i, other] * Triangle[other, i])
                    );
            });

    /// <summary>What another temporal matrix becomes in the coordinates where A is I and B is T.</summary>
    public Block Transform(Block matrix) => Into.TransposeTimes(matrix * OutOf);

    public Block Scaled(Block matrix) =>
        Block.Create(matrix.Rows, matrix.Columns, (j, i) => RowScales[j] * matrix[j, i] * ColumnScales[i]);

    /// <summary>Sinkhorn's iteration towards equal sums of magnitudes in all rows and columns.</summary>
    private static (double[] Rows, double[] Columns) Equilibrate(Block matrix)
    {
        Block magnitudes = Block.Create(matrix.Rows, matrix.Columns, (j, i) => Math.Abs(matrix[j, i]));
        double[] rows = [],
            columns = [.. Enumerable.Repeat(1.0, matrix.Columns)];
        static double Reciprocal(double sum) => double.IsNormal(sum) ? Math.ScaleB(1, -Math.ILogB(sum)) : 1;
        for (int sweep = 0; sweep < 3; sweep++)
        {
            rows = Array.ConvertAll((magnitudes * Block.OfColumn(columns)).Data, Reciprocal);
            columns = Array.ConvertAll(magnitudes.TransposeTimes(Block.OfColumn(rows)).Data, Reciprocal);
        }

        return (rows, columns);
    }
}
