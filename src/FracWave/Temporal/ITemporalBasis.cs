using FracWave.Quadrature;
using FracWave.Temporal.Memory;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// A trial space on (0, T), spanned by 1 and functions p_i with p_i(0) = 0, and as many test functions q_j. The method
/// is stable if those span the derivatives p_i′. Only the functions and their derivatives are required: every other
/// member has a default, computed by adaptive quadrature, that closed forms may replace. An implementation must be safe
/// to call from several threads.
/// </summary>
public interface ITemporalBasis
{
    /// <summary>The order γ of the equation that the basis was made for.</summary>
    double Gamma { get; }

    /// <summary>The end T of the interval.</summary>
    double FinalTime { get; }

    /// <summary>The number of functions p_i, and of functions q_j. The constant is not counted.</summary>
    int Size { get; }

    /// <summary>Consecutive parts of (0, T) with their own functions. The solver marches through them.</summary>
    IReadOnlyList<TimeSlab> Slabs => [new TimeSlab(0, FinalTime, 0, Size)];

    /// <summary>
    /// Times inside the slabs at which the functions are not smooth, such as the knots of splines. Integrals are cut
    /// there.
    /// </summary>
    IReadOnlyList<double> Breakpoints => [];

    /// <summary>The rule for loads on each slab, or null to integrate them to rounding.</summary>
    IQuadrature? LoadRule => null;

    /// <summary>
    /// A promise that on each slab q_j = p_j′ = √(2j + 1)·P_j(2x − 1), where x runs from 0 to 1 over the slab and j
    /// counts from its first function. The solver then needs none of the matrices, and its work is linear in the slabs.
    /// </summary>
    bool HasLegendreSlabs => false;

    /// <summary>Writes every p_i(t).</summary>
    void Trial(double time, Span<double> values);

    /// <summary>Writes every p_i′(t).</summary>
    void Derivative(double time, Span<double> values);

    /// <summary>Writes every q_j(t).</summary>
    void Test(double time, Span<double> values) => Derivative(time, values);

    /// <summary>
    /// The entries A_ji = (D^{order−1} p_i′, q_j), for 0 &lt; order ≤ 2: a row for each q_j of the slab, and a
    /// column for each p_i of that slab and all earlier ones. Order 2 is the limit (p_i″, q_j) + Σ [p_i′]·q_j(t+), over
    /// the jumps of p_i′, of which the first is p_i′(0).
    /// </summary>
    Matrix<double> FractionalRows(double order, int slab) =>
        SampledBasis.Of(this).Rows(Kernel.Derivative(order), slab).AsMatrix();

    /// <summary>The entries B_ji = (p_i, q_j), in row j and column i, for the functions of one slab.</summary>
    Matrix<double> MassBlock(int slab) => SampledBasis.Of(this).MassBlock(slab).AsMatrix();

    /// <summary>The integrals (t^power, q_j) for the functions of one slab, for −1 &lt; power &lt; 1.</summary>
    Vector<double> PowerMoments(double power, int slab) => SampledBasis.Of(this).PowerMoments(power, slab).AsVector();
}
