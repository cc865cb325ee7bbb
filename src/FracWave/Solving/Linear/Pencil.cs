using System.Numerics;
using FracWave.Kernels;
using FracWave.Sparse;

namespace FracWave.Solving.Linear;

/// <summary>A mass and a stiffness matrix on the free unknowns, with solves for their combinations.</summary>
internal abstract class Pencil(double[] massDiagonal, double[] stiffnessDiagonal)
{
    public int Size => MassDiagonal.Length;

    public double[] MassDiagonal { get; } = massDiagonal;

    public double[] StiffnessDiagonal { get; } = stiffnessDiagonal;

    /// <summary>The size and cost of one real factorisation, which are zero for diagonal matrices.</summary>
    public virtual (double Entries, double Flops, double Bytes) FactorCost => default;

    public Block Mass(Block x) => Mass(x, Block.Uninitialised(Size, x.Columns));

    public Block Stiffness(Block x) => Stiffness(x, Block.Uninitialised(Size, x.Columns));

    /// <summary>Overwrites the result with Mass·x, and returns it.</summary>
    public abstract Block Mass(Block x, Block result);

    /// <summary>Overwrites the result with Stiffness·x, and returns it.</summary>
    public abstract Block Stiffness(Block x, Block result);

    /// <summary>Overwrites the result with the columns of Mass·x and then of Stiffness·x, and returns it.</summary>
    public abstract Block Both(Block x, Block result);

    /// <summary>Overwrites the result with Mass·x + Stiffness·y, and returns it.</summary>
    public abstract Block Sum(Block x, Block y, Block result);

    /// <summary>Factors mass·Mass + stiffness·Stiffness.</summary>
    public abstract Factorisation Factor(double mass, Complex stiffness, CancellationToken cancellation);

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

    /// <summary>The L² norm of each column.</summary>
    public double[] Norms(Block x)
    {
        Block mass = Mass(x);
        return
        [
            .. Enumerable
                .Range(0, x.Columns)
                .Select(k => Math.Sqrt(Math.Abs(Vectors.Dot(x.Column(k), mass.Column(k))))),
        ];
    }
}

/// <summary>A factored combination of the two matrices.</summary>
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
