namespace FracWave.Temporal;

/// <summary>A basis given by nothing but its functions and their derivatives.</summary>
internal sealed class FunctionBasis(string name, double gamma, double finalTime, IReadOnlyList<Profile> given)
    : ITemporalBasis
{
    private readonly Profile[] functions =
    [
        .. given.Select((function, k) => function.Checked($"function {k + 1} of the basis '{name}'")),
    ];

    public double Gamma => gamma;

    public double FinalTime => finalTime;

    public int Size => functions.Length;

    public void Trial(double time, Span<double> values)
    {
        for (int k = 0; k < functions.Length; k++)
        {
            values[k] = functions[k].Value(time) - functions[k].Value(0);
        }
    }

    public void Derivative(double time, Span<double> values)
    {
        for (int k = 0; k < functions.Length; k++)
        {
            values[k] = functions[k].Derivative(time);
        }
    }

    public override string ToString() => Invariant($"{name} on (0, {finalTime}), γ = {gamma}, {Size} functions");
}
