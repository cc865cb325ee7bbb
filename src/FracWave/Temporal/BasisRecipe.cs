using FracWave.Kernels;
using FracWave.Quadrature;

namespace FracWave.Temporal;

/// <summary>
/// A basis that is not yet bound to γ and T. The solver binds it, so that the two can never disagree.
/// </summary>
/// <param name="name">What tables and messages call it.</param>
/// <param name="bind">Makes the basis for given γ and T.</param>
public sealed class BasisRecipe(string name, Func<double, double, ITemporalBasis> bind)
{
    internal const int MostPowers = 128;

    private const int HighestDegree = 256;

    /// <summary>An interval's knot and slab, and a value of each function, as evaluating the basis needs.</summary>
    private const double BytesPerInterval = 128,
        BytesPerFunction = 16;

    private const double LargestExponent = 1000;
    private const double ShortestShare = 1e-100;

    /// <summary>What tables and messages call it.</summary>
    public string Name { get; } = name;

    /// <summary>The paper's Jacobi bases of P_M and P_{M−1}, with its scaling.</summary>
    public static BasisRecipe Jacobi(int degree)
    {
        RequireDegree(degree, 2, HighestDegree);
        return new($"jacobi {degree}", (gamma, finalTime) => new JacobiBasis(gamma, finalTime, degree));
    }

    /// <summary>
    /// t^i tested with (T − t)^j. It spans the same spaces as <see cref="Jacobi"/>, and is ill-conditioned.
    /// </summary>
    public static BasisRecipe Monomial(int degree)
    {
        RequireDegree(degree, 2, MostPowers);
        return new($"monomial {degree}", (gamma, finalTime) => new MonomialBasis(gamma, finalTime, degree));
    }

    /// <summary>P_M and the first singular powers t^{j+iγ} of a true solution, of which the first is t^γ.</summary>
    public static BasisRecipe Enriched(int degree, int singularPowers = 1)
    {
        RequireDegree(degree, 1, MostPowers);
        Require.InRange(singularPowers, 0, MostPowers, nameof(singularPowers), "The number of singular powers");
        string name = singularPowers == 1 ? $"enriched {degree}" : $"enrichedWith {singularPowers} {degree}";
        return new(name, (gamma, finalTime) =>
            new PowerBasis(
                name,
                gamma,
                finalTime,
                [
                    .. Enumerable.Range(1, degree).Select(power => (double)power),
                    .. PowerBasis.SingularExponents(gamma, singularPowers),
                ]
            )
        );
    }

    /// <summary>P_M + (T − t)^γ, for which Q_M is exact at T.</summary>
    public static BasisRecipe Terminal(int degree)
    {
        RequireDegree(degree, 1, MostPowers);
        return new($"terminal {degree}", (gamma, finalTime) => new TerminalBasis(gamma, finalTime, degree));
    }

    /// <summary>1 and t^μ for each exponent μ. They must be distinct, and above γ/2.</summary>
    public static BasisRecipe Powers(IEnumerable<double> exponents)
    {
        double[] powers = [.. exponents];
        Require.InRange(powers.Length, 1, 2 * MostPowers, nameof(exponents), "The number of exponents");
        void RequireAbove(double bound, string boundName) =>
            Array.ForEach(powers, power =>
                Require.That(
                    power > bound && power <= LargestExponent,
                    nameof(exponents),
                    $"The exponent {power} is not admissible: it must exceed γ/2{boundName}, for t^μ to "
                        + $"have finite energy, and be at most {LargestExponent}. The constant is always included."
                )
            );

        RequireAbove(0.5, "");
        HashSet<double> seen = [];
        Array.ForEach(powers, power =>
            Require.That(seen.Add(power), nameof(exponents), $"The exponent {power} is repeated; give each once.")
        );
        string name = $"powers {Summary(powers)}";
        return new(name, (gamma, finalTime) =>
        {
            RequireAbove(gamma / 2, Invariant($" = {gamma / 2}"));
            return new PowerBasis(name, gamma, finalTime, powers);
        });
    }

    /// <summary>Continuous piecewise polynomials of one degree, on knots that ascend from 0 to T.</summary>
    public static BasisRecipe Piecewise(IEnumerable<double> knots, int degree)
    {
        double[] given = [.. knots];
        RequirePieces(given.Length - 1, degree);
        Require.That(
            given[0] == 0,
            nameof(knots),
            $"The first knot is {given[0]}, but the knots must run from 0 to the final time."
        );
        RequireAscending(given);
        return new($"piecewise {Summary(given)} {degree}", (gamma, finalTime) =>
        {
            Require.That(
                Math.Abs(given[^1] - finalTime) <= 1e-12 * finalTime && given[^2] < finalTime,
                nameof(knots),
                $"The last knot is {given[^1]}, but the knots must run from 0 to the final time {finalTime}."
            );
            return PiecewiseBasis.On(gamma, [.. given[..^1], finalTime], degree);
        });
    }

    /// <summary>Continuous piecewise polynomials on the knots 0, T·ratio^{intervals−1}, …, T·ratio, T.</summary>
    public static BasisRecipe Graded(double ratio, int intervals, int degree)
    {
        RequirePieces(intervals, degree);
        Require.That(
            ratio is > 0 and < 1,
            nameof(ratio),
            $"The ratio is {ratio}, but must lie strictly between 0 and 1."
        );
        double[] shares = [0, .. Enumerable.Range(1, intervals).Select(k => Math.Pow(ratio, intervals - k))];
        RequireAscending(shares);
        return new(Invariant($"graded {ratio} {intervals} {degree}"), (gamma, finalTime) =>
            PiecewiseBasis.On(gamma, Array.ConvertAll(shares, share => share * finalTime), degree)
        );
    }

    /// <summary>The span of 1 and the functions given for each γ and T, tested with their derivatives.</summary>
    public static BasisRecipe Custom(string name, Func<double, double, IEnumerable<Profile>> functions) =>
        new(name, (gamma, finalTime) =>
        {
            Profile[] given = [.. functions(gamma, finalTime)];
            Require.InRange(
                given.Length,
                1,
                HighestDegree,
                nameof(functions),
                $"The number of functions of the basis '{name}'"
            );
            return new FunctionBasis(name, gamma, finalTime, given);
        });

    /// <summary>The same basis, with sources and nonlinear terms integrated by the given rule on each slab.</summary>
    public BasisRecipe WithQuadrature(IQuadrature rule)
    {
        Require.That(
            rule.Dimension == 1,
            nameof(rule),
            $"The rule has dimension {rule.Dimension}, but time needs a rule on an interval."
        );
        return new($"{Name} with {rule.Nodes.Count} nodes", (gamma, finalTime) =>
            new RuleBasis(Bind(gamma, finalTime), rule)
        );
    }

    /// <summary>The basis for an equation of order γ on (0, T).</summary>
    public ITemporalBasis Bind(double gamma, double finalTime)
    {
        Require.Gamma(gamma);
        Require.FinalTime(finalTime);
        ITemporalBasis basis = bind(gamma, finalTime);
        Require.That(
            basis.Gamma == gamma && basis.FinalTime == finalTime,
            nameof(gamma),
            $"The recipe '{Name}' was bound to γ = {gamma} and T = {finalTime}, but made a basis for γ = "
                + $"{basis.Gamma} and T = {basis.FinalTime}."
        );
        basis.RequireTiled();
        return basis;
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    private static void RequireDegree(int degree, int least, int most) =>
        Require.InRange(degree, least, most, nameof(degree), "The temporal degree M");

    private static void RequirePieces(int intervals, int degree)
    {
        RequireDegree(degree, 1, MostPowers);
        Require.InRange(
            intervals,
            1,
            Array.MaxLength / degree,
            "knots",
            $"At degree {degree}, the number of intervals between the knots"
        );
        MemoryBudget.Require(
            intervals * (BytesPerInterval + BytesPerFunction * degree),
            $"A basis of {intervals} intervals of degree {degree}",
            "Use fewer intervals."
        );
    }

    private static void RequireAscending(double[] knots)
    {
        for (int k = 1; k < knots.Length; k++)
        {
            Require.That(
                double.IsFinite(knots[k])
                    && knots[k] - knots[k - 1] > Math.Max(ShortestShare * knots[^1], 1e-13 * knots[k]),
                nameof(knots),
                $"The knot {knots[k]} follows {knots[k - 1]}, but the knots must be finite and strictly "
                    + $"increasing, each by more than 1e-13 of itself and {ShortestShare} of the last."
            );
        }
    }

    private static string Summary(double[] values) =>
        values.Length <= 6
            ? $"[{string.Join("; ", values.Select(value => Invariant($"{value:G6}")))}]"
            : Invariant($"[{values[0]:G6}; {values[1]:G6}; … {values[^1]:G6}] ({values.Length})");
}
