using System.Numerics;
using FracWave.Kernels;
using FracWave.Sparse;

namespace FracWave.Solving.Linear;

/// <summary>Sparse matrices in elimination order, which share one symbolic analysis.</summary>
internal sealed class SparsePencil(Elimination elimination, SymmetricMatrix massMatrix, SymmetricMatrix stiffnessMatrix)
    : Pencil(massMatrix.Diagonal(), stiffnessMatrix.Diagonal())
{
    public override (double Entries, double Flops, double Bytes) FactorCost =>
        (elimination.FactorEntries, elimination.FactorFlops, elimination.FactorBytes);

    public override Block Mass(Block x, Block result)
    {
        massMatrix.Multiply(x, result);
        return result;
    }

    public override Block Stiffness(Block x, Block result)
    {
        stiffnessMatrix.Multiply(x, result);
        return result;
    }

    public override Block Both(Block x, Block result)
    {
        SparseProduct.Both(
            new(massMatrix, x, result.ColumnRange(0, x.Columns)),
            new(stiffnessMatrix, x, result.ColumnRange(x.Columns, x.Columns))
        );
        return result;
    }

    public override Block Sum(Block x, Block y, Block result)
    {
        SparseProduct.Sum(new(massMatrix, x, result), new(stiffnessMatrix, y, result));
        return result;
    }

    public override Factorisation Factor(double mass, Complex stiffness, CancellationToken cancellation)
    {
        if (stiffness.Imaginary == 0)
        {
            RealFactor real = elimination.Factor(mass, massMatrix, stiffness.Real, stiffnessMatrix, cancellation);
            return new(real.Solve, real.SmallestPivotRatio, real);
        }

        ComplexFactor complex = elimination.Factor(
            new Complex(mass, 0),
            massMatrix,
            stiffness,
            stiffnessMatrix,
            cancellation
        );
        return new(x => complex.Solve(x.ColumnRange(0, 1), x.ColumnRange(1, 1)), double.NaN, complex);
    }
}
