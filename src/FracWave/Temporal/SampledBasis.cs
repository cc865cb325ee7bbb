using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Quadrature;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;

namespace FracWave.Temporal;

/// <summary>
/// Any basis as curves, from which its matrices, loads and quadrature nodes follow without closed forms.
/// </summary>
internal sealed class SampledBasis
{
    private static readonly ConditionalWeakTable<ITemporalBasis, SampledBasis> Known = [];

    private readonly ITemporalBasis basis;
    private readonly ConcurrentDictionary<int, Curve> tests = new();
    private readonly ConcurrentDictionary<Kernel, Block[]> rows = new();
    private readonly ConcurrentDictionary<double, Block[]> powerMoments = new();

    private SampledBasis(ITemporalBasis basis) => this.basis = basis;

    public static SampledBasis Of(ITemporalBasis basis) =>
        Known.GetValue(basis, static basis => new SampledBasis(basis));

    /// <summary>Picks the functions of one slab from those of the whole basis. Not for several threads.</summary>
    public TimeFunction OnSlab(TimeFunction all, int slab)
    {
        (double[]? buffer, int first) = (null, basis.Slabs[slab].First);
        return (time, values) =>
        {
            all(time, buffer ??= new double[basis.Size]);
            buffer.AsSpan(first, values.Length).CopyTo(values);
        };
    }

    /// <summary>The test functions of a slab, on that slab.</summary>
    public Curve Tests(int slab) => tests.GetOrAdd(slab, _ =>
        {
            (double start, double end, _, int size, bool isPolynomial) = basis.Slabs[slab];
            TimeFunction test = OnSlab(basis.Test, slab);
            return basis.HasLegendreSlabs ? new Curve([new Panel(start, end, Block.Identity(size))])
                : isPolynomial
                ? new Curve([Panel.Interpolate(test, size, start, end, size)])
                : Fit(size, test, [start, end]);
        });

    /// <summary>The entries (curve_k, q_j), in row k and column j, by the rule that the basis asks for.</summary>
    public Block Loads(Curve curve, int slab)
    {
        if (basis.LoadRule is null)
        {
            return curve.Products(Tests(slab));
        }

        (double[] times, Block weights) = GivenRule(basis.LoadRule, slab);
        return Panel.Sample(curve.Evaluate, curve.Components, times) * weights;
    }

    /// <summary>The times of a rule on a slab, and the entries weight_k·q_j(time_k) in row k and column j.</summary>
    public (double[] Times, Block Weights) GivenRule(IQuadrature rule, int slab)
    {
        TimeSlab bounds = basis.Slabs[slab];
        double[] times = [.. rule.Nodes.Select(node => bounds.Start + bounds.Length * node.X)];
        Block values = Panel.Sample(OnSlab(basis.Test, slab), bounds.Size, times);
        return (
            times,
            Block.Create(times.Length, bounds.Size, (k, j) =>
                bounds.Length * rule.Weights[k] / rule.WeightFunction(rule.Nodes[k]) * values[j, k]
            )
        );
    }

    /// <summary>For each slab, the entries (k ∗ derivative_i, q_j) in row j and column i.</summary>
    public Block[] Moments(Curve derivatives, Kernel kernel) =>
        FractionalForm.Moments(derivatives, [.. Enumerable.Range(0, basis.Slabs.Count).Select(Tests)], kernel);

    /// <summary>For each slab, the entries (D^{order−1} derivative_i, q_j) in row j and column i.</summary>
    public Block[] FractionalMoments(Curve derivatives, double order) => Moments(derivatives, Kernel.Derivative(order));

    /// <summary>The same for one slab.</summary>
    public Block FractionalMoments(Curve derivatives, double order, int slab) =>
        FractionalForm.Moments(
            derivatives,
            slab == 0 ? [Tests(0)] : [Curve.Constant(0, basis.Slabs[slab].Start), Tests(slab)],
            Kernel.Derivative(order)
        )[^1];

    public Block Rows(Kernel kernel, int slab) =>
        rows.GetOrAdd(kernel, _ => Moments(Fit(basis.Size, basis.Derivative, basis.Knots()), kernel))[slab]
            .ColumnRange(0, basis.Slabs[slab].First + basis.Slabs[slab].Size)
            .Copy();

    /// <summary>t^power = Γ(1 + power)·D^{−power} 1.</summary>
    public Block PowerMoments(double power, int slab) =>
        GammaFunction.Of(1 + power)
        * powerMoments.GetOrAdd(power, _ => FractionalMoments(Curve.Constant(0, basis.FinalTime), 1 - power))[slab];

    public Block MassBlock(int slab)
    {
        (double start, double end, int first, int size, _) = basis.Slabs[slab];
        Curve trials = Fit(size, OnSlab(basis.Trial, slab), [start, end]);
        DerivativeCheck.Require(Fit(size, OnSlab(basis.Derivative, slab), [start, end]), OnSlab(basis.Trial, slab), i =>
            $"basis function {first + i + 1}"
        );
        return Tests(slab).Products(trials);
    }

    private Curve Fit(int size, TimeFunction functions, IReadOnlyList<double> cuts)
    {
        (Curve curve, double error) = new CurveFit(size, functions)
        {
            WidthPower = 2 - basis.Gamma,
            ScanPoints = 128,
        }.On(cuts);
        Require.That(
            error < 1e-9,
            nameof(basis),
            $"The functions of {basis} can be integrated only to {error:0.0e0}: they are too singular, too "
                + $"oscillatory or too noisy."
        );
        return curve;
    }
}
