using FracWave.Kernels;
using FracWave.Temporal.Calculus;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// The span of powers t^μ, tested with the t^{μ−1}. The test functions are φ(t/T), with φ orthonormal.
/// </summary>
internal sealed class PowerBasis(string name, double gamma, double finalTime, IEnumerable<double> exponents)
    : ITemporalBasis
{
    private readonly Muntz functions = new(exponents.Select(exponent => exponent - 1));

    public double Gamma => gamma;

    public double FinalTime => finalTime;

    public int Size => functions.Size;

    /// <summary>
    /// The smallest non-integer exponents j + iγ, i ≥ 1, of a true solution. One that nearly repeats an integer or an
    /// earlier one adds only rounding errors, and is skipped; γ itself never is.
    /// </summary>
    public static List<double> SingularExponents(double gamma, int count)
    {
        const double Near = 1e-4;
        List<double> chosen = [gamma];
        for (int whole = 2; chosen.Count < count && whole <= BasisRecipe.MostPowers; whole++)
        {
            double[] fractions =
            [
                .. Enumerable
                    .Range(1, whole)
                    .Select(i => i * gamma)
                    .Where(power => power < whole + 1)
                    .Select(power => power % 1),
            ];
            Array.Sort(fractions);
            foreach (double fraction in fractions)
            {
                if (fraction is > Near and < 1 - Near && whole + fraction - chosen[^1] > Near)
                {
                    chosen.Add(whole + fraction);
                }
            }
        }

        return chosen[..Math.Min(count, chosen.Count)];
    }

    public void Trial(double time, Span<double> values)
    {
        functions.EvaluatePrimitives(time / finalTime, values);
        Vectors.Scale(finalTime, values);
    }

    public void Derivative(double time, Span<double> values) => functions.Evaluate(time / finalTime, values);

    public Matrix<double> FractionalRows(double order, int slab) =>
        (Math.Pow(finalTime, 2 - order) * functions.FractionalMatrix(order - 1)).AsMatrix();

    public Matrix<double> MassBlock(int slab) => (finalTime * finalTime * functions.PrimitiveMatrix()).AsMatrix();

    public Vector<double> PowerMoments(double power, int slab) =>
        (Math.Pow(finalTime, 1 + power) * functions.PowerMoments(power)).AsVector();

    public override string ToString() => Invariant($"{name} on (0, {finalTime}), γ = {gamma}, {Size} functions");
}
