using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Solving.Linear;

/// <summary>Independent modes: those of a spectral space, or of a projection.</summary>
internal sealed class DiagonalPencil(double[] mass, double[] stiffness) : Pencil(mass, stiffness)
{
    public override Block Mass(Block x, Block result) => x.ScaleRows(MassDiagonal, result);

    public override Block Stiffness(Block x, Block result) => x.ScaleRows(StiffnessDiagonal, result);

    public override Factorisation Factor(double mass, Complex stiffness, CancellationToken cancellation) =>
        new(x => Divide(mass, stiffness, x), 1, null);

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
