using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Solving.Linear;

/// <summary>Independent modes: those of a spectral space or of a projection, or the components of a system.</summary>
internal sealed class DiagonalPencil(params double[][] diagonals) : Pencil(diagonals)
{
    public override Block Multiply(int matrix, Block x, Block result) => x.ScaleRows(Diagonal(matrix), result);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Factorisation Factor(Complex[] weights, CancellationToken cancellation)
    {
        var inverses = new Complex[Size];
        double leastSign = 1;
        for (int i = 0; i < Size; i++)
        {
            Complex entry = 0;
            for (int k = 0; k < weights.Length; k++)
            {
                entry += weights[k] * Diagonal(k)[i];
            }

            (inverses[i], leastSign) = (1 / entry, entry.Real > 0 ? leastSign : -1);
        }

        return Array.TrueForAll(weights, weight => weight.Imaginary == 0)
            ? new(x => x.ScaleRows(Array.ConvertAll(inverses, inverse => inverse.Real), x), leastSign, null)
            : new(x => MultiplyRows(inverses, x), double.NaN, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyRows(Complex[] factors, Block parts)
    {
        for (int i = 0; i < factors.Length; i++)
        {
            Complex product = new Complex(parts[i, 0], parts[i, 1]) * factors[i];
            (parts[i, 0], parts[i, 1]) = (product.Real, product.Imaginary);
        }
    }
}
