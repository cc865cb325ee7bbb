using FracWave.Solving.Equations;
using FracWave.Solving.Projection;

namespace FracWave.Solving.Control;

/// <summary>The bounds within which an adaptive march chooses its slabs, from what each kind of work costs.</summary>
/// <param name="Equation">The equation.</param>
/// <param name="Model">The model that it is marched on.</param>
/// <param name="Target">The relative error that a slab may add.</param>
internal sealed record SlabChoices(Equation Equation, SpatialModel Model, double Target)
{
    /// <summary>
    /// About the substitutions that an iteration takes on a slab, with its evaluations counted alike.
    /// </summary>
    private const double SolvesOfAnIteration = 6;

    /// <summary>A dense Jacobian grows with the cube of the degree, which tells beyond this many unknowns.</summary>
    private const int FewUnknowns = 32;

    /// <summary>
    /// The work is least near two more degrees for each digit. With a nonlinear term on many unknowns, shorter slabs of
    /// a lower degree need fewer steps of the iteration.
    /// </summary>
    public int HighestDegree =>
        Equation.Nonlinear is not null && Model.Size > FewUnknowns
            ? Math.Clamp(2 * (int)(4.5 + Digits / 2), 8, 16)
            : Math.Clamp(2 * (int)(4 + Digits), 10, 24);

    /// <summary>The shortest slab: t^γ must fall below rounding on it, and its square must stay in range.</summary>
    public double Shortest =>
        Math.Max(1e-150, Equation.FinalTime * Math.Pow(10, -Math.Clamp(20 / Equation.LeastOrder, 40, 140)));

    /// <summary>The cost of new factors, in slabs.</summary>
    public double FactorCost =>
        RouteCosts.SolvesAFactorisation(Model.Pencil) / (Equation.IsTwoTerm ? 1 : SolvesOfAnIteration);

    private double Digits => -Math.Log10(Target);

    /// <summary>
    /// The nodes for a nonlinear term: enough for a cubic one where they are cheap, and otherwise just enough to see
    /// its terms beyond the test functions.
    /// </summary>
    public int Nodes(int degree) => Model.IsLarge ? degree + 3 : 2 * degree + 2;
}
