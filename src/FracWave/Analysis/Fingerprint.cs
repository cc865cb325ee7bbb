using System.ComponentModel;
using FracWave.Kernels;
using FracWave.Solving;
using FracWave.Sparse;
using FracWave.Spatial;
using FracWave.Temporal;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Analysis;

/// <summary>
/// Functions cannot be compared, so stored studies compare sums of their samples, with irregular weights. Each sum
/// comes with a scale, the same sum of magnitudes, against which its rounding is judged. Stored results are found by
/// these sums, so a sum never changes, and a new part of a problem has one only where it is present.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Fingerprint
{
    private const int FieldTimes = 32;
    private const int ProfileTimes = 1024;

    /// <summary>
    /// The data of a problem and of its exact solution, if it has one, as a space sees them. It assembles afresh.
    /// </summary>
    public static IReadOnlyList<(string Name, double Sum, double Scale)> Of(
        Problem problem,
        ISpatialSpace space,
        ExactSolution? exact
    )
    {
        space = space.For(problem.Operator);
        SpatialSystem system = Preparation.Assemble(problem, space, default);
        double[] fixedFunctions = [.. system.FixedNodes.Select(node => Weight(node.Function))];
        double[] cuts = [0, .. problem.Breakpoints, problem.FinalTime];
        var samples = new Sampler(space, Times(FieldTimes, cuts), Times(ProfileTimes, cuts));
        (string Name, IEnumerable<double[]> Factors)[] parts =
        [
            ("final time and breakpoints", [cuts]),
            ("damping", problem.Damping.Select(term => new[] { term.Coefficient, term.Order })),
            ("space", [Action(system.Mass), fixedFunctions, samples.Of(point => point.Dot(Slant))]),
            ("operator", [Action(system.Stiffness)]),
            ("initial value", problem.InitialValue is { } value ? [samples.Of(value), [(int)problem.Projection]] : []),
            ("initial velocity", problem.InitialVelocity is { } velocity ? [samples.Of(velocity)] : []),
            ("source", Source(problem, samples)),
            ("boundary data", Boundary(problem, system, samples)),
            (
                "nonlinear term",
                problem.NonlinearTerm is { } term
                    ? [samples.Of((point, time) => AtSomeValue(term, point, time, problem.FinalTime))]
                    : []
            ),
            ("state term", problem.StateTerm is { } state ? [samples.Of(AtSomeState(state, problem.FinalTime))] : []),
            ("relaxation terms", problem.Relaxations.SelectMany(term => Relaxation(term, space, samples))),
            (
                "point sources",
                problem.PointSources.SelectMany(source =>
                    new[] { [source.Point.Dot(Slant)], samples.Of(source.Profile) }
                )
            ),
            ("exact solution", exact is null ? [] : Exact(exact, samples)),
        ];
        return [.. parts.SelectMany(part => part.Factors.Select(values => Summed(part.Name, values)))];
    }

    /// <summary>The trial functions of a basis, their derivatives, its test functions and its rule for loads.</summary>
    public static IReadOnlyList<(string Name, double Sum, double Scale)> Of(ITemporalBasis basis)
    {
        double[] times = Times(FieldTimes, basis.Knots());
        IEnumerable<double> values = times.SelectMany(time =>
            basis.TrialValues(time).Concat(basis.DerivativeValues(time)).Concat(basis.TestValues(time))
        );
        return [Summed("basis", [.. values.Select(Tame), .. basis.LoadRule?.Nodes.Select(node => node.X) ?? []])];
    }

    /// <summary>The matrices and moments of a basis, which may disagree with its functions, and its weights.</summary>
    public static IReadOnlyList<(string Name, double Sum, double Scale)> OfMatrices(ITemporalBasis basis)
    {
        double gamma = basis.Gamma;
        double[] BySlab(Func<int, IEnumerable<double>> entries)
        {
            try
            {
                return [.. Enumerable.Range(0, basis.Slabs.Count).Select(slab => Folded(entries(slab)))];
            }
            catch (Exception)
            {
                return []; // A basis may offer only what its own problem asks for.
            }
        }

        double[][] parts =
        [
            BySlab(slab => basis.FractionalRows(gamma, slab).Enumerate()),
            BySlab(slab => basis.FractionalRows(gamma / 2, slab).Enumerate()),
            BySlab(slab => basis.MassBlock(slab).Enumerate()),
            BySlab(slab => basis.PowerMoments(0, slab)),
            BySlab(slab => basis.PowerMoments(1 - gamma, slab)),
            [.. basis.LoadRule?.Weights ?? []],
        ];
        return [.. parts.Select(values => Summed("matrices of the basis", values))];
    }

    /// <summary>A quantity of a solution, as it is for a made-up solution that costs no solve.</summary>
    public static (string Name, double Sum, double Scale) Of(
        string name,
        Func<Solution, double> quantity,
        Problem problem,
        ISpatialSpace space
    )
    {
        ITemporalBasis basis = BasisRecipe.Piecewise([0, problem.FinalTime], 2).Bind(problem.Gamma, problem.FinalTime);
        Block Fields(int count) => Block.Create(space.Size, count, (i, k) => Weight(count * (i + 1) + k) / 4);
        var solution = new Solution(problem, space, basis, new Expansion(Fields(1), Fields(basis.Size), null), []);
        double value = Tame(OrUndefined(() => quantity(solution)));
        return (name, value, Math.Abs(value));
    }

    private static Point Slant => new(1, Math.Sqrt(2), Math.Sqrt(3));

    private static IEnumerable<double[]> Source(Problem problem, Sampler samples) =>
        [
            .. problem.Source is { } source ? [samples.Of(source)] : Array.Empty<double[]>(),
            .. problem.SeparableSource.SelectMany(term => new[] { samples.Of(term.Shape), samples.Of(term.Profile) }),
            .. problem.FractionalSource.SelectMany(term =>
                new[] { samples.Of(term.Shape), samples.Of(term.Profile.Derivative) }
            ),
        ];

    /// <summary>
    /// Its kind and parameters, which the kernel's name gives in full; its weight; and the cells of its region.
    /// </summary>
    private static IEnumerable<double[]> Relaxation(RelaxationTerm term, ISpatialSpace space, Sampler samples)
    {
        yield return [term.IsViscosity ? 1 : 0, .. term.Relaxation.ToString().Select(letter => (double)letter)];
        yield return samples.Of((Point point) => OrUndefined(() => term.Weight(point)));
        if (term.Region is not null)
        {
            // A reaction so large that it outweighs the rest of the matrix marks the region.
            yield return Action(
                space.Assemble(new Problem(1, 1).WithReaction(_ => 1e15, term.Region).Operator).Stiffness
            );
        }
    }

    private static IEnumerable<double[]> Boundary(Problem problem, SpatialSystem system, Sampler samples)
    {
        // The unnamed boundary is zero, or has the values of an exact solution, which is sampled in its own right.
        double At(string? boundary, Point point) =>
            boundary is null
                ? 0
                : samples.OverTime(problem.BoundaryData.First(part => part.Name == boundary).Data, point);

        double[] values =
        [
            .. system.FixedNodes.Select(node => At(node.Boundary, node.Point)),
            .. system.FluxNodes.Select(node => At(node.Boundary, node.Point)),
        ];
        return [values];
    }

    private static IEnumerable<double[]> Exact(ExactSolution exact, Sampler samples)
    {
        if (exact.Terms is { } terms)
        {
            return terms.SelectMany(term =>
                new[]
                {
                    samples.Of(term.Shape.Value),
                    samples.Of(point => term.Shape.Gradient(point).Dot(Slant)),
                    samples.Of(term.Profile.Value),
                    samples.Of(term.Profile.Derivative),
                }
            );
        }

        double[] values = samples.Of((point, time) => exact.Value(time, point));
        try
        {
            return [values, samples.Of((point, time) => exact.Gradient(time, point).Dot(Slant))];
        }
        catch (InvalidOperationException)
        {
            return [values]; // It was given without a gradient.
        }
    }

    /// <summary>g at a value of u that varies with the time, in sign and in size from 0.01 to 100.</summary>
    private static double AtSomeValue(
        Func<Point, double, double, double> term,
        Point point,
        double time,
        double finalTime
    )
    {
        double share = time / finalTime;
        return OrUndefined(() => term(point, time, SomeValue(share)));
    }

    /// <summary>The same for u, ∂u/∂t and each part of ∇u, all out of step.</summary>
    private static Func<Point, double, double> AtSomeState(Func<Point, double, State, double> term, double finalTime) =>
        (point, time) =>
        {
            double Part(int k) => SomeValue((time / finalTime + 0.382 * k) % 1);
            return OrUndefined(() => term(point, time, new State(Part(0), Part(1), new(Part(2), Part(3), Part(4)))));
        };

    private static double SomeValue(double share) => Math.CopySign(Math.Pow(10, 4 * share - 2), Math.Sin(1000 * share));

    /// <summary>A user's function may refuse a value that no solution takes.</summary>
    private static double OrUndefined(Func<double> sample)
    {
        try
        {
            return sample();
        }
        catch (Exception)
        {
            return double.NaN;
        }
    }

    /// <summary>A positive sum that changes with the size, the sign or the place of any entry.</summary>
    private static double Folded(IEnumerable<double> entries) =>
        entries.Select((entry, k) => Weight(k) * (2 * Math.Abs(Tame(entry)) + Tame(entry))).Sum();

    /// <summary>A time in each of so many equal parts of (0, T), and one between each two cuts.</summary>
    private static double[] Times(int count, IReadOnlyList<double> cuts) =>
        [
            .. Enumerable.Range(0, count).Select(k => cuts[^1] * (k + 0.1 + 0.8 * (Weight(k) - 1)) / count),
            .. cuts.Zip(cuts.Skip(1), (start, end) => start + 0.382 * (end - start)),
        ];

    private static double[] Action(SymmetricMatrix matrix) =>
        matrix.Multiply(CreateVector.Dense(matrix.Size, k => Weight(k) - 1.5)).ToArray();

    /// <summary>A number in [1, 2) that follows no pattern in k, and is the same on every machine.</summary>
    private static double Weight(int k)
    {
        ulong bits = unchecked((ulong)(k + 1) * 0x9E3779B97F4A7C15);
        bits = unchecked((bits ^ (bits >> 31)) * 0x9E3779B97F4A7C15);
        return 1 + Math.ScaleB(bits >> 12, -52);
    }

    /// <summary>Keeps a few huge or undefined samples from hiding the rest.</summary>
    private static double Tame(double value) => double.IsFinite(value) ? Math.Asinh(value) : 1000;

    private static (string Name, double Sum, double Scale) Summed(string name, double[] values) =>
        (
            name,
            values.Select((value, k) => Weight(k) * value).Sum(),
            values.Select((value, k) => Weight(k) * Math.Abs(value)).Sum()
        );

    /// <summary>Reads functions of space at every quadrature point, and functions of time at given times.</summary>
    private sealed class Sampler(ISpatialSpace space, double[] fieldTimes, double[] profileTimes)
    {
        public double[] Of(Func<Point, double> shape) => space.Load(point => Tame(shape(point)), default).Data;

        public double[] Of(Func<double, double> profile) => Array.ConvertAll(profileTimes, time => Tame(profile(time)));

        public double[] Of(Func<Point, double, double> field) =>
            space.Load(point => OverTime(field, point), default).Data;

        public double OverTime(Func<Point, double, double> field, Point point)
        {
            double sum = 0;
            for (int k = 0; k < fieldTimes.Length; k++)
            {
                sum += Weight(k) * Tame(field(point, fieldTimes[k]));
            }

            return sum;
        }
    }
}
