using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Projection;

/// <summary>One real factorisation of Stiffness + σ·Mass.</summary>
internal sealed class Shift(double sigma, Factorisation factor) : IDisposable
{
    /// <summary>One shift serves poles within about this ratio of each other.</summary>
    private const double BandRatio = 200;

    /// <summary>A shift sees the error of modes down to about this share of itself.</summary>
    private const double LowestSeen = 1e-2;

    /// <summary>More shifts than this save fewer columns than their factorisations cost.</summary>
    public const int Most = 4;

    /// <summary>
    /// How many sums of the residual to take next: a few more than the directions that the last ones gave.
    /// </summary>
    public int Width { get; set; }

    /// <summary>
    /// Shifts spread evenly, on a log scale, over those poles of the equations that lie within the spectrum.
    /// </summary>
    public static double[] Choose(Equation equation, IReadOnlyList<SlabEquation> slabs, int most)
    {
        (double lowest, double highest) = equation.Spectrum;
        double[] poles =
        [
            .. slabs
                .Select(slab => slab.Schur.Value)
                .Distinct()
                .SelectMany(form => form.Poles())
                .Where(double.IsNormal)
                .DefaultIfEmpty(lowest),
        ];
        double high = Math.Clamp(poles.Max(), lowest, highest),
            low = Math.Clamp(poles.Min(), lowest, highest);
        int fitting = (int)
            Math.Clamp(MemoryBudget.Total / 3 / Math.Max(1, equation.Model.Pencil.FactorCost.Bytes), 1, most);
        int count = Math.Clamp((int)Math.Ceiling(Math.Log(high / low, BandRatio)), 1, fitting);
        return [.. Enumerable.Range(0, count).Select(k => low * Math.Pow(high / low, (k + 0.45) / count))];
    }

    /// <summary>Factors at σ, or above it if that does not outweigh a negative reaction.</summary>
    public static Shift Definite(Pencil pencil, double sigma, CancellationToken cancellation) =>
        pencil.FactorDefinite(sigma, sigma, 0, cancellation) is var (shift, factor)
            ? new Shift(shift, factor)
            : throw new ArithmeticException("No shift makes the stiffness matrix positive definite.");

    /// <summary>An empty subspace. Doubling the shift keeps its product well away from a singular one.</summary>
    public Subspace NewSubspace(SpatialModel model, int mostColumns) => new(model, 2 * sigma, mostColumns);

    /// <summary>(Stiffness + σ·Mass)⁻¹·rightSides, in place.</summary>
    public Block Solve(Block rightSides)
    {
        factor.Solve(rightSides);
        return rightSides;
    }

    /// <summary>
    /// Takes a residual of a slab, with a column for each test function, to about the error that it causes in modes
    /// near σ, summed over the sample times with given signs, once <see cref="Solve"/> is applied too.
    /// </summary>
    public Block Response(SlabEquation equation, Block signs) =>
        2
        * sigma
        * new DenseLu(
            (equation.Temporal[Pencil.MassIndex] + sigma * equation.Temporal[Pencil.StiffnessIndex]).Transpose()
        ).Solve(equation.Slab.Samples * signs);

    /// <summary>
    /// The factor by which <see cref="Response"/> may understate the error of a mode far below σ, as there are with a
    /// high contrast or on a strongly graded mesh.
    /// </summary>
    public double Blindness(double stiffness) => Math.Max(1, LowestSeen * sigma / stiffness);

    public void Dispose() => factor.Dispose();
}
