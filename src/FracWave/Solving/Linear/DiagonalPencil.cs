using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Solving.Linear;

/// <summary>Independent modes: those of a spectral space, or of a projection.</summary>
internal sealed class DiagonalPencil(double[] mass, double[] stiffness) : Pencil(mass, stiffness)
{
    public override Block Mass(Block x, Block result) => x.ScaleRows(MassDiagonal, result);

    public override Block Stiffness(Block x, Block result) => x.ScaleRows(StiffnessDiagonal, result);

    public override Block Both(Block x, Block result)
    {
        Mass(x, result.ColumnRange(0, x.Columns));
        Stiffness(x, result.ColumnRange(x.Columns, x.Columns));
        return result;
    }

    public override Block Sum(Block x, Block y, Block result) => Mass(x, result).Add(1, Stiffness(y));

    public override Factorisation Factor(double mass, Complex stiffness, CancellationToken cancellation)
    {
        double leastSign = 1;
        for (int i = 0; stiffness.Imaginary == 0 && i < Size; i++)
        {
            leastSign = mass * MassDiagonal[i] + stiffness.Real * StiffnessDiagonal[i] > 0 ? leastSign : -1;
        }

        return new(x => Divide(mass, stiffness, x), leastSign, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide(double mass, Complex stiffness, Block x)
    {
        for (int i = 0; i < Size; i++)
        {
            Complex entry = mass * MassDiagonal[i] + stiffness * StiffnessDiagonal[i];
            if (stiffness.Imaginary != 0)
            {
                Complex quotient = new Complex(x[i, 0], x[i, 1]) / entry;
                (x[i, 0], x[i, 1]) = (quotient.Real, quotient.Imaginary);
                continue;
            }

            for (int column = 0; column < x.Columns; column++)
            {
                x[i, column] /= entry.Real;
            }
        }
    }
}
