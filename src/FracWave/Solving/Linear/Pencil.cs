using System.Numerics;
using FracWave.Kernels;
using FracWave.Sparse;

namespace FracWave.Solving.Linear;

/// <summary>
/// The spatial matrices S_k on the free unknowns, with solves for their combinations. The first two are the mass and
/// the stiffness; any others belong to weighted damping or viscosity.
/// </summary>
internal abstract class Pencil(double[][] diagonals)
{
    public const int MassIndex = 0;
    public const int StiffnessIndex = 1;

    public int Size => MassDiagonal.Length;

    /// <summary>The number of matrices.</summary>
    public int Count => diagonals.Length;

    public double[] MassDiagonal => diagonals[MassIndex];

    public double[] StiffnessDiagonal => diagonals[StiffnessIndex];

    /// <summary>The size and cost of one real factorisation, which are zero for diagonal matrices.</summary>
    public virtual (double Entries, double Flops, double Bytes) FactorCost => default;

    public bool IsDiagonal => FactorCost.Entries == 0;

    /// <summary>Row factors that make the Euclidean norm of a field about its L² norm.</summary>
    public double[] FieldWeights => field ??= Array.ConvertAll(MassDiagonal, Math.Sqrt);

    /// <summary>Row factors that make the Euclidean norm of a load (f, φ_i) about the L² norm of f.</summary>
    public double[] LoadWeights => field ??= Array.ConvertAll(FieldWeights, weight => 1 / weight);

    public double[] Diagonal(int matrix) => diagonals[matrix];

    public Block Mass(Block x) => Multiply(MassIndex, x);

    public Block Multiply(int matrix, Block x) => Multiply(matrix, x, Block.Uninitialised(Size, x.Columns));

    /// <summary>Overwrites the result with S_matrix·x, and returns it.</summary>
    public abstract Block Multiply(int matrix, Block x, Block result);

    /// <summary>Overwrites the result with the columns of Mass·x and then of Stiffness·x, and returns it.</summary>
    public virtual Block Both(Block x, Block result)
    {
        Multiply(MassIndex, x, result.ColumnRange(0, x.Columns));
        Multiply(StiffnessIndex, x, result.ColumnRange(x.Columns, x.Columns));
        return result;
    }

    /// <summary>Overwrites the result with Mass·x + Stiffness·y, and returns it.</summary>
    public virtual Block Sum(Block x, Block y, Block result) =>
        Multiply(MassIndex, x, result).Add(1, Multiply(StiffnessIndex, y));

    /// <summary>Factors Σ weights[k]·S_k, over as many matrices as there are weights: at least two.</summary>
    public abstract Factorisation Factor(Complex[] weights, CancellationToken cancellation);

    /// <summary>Factors mass·Mass + stiffness·Stiffness.</summary>
    public Factorisation Factor(double mass, double stiffness, CancellationToken cancellation) =>
        Factor([mass, stiffness], cancellation);

    /// <summary>
    /// Factors Stiffness + σ·Mass at the first σ that makes it positive definite: the given one, then ever larger ones.
    /// </summary>
    /// <param name="shift">The first σ to try.</param>
    /// <param name="floor">The least σ to try after that, which is positive.</param>
    /// <param name="leastRatio">What <see cref="Factorisation.SmallestPivotRatio"/> must exceed.</param>
    /// <param name="cancellation">Stops the work.</param>
    public (double Shift, Factorisation Factor)? FactorDefinite(
        double shift,
        double floor,
        double leastRatio,
        CancellationToken cancellation
    )
    {
        for (; double.IsFinite(shift); shift = Math.Max(10 * shift, floor))
        {
            try
            {
                Factorisation factor = Factor(shift, 1, cancellation);
                if (factor.SmallestPivotRatio > leastRatio)
                {
                    return (shift, factor);
                }

                factor.Dispose();
            }
            catch (SingularMatrixException)
            {
                // A pivot of exactly zero says the same as a small one.
            }
        }

        return null;
    }

    /// <summary>
    /// The orders of magnitude of the lowest and highest eigenvalue, by Weyl's law. They only guide shifts.
    /// </summary>
    public (double Lowest, double Highest) SpectrumEstimate(int dimension)
    {
        (double least, double most) = (double.PositiveInfinity, 0);
        for (int i = 0; i < Size; i++)
        {
            double ratio = Math.Abs(StiffnessDiagonal[i] / MassDiagonal[i]);
            (least, most) = (ratio > 0 && ratio < least ? ratio : least, ratio > most ? ratio : most);
        }

        return most > 0 ? (least / Math.Pow(Size, 2.0 / Math.Max(1, dimension)), most) : (1, 1);
    }
}

/// <summary>A factored combination of the matrices.</summary>
/// <param name="Solve">
/// Solves in place: any number of columns if real; the real and the imaginary part if complex.
/// </param>
/// <param name="SmallestPivotRatio">
/// If real, the least pivot over its diagonal entry: small or negative unless definite.
/// </param>
/// <param name="Storage">What to release afterwards.</param>
internal sealed record Factorisation(Action<Block> Solve, double SmallestPivotRatio, IDisposable? Storage) : IDisposable
{
    public void Dispose() => Storage?.Dispose();
}
