using System.Numerics;
using FracWave.Kernels;
using FracWave.Sparse;

namespace FracWave.Solving.Linear;

/// <summary>Sparse matrices in elimination order, which share one symbolic analysis.</summary>
internal sealed class SparsePencil(Elimination elimination, SymmetricMatrix[] matrices)
    : Pencil(Array.ConvertAll(matrices, matrix => matrix.Diagonal()))
{
    public override (double Entries, double Flops, double Bytes) FactorCost =>
        (elimination.EntryCount, elimination.FactorFlops, elimination.FactorBytes);

    public override Block Multiply(int matrix, Block x, Block result)
    {
        matrices[matrix].Multiply(x, result);
        return result;
    }

    public override Block Both(Block x, Block result)
    {
        SparseProduct.Both(
            new(matrices[MassIndex], x, result.ColumnRange(0, x.Columns)),
            new(matrices[StiffnessIndex], x, result.ColumnRange(x.Columns, x.Columns))
        );
        return result;
    }

    public override Block Sum(Block x, Block y, Block result)
    {
        SparseProduct.Sum(new(matrices[MassIndex], x, result), new(matrices[StiffnessIndex], y, result));
        return result;
    }

    public override Factorisation Factor(Complex[] weights, CancellationToken cancellation)
    {
        // The factorisation reads two matrices, so more are first summed into a real and an imaginary part.
        (Complex a, SymmetricMatrix first, Complex b, SymmetricMatrix second) =
            weights.Length == 2
                ? (weights[0], matrices[0], weights[1], matrices[1])
                : (
                    1,
                    Combine(weights, part => part.Real),
                    Complex.ImaginaryOne,
                    Combine(weights, part => part.Imaginary)
                );
        if (Array.TrueForAll(weights, weight => weight.Imaginary == 0))
        {
            RealFactor real = elimination.Factor(a.Real, first, b.Real, second, cancellation);
            return new(real.Solve, real.SmallestPivotRatio, real);
        }

        ComplexFactor complex = elimination.Factor(a, first, b, second, cancellation);
        return new(x => complex.Solve(x.ColumnRange(0, 1), x.ColumnRange(1, 1)), double.NaN, complex);
    }

    private SymmetricMatrix Combine(Complex[] weights, Func<Complex, double> part)
    {
        var values = new double[matrices[0].Values.Length];
        for (int k = 0; k < weights.Length; k++)
        {
            Vectors.AddScaled(part(weights[k]), matrices[k].Values, values);
        }

        return new SymmetricMatrix(matrices[0].Pattern, values);
    }
}
