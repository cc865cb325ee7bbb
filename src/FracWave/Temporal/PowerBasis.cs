using FracWave.Kernels;
using FracWave.Temporal.Calculus;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// The span of powers t^μ, tested with the t^{μ−1}. The test functions are φ(t/T), with φ orthonormal.
/// </summary>
internal sealed class PowerBasis(string name, double gamma, double finalTime, double[] exponents) : ITemporalBasis
{
    /// <summary>No order needs more multiples of γ than this to supply the singular powers.</summary>
    private const int MostMultiples = 8 * BasisRecipe.MostPowers;

    private readonly Muntz functions = Span(name, gamma, exponents);

    public double Gamma => gamma;

    public double FinalTime => finalTime;

    public int Size => functions.Size;

    /// <summary>The derivatives of the powers, which must have finite energy.</summary>
    public static Muntz Span(string name, double gamma, double[] exponents)
    {
        Array.ForEach(exponents, exponent => Energy.RequirePower(exponent, gamma, name));
        return new(exponents.Select(exponent => exponent - 1), Muntz.WeightFor(gamma));
    }

    public static IEnumerable<double> WholeExponents(int degree) =>
        Enumerable.Range(1, degree).Select(power => (double)power);

    /// <summary>
    /// The smallest non-integer exponents j + iγ, i ≥ 1, of a true solution. One that nearly repeats an integer or an
    /// earlier one adds only rounding errors, and is skipped; γ itself never is.
    /// </summary>
    public static List<double> SingularExponents(double gamma, int count)
    {
        double near = Math.Min(1e-4, gamma / 2);
        List<double> chosen = [gamma];
        for (int whole = 0; chosen.Count < count && whole <= BasisRecipe.MostPowers; whole++)
        {
            double[] fractions =
            [
                .. Enumerable
                    .Range(1, (int)Math.Min((whole + 1) / gamma, MostMultiples))
                    .Select(i => i * gamma)
                    .Where(power => power < whole + 1)
                    .Select(power => power % 1),
            ];
            Array.Sort(fractions);
            foreach (double fraction in fractions)
            {
                if (fraction > near && fraction < 1 - near && whole + fraction - chosen[^1] > near)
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

    public Matrix<double> FractionalRows(double order, int slab)
    {
        Energy.RequireOrder(order, exponents.Min(), this);
        return (Math.Pow(finalTime, 2 - order) * functions.FractionalMatrix(order - 1)).AsMatrix();
    }

    public Matrix<double> MassBlock(int slab) => (finalTime * finalTime * functions.PrimitiveMatrix()).AsMatrix();

    public Vector<double> PowerMoments(double power, int slab)
    {
        Require.That(
            power > -exponents.Min(),
            nameof(power),
            $"t^{power} has no finite integral against the test functions of {this}: the power must exceed "
                + $"{-exponents.Min()}."
        );
        return (Math.Pow(finalTime, 1 + power) * functions.PowerMoments(power)).AsVector();
    }

    public override string ToString() => Invariant($"{name} on (0, {finalTime}), γ = {gamma}, {Size} functions");
}
