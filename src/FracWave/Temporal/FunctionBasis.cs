using FracWave.Kernels;
using FracWave.Quadrature;
using FracWave.Temporal.Calculus;

namespace FracWave.Temporal;

/// <summary>A basis of one slab, given by nothing but its functions.</summary>
internal sealed record FunctionBasis(
    string Name,
    double Gamma,
    double FinalTime,
    int Size,
    TimeFunction Trials,
    TimeFunction Derivatives,
    TimeFunction Tests
) : ITemporalBasis
{
    public IReadOnlyList<double> Breakpoints { get; init; } = [];

    public IQuadrature? LoadRule { get; init; }

    /// <summary>The span of 1 and the given functions, tested with their derivatives.</summary>
    public static FunctionBasis Of(string name, double gamma, double finalTime, IEnumerable<Profile> given)
    {
        Profile[] functions = [.. given.Select((v, k) => v.Checked($"function {k + 1} of the basis '{name}'"))];
        double[] starts = Array.ConvertAll(functions, v => v.Value(0));
        TimeFunction values = Together(functions.Select(v => v.Value)),
            derivatives = Together(functions.Select(v => v.Derivative));
        void Trials(double time, Span<double> trials)
        {
            values(time, trials);
            Vectors.AddScaled(-1, starts, trials);
        }

        return new(name, gamma, finalTime, functions.Length, Trials, derivatives, derivatives);
    }

    /// <summary>The functions of another basis, without its closed forms. Its knots become breakpoints.</summary>
    public static FunctionBasis Of(string name, ITemporalBasis basis) =>
        new(name, basis.Gamma, basis.FinalTime, basis.Size, basis.Trial, basis.Derivative, basis.Test)
        {
            Breakpoints = basis.Cuts()[1..^1],
            LoadRule = basis.LoadRule,
        };

    /// <summary>The function whose components are the given ones.</summary>
    public static TimeFunction Together(IEnumerable<Func<double, double>> components)
    {
        Func<double, double>[] functions = [.. components];
        return (time, values) =>
        {
            for (int k = 0; k < functions.Length; k++)
            {
                values[k] = functions[k](time);
            }
        };
    }

    public void Trial(double time, Span<double> values) => Trials(time, values);

    public void Derivative(double time, Span<double> values) => Derivatives(time, values);

    public void Test(double time, Span<double> values) => Tests(time, values);

    public override string ToString() => Invariant($"{Name} on (0, {FinalTime}), γ = {Gamma}, {Size} functions");
}
