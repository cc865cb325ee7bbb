using FracWave.Kernels;
using FracWave.Solving.Linear;
using FracWave.Sparse;

namespace FracWave.Solving;

/// <summary>
/// The error that rounding in the stiffness matrix causes. Its entries cancel on smooth fields, so their rounding acts
/// like a reaction of about ε·Stiffness_ii / Mass_ii, against the least stiffness that the solution feels: that of its
/// slowest mode, or T^−γ. No residual or comparison of degrees can see this, as all share the same matrix.
/// </summary>
internal static class MatrixRounding
{
    /// <summary>The share of ε that survives the sums, as measured on uniform meshes, where it is largest.</summary>
    private const double Survives = 2e-17;

    /// <summary>A low guess before the solve, relative to the solution. It is no use to aim below it.</summary>
    public static double Expected(Problem problem, int dimension, Pencil pencil)
    {
        if (pencil.FactorCost.Entries == 0)
        {
            return 0;
        }

        // The upper quartile leaves out a few tiny cells, where the solution may well be small.
        const int Samples = 256;
        double[] ratios =
        [
            .. Enumerable
                .Range(0, Samples)
                .Select(k => (int)((long)k * pencil.Size / Samples))
                .Select(i => Math.Abs(pencil.StiffnessDiagonal[i] / pencil.MassDiagonal[i])),
        ];
        Array.Sort(ratios);
        return Survives
            * ratios[3 * Samples / 4]
            / Math.Max(4 * pencil.SpectrumEstimate(dimension).Lowest, Inertia(problem));
    }

    /// <summary>The estimate for a finished solve, from its final field.</summary>
    public static double Of(DiscreteProblem problem, Block final)
    {
        (SymmetricMatrix mass, SymmetricMatrix stiffness) = problem.Matrices.Whole;
        double size = final.Norm();
        if (problem.Model.Pencil.FactorCost.Entries == 0 || !double.IsNormal(size))
        {
            return 0;
        }

        Block field = 1 / size * final;
        double Form(Block product) => Math.Abs(Vectors.Dot(field.Data, product.Data));
        double square = Form(mass * field),
            slowest = Form(stiffness * field) / square;
        double spurious = Survives * Form(field.ScaleRows(stiffness.Diagonal())) / square;
        if (problem.Matrices.Whole.FixedNodes.Count > 0)
        {
            slowest = Math.Max(slowest, problem.Model.Pencil.SpectrumEstimate(problem.Space.Dimension).Lowest);
        }

        // A Rayleigh quotient near the spurious reaction is itself rounding.
        return spurious / Math.Max(slowest > 100 * spurious ? slowest : 0, Inertia(problem.Problem));
    }

    private static double Inertia(Problem problem) => Math.Pow(problem.FinalTime, -problem.Gamma);
}
