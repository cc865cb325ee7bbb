using FracWave.Kernels;
using FracWave.Solving.Linear;
using FracWave.Sparse;
using FracWave.Temporal;

namespace FracWave.Solving.Equations;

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
    public static double Expected(Problem problem, double lowest, Pencil pencil)
    {
        if (pencil.IsDiagonal)
        {
            return 0;
        }

        // The upper quartile leaves out a few tiny cells, where the solution may well be small. On a graded mesh they
        // are many, but have little mass.
        const int Samples = 256;
        double[] ratios =
        [
            .. Enumerable
                .Range(0, Samples)
                .Select(k => (int)((long)k * pencil.Size / Samples))
                .Select(i => Math.Abs(pencil.StiffnessDiagonal[i] / pencil.MassDiagonal[i])),
        ];
        Array.Sort(ratios);
        double byMass = Math.Abs(pencil.StiffnessDiagonal.Sum() / pencil.MassDiagonal.Sum());
        return Survives * Math.Min(ratios[3 * Samples / 4], 2 * byMass) / Math.Max(4 * lowest, Inertia(problem));
    }

    /// <summary>
    /// The estimate for a finished solve, relative to its largest norm. A solution that has decayed shows nothing at
    /// the end, so it is read at several times.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="basis">The basis.</param>
    /// <param name="expansion">The solution.</param>
    /// <param name="negligible">An error that need not be told from zero.</param>
    public static double Of(DiscreteProblem problem, ITemporalBasis basis, Expansion expansion, double negligible)
    {
        const int Times = 6;
        (SymmetricMatrix mass, SymmetricMatrix stiffness) = problem.Matrices.Whole;
        (Pencil pencil, double inertia) = (problem.Matrices.Pencil, Inertia(problem.Problem));
        if (pencil.IsDiagonal || Survives * problem.Equation.Spectrum.Highest / inertia < negligible)
        {
            return 0;
        }

        Block fields = expansion.Fields(basis, basis.SampleTimes(1, Times));
        fields = 1 / Numerics.Scaling.PowerOfTwo(Numerics.Scaling.Largest(fields)) * fields;
        double[] Forms(Block products) =>
            [
                .. Enumerable
                    .Range(0, fields.Columns)
                    .Select(k => Math.Abs(Vectors.Dot(fields.Column(k), products.Column(k)))),
            ];
        double[] squares = Forms(mass * fields),
            energies = Forms(stiffness * fields),
            noises = Forms(fields.ScaleRows(stiffness.Diagonal()));
        double least = problem.Matrices.Whole.FixedNodes.Count > 0 ? problem.Equation.Spectrum.Lowest : 0;
        double Error(int k)
        {
            // A Rayleigh quotient near the spurious reaction is itself rounding.
            double spurious = Survives * noises[k] / squares[k],
                slowest = Math.Max(energies[k] / squares[k], least),
                felt = Math.Max(slowest > 100 * spurious ? slowest : 0, inertia);
            return Math.Sqrt(squares[k] / squares.Max()) * spurious / felt * Ringing(problem.Problem, felt);
        }

        return Enumerable
            .Range(0, fields.Columns)
            .Where(k => double.IsNormal(squares[k]))
            .Select(Error)
            .DefaultIfEmpty()
            .Max();
    }

    /// <summary>
    /// A wrong stiffness is a wrong frequency, whose phase error grows for as long as the mode rings.
    /// </summary>
    private static double Ringing(Problem problem, double stiffness)
    {
        double radians = Math.Pow(stiffness, 1 / problem.Gamma) * problem.FinalTime,
            lifetime = 1 / (Math.E * Math.Abs(double.CosPi(1 / Math.Max(1, problem.Gamma))));
        return Math.Max(1, Math.Min(radians, lifetime) / 2);
    }

    private static double Inertia(Problem problem) => Math.Pow(problem.FinalTime, -problem.Gamma);
}
