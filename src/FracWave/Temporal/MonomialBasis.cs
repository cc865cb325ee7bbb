using FracWave.Kernels;
using FracWave.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// p_i = t^i for i = 1 … M, tested with q_j = (T − t)^j for j = 0 … M − 1. It is kept as it is, to show what
/// ill-conditioning does.
/// </summary>
internal sealed class MonomialBasis(double gamma, double finalTime, int degree) : ITemporalBasis
{
    public double Gamma => gamma;

    public double FinalTime => finalTime;

    public int Size => degree;

    public IReadOnlyList<TimeSlab> Slabs { get; } = [new TimeSlab(0, finalTime, 0, degree, IsPolynomial: true)];

    public void Trial(double time, Span<double> values) => Fill(values, k => Math.Pow(time, k + 1));

    public void Derivative(double time, Span<double> values) => Fill(values, k => (k + 1) * Math.Pow(time, k));

    public void Test(double time, Span<double> values) => Fill(values, j => Math.Pow(finalTime - time, j));

    /// <summary>D^{order−1} (t^i)′ = i!·t^{i−order}/Γ(i + 1 − order).</summary>
    public Matrix<double> FractionalRows(double order, int slab) =>
        Block.Create(degree, degree, (j, k) => Moment(k + 1, k + 1 - order, j)).AsMatrix();

    public Matrix<double> MassBlock(int slab) =>
        Block.Create(degree, degree, (j, k) => Moment(k + 1, k + 1, j)).AsMatrix();

    public Vector<double> PowerMoments(double power, int slab) =>
        Block.Create(degree, 1, (j, _) => Moment(power, power, j)).AsVector();

    public override string ToString() => Invariant($"monomial {degree} on (0, {finalTime}), γ = {gamma}");

    private static void Fill(Span<double> values, Func<int, double> value)
    {
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = value(k);
        }
    }

    /// <summary>
    /// Γ(i + 1)/Γ(power + 1)·∫ t^power·(T − t)^j dt = T^{power+j+1}·Γ(i + 1)·j!/Γ(power + j + 2), which has a limit at
    /// power = −1.
    /// </summary>
    private double Moment(double i, double power, int j)
    {
        double moment = Math.Pow(finalTime, power + j + 1) * GammaFunction.Ratio(i + 1, power + 2);
        for (int k = 1; k <= j; k++)
        {
            moment *= k / (power + 1 + k);
        }

        return moment;
    }
}
