using FracWave.Quadrature;

namespace FracWave.Temporal;

/// <summary>
/// A basis that is not yet bound to γ and T. The solver binds it, so that the two can never disagree.
/// </summary>
/// <param name="name">What tables and messages call it.</param>
/// <param name="bind">Makes the basis for given γ and T.</param>
public sealed partial class BasisRecipe(string name, Func<double, double, ITemporalBasis> bind)
{
    internal const int MostPowers = 128;

    private const int HighestDegree = 256;
    private const int MostCustomFunctions = 512;
    private const double LargestExponent = 1000;

    /// <summary>Poly-fractonomials of a larger exponent lose their digits to the weight t^μ.</summary>
    private const double LargestFractonomial = 16;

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
                [.. PowerBasis.WholeExponents(degree).Union(PowerBasis.SingularExponents(gamma, singularPowers))]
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
        Array.ForEach(powers, power => RequireExponent(power, LargestExponent, nameof(exponents)));
        HashSet<double> seen = [];
        Array.ForEach(powers, power =>
            Require.That(seen.Add(power), nameof(exponents), $"The exponent {power} is repeated; give each once.")
        );
        string name = $"powers {Summary(powers)}";
        return new(name, (gamma, finalTime) => new PowerBasis(name, gamma, finalTime, powers));
    }

    /// <summary>
    /// The Jacobi poly-fractonomials (t/T)^μ·P_n^{(−μ, μ)}(2t/T − 1) for n below the count, with μ above γ/2.
    /// </summary>
    public static BasisRecipe Fractonomial(double mu, int count)
    {
        RequireExponent(mu, LargestFractonomial, nameof(mu));
        Require.InRange(count, 1, MostPowers, nameof(count), "The number of poly-fractonomials");
        string name = Invariant($"fractonomial {mu} {count}");
        return new(name, (gamma, finalTime) => new FractonomialBasis(name, gamma, finalTime, mu, count));
    }

    /// <summary>The span of 1 and the functions given for each γ and T, tested with their derivatives.</summary>
    public static BasisRecipe Custom(string name, Func<double, double, IEnumerable<Profile>> functions) =>
        new(name, (gamma, finalTime) =>
        {
            Profile[] given = [.. functions(gamma, finalTime)];
            Require.InRange(
                given.Length,
                1,
                MostCustomFunctions,
                nameof(functions),
                $"The number of functions of the basis '{name}'"
            );
            return FunctionBasis.Of(name, gamma, finalTime, given);
        });

    /// <summary>The recipe that is given for each γ, such as a grading or an exponent that depends on it.</summary>
    public static BasisRecipe ByOrder(string name, Func<double, BasisRecipe> recipe) =>
        new(name, (gamma, finalTime) => recipe(gamma).BindUnmeasured(gamma, finalTime));

    /// <summary>
    /// The same basis, told for each T the times at which its functions are not smooth, such as the knots of splines.
    /// Integrals are cut there, which spares the search for them.
    /// </summary>
    public BasisRecipe WithKnots(Func<double, IEnumerable<double>> knots) => new(Name, (gamma, finalTime) =>
        {
            var basis = FunctionBasis.Of(Name, BindUnmeasured(gamma, finalTime));
            return basis with { Breakpoints = [.. basis.Breakpoints, .. knots(finalTime)] };
        });

    /// <summary>
    /// The same trial functions, with as many test functions of your own for each γ and T: a Petrov–Galerkin method,
    /// whose stability is then yours to prove.
    /// </summary>
    public BasisRecipe WithTests(Func<double, double, IEnumerable<Func<double, double>>> tests)
    {
        string name = $"{Name} with its own tests";
        return new(name, (gamma, finalTime) =>
        {
            var basis = FunctionBasis.Of(name, BindUnmeasured(gamma, finalTime));
            Func<double, double>[] given =
            [
                .. tests(gamma, finalTime)
                    .Select((q, j) => Require.Finite(q, $"test function {j + 1} of the basis '{Name}'")),
            ];
            Require.That(
                given.Length == basis.Size,
                nameof(tests),
                $"The basis '{Name}' has {basis.Size} trial functions besides the constant, and {given.Length} test "
                    + $"functions, but needs as many of each."
            );
            return basis with { Tests = FunctionBasis.Together(given) };
        });
    }

    /// <summary>The same basis, with sources and nonlinear terms integrated by the given rule on each slab.</summary>
    public BasisRecipe WithQuadrature(IQuadrature rule)
    {
        Require.That(
            rule.Dimension == 1,
            nameof(rule),
            $"The rule has dimension {rule.Dimension}, but time needs a rule on an interval."
        );
        return new($"{Name} with {rule.Nodes.Count} nodes", (gamma, finalTime) =>
            BindUnmeasured(gamma, finalTime) switch
            {
                FunctionBasis functions => functions with { LoadRule = rule },
                var basis => new RuleBasis(basis, rule),
            }
        );
    }

    /// <summary>The basis for an equation of order γ on (0, T).</summary>
    /// <exception cref="ArgumentException">
    /// With the parameter name "gamma" if the basis has no meaning at that order.
    /// </exception>
    public ITemporalBasis Bind(double gamma, double finalTime)
    {
        ITemporalBasis basis = BindUnmeasured(gamma, finalTime);
        if (basis is FunctionBasis)
        {
            SampledBasis.Of(basis).Derivatives();
        }

        return basis;
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>The energy of the functions is measured last, when all their knots are known.</summary>
    private ITemporalBasis BindUnmeasured(double gamma, double finalTime)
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

    private static void RequireDegree(int degree, int least, int most) =>
        Require.InRange(degree, least, most, nameof(degree), "The temporal degree M");

    private static void RequireExponent(double exponent, double largest, string parameter) =>
        Require.That(
            exponent > 0 && exponent <= largest,
            parameter,
            $"The exponent {exponent} is not admissible: it must exceed γ/2, for t^μ to have finite energy, and be at "
                + $"most {largest}. The constant is always included."
        );

    private static string Summary<T>(T[] values) =>
        values.Length <= 6
            ? $"[{string.Join("; ", values.Select(value => Invariant($"{value:G6}")))}]"
            : Invariant($"[{values[0]:G6}; {values[1]:G6}; … {values[^1]:G6}] ({values.Length})");
}
