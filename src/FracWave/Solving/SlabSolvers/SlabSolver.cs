using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;
using FracWave.Solving.Memory;
using FracWave.Solving.Slabs;

namespace FracWave.Solving.SlabSolvers;

/// <summary>
/// Solves the slabs of one march. Two linear terms take one substitution. Anything more is iterated, with that
/// substitution as the preconditioner, or with the whole Jacobian where the unknowns are few.
/// </summary>
/// <param name="equation">The equation.</param>
/// <param name="model">Its model, or a projection of its first two terms.</param>
/// <param name="term">The nonlinear term, or null to leave that out.</param>
/// <param name="kinds">The most kinds of slab to keep factors for.</param>
internal sealed class SlabSolver(Equation equation, SpatialModel model, NonlinearTerm? term, int kinds) : IDisposable
{
    /// <summary>
    /// A Jacobian takes an evaluation for each unknown, which up to this many is no dearer than iterating.
    /// </summary>
    private const int MostDenseUnknowns = 8;

    /// <summary>Once constant slopes have failed, as for advection, it pays up to this many.</summary>
    private const int MostStruggling = 256;

    /// <summary>
    /// A residual this far below the error allowed cannot matter, whatever the condition of the slab.
    /// </summary>
    private const double ResidualMargin = 1e-4;

    /// <summary>Factors that passed one check of their residual are trusted for goals no stricter than this.</summary>
    private const double TrustedGoal = 1e-8;

    /// <summary>A slower contraction suggests that the slopes in the preconditioner are out of date.</summary>
    private const double SlowContraction = 0.3;

    /// <summary>With a faster contraction, the nonlinear term is a small part of a slab's response.</summary>
    private const double MildContraction = 0.1;

    /// <summary>Enough nodes to tell the mean of a term over a slab, and its trend.</summary>
    private const int FewNodes = 3;

    private readonly FactorCache factors = new(model.Pencil, kinds, equation.Context.Cancellation);
    private SchurForm? trusted;
    private double? contraction;
    private bool hasStruggled;

    /// <summary>Told the share of a direct solve that is done.</summary>
    public Action<double>? Progress { get; set; }

    /// <summary>About the norm of the last solution that was iterated for, even in vain; 0 if that is unknown.</summary>
    public double RoughNorm { get; private set; }

    /// <summary>The equation of the next slab of a trajectory, with all that is known on its right side.</summary>
    public SlabSystem System(Trajectory path, SlabEquation slab, IEnumerable<PastTerm> past, Goal goal) =>
        new(path, slab, slab.RightSide(model, past), term, goal) { Mask = equation.Mask?.Invoke(slab.Slab) };

    /// <summary>Null if an iteration does not converge.</summary>
    /// <param name="system">The slab.</param>
    /// <param name="keeps">Whether its factors will be wanted after this call.</param>
    /// <param name="guess">Where to start an iteration, if not from a constant solution.</param>
    public SlabSolution? Solve(SlabSystem system, bool keeps, Block? guess = null)
    {
        if (model.Size == 0)
        {
            return new SlabSolution(new Block(0, system.Equation.Slab.Size), residual => residual);
        }

        if (term is null && model.Pencil.Count == 2)
        {
            return Directly(system, keeps);
        }

        // On a constant the term hardly varies over the slab, so a first step needs only a few of its nodes.
        var constant = new Block(model.Size, system.Equation.Slab.Size);
        bool predicts = guess is null && term is not null && model.IsLarge && system.Rule.Analysis is not null;
        SlabSystem first = predicts ? system.Through(system.Rule.Spread(FewNodes)) : system;
        if (((guess is Block given ? system.At(given) : null) ?? first.At(constant)) is not { } start)
        {
            return null;
        }

        Preconditioner preconditioner = Precondition(first, start, contraction > SlowContraction);
        if ((predicts ? system.At(preconditioner(start.Residual)) ?? system.At(constant) : start) is not { } predicted)
        {
            return null;
        }

        var iteration = new Anderson(system, preconditioner)
        {
            Extrapolates = model.IsLarge,
            Expected = contraction,
            IsWarm = predicts || guess is not null,
        };
        SlabSolution? solution = iteration.Solve(predicted);
        RoughNorm = iteration.RoughNorm;
        hasStruggled |= solution is null && term is not null;
        double? seen = solution?.Contraction ?? contraction;

        // Wrong slopes can also make a large error look small, so after a slow iteration fresh ones have the last word.
        if (solution is null || (term is not null && solution.Contraction > SlowContraction))
        {
            var newton = new Newton(system, iterate => Precondition(system, iterate, true));
            solution = newton.Solve(solution?.Last ?? iteration.Best ?? predicted) ?? solution;
        }

        contraction = solution is null ? null : seen;
        return solution;
    }

    /// <summary>
    /// The small change of a solved slab that follows from a small change of its past and its right side.
    /// </summary>
    /// <param name="system">The slab.</param>
    /// <param name="solution">Its solution.</param>
    /// <param name="change">The change so far, on the homogeneous model.</param>
    /// <param name="source">The change of the right side.</param>
    /// <param name="goal">How well the change is wanted.</param>
    public Block? Respond(SlabSystem system, SlabSolution solution, Trajectory change, Block source, Goal goal)
    {
        SlabEquation slab = system.Equation.Homogeneous();
        Block rightSide = slab.RightSide(change.Model, change.Past(slab.Slab)).Add(1, source);
        if (solution.Last is not { } last)
        {
            return solution.Preconditioner(rightSide);
        }

        // Where the term is dear and mild, a response that is wanted to a few per cent needs only every other node. If
        // one step gives that, the term is read only on a constant.
        (Linearisation? slope, TimeRule rule) = (system.Linearise(last), system.Rule);
        if (slope is not null && model.IsLarge && solution.Contraction < MildContraction)
        {
            int[] nodes = rule.Spread(solution.Contraction < goal.Relative ? FewNodes : rule.Times.Length / 2);
            (slope, rule) = (slope.Through(nodes), rule.Through(nodes));
        }

        var linear = new SlabSystem(change, slab, rightSide, slope, goal) { Mask = system.Mask, Rule = rule };
        var iteration = new Anderson(linear, solution.Preconditioner)
        {
            Extrapolates = model.IsLarge,
            Expected = solution.Contraction,
            IsProven = true,
        };
        return linear.At(new Block(model.Size, slab.Slab.Size)) is { } start
            ? iteration.Solve(start)?.X ?? iteration.Best?.X
            : null;
    }

    /// <summary>Frees the factors of a kind of slab that will not come again.</summary>
    public void Release(SlabEquation slab) => factors.Release(slab);

    public void Dispose() => factors.Dispose();

    private SlabSolution Directly(SlabSystem system, bool keeps)
    {
        SchurSolver solver = factors.For(system.Equation, default, keeps);
        (Block x, double error) = (solver.Solve(system.RightSide, Progress), 0);
        if (solver.Form != trusted || system.Goal.Relative < TrustedGoal)
        {
            double enough = ResidualMargin * system.Goal.Relative;
            (Block refined, error) = IterativeRefinement.Of(solver, system, x, enough);
            (trusted, x) = (refined.Data == x.Data ? solver.Form : null, refined);
            error = error > enough ? error : 0;
        }

        return new SlabSolution(x, residual => solver.Solve(residual)) { BackwardError = error };
    }

    /// <param name="system">The slab.</param>
    /// <param name="iterate">Where to take the slopes of the nonlinear term.</param>
    /// <param name="isDoubted">Whether slopes that earlier slabs left in the factors should be measured again.</param>
    private Preconditioner Precondition(SlabSystem system, Iterate iterate, bool isDoubted)
    {
        if (equation.IsSystem || model.Size <= (hasStruggled ? MostStruggling : MostDenseUnknowns))
        {
            return DenseJacobian.At(equation, system, iterate);
        }

        Slopes? held = factors.Held(system.Equation);
        Slopes slopes =
            held is null || isDoubted
                ? MeanSlopes(system.Linearise(iterate)?.Through(system.Rule.Spread(FewNodes)))
                : held.Value;

        // New factors are dear, and help only if the slopes have changed by a good part of themselves.
        static bool IsNear(double first, double second) => Math.Abs(first - second) <= Math.Max(first, second) / 2;
        bool keepsHeld = held is { } old && IsNear(old.Value, slopes.Value) && IsNear(old.Velocity, slopes.Velocity);
        SchurSolver solver = factors.For(system.Equation, keepsHeld ? held!.Value : slopes, keeps: true);
        return residual => solver.Solve(residual);
    }

    /// <summary>The means over the domain and three times. A negative one could make the factors singular.</summary>
    private Slopes MeanSlopes(Linearisation? slope)
    {
        if (slope is null)
        {
            return default;
        }

        Block ones = Block.Create(model.Size, FewNodes, (_, _) => 1);
        double Mean(Block? loads) =>
            loads is Block known
            && known.Data.Sum() / model.Pencil.Mass(ones).Data.Sum() is > 0 and < double.PositiveInfinity and var mean
                ? mean
                : 0;
        return new(Mean(slope.Apply(ones, null)), slope.ReadsVelocity ? Mean(slope.Apply(0 * ones, ones)) : 0);
    }
}
