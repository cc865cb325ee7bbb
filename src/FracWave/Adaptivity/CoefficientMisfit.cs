using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Numerics;
using FracWave.Solving.Equations;
using FracWave.Spatial;
using FracWave.Spatial.Lagrange;

namespace FracWave.Adaptivity;

/// <summary>
/// What the fixed rule of a space misses of the coefficients, cell by cell: an interface or a thin layer inside a cell,
/// which a richer space may miss just as well. At the pace of a solution, a viscosity acts like a further diffusivity,
/// and a damping like a further reaction. So does a nonlinear term, at the size of that solution.
/// </summary>
internal sealed class CoefficientMisfit
{
    /// <summary>The rows of <see cref="missed"/> and <see cref="seen"/>: a, 1/a and c.</summary>
    private const int Conductance = 0,
        Resistance = 1,
        Reaction = 2,
        Kinds = 3;

    /// <summary>Enough to place an interface within 1/4000 of a cell.</summary>
    private const int MostHalvings = 12;

    /// <summary>So many cells cost next to nothing, and may be added to any mesh.</summary>
    private const int FewCells = 500;

    /// <summary>A misfit with this share of the coefficients is not worth refining for.</summary>
    private const double Negligible = 1e-7;

    /// <summary>A round halves the cells that have this share of the worst misfit.</summary>
    private const double Marked = 0.02;

    /// <summary>The shares of T at which a nonlinear term is read.</summary>
    private static readonly double[] TermTimes = [.. GoldenRatio.Scattered(1).Skip(1).Take(3)];

    private readonly LagrangeSpace space;

    /// <summary>For each cell, the magnitudes of the errors of its loads of each kind, and of the loads.</summary>
    private readonly Block missed,
        seen;

    private CoefficientMisfit(LagrangeSpace space, Block resolved, Block plain) =>
        (this.space, missed, seen) = (space, InCells(space, resolved - plain), InCells(space, plain));

    /// <summary>The misfit, or null if the rule misses nothing to a relative tolerance.</summary>
    public static CoefficientMisfit? Of(LagrangeSpace space, Solution solution, double tolerance)
    {
        (Problem problem, Mesh mesh) = (solution.Problem, space.Mesh);
        if (problem.Operator.HasDefaultCoefficients && problem.Relaxations.Count == 0 && !problem.IsNonlinear)
        {
            return null;
        }

        (double peak, double pace) = problem.Relaxations.Count > 0 || problem.IsNonlinear ? Scales(solution) : (0, 1);
        double slope = peak / Math.Pow(mesh.Measure, 1.0 / mesh.Dimension);
        Point gradient = slope * new Point(1, mesh.Dimension > 1 ? 1 : 0, mesh.Dimension > 2 ? 1 : 0);
        var typical = new State(peak, peak / pace, gradient);
        (bool OnSlopes, double Factor, CellCoefficient Weight)[] terms =
        [
            (true, 1, new(mesh, problem.Operator.Diffusivity)),
            (false, 1, new(mesh, problem.Operator.Reaction)),
            .. problem.Relaxations.Select(term =>
                (
                    term.IsViscosity,
                    term.Relaxation.Kernel.Convolution(pace, 1)[0, 0] / pace,
                    new CellCoefficient(mesh, Coefficient.Zero(term.Name).With(term.Region, term.Weight))
                )
            ),
        ];
        Integrand In(int cell) =>
            (point, _, results) =>
            {
                results[Conductance] = 0;
                results[Reaction] = problem.IsNonlinear ? Secant(problem, point, typical) : 0;
                foreach ((bool onSlopes, double factor, CellCoefficient weight) in terms)
                {
                    results[onSlopes ? Conductance : Reaction] += factor * weight.In(cell)(point);
                }

                results[Resistance] = 1 / results[Conductance];
            };

        var sample = new FieldIntegrand(In(0), Kinds, null) { InCell = In };
        Resolved resolved = space.ResolveLoads(sample, new Cubature(tolerance));
        return resolved.IsByFixedRule ? null : new(space, resolved.Values, CellSums.Loads(space, sample));
    }

    /// <summary>For each cell, what is missed there, as a share of the coefficients in the whole domain.</summary>
    public double[] Shares()
    {
        double[] totals = ((seen + missed) * Block.Create(seen.Columns, 1, (_, _) => 1)).Data;
        double Share(int cell) => Enumerable.Range(0, Kinds).Sum(k => totals[k] > 0 ? missed[k, cell] / totals[k] : 0);
        return [.. Enumerable.Range(0, seen.Columns).Select(Share)];
    }

    /// <summary>
    /// For each cell, the relative error that its misfit may cause in some fields. To first order that is the change in
    /// the energy over the energy, for which slopes are taken from the spread of the nodal values.
    /// </summary>
    public double[] Errors(Block fields)
    {
        (var changes, var energies) = (new double[seen.Columns], new double[fields.Columns]);
        var nodal = new Block(space.Element.Size, fields.Columns);
        for (int cell = 0; cell < changes.Length; cell++)
        {
            space.Gather(fields, cell, nodal);
            double height = space.Mesh.Map(cell).Central.Diameter,
                share = Math.Max(
                    missed[Conductance, cell] / seen[Conductance, cell],
                    missed[Resistance, cell] / seen[Resistance, cell]
                );
            for (int k = 0; k < fields.Columns; k++)
            {
                double[] values = nodal.Column(k).ToArray();
                (double least, double most) = (values.Min(), values.Max());
                double slopes = seen[Conductance, cell] * Math.Pow((most - least) / height, 2),
                    square = Math.Max(least * least, most * most);
                energies[k] += slopes + seen[Reaction, cell] * square;
                changes[cell] = Math.Max(changes[cell], share * slopes + missed[Reaction, cell] * square);
            }
        }

        double energy = Math.Max(energies.Max(), changes.Sum());
        return Array.ConvertAll(changes, change => change > 0 ? change / energy : 0);
    }

    /// <summary>
    /// The space with its cells halved where the misfit is, until that has fallen to a share or the cells have doubled.
    /// </summary>
    public static LagrangeSpace Resolve(LagrangeSpace space, Solution solution, double share)
    {
        (int mostCells, double goal) = (2 * space.Mesh.CellCount + FewCells, Negligible);
        for (int halving = 0; halving < MostHalvings && space.Mesh.CellCount < mostCells; halving++)
        {
            double[] shares = Of(space, solution, Negligible)?.Shares() ?? [0];
            goal = Math.Max(goal, share * shares.Sum());
            if (shares.Sum() <= goal)
            {
                break;
            }

            double least = Marked * shares.Max();
            if (((1L << space.Dimension) - 1) * shares.Count(own => own >= least) + shares.Length > mostCells)
            {
                break;
            }

            space = space.Halved(cell => shares[cell] >= least);
        }

        return space;
    }

    /// <summary>
    /// The value of a solution that is furthest from 0, and the time in which it changes by its own size, up to T.
    /// </summary>
    private static (double Peak, double Pace) Scales(Solution solution)
    {
        Block fields = solution.Expansion.Fields(solution.Basis, SpatialAccuracy.TimesOf(solution.Basis));
        int steps = fields.Columns - 1;
        double way = (fields.ColumnRange(1, steps) - fields.ColumnRange(0, steps)).ColumnNorms().Sum();
        return (
            Enumerable.Range(0, fields.Columns).SelectMany(k => fields.Column(k).ToArray()).MaxBy(Math.Abs),
            solution.Problem.FinalTime * (way > 0 ? Math.Min(1, fields.ColumnNorms().Max() / way) : 1)
        );
    }

    /// <summary>g/u for one state, as a mean over some times. It is 0 where the term refuses that state.</summary>
    private static double Secant(Problem problem, Point point, State state)
    {
        double sum = 0;
        foreach (double time in TermTimes)
        {
            sum += FieldTerm.Guarded(problem, point, time * problem.FinalTime, state, out _);
        }

        return sum / TermTimes.Length / state.Value is var secant && double.IsFinite(secant) ? secant : 0;
    }

    /// <summary>Shares out the magnitude of each load among the cells of its node, by their measures.</summary>
    private static Block InCells(LagrangeSpace space, Block loads)
    {
        Mesh mesh = space.Mesh;
        double[] measures = [.. Enumerable.Range(0, mesh.CellCount).Select(cell => mesh.Map(cell).Central.Measure)],
            around = new double[space.Size];
        for (int at = 0; at < space.CellNodes.Length; at++)
        {
            around[space.CellNodes[at]] += measures[at / space.Element.Size];
        }

        var sums = new Block(Kinds, mesh.CellCount);
        for (int at = 0; at < space.CellNodes.Length; at++)
        {
            (int node, int cell) = (space.CellNodes[at], at / space.Element.Size);
            for (int k = 0; k < Kinds; k++)
            {
                sums[k, cell] += Math.Abs(loads[node, k]) * measures[cell] / around[node];
            }
        }

        return sums;
    }
}
