using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Linear;
using FracWave.Sparse;
using FracWave.Spatial;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Equations;

/// <summary>
/// The linear terms of a problem, with the spatial matrices that they need beyond the mass and the stiffness.
/// </summary>
internal sealed record MediumTerms(List<Term> Terms, List<SymmetricMatrix> Further)
{
    /// <summary>
    /// Matrices that are multiples of each other to within this share are one; assembly rounds no worse.
    /// </summary>
    private const double Proportional = 1e-13;

    /// <summary>
    /// A weight that only scales a matrix that is already there, as a constant one does, brings no new one.
    /// </summary>
    public static MediumTerms Of(Problem problem, ISpatialSpace space, SpatialSystem system)
    {
        List<SymmetricMatrix> matrices = [system.Mass, system.Stiffness];
        List<Term> terms =
        [
            new(Pencil.MassIndex, Kernel.Derivative(problem.Gamma)),
            new(Pencil.StiffnessIndex, null),
            .. problem.Damping.Select(term => new Term(
                Pencil.MassIndex,
                Kernel.Derivative(term.Order),
                term.Coefficient
            )),
        ];
        foreach (RelaxationTerm term in problem.Relaxations)
        {
            SymmetricMatrix matrix = Assemble(term, problem.Operator, space, system);
            if (Scaling.Largest(Block.OfColumn(matrix.Values)) == 0)
            {
                continue;
            }

            int index = matrices.FindIndex(known => Ratio(matrix, known) > 0);
            if (index < 0)
            {
                index = matrices.Count;
                matrices.Add(matrix);
            }

            terms.Add(new Term(index, term.Relaxation.Kernel, Ratio(matrix, matrices[index])));
        }

        return new(
            [
                .. terms
                    .GroupBy(term => (term.Matrix, term.Kernel))
                    .Select(alike => alike.First() with { Coefficient = alike.Sum(term => term.Coefficient) }),
            ],
            matrices[2..]
        );
    }

    private static SymmetricMatrix Assemble(
        RelaxationTerm term,
        SpatialOperator form,
        ISpatialSpace space,
        SpatialSystem system
    )
    {
        // A space may take a constant where it refuses a function, and a constant damping needs no assembly.
        if (!term.IsViscosity && term.Region is null && ConstantValue(term.Weight, space) is double constant)
        {
            return new(system.Mass.Pattern, (constant * Block.OfColumn(system.Mass.Values)).Data);
        }

        Coefficient none = Coefficient.Zero(term.Name),
            weight = none.With(term.Region, term.Weight);
        return space.Assemble(term.IsViscosity ? form.WithOnly(weight, none) : form.WithOnly(none, weight)).Stiffness;
    }

    private static double? ConstantValue(Func<Point, double> weight, ISpatialSpace space)
    {
        (double first, bool varies) = (double.NaN, false);
        space.Loads(
            (point, _, _) =>
            {
                double value = weight(point);
                double earlier = double.IsNaN(first)
                    ? Interlocked.CompareExchange(ref first, value, double.NaN)
                    : first;
                if (!double.IsNaN(earlier) && earlier != value)
                {
                    varies = true;
                }
            },
            1
        );
        return varies || double.IsNaN(first) ? null : first;
    }

    /// <summary>The c with matrix = c·other, or 0 if there is none.</summary>
    private static double Ratio(SymmetricMatrix matrix, SymmetricMatrix other)
    {
        (matrix, other) = SymmetricMatrix.OnCommonPattern(matrix, other);
        (double[] own, double[] others) = (matrix.Values, other.Values);
        double ratio = Vectors.Dot(own, others) / Vectors.Dot(others, others);

        // Entry by entry against the diagonal, since on a graded mesh the small entries matter as much as the large.
        double[] diagonal = matrix.Diagonal();
        SparsityPattern pattern = matrix.Pattern;
        for (int row = 0; row < pattern.Size; row++)
        {
            for (int entry = pattern.RowStarts[row]; entry < pattern.RowStarts[row + 1]; entry++)
            {
                double allowed = Proportional * Math.Sqrt(Math.Abs(diagonal[row] * diagonal[pattern.Columns[entry]]));
                if (!(Math.Abs(own[entry] - ratio * others[entry]) <= allowed))
                {
                    return 0;
                }
            }
        }

        return ratio;
    }
}
