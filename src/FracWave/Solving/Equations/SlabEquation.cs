using FracWave.Kernels;
using FracWave.Solving.Data;
using FracWave.Solving.Linear;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Equations;

/// <summary>The term c·S·(k ∗ U′) of the left side, or c·S·U if it has no kernel.</summary>
/// <param name="Matrix">The index of S in the pencil.</param>
/// <param name="Kernel">k.</param>
/// <param name="Coefficient">c.</param>
internal sealed record Term(int Matrix, Kernel? Kernel, double Coefficient = 1);

/// <summary>What earlier slabs add to a term: H = States·Weightsᵀ, or the states themselves.</summary>
internal sealed record PastTerm(int Matrix, Block States, Block? Weights = null);

/// <summary>
/// The discrete equation on one slab, where U(t) = U(start) + Σ_i p_i(t)·x_i is tested with every q_j(t)·φ(x). With the
/// x_i as the columns of X,
///
///     Σ_k S_k·(X·T_kᵀ + H_k) + N(X) = F.
///
/// S_k are spatial matrices, T_k their temporal ones, and H_k the same forms on all earlier slabs. The paper's equation
/// has two terms:
///
///     S_0 = Mass,       T_0 = A,  A_ji = a(p_i, q_j) = (D^{γ−1} p_i′, q_j),
///     S_1 = Stiffness,  T_1 = B,  B_ji = (p_i, q_j),  H_1 = U(start)·(1, q_j),
///     F_j = (f, q_j·φ) + a(t, q_j)·(u1, φ).
///
/// Damping and viscosity add (k ∗ p_i′, q_j) to A or to B, or bring a further matrix if their weight varies. N_j is
/// (g(U), q_j·φ). The known fields take part as further rows of X, whose coefficients are the lift.
/// </summary>
/// <param name="Slab">The p_i and q_j.</param>
/// <param name="Temporal">The T_k.</param>
/// <param name="Schur">The Schur form of A and B, which equal slabs share.</param>
/// <param name="Weights">F = Loads·Weights: a row for each load, a column for each test function.</param>
/// <param name="Lift">The known rows of X.</param>
internal sealed record SlabEquation(Slab Slab, Block[] Temporal, Lazy<SchurForm> Schur, Block Weights, Lift Lift)
{
    /// <summary>T_k = Σ c·(k ∗ p_i′, q_j), over the terms that share the matrix S_k.</summary>
    public static Block[] TemporalMatrices(IEnumerable<Term> terms, int count, Slab slab)
    {
        Block[] matrices = [.. Enumerable.Range(0, count).Select(_ => new Block(slab.Size, slab.Size))];
        foreach ((int matrix, Kernel? kernel, double coefficient) in terms)
        {
            matrices[matrix].Add(coefficient, kernel is null ? slab.Products : slab.Own(kernel));
        }

        return matrices;
    }

    /// <summary>The same equation with no data, for the difference of two solutions.</summary>
    public SlabEquation Homogeneous() =>
        this with
        {
            Weights = new Block(0, Slab.Size),
            Lift = new(new Block(0, Slab.Size), 0),
        };

    /// <summary>Adds factor·Σ_k S_k·X·T_kᵀ for the unknown rows of X to the target, and returns that.</summary>
    public Block AddLeftSide(double factor, Pencil pencil, Block x, Block target)
    {
        Block product = Block.Uninitialised(x.Rows, x.Columns);
        for (int k = 0; k < pencil.Count; k++)
        {
            Gemm.Add(factor, pencil.Multiply(k, x, product), false, Temporal[k], true, target);
        }

        product.Release();
        return target;
    }

    /// <summary>F − Σ_k S_k·(Lift·T_kᵀ + H_k): all that is known.</summary>
    public Block RightSide(SpatialModel model, IEnumerable<PastTerm> past)
    {
        Block rightSide = model.Loads * Weights,
            room = Block.Uninitialised(model.Size, Slab.Size);
        for (int k = 0; k < model.Pencil.Count; k++)
        {
            Gemm.Add(-1, model.Known[k], false, Lift.Coefficients.TimesTranspose(Temporal[k]), false, rightSide);
        }

        foreach ((int matrix, Block states, Block? weights) in past)
        {
            Block product = model.Apply(matrix, states, room.ColumnRange(0, states.Columns));
            if (weights is Block given)
            {
                Gemm.Add(-1, product, false, given, true, rightSide);
            }
            else
            {
                rightSide.Add(-1, product);
            }
        }

        room.Release();
        return rightSide;
    }

    /// <summary>X·T_kᵀ + H_k for all rows of X: what the matrix S_k acts on.</summary>
    public Block Operand(int matrix, Block coefficients, IEnumerable<PastTerm> past) =>
        past.Where(term => term.Matrix == matrix)
            .Aggregate(coefficients.TimesTranspose(Temporal[matrix]), (sum, term) =>
                sum.Add(1, term.Weights is Block weights ? term.States.TimesTranspose(weights) : term.States)
            );
}
