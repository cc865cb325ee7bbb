using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// The bases of Li, Luo and Xie: p_i = (1 + x)·J_{i−1}^{(−γ0, 0)}(x) and q_j = J_j^{(0, −γ0)}(x), where x = 2t/T − 1
/// and γ0 = (γ − 1)/2. Their matrices are those of the Legendre polynomials, exact for every order, in other
/// coordinates.
/// </summary>
internal sealed class JacobiBasis : ITemporalBasis
{
    private readonly Block derivatives;
    private readonly Block tests;

    public JacobiBasis(double gamma, double finalTime, int degree)
    {
        (Gamma, FinalTime, Size) = (gamma, finalTime, degree);
        Slabs = [new TimeSlab(0, finalTime, 0, degree, IsPolynomial: true)];
        derivatives = InLegendre(Derivative);
        tests = InLegendre(Test);
    }

    public double Gamma { get; }

    public double FinalTime { get; }

    public int Size { get; }

    public IReadOnlyList<TimeSlab> Slabs { get; }

    private double Gamma0 => (Gamma - 1) / 2;

    public void Trial(double time, Span<double> values)
    {
        JacobiPolynomials.Evaluate(-Gamma0, 0, 2 * time / FinalTime - 1, values);
        Vectors.Scale(2 * time / FinalTime, values);
    }

    /// <summary>By d/dx J_n^{(a, b)} = (n + a + b + 1)/2·J_{n−1}^{(a+1, b+1)}.</summary>
    public void Derivative(double time, Span<double> values)
    {
        double x = 2 * time / FinalTime - 1;
        Span<double> raised = stackalloc double[Size];
        JacobiPolynomials.Evaluate(-Gamma0, 0, x, values);
        JacobiPolynomials.Evaluate(1 - Gamma0, 1, x, raised);
        for (int n = 1; n < Size; n++)
        {
            values[n] += time / FinalTime * (n + 1 - Gamma0) * raised[n - 1];
        }

        Vectors.Scale(2 / FinalTime, values);
    }

    public void Test(double time, Span<double> values) =>
        JacobiPolynomials.Evaluate(0, -Gamma0, 2 * time / FinalTime - 1, values);

    public Matrix<double> FractionalRows(double order, int slab) =>
        (
            Math.Pow(FinalTime, 2 - order)
            * tests.TransposeTimes(Legendre.FractionalMatrix(Size, order - 1) * derivatives)
        ).AsMatrix();

    public Matrix<double> MassBlock(int slab) =>
        (FinalTime * FinalTime * tests.TransposeTimes(Legendre.PrimitiveMatrix(Size) * derivatives)).AsMatrix();

    /// <summary>t^power = Γ(1 + power)·D^{−power} ℓ_0.</summary>
    public Vector<double> PowerMoments(double power, int slab) =>
        (
            Math.Pow(FinalTime, 1 + power)
            * GammaFunction.Of(1 + power)
            * tests.TransposeTimes(Legendre.FractionalMatrix(Size, -power).ColumnRange(0, 1))
        ).AsVector();

    public override string ToString() => Invariant($"jacobi {Size} on (0, {FinalTime}), γ = {Gamma}");

    /// <summary>Function k has degree k, so its later coefficients are exactly zero.</summary>
    private Block InLegendre(TimeFunction functions)
    {
        Block coefficients = Panel.Interpolate(functions, Size, 0, FinalTime, Size).Coefficients;
        return Block.Create(Size, Size, (n, k) => n <= k ? coefficients[n, k] : 0);
    }
}
