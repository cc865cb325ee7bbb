using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Quadrature;
using FracWave.Temporal.Calculus;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// The Jacobi poly-fractonomials of Zayernouri and Karniadakis, p_n = (t/T)^μ·P_n^{(−μ, μ)}(2t/T − 1), tested with
/// their derivatives. They span the powers t^{μ+n}, so their matrices are those of that basis, in other coordinates.
/// </summary>
internal sealed class FractonomialBasis : ITemporalBasis
{
    private readonly string name;
    private readonly double mu;
    private readonly PowerBasis powers;

    /// <summary>Column n holds p_n′ in the test functions of the powers.</summary>
    private readonly Block coordinates;

    public FractonomialBasis(string name, double gamma, double finalTime, double mu, int count)
    {
        (this.name, this.mu) = (name, mu);
        powers = new PowerBasis(name, gamma, finalTime, [.. Enumerable.Range(0, count).Select(n => mu + n)]);

        // The product of two of these functions is t^{2μ−2} times a polynomial.
        LineRule rule = Gauss.Jacobi(count, 0, Muntz.WeightFor(gamma) + 2 * mu - 2);
        double[] times = Array.ConvertAll(rule.Points, x => x * finalTime),
            roots = [.. rule.Points.Select((x, k) => Math.Sqrt(rule.Weights[k]) * Math.Pow(x, 1 - mu))];
        Block Weighted(TimeFunction functions) => Panel.Sample(functions, count, times).Transpose().ScaleRows(roots);
        coordinates = Weighted(powers.Derivative).TransposeTimes(Weighted(Derivative));
    }

    public double Gamma => powers.Gamma;

    public double FinalTime => powers.FinalTime;

    public int Size => powers.Size;

    public void Trial(double time, Span<double> values)
    {
        JacobiPolynomials.Evaluate(-mu, mu, 2 * time / FinalTime - 1, values);
        Vectors.Scale(Math.Pow(time / FinalTime, mu), values);
    }

    /// <summary>p_n′ = (n + μ)/T·(t/T)^{μ−1}·P_n^{(1−μ, μ−1)}.</summary>
    public void Derivative(double time, Span<double> values)
    {
        JacobiPolynomials.Evaluate(1 - mu, mu - 1, 2 * time / FinalTime - 1, values);
        double factor = Math.Pow(time / FinalTime, mu - 1) / FinalTime;
        for (int n = 0; n < values.Length; n++)
        {
            values[n] *= (n + mu) * factor;
        }
    }

    public Matrix<double> FractionalRows(double order, int slab) => InCoordinates(powers.FractionalRows(order, slab));

    public Matrix<double> MassBlock(int slab) => InCoordinates(powers.MassBlock(slab));

    public Vector<double> PowerMoments(double power, int slab) =>
        coordinates.TransposeTimes(Block.Of(powers.PowerMoments(power, slab))).AsVector();

    public override string ToString() => Invariant($"{name} on (0, {FinalTime}), γ = {Gamma}");

    private Matrix<double> InCoordinates(Matrix<double> matrix) =>
        coordinates.TransposeTimes(Block.Of(matrix) * coordinates).AsMatrix();
}
