using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Temporal;

/// <summary>
/// Q_M v: the trial function with (Q_M v)(0) = v(0) and (D^{γ−1}(v − Q_M v)′, q) = 0 for every test function q.
/// The function v may have several components, such as coordinates in a space; norms then add them in squares.
/// </summary>
public sealed class Interpolant
{
    /// <summary>Beyond this condition number, fewer than six digits of the coefficients are sure.</summary>
    private const double IllConditioned = 1e10;

    private readonly Profile[] components;
    private readonly TimeFunction givenValues;
    private readonly TimeFunction givenDerivatives;
    private readonly double[] start;

    /// <summary>Computes Q_M of each component.</summary>
    public Interpolant(ITemporalBasis basis, params IEnumerable<Profile> components)
    {
        Basis = basis;
        this.components = [.. components.Select(component => component.Checked("function to interpolate"))];
        Require.That(
            this.components.Length > 0,
            nameof(components),
            $"There is no function to interpolate; give at least one."
        );
        start = Array.ConvertAll(this.components, component => component.Value(0));
        givenValues = FunctionBasis.Together(this.components.Select(v => v.Value));
        givenDerivatives = FunctionBasis.Together(this.components.Select(v => v.Derivative));
        Curve derivatives = Resolved(Profile.FitDerivatives(Count, givenDerivatives, basis.Gamma, basis.Cuts()));
        DerivativeCheck.Require(derivatives, givenValues, _ => "the function to interpolate");

        Weights = new Block(basis.Size, Count);
        Block[] moments = SampledBasis.Of(basis).Moments(derivatives, Kernel.Derivative(basis.Gamma));
        double condition = 1;
        for (int k = 0; k < moments.Length; k++)
        {
            (_, _, int first, int size, _) = basis.Slabs[k];
            Block rows = Block.Of(basis.FractionalRows(basis.Gamma, k));
            var own = new DenseLu(rows.ColumnRange(first, size));
            Require.That(
                !own.IsSingular,
                nameof(basis),
                $"The matrix A of {basis} is singular: its functions and the constant must be linearly independent."
            );
            own.Solve(moments[k] - rows.ColumnRange(0, first) * Weights.RowRange(0, first))
                .CopyTo(Weights.RowRange(first, size));
            if (!basis.HasLegendreSlabs)
            {
                condition = Math.Max(condition, Conditioning.Scaled(rows.ColumnRange(first, size)));
            }
        }

        string message =
            Invariant($"The matrix A of {basis} has the condition number {condition:0.0e0}, so rounding may spoil ")
            + "Q_M. Use fewer functions, or a basis that is nearer to orthogonal.";
        Warnings = condition > IllConditioned ? [new Warning(WarningKind.Conditioning, message)] : [];
    }

    /// <summary>The basis that spans it.</summary>
    public ITemporalBasis Basis { get; }

    /// <summary>Reasons not to trust it fully.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>The coefficient of each p_i, in a column for each component.</summary>
    public Matrix<double> Coefficients => Weights.Copy().AsMatrix();

    internal Block Weights { get; }

    private int Count => components.Length;

    private double Gamma0 => (Basis.Gamma - 1) / 2;

    /// <summary>(Q_M v)(t).</summary>
    public double Value(double time, int component = 0) => start[component] + Combine(Basis.Trial, time, component);

    /// <summary>(Q_M v)′(t).</summary>
    public double Derivative(double time, int component = 0) => Combine(Basis.Derivative, time, component);

    /// <summary>‖v − Q_M v‖ in L²(0, T).</summary>
    public double L2Error() =>
        (TimeNorms.Plain(Resolved(WithBasis(givenValues, Basis.Trial, shifted: true))) * Difference()).Norm();

    /// <summary>
    /// ‖D^{γ0}(v − Q_M v)′‖ in L²(0, T), with γ0 = (γ − 1)/2: the seminorm of H^{1+γ0}, for γ &lt; 2.
    /// </summary>
    public double FractionalSeminormError() => Seminorm(Derivatives(), Gamma0);

    /// <summary>
    /// ‖v − Q_M v‖ in H^{1+γ0}(0, T): the seminorm, and the L² norms of the error and its derivative, in squares. Below
    /// γ = 1 that derivative need not be in L², and the seminorm stands for it.
    /// </summary>
    public double FractionalError()
    {
        Curve derivatives = Derivatives();
        double seminorm = Seminorm(derivatives, Gamma0);
        return Block.OfColumn([L2Error(), Gamma0 > 0 ? Seminorm(derivatives, 0) : seminorm, seminorm]).Norm();
    }

    /// <summary>‖v − Q_M v‖ in C[0, T].</summary>
    public double MaxError() =>
        TimeNorms.Maximum(
            times =>
                Array.ConvertAll(times, time =>
                    Math.Sqrt(
                        Enumerable.Range(0, Count).Sum(c => Math.Pow(components[c].Value(time) - Value(time, c), 2))
                    )
                ),
            Basis.SampleTimes(16)
        );

    /// <inheritdoc/>
    public override string ToString() =>
        string.Join("\n", Warnings.Select(warning => $"Warning: {warning}").Prepend($"Q_M on {Basis}"));

    private static Curve Resolved(FittedCurve fit) => fit.Resolved("The functions to interpolate", nameof(components));

    private double Seminorm(Curve derivatives, double alpha) =>
        (TimeNorms.Fractional(derivatives, alpha) * Difference()).Norm();

    private Curve Derivatives()
    {
        FittedCurve fit = WithBasis(givenDerivatives, Basis.Derivative);
        return fit.EnergyError <= FittedCurve.LargestEnergyError
            ? fit.Curve
            : throw new InvalidOperationException(
                Energy.NotFinite("The function or its interpolant", Basis.Gamma) + " Use L2Error or MaxError."
            );
    }

    private double Combine(TimeFunction functions, double time, int component)
    {
        var values = new double[Basis.Size];
        functions(Require.Time(time, Basis.FinalTime), values);
        return Vectors.Dot(values, Weights.Column(component));
    }

    /// <summary>The given components, followed by those of Q_M v, to which v(0) is added if shifted.</summary>
    private FittedCurve WithBasis(TimeFunction given, TimeFunction functions, bool shifted = false)
    {
        var buffer = new double[Basis.Size];
        void Both(double time, Span<double> values)
        {
            given(time, values[..Count]);
            functions(time, buffer);
            for (int c = 0; c < Count; c++)
            {
                values[Count + c] = Vectors.Dot(buffer, Weights.Column(c)) + (shifted ? start[c] : 0);
            }
        }

        return Profile.FitDerivatives(2 * Count, Both, Basis.Gamma, Basis.Cuts());
    }

    /// <summary>The combinations v_c − Q_M v_c of the components of <see cref="WithBasis"/>.</summary>
    private Block Difference() => Block.Create(2 * Count, Count, (row, c) => row == c ? 1
            : row == Count + c ? -1
            : 0);
}
