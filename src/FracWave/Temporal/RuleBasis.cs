using FracWave.Quadrature;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>Another basis, with its loads integrated by a given rule.</summary>
internal sealed class RuleBasis(ITemporalBasis basis, IQuadrature rule) : ITemporalBasis
{
    public double Gamma => basis.Gamma;

    public double FinalTime => basis.FinalTime;

    public int Size => basis.Size;

    public IReadOnlyList<TimeSlab> Slabs => basis.Slabs;

    public IQuadrature LoadRule => rule;

    public IReadOnlyList<double> Breakpoints => basis.Breakpoints;

    public bool HasLegendreSlabs => basis.HasLegendreSlabs;

    public void Trial(double time, Span<double> values) => basis.Trial(time, values);

    public void Derivative(double time, Span<double> values) => basis.Derivative(time, values);

    public void Test(double time, Span<double> values) => basis.Test(time, values);

    public Matrix<double> FractionalRows(double order, int slab) => basis.FractionalRows(order, slab);

    public Matrix<double> MassBlock(int slab) => basis.MassBlock(slab);

    public Vector<double> PowerMoments(double power, int slab) => basis.PowerMoments(power, slab);

    public override string ToString() => Invariant($"{basis}, loads by {rule.Nodes.Count} nodes");
}
