using FracWave.Solving.Equations;
using FracWave.Solving.Slabs;

namespace FracWave.Solving.Control;

/// <summary>What one slab adds to the error, as norms.</summary>
/// <param name="Truncation">From the functions that it lacks.</param>
/// <param name="Data">From the part of the data that it does not see.</param>
/// <param name="Inexact">From its rule and its iteration. Unlike the others, this reaches the slow modes.</param>
internal readonly record struct SlabError(double Truncation, double Data, double Inexact);

/// <summary>
/// Adds up the errors of the slabs, and shares the tolerance among them.
///
/// A mode of amplitude a whose last term on a slab is a·τ leaves that slab with an error of about a·τ², since a
/// Galerkin solution is superconvergent at the knots. It is never off by more than 2a, so after many slabs it is off by
/// at most a·min(2, Σ τ²) ≤ √(2·Σ (a·τ)²): truncations add in squares. Unseen data may be in resonance, and add
/// plainly. Both act only on modes as fast as the slab can hold, and below γ = 2 those fade.
/// </summary>
internal sealed class ErrorBudget(Equation equation)
{
    /// <summary>A mode slower than this times m/length has too small a τ to matter.</summary>
    private const double SlowestAffected = 0.3;

    /// <summary>Free oscillations fade like exp(−|cos(π/γ)|·ω·t), unless something feeds them.</summary>
    private readonly double damping = equation.CanAmplify ? 0 : Math.Abs(double.CosPi(1 / Math.Max(1, equation.Order)));

    private double truncations;
    private double data;
    private double inexact;
    private double longest;
    private int count;

    /// <summary>The error that the slabs so far hand on.</summary>
    public double Carried => Math.Sqrt(2 * truncations) + data + Math.Sqrt(2 * inexact);

    /// <summary>
    /// The errors that a slab may add for each unit of the target. Over a march they sum to a few units.
    /// </summary>
    public SlabError Allowance(Slab slab)
    {
        // Short slabs, as at a singularity, share by their number rather than by their length.
        double lasting = Math.Max(slab.Length / equation.FinalTime, Math.Pow(count + 2, -1.5)),
            fading = Math.Max(lasting, 1 - Kept(slab));
        return new(Math.Sqrt(fading), fading, Math.Sqrt(lasting));
    }

    /// <summary>
    /// Above γ = 1, an error on a short slab is also one of velocity, and the slowest mode turns that into a larger
    /// one.
    /// </summary>
    public double[] Persistence(Slab slab, int unknowns)
    {
        double slowest = Math.Min(equation.FinalTime, Math.Pow(equation.SlowestStiffness, -1 / equation.Order)),
            lengths = Math.Max(1, Math.Max(longest, slowest) / slab.Length);
        return equation.ForEachUnknown(unknowns, order => Math.Pow(lengths, Math.Max(0, order - 1)));
    }

    public void Add(Slab slab, SlabError error)
    {
        double kept = Kept(slab);
        truncations = kept * kept * truncations + error.Truncation * error.Truncation;
        data = kept * data + error.Data;
        inexact += error.Inexact * error.Inexact;
        (longest, count) = (Math.Max(longest, slab.Length), count + 1);
    }

    /// <summary>
    /// The share of the earlier errors that outlasts a slab. The longest slab affected the slowest modes.
    /// </summary>
    private double Kept(Slab slab) =>
        Math.Exp(-damping * SlowestAffected * slab.Size * slab.Length / Math.Max(longest, slab.Length));
}
