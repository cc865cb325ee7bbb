using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// P_M + (T − t)^γ, which makes Q_M exact at T. Its test functions φ(1 − t/T) mirror those of P_M + t^γ, and mirroring
/// time transposes both matrices.
/// </summary>
internal sealed class TerminalBasis(double gamma, double finalTime, int degree) : ITemporalBasis
{
    private readonly Muntz mirrored = new([.. Enumerable.Range(0, degree).Select(power => (double)power), gamma - 1]);

    public double Gamma => gamma;

    public double FinalTime => finalTime;

    public int Size => mirrored.Size;

    /// <summary>Only the first function, which is 1, has a nonzero integral over the whole interval.</summary>
    public void Trial(double time, Span<double> values)
    {
        values.Clear();
        if (time > 0)
        {
            mirrored.EvaluatePrimitives((finalTime - time) / finalTime, values);
            Vectors.Scale(-finalTime, values);
            values[0] = time;
        }
    }

    public void Derivative(double time, Span<double> values) =>
        mirrored.Evaluate((finalTime - time) / finalTime, values);

    public Matrix<double> FractionalRows(double order, int slab) =>
        (Math.Pow(finalTime, 2 - order) * mirrored.FractionalMatrix(order - 1).Transpose()).AsMatrix();

    public Matrix<double> MassBlock(int slab) =>
        (finalTime * finalTime * mirrored.PrimitiveMatrix().Transpose()).AsMatrix();

    /// <summary>t^power = Γ(1 + power)·D^{−power} p_1′, as p_1 = t.</summary>
    public Vector<double> PowerMoments(double power, int slab) =>
        GammaFunction.Of(1 + power) * FractionalRows(1 - power, slab).Column(0);

    public override string ToString() =>
        Invariant($"terminal {degree} on (0, {finalTime}), γ = {gamma}, {Size} functions");
}
