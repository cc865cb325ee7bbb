using FracWave.Kernels;
using FracWave.Temporal.Calculus;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// P_M + (T − t)^γ, which makes Q_M exact at T. Its test functions φ(1 − t/T) mirror those of P_M + t^γ, and mirroring
/// time transposes every matrix.
/// </summary>
internal sealed class TerminalBasis(double gamma, double finalTime, int degree) : ITemporalBasis
{
    private readonly Muntz mirrored = PowerBasis.Span($"terminal {degree}", gamma, Exponents(gamma, degree));

    public double Gamma => gamma;

    public double FinalTime => finalTime;

    public int Size => mirrored.Size;

    /// <summary>The basis P_M + t^γ, whose singularity lies where doubles resolve it.</summary>
    public PowerBasis Mirror => field ??= new($"terminal {degree}", gamma, finalTime, Exponents(gamma, degree));

    /// <summary>The integrals of the mirrored functions over (0, 1).</summary>
    private double[] Totals => field ??= mirrored.PowerMoments(0).Column(0).ToArray();

    public void Trial(double time, Span<double> values)
    {
        values.Clear();
        if (time > 0)
        {
            mirrored.EvaluatePrimitives((finalTime - time) / finalTime, values);
            Vectors.AddScaled(-1, Totals, values);
            Vectors.Scale(-finalTime, values);
        }
    }

    public void Derivative(double time, Span<double> values) =>
        mirrored.Evaluate((finalTime - time) / finalTime, values);

    public Matrix<double> FractionalRows(double order, int slab)
    {
        Energy.RequireOrder(order, Math.Min(1, gamma), this);
        return (Math.Pow(finalTime, 2 - order) * mirrored.FractionalMatrix(order - 1).Transpose()).AsMatrix();
    }

    public Matrix<double> MassBlock(int slab) =>
        (finalTime * finalTime * mirrored.PrimitiveMatrix().Transpose()).AsMatrix();

    public Vector<double> PowerMoments(double power, int slab) =>
        (Math.Pow(finalTime, 1 + power) * mirrored.MirroredMoments(power)).AsVector();

    public override string ToString() =>
        Invariant($"terminal {degree} on (0, {finalTime}), γ = {gamma}, {Size} functions");

    private static double[] Exponents(double gamma, int degree) =>
        [.. PowerBasis.WholeExponents(degree).Union([gamma])];
}
