using FracWave.Kernels;
using FracWave.Solving.Data;

namespace FracWave.Solving.Equations;

/// <summary>The term −f(t, y) of a system.</summary>
/// <param name="problem">The system.</param>
/// <param name="unit">What 1 stands for in the states and the loads.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class OdeTerm(OdeProblem problem, double unit, CancellationToken cancellation) : NonlinearTerm
{
    private int Size => problem.Orders.Count;

    public override Reading? At(Snapshots solution)
    {
        cancellation.ThrowIfCancellationRequested();
        (var loads, double excursion) = (new Block(Size, solution.Times.Length), 0.0);
        var y = new double[Size];
        for (int k = 0; k < loads.Columns; k++)
        {
            double time = solution.Times[k];
            for (int i = 0; i < Size; i++)
            {
                y[i] = problem.InitialValues[i] + unit * solution.Values[i, k];
            }

            double[]? f = Guarded(time, y, out Exception? thrown);
            if (f is null && Nearest(time, y, DomainEdge.Reach * unit * solution.Magnitude) is { } inside)
            {
                (f, excursion) = (
                    Guarded(time, inside, out _),
                    Math.Max(excursion, inside.Zip(y, (a, b) => Math.Abs(a - b)).Max() / unit)
                );
            }

            if (f is null)
            {
                string state = string.Join(", ", y.Take(6).Select(value => Invariant($"{value:G6}")));
                (Fault, Thrown) = (
                    Invariant($"The right side returned NaN or an infinity at t = {time:G6} and y = ({state})."),
                    thrown
                );
                return null;
            }

            Vectors.AddScaled(-1 / unit, f, loads.Column(k));
        }

        return new Reading(loads, excursion);
    }

    /// <summary>The size of f at the initial state, at a time of no significance.</summary>
    public double StartingForce() =>
        Guarded(problem.FinalTime / Math.E, problem.InitialValues, out _) is { } f ? Block.OfColumn(f).Norm() : 0;

    /// <summary>f over time at the initial state and near it, or null if that is smooth.</summary>
    public Signal? Histories(double[] cuts)
    {
        double[]?[] states =
        [
            .. NonlinearScan.Offsets.Select(offset =>
                Array.ConvertAll(problem.InitialValues, start => NonlinearScan.Near(start, offset))
            ),
        ];

        // Many components are seen through a few sums.
        int count = Math.Min(Size, NonlinearScan.MostPoints);
        void AtStates(double time, Span<double> values)
        {
            values.Clear();
            for (int s = 0; s < states.Length; s++)
            {
                Exception? thrown = null;
                double[]? f = states[s] is { } state ? Guarded(time, state, out thrown) : null;
                states[s] = thrown is null ? states[s] : null;
                for (int i = 0; f is not null && i < Size; i++)
                {
                    values[s * count + i % count] += Math.Sqrt(1 + i / count) * f[i];
                }
            }
        }

        return NonlinearScan.Histories(states.Length * count, AtStates, cuts, cancellation);
    }

    /// <summary>
    /// A state of f's domain near one outside it: one component moved, or else the slightly negative ones.
    /// </summary>
    private double[]? Nearest(double time, double[] y, double reach)
    {
        bool IsDefined(double[] state) => Guarded(time, state, out _) is not null;
        static double[] With(double[] state, int i, double value) => [.. state[..i], value, .. state[(i + 1)..]];

        double[] raised = Array.ConvertAll(y, value => value < 0 && value >= -reach ? 0 : value);
        if (IsDefined(raised))
        {
            return Enumerable
                .Range(0, Size)
                .Aggregate(raised, (state, i) =>
                    state[i] != y[i] && IsDefined(With(state, i, y[i])) ? With(state, i, y[i]) : state
                );
        }

        return Enumerable
            .Range(0, Size)
            .Select(i =>
                DomainEdge.Nearest(value => IsDefined(With(y, i, value)), y[i], reach) is double edge
                    ? With(y, i, edge)
                    : null
            )
            .FirstOrDefault(state => state is not null);
    }

    /// <summary>Null where f refuses the state. It gets a copy, which it may change or keep.</summary>
    private double[]? Guarded(double time, double[] y, out Exception? thrown)
    {
        double[] f;
        try
        {
            (f, thrown) = (problem.RightSide(time, [.. y]), null);
        }
        catch (Exception error) when (DomainEdge.MayBeRefusal(error))
        {
            thrown = error;
            return null;
        }

        Require.That(
            f?.Length == Size,
            "f",
            $"The right side returned {f?.Length ?? 0} values, but there are {Size} orders: the lists must have "
                + $"equal length."
        );
        return Array.TrueForAll(f!, double.IsFinite) ? f : null;
    }
}
