using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// The functions φ that span given powers t^ν and are orthonormal on (0, 1) under a weight t^ω, without ever forming
/// those nearly dependent powers: t·φ′ = Nφ and φ(1) = b, so φ(t) = exp(N ln t)·b, where b_k = √(2ν_k + 1 + ω) and
/// N = diag(ν) + strictly-lower(b·bᵀ).
/// </summary>
internal sealed class Muntz
{
    private readonly double[] nu;
    private readonly double[] b;

    /// <summary>A step in −ln t that is short enough for a Taylor series: at most 1/‖N‖.</summary>
    private readonly double step;

    /// <summary>exp(−2^k·step·N) − I. Leaving out the identity keeps the slow powers accurate under squaring.</summary>
    private readonly List<Block> ladder = [];

    /// <param name="powers">Each above −(1 + ω)/2.</param>
    /// <param name="weight">ω, from 0 to below 1.</param>
    public Muntz(IEnumerable<double> powers, double weight)
    {
        nu = [.. powers];
        Array.Sort(nu);
        b = Array.ConvertAll(nu, power => Math.Sqrt(2 * power + 1 + weight));
        step = 1 / (1 + Vectors.Dot(b, b));
        Block rung = Block.Identity(Size);
        for (int column = 0; column < Size; column++)
        {
            ReplaceByIncrement(step, rung.Column(column));
        }

        for (double reach = step; reach < -Math.Log(double.Epsilon); reach *= 2)
        {
            ladder.Add(rung);
            rung = (rung * rung).Add(2, rung);
        }
    }

    public int Size => nu.Length;

    /// <summary>
    /// Below γ = 1 a derivative of finite energy need not be in L². Under the weight t^{1−γ} it is, and no other is.
    /// </summary>
    public static double WeightFor(double gamma) => Math.Max(0, 1 - gamma);

    /// <summary>φ(t) for 0 ≤ t ≤ 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double t, Span<double> values)
    {
        if (t <= 0)
        {
            EvaluateAtZero(values);
            return;
        }

        double x = Math.Max(0, -Math.Log(t));
        long steps = (long)(x / step);
        b.CopyTo(values);
        ReplaceByIncrement(x - steps * step, values);
        Vectors.AddScaled(1, b, values);
        Span<double> increment = stackalloc double[Size];
        for (int k = 0; steps > 0; k++, steps /= 2)
        {
            if (steps % 2 == 1)
            {
                increment.Clear();
                Block rung = ladder[k];
                for (int column = 0; column < Size; column++)
                {
                    Vectors.AddScaled(values[column], rung.Column(column)[column..], increment[column..]);
                }

                Vectors.AddScaled(1, increment, values);
            }
        }
    }

    /// <summary>∫₀^t φ = t·(N + I)⁻¹·φ(t).</summary>
    public void EvaluatePrimitives(double t, Span<double> values)
    {
        values.Clear();
        if (t > 0)
        {
            Evaluate(t, values);
            Solve(1, values);
            Vectors.Scale(t, values);
        }
    }

    /// <summary>∫ t^power·φ = (N + power + 1)⁻¹·b, as a column.</summary>
    public Block PowerMoments(double power) => Solve(power + 1, Block.OfColumn(b));

    /// <summary>
    /// ∫ (1 − t)^power·φ = Γ(1 + power)·Γ(N + 1)/Γ(N + 2 + power)·b, as a column, for −1 &lt; power &lt; 1.
    /// </summary>
    public Block MirroredMoments(double power) =>
        power == 0 ? PowerMoments(0) : GammaFunction.Of(1 + power) * GammaRatio(1 + power, Block.OfColumn(b));

    /// <summary>The entries (∫₀^t φ_i, φ_j), in row j and column i.</summary>
    public Block PrimitiveMatrix() => Solve(1, WeightedGram(1, b)).Transpose();

    /// <summary>
    /// The entries (D^α φ_i, φ_j), in row j and column i. As for one power, D^α φ = t^{−α}·Γ(N + 1)/Γ(N + 1 − α)·φ.
    /// That ratio has the factor N + 1 − α, which goes in first: it cancels the pole of ∫ t^{−α} at α = 1 without
    /// rounding.
    /// </summary>
    public Block FractionalMatrix(double alpha)
    {
        double[] left = [.. b];
        Multiply(left);
        Vectors.AddScaled(1 - alpha, b, left);
        return GammaRatio(1 - alpha, WeightedGram(-alpha, left)).Transpose();
    }

    /// <summary>Γ(N + 1)/Γ(N + 1 + a)·X.</summary>
    private Block GammaRatio(double a, Block x) =>
        MatrixGamma.Ratio((shift, block) => Solve(shift + 1, block), Size, a) * x;

    /// <summary>
    /// G = ∫ t^power·f(N)φ·φᵀ for left = f(N)·b. It solves S·G + G·Sᵀ = left·bᵀ with S = N + (power + 1)/2, column by
    /// column.
    /// </summary>
    private Block WeightedGram(double power, double[] left)
    {
        var gram = new Block(Size, Size);
        double[] remainder = [.. left];
        for (int j = 0; j < Size; j++)
        {
            Vectors.AddScaled(b[j], remainder, gram.Column(j));
            Solve(nu[j] + power + 1, gram.Column(j));
            if (j == 0 && nu[0] + power + 1 == 0)
            {
                // The limit α = 1 for φ_0 = 1, where left = N·b and the solve is 0/0.
                b.CopyTo(gram.Column(0));
            }

            Vectors.AddScaled(-b[j], gram.Column(j), remainder);
        }

        return gram;
    }

    /// <summary>The coefficient of t⁰ in each function. With a negative power there is no limit.</summary>
    private void EvaluateAtZero(Span<double> values)
    {
        double product =
            nu[0] == 0 ? 1
            : nu[0] > 0 ? 0
            : double.NaN;
        for (int k = 0; k < Size; k++)
        {
            product *= k == 0 ? 1 : -(nu[k - 1] + 1) / nu[k];
            values[k] = b[k] * product;
        }
    }

    /// <summary>v ← (exp(−xN) − I)·v, for |x| ≤ step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReplaceByIncrement(double x, Span<double> v)
    {
        Span<double> term = stackalloc double[Size];
        v.CopyTo(term);
        v.Clear();
        for (int k = 1; k <= 18; k++)
        {
            Multiply(term);
            Vectors.Scale(-x / k, term);
            Vectors.AddScaled(1, term, v);
        }
    }

    /// <summary>v ← N·v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(Span<double> v)
    {
        double sum = 0;
        for (int k = 0; k < v.Length; k++)
        {
            (v[k], sum) = (nu[k] * v[k] + b[k] * sum, sum + b[k] * v[k]);
        }
    }

    /// <summary>v ← (N + shift)⁻¹·v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(double shift, Span<double> v)
    {
        double sum = 0;
        for (int k = 0; k < v.Length; k++)
        {
            v[k] = (v[k] - b[k] * sum) / (nu[k] + shift);
            sum += b[k] * v[k];
        }
    }

    private Block Solve(double shift, Block rightSides)
    {
        Block result = rightSides.Copy();
        for (int column = 0; column < result.Columns; column++)
        {
            Solve(shift, result.Column(column));
        }

        return result;
    }
}
