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
    /// <summary>A fit that is this good in the mean has reached rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>No load changes over a panel that is this share of its slab.</summary>
    private const double Instant = 1e-11;

    private static readonly ConditionalWeakTable<ITemporalBasis, SampledBasis> Known = [];

    private readonly ITemporalBasis basis;
    private readonly Lazy<double[]> cuts;
    private readonly Lazy<FittedCurve> derivatives;
    private readonly ConcurrentDictionary<int, FittedCurve> fittedTests = new();
    private readonly ConcurrentDictionary<int, Curve> tests = new();
    private readonly ConcurrentDictionary<Kernel, Block[]> rows = new();
    private readonly ConcurrentDictionary<double, Block[]> powerMoments = new();

    private SampledBasis(ITemporalBasis basis)
    {
        this.basis = basis;
        cuts = new(basis.Cuts);
        derivatives = new(() => Fit(basis.Size, basis.Derivative, cuts.Value), LazyThreadSafetyMode.PublicationOnly);
    }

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
    public Curve Tests(int slab)
    {
        TimeSlab bounds = basis.Slabs[slab];
        return basis.HasLegendreSlabs
            ? new Curve([new Panel(bounds.Start, bounds.End, Block.Identity(bounds.Size))])
            : tests.GetOrAdd(slab, WithExactIntegrals);
    }

    /// <summary>
    /// A curve on whose panels the trial functions of a slab are polynomials to rounding. Test functions of a user's
    /// own may be smooth where they are not.
    /// </summary>
    public Curve TrialPanels(int slab)
    {
        TimeSlab bounds = basis.Slabs[slab];
        double[] probes = Panel.Nodes(bounds.Start, bounds.End, 4);
        Block At(TimeFunction all) => Panel.Sample(OnSlab(all, slab), bounds.Size, probes);
        return bounds.IsPolynomial || (At(basis.Test) - At(basis.Derivative)).Norm() == 0
            ? Tests(slab)
            : FittedDerivatives(slab).Curve;
    }

    /// <summary>Every p_i′ on (0, T). It refuses a function that has no finite energy.</summary>
    public Curve Derivatives()
    {
        FittedCurve fit = derivatives.Value;
        if (fit.EnergyError > FittedCurve.LargestEnergyError)
        {
            int function = Array.IndexOf(fit.EnergyErrors, fit.EnergyError) + 1;
            throw new ArgumentException(
                Energy.NotFinite($"Function {function} of {basis}", basis.Gamma)
                    + " Basis.powers takes exponents down to γ/2.",
                "gamma"
            );
        }

        return Resolved(fit);
    }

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
        TimeFunction test = basis.HasLegendreSlabs ? Tests(slab).Evaluate : OnSlab(basis.Test, slab);
        Block values = Panel.Sample(test, bounds.Size, times);
        return (
            times,
            Block.Create(times.Length, bounds.Size, (k, j) =>
                bounds.Length * rule.Weights[k] / rule.WeightFunction(rule.Nodes[k]) * values[j, k]
            )
        );
    }

    /// <summary>For each slab, the entries (k ∗ curve_i, q_j) in row j and column i.</summary>
    public Block[] Moments(Curve curve, Kernel kernel) =>
        FractionalForm.Moments(curve, [.. Enumerable.Range(0, basis.Slabs.Count).Select(Tests)], kernel);

    public Block Rows(Kernel kernel, int slab) =>
        rows.GetOrAdd(kernel, _ => Moments(DerivativesFor(kernel), kernel))[slab]
            .ColumnRange(0, basis.Slabs[slab].First + basis.Slabs[slab].Size)
            .Copy();

    /// <summary>t^power = Γ(1 + power)·D^{−power} 1.</summary>
    public Block PowerMoments(double power, int slab) =>
        GammaFunction.Of(1 + power)
        * powerMoments.GetOrAdd(power, _ =>
            FractionalForm.Moments(
                Curve.Constant(0, basis.FinalTime),
                [.. Enumerable.Range(0, basis.Slabs.Count).Select(k => Resolved(FittedTests(k)))],
                Kernel.Derivative(1 - power)
            )
        )[slab];

    /// <summary>A fit of the trial functions alone would be too coarse for singular test functions.</summary>
    public Block MassBlock(int slab)
    {
        (Curve slopes, TimeFunction trials) = (Resolved(FittedDerivatives(slab)), OnSlab(basis.Trial, slab));
        DerivativeCheck.Require(slopes, trials, i => $"basis function {basis.Slabs[slab].First + i + 1}");
        Panel Sampled(Panel panel) => Panel.Interpolate(trials, slopes.Components, panel.Start, panel.End, panel.Terms);
        return Tests(slab).Products(new Curve([.. slopes.Panels.Select(Sampled)]));
    }

    /// <summary>
    /// A kernel more singular than that of γ, such as a damping's below γ = 1, asks more of the functions.
    /// </summary>
    private Curve DerivativesFor(Kernel kernel)
    {
        Curve curve = Derivatives();
        double order = kernel.Singularity;
        if (order <= basis.Gamma)
        {
            return curve;
        }

        FittedCurve finer = Fit(basis.Size, basis.Derivative, cuts.Value, order);
        Require.That(
            finer.EnergyError <= FittedCurve.LargestEnergyError,
            nameof(order),
            $"{Energy.NotFinite($"A function of {basis}", order)} The rule holds for every order in the equation."
        );
        return Resolved(finer);
    }

    /// <summary>
    /// Doubles cannot come near enough to a singularity such as (T − t)^{−0.7} to see all of its integral. If the basis
    /// knows that integral, what is missing goes into the panel at the singularity.
    /// </summary>
    private Curve WithExactIntegrals(int slab)
    {
        FittedCurve fit = FittedTests(slab);
        (Curve curve, Panel worst) = (fit.Curve, fit.Curve.Panels[fit.WorstPanel]);
        if (fit.Error < Rounding || worst.Length > Instant * basis.Slabs[slab].Length)
        {
            return Resolved(fit);
        }

        Block missing = Block.Of(basis.PowerMoments(0, slab)) - curve.Products(Curve.Constant(curve.Start, curve.End)),
            coefficients = worst.Coefficients.Copy();
        coefficients.RowRange(0, 1).Add(1 / worst.Length, missing.Transpose());
        Panel[] panels = [.. curve.Panels];
        panels[fit.WorstPanel] = worst with { Coefficients = coefficients };
        return new(panels);
    }

    private FittedCurve FittedTests(int slab) => fittedTests.GetOrAdd(slab, _ =>
        {
            (double start, double end, _, int size, bool isPolynomial) = basis.Slabs[slab];
            return isPolynomial
                ? new(new Curve([Panel.Interpolate(OnSlab(basis.Test, slab), size, start, end, size)]), 0, 0, [0])
                : FitOnSlab(basis.Test, slab);
        });

    private FittedCurve FittedDerivatives(int slab) =>
        basis.Slabs.Count == 1 ? derivatives.Value : FitOnSlab(basis.Derivative, slab);

    private FittedCurve FitOnSlab(TimeFunction functions, int slab)
    {
        (double start, double end, _, int size, _) = basis.Slabs[slab];
        return Fit(size, OnSlab(functions, slab), Array.FindAll(cuts.Value, cut => cut >= start && cut <= end));
    }

    private FittedCurve Fit(int size, TimeFunction functions, double[] between, double? order = null) =>
        new CurveFit(size, functions) { Order = order ?? basis.Gamma, ScanPoints = 128 }.On(between);

    private Curve Resolved(FittedCurve fit) => fit.Resolved($"The functions of {basis}", nameof(basis));
}
