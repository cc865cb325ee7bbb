using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Data;
using FracWave.Spatial;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Analysis;

/// <summary>
/// A solution less another function. Differences are taken point by point before any square, so small errors keep their
/// digits.
/// </summary>
internal sealed class Difference
{
    /// <summary>
    /// What each part of the domain may add to the relative error of a squared norm, by dimension. It bounds the error
    /// of a lower rule, and digits cost more in each dimension.
    /// </summary>
    private static readonly double[] Tolerances = [0, 1e-8, 1e-6, 1e-5];

    /// <summary>A difference below this share of the solution holds rounding, which no rule should follow.</summary>
    private const double Rounding = 1e-9;

    /// <summary>An integral with a larger error does not converge, as for 1/x, and is refused.</summary>
    private const double LargestError = 0.02;

    /// <summary>A norm of which a larger share may be the error of its fit in time is refused.</summary>
    private const double LargestDoubt = 0.05;

    /// <summary>The solution whose space integrates: of two, the finer.</summary>
    private readonly DiscreteOperand host;
    private readonly Operand other;
    private readonly double[] cuts;

    /// <summary>From amplitudes of the other to fields of the host's space, if that holds them.</summary>
    private readonly Func<Block, Block>? othersFields;

    /// <summary>The solution less nothing.</summary>
    public Difference(Solution solution)
    {
        (host, Basis, cuts) = (new DiscreteOperand(solution), solution.Basis, [.. solution.Basis.Cuts()]);
        (other, othersFields) = (host, amplitudes => new Block(solution.Space.Size, amplitudes.Columns));
    }

    public Difference(Solution solution, ExactSolution exact)
    {
        Comparability.RequireSameEquation(solution.Problem, exact.Problem);
        (host, other, Basis) = (new DiscreteOperand(solution), new ExactOperand(exact), solution.Basis);
        cuts = [.. Basis.Cuts().Union(exact.Problem.Breakpoints).Order()];
    }

    public Difference(Solution first, Solution second)
    {
        Comparability.RequireSameEquation(first.Problem, second.Problem);
        Comparability.RequireSameDomain(first.Space, second.Space);
        (Solution finer, Solution coarser) =
            Comparability.Fineness(first.Space).CompareTo(Comparability.Fineness(second.Space)) >= 0
                ? (first, second)
                : (second, first);
        var discrete = new DiscreteOperand(coarser);
        (host, other) = (new DiscreteOperand(finer), discrete);
        Func<Block, Block>? embed =
            finer.Space == coarser.Space
                ? fields => fields
                : (finer.Space as IComparableSpace)?.Embedding(coarser.Space);
        othersFields = embed is null ? null : amplitudes => embed(discrete.Fields(amplitudes));
        Basis = first.Basis.Size >= second.Basis.Size ? first.Basis : second.Basis;
        cuts = [.. first.Basis.Cuts().Union(second.Basis.Cuts()).Order()];
    }

    /// <summary>The larger of the bases involved.</summary>
    public ITemporalBasis Basis { get; }

    public double[] L2(double[] times) =>
        [.. times.Chunk(64).SelectMany(some => Norms(At(some), withGradients: false))];

    public double H1Seminorm(double time) => Norms(At([time]), withGradients: true)[0];

    /// <summary>
    /// The sum in squares of the chosen norms in L²(Ω × (0, T)): of e, of ∂e/∂t, and of D^{γ0} ∂e/∂t. For γ &lt; 1,
    /// where ∂e/∂t need not be in L², the second is the third.
    /// </summary>
    public double InTime(bool values, bool slopes, bool fractional)
    {
        (int count, double order) = (host.Count + other.Count, (Basis.Gamma - 1) / 2);
        TimeFunction Both(TimeFunction own, TimeFunction others) =>
            (time, all) =>
            {
                own(time, all[..host.Count]);
                others(time, all[host.Count..]);
            };

        List<double> parts = [];
        if (values)
        {
            FittedCurve fit = Profile.FitDerivatives(count, Both(host.Amplitudes, other.Amplitudes), 1, cuts);
            parts.Add(Measure(TimeNorms.Plain(fit.Curve), fit));
        }

        if (slopes || fractional)
        {
            FittedCurve fit = Profile.FitDerivatives(count, Both(host.Slopes, other.Slopes), Basis.Gamma, cuts);
            parts.AddRange(slopes ? [Measure(TimeNorms.Fractional(fit.Curve, Math.Min(0, order)), fit)] : []);
            parts.AddRange(fractional ? [Measure(TimeNorms.Fractional(fit.Curve, order), fit)] : []);
        }

        return Block.OfColumn([.. parts]).Norm();
    }

    public double Max(double time)
    {
        const int Starts = 16;
        (Block field, SpaceFunctions? subtract) = At([time]);
        double Size(Point point, double own)
        {
            Span<double> value = [0];
            subtract?.Invoke(point, value);
            return Math.Abs(own - value[0]);
        }

        var worst = new PointPool();
        void Visit(Point point, ReadOnlySpan<double> own, Span<double> results)
        {
            double size = Size(point, own[0]);
            worst.Offer(point, size + double.Epsilon);
            results[0] = size * size;
        }

        int dimension = host.Space.Dimension;
        Integrate((field, subtract), new(Visit, 1, field.AsMatrix()), 1);
        double spacing = Math.Pow(host.Space.Measure() / host.Space.Size, 1.0 / Math.Max(1, dimension));
        return worst
            .Points()
            .Take(Starts)
            .Max(start =>
                CompassSearch.Climb(
                    point => host.Space.At(point) is { } local ? Size(point, local.Value(field.Column(0))) : -1,
                    start,
                    spacing,
                    dimension
                )
            );
    }

    /// <summary>The norm that a factor in time gives, unless the error of its fit could be much of that.</summary>
    private double Measure(Block factor, FittedCurve fit)
    {
        double Of(Block amplitudes) =>
            factor.Rows == 0 ? 0 : Block.OfColumn(Norms(Combine(amplitudes), withGradients: false)).Norm();

        Block both = factor.Transpose();
        double norm = Of(both),
            doubt = fit.EnergyError > FittedCurve.LargestEnergyError ? Math.Sqrt(fit.EnergyError) : 0;
        doubt = Math.Max(doubt, fit.Error > Rounding ? fit.Error : 0);
        if (doubt > 0)
        {
            both.RowRange(0, host.Count).Clear();
            Require.That(
                doubt * Math.Max(norm, Of(both)) <= LargestDoubt * norm,
                "exact",
                $"The norm cannot be trusted: the functions of time in it are integrated only to {doubt:0.0e0} of "
                    + $"their size. They are too singular, oscillatory or noisy; t^μ needs μ > γ/2 in the fractional "
                    + $"norms. Name their breakpoints, or use the norm maxInTime."
            );
        }

        return norm;
    }

    private (Block Fields, SpaceFunctions? Subtract) At(double[] given)
    {
        double[] times = Array.ConvertAll(given, time => Require.Time(time, Basis.FinalTime));
        Block own = Panel.Sample(host.Amplitudes, host.Count, times);
        return othersFields is null
            ? (host.Fields(own), other.At(times))
            : Combine(Block.Stack(times.Length, [own, Panel.Sample(other.Amplitudes, other.Count, times)]));
    }

    /// <summary>
    /// A difference of functions of space for each column of the host's amplitudes followed by the other's.
    /// </summary>
    private (Block Fields, SpaceFunctions? Subtract) Combine(Block amplitudes)
    {
        Block fields = host.Fields(amplitudes.RowRange(0, host.Count)),
            others = amplitudes.RowRange(host.Count, other.Count);
        return othersFields is null ? (fields, other.Combine(others)) : (fields.Add(-1, othersFields(others)), null);
    }

    private double[] Norms((Block Fields, SpaceFunctions? Subtract) difference, bool withGradients)
    {
        double[] squares = Squares(difference, withGradients, 1);
        double scale = Block.ScaleForSquares(squares.Max());

        // Fields that are exactly zero, as at t = 0, are not worth a second pass.
        scale = scale > 1 && Scaling.Largest(difference.Fields) == 0 ? 1 : scale;
        squares = scale == 1 ? squares : Squares(difference, withGradients, scale);
        return Array.ConvertAll(squares, square => Math.Sqrt(square) / scale);
    }

    private double[] Squares((Block Fields, SpaceFunctions? Subtract) difference, bool withGradients, double scale)
    {
        int count = difference.Fields.Columns;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Square(Point point, ReadOnlySpan<double> own, Span<double> results)
        {
            Span<double> others = stackalloc double[own.Length];
            difference.Subtract?.Invoke(point, others);
            for (int k = 0; k < count; k++)
            {
                results[k] = 0;
                for (int at = withGradients ? count + k : k; at < own.Length; at += count)
                {
                    double apart = scale * (own[at] - others[at]);
                    results[k] += apart * apart;
                }
            }
        }

        Resolved squares = Integrate(
            difference,
            new(Square, count, difference.Fields.AsMatrix(), withGradients),
            scale
        );

        // Several results share the points of the rule, so each may have a larger error.
        Require.That(
            !(squares.Error > LargestError * Math.Sqrt(count)),
            "exact",
            $"The norm does not converge in space: its square is uncertain by {squares.Error:P0}. The exact solution"
                + $"{(withGradients ? "'s gradient" : "")} must be square-integrable, and neither noisy nor "
                + $"thousands of times finer than the space. Use a weaker norm or a finer space."
        );
        return squares.Values.Data;
    }

    /// <summary>
    /// Integrates squares of a difference. The rule of the space is exact for its own fields, but any other function
    /// may be far finer.
    /// </summary>
    private Resolved Integrate(
        (Block Fields, SpaceFunctions? Subtract) difference,
        FieldIntegrand squares,
        double scale
    )
    {
        ISpatialSpace space = host.Space;
        if (difference.Subtract is null || space is not IResolvingSpace resolving)
        {
            var sums = space.Integrals(
                squares.Evaluate,
                squares.Count,
                squares.Fields.AsMatrix(),
                squares.WithGradients
            );
            return new Resolved(Block.Of(sums), 0);
        }

        double spacing = Math.Pow(resolving.Measure / space.Size, 1.0 / space.Dimension);
        double rounding = Rounding * scale * Scaling.Largest(difference.Fields) / (squares.WithGradients ? spacing : 1);
        return resolving.ResolveIntegrals(
            squares,
            new Cubature(Tolerances[space.Dimension], rounding * rounding * resolving.Measure)
        );
    }
}
