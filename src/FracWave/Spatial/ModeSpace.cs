using FracWave.Kernels;
using FracWave.Sparse;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Spatial;

/// <summary>One eigenfunction of −Δ, with eigenvalue λ, seen at the origin.</summary>
internal sealed class ModeSpace : ISpatialSpace
{
    private readonly double lambda;

    public ModeSpace(double lambda)
    {
        Require.That(double.IsFinite(lambda), nameof(lambda), $"lambda is {lambda}, but must be finite.");
        this.lambda = lambda;
    }

    public int Dimension => 0;

    public int Size => 1;

    public SpatialSystem Assemble(SpatialOperator form)
    {
        form.RequireNoNames(this);
        double stiffness = lambda * form.Diffusivity.Elsewhere(default) + form.Reaction.Elsewhere(default);
        return new(SymmetricMatrix.FromDiagonal([1]), SymmetricMatrix.FromDiagonal([stiffness]));
    }

    public Matrix<double> Loads(Integrand integrand, int count, Matrix<double>? fields = null) =>
        Evaluate(integrand, count, fields, 1).AsMatrix();

    public Matrix<double>? LoadsWithGradients(Integrand integrand, int count, Matrix<double> fields) =>
        Evaluate(integrand, count, fields, 4).AsMatrix();

    public Vector<double> Integrals(
        Integrand integrand,
        int count,
        Matrix<double>? fields = null,
        bool withGradients = false
    ) => Evaluate(integrand, count, fields, withGradients ? 4 : 1).Transpose().AsVector();

    public PointBasis? At(Point point) => point == default ? new([0], [1], [default]) : null;

    public ISpatialSpace? Richer() => this;

    public override string ToString() => Invariant($"one mode with λ = {lambda}, read at the origin");

    private static Block Evaluate(Integrand integrand, int count, Matrix<double>? fields, int slots)
    {
        var values = new double[slots * (fields?.ColumnCount ?? 0)];
        fields?.ToColumnMajorArray().CopyTo(values, 0);
        var results = new Block(1, count);
        integrand(default, values, results.Data);
        return results;
    }
}
