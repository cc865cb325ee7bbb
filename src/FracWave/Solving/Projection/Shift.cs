using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Projection;

/// <summary>One real factorisation of Stiffness + σ·Mass, and the directions that it will be applied to next.</summary>
internal sealed class Shift(double sigma, Factorisation factor) : IDisposable
{
    /// <summary>One shift serves poles within about this ratio of each other.</summary>
    private const double BandRatio = 200;

    public double Sigma => sigma;

    /// <summary>The directions to continue next, as orthonormal combinations of the subspace's columns.</summary>
    public Block Pending { get; set; } = new(0, 0);

    /// <summary>The other directions that were never continued. They held too little of the solution, but may yet gain.</summary>
    public Block Waiting { get; set; } = new(0, 0);

    public bool IsActive => Pending.Columns > 0;

    /// <summary>Shifts spread evenly, on a log scale, over those poles of the equations that lie within the spectrum.</summary>
    public static double[] Choose(DiscreteProblem problem, IReadOnlyList<SlabEquation> equations)
    {
        (double lowest, double highest) = problem.Model.Pencil.SpectrumEstimate(problem.Space.Dimension);
        double[] poles = [.. equations.SelectMany(equation => equation.Time.Poles()).Where(double.IsNormal).DefaultIfEmpty(lowest)];
        double high = Math.Clamp(poles.Max(), lowest, highest), low = Math.Clamp(poles.Min(), lowest, highest);
        int fitting = (int)Math.Clamp(MemoryBudget.Total / 3 / Math.Max(1, problem.Model.Pencil.FactorCost.Bytes), 1, 4);
        int count = Math.Clamp((int)Math.Ceiling(Math.Log(high / low, BandRatio)), 1, fitting);
        return [.. Enumerable.Range(0, count).Select(k => low * Math.Pow(high / low, (k + 0.45) / count))];
    }

    /// <summary>(Stiffness + σ·Mass)⁻¹·rightSides, in place.</summary>
    public Block Solve(Block rightSides)
    {
        factor.Solve(rightSides);
        return rightSides;
    }

    /// <summary>
    /// Takes a residual of a slab, with a column for each test function, to about the error that it causes at the
    /// sample times in modes near σ, once <see cref="Solve"/> is applied too.
    /// </summary>
    public Block Response(SlabEquation equation) => 2 * sigma
        * new DenseLu((equation.Time.Fractional + sigma * equation.Time.Mass).Transpose()).Solve(equation.Samples);

    public void Dispose() => factor.Dispose();
}
