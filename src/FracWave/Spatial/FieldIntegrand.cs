using FracWave.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Spatial;

/// <summary>An integrand with the fields that it reads and the number of results that it writes.</summary>
internal sealed class FieldIntegrand(Integrand integrand, int count, Matrix<double>? fields, bool withGradients = false)
{
    public Integrand Evaluate { get; } = integrand;

    /// <summary>For a Lagrange space, what takes its place in each cell, if it depends on regions.</summary>
    public Func<int, Integrand>? InCell { get; init; }

    public int Count { get; } = count;

    public Block Fields { get; } = fields is null ? default : Block.Of(fields);

    public bool WithGradients { get; } = withGradients;

    /// <summary>How many numbers it receives at a point.</summary>
    public int Inputs => (WithGradients ? 4 : 1) * Fields.Columns;
}
