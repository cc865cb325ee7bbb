using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;
using FracWave.Solving.Slabs;
using FracWave.Solving.SlabSolvers;

namespace FracWave.Solving.Control;

/// <summary>A candidate slab that has been solved, with what it adds to the error.</summary>
/// <param name="Step">The slab and its solution.</param>
/// <param name="Tail">Its last terms.</param>
/// <param name="Defect">The error of its rule, if it has a nonlinear term.</param>
/// <param name="Error">The norms of its errors.</param>
/// <param name="Scale">The norm that they are measured against.</param>
internal sealed record Trial(Step Step, Tail Tail, Block? Defect, SlabError Error, double Scale)
{
    /// <summary>The part of the error that only a solve shows.</summary>
    public double Own => Error.Truncation + Error.Inexact;

    /// <summary>By how much it is too long for something that may grow.</summary>
    public double GrowthExcess { get; init; }
}

/// <summary>
/// The error of an adaptive march: what a candidate slab would add, and what the accepted ones come to.
/// </summary>
/// <param name="equation">The equation.</param>
/// <param name="model">The model that it is marched on.</param>
/// <param name="target">The error that a slab may add, relative to the largest norm of the solution.</param>
/// <param name="expectedScale">
/// What to take for that norm while the solution so far is smaller, if that is known.
/// </param>
internal sealed class ErrorEstimate(Equation equation, SpatialModel model, double target, double? expectedScale)
{
    /// <summary>Errors below this share of the solution are rounding.</summary>
    public const double Rounding = 1e-14;

    /// <summary>An error below this share that shorter slabs do not reduce is the noise of the solves.</summary>
    private const double Noise = 1e-11;

    /// <summary>A long first trial is too poor to tell the size of the solution to better than this factor.</summary>
    private const double FirstTrialDoubt = 10;

    /// <summary>
    /// An iteration errs most at the end of its slab, so it gets only this share of what may be inexact.
    /// </summary>
    private const double IterationShare = 0.6;

    /// <summary>An excess that further steps of an iteration will not remove.</summary>
    private const double PlainExcess = 2;

    /// <summary>
    /// A larger relative error no longer obeys the linearised equation. Then only ‖U − u‖ ≤ ‖U‖ + ‖u‖ is known.
    /// </summary>
    private const double LargestLinear = 0.1;

    private readonly ErrorBudget budget = new(equation);
    private readonly Perturbation? perturbation = equation.CanAmplify ? new(equation, model) : null;
    private double? expected = equation.IsUnstable ? null : expectedScale;
    private Block? lastTerm;
    private double noiseFloor;
    private double largestError;

    /// <summary>The largest norm that the true solution surely has. A wrong solution may be far larger.</summary>
    private double trustedScale;

    /// <summary>The largest norm of the solution so far.</summary>
    public double Scale { get; private set; }

    /// <summary>The largest error so far, relative to the largest norm of the solution.</summary>
    public double Relative
    {
        get
        {
            double surely = Math.Max(trustedScale, Rounding * Scale);
            bool isLost = equation.Nonlinear is not null && largestError > LargestLinear * surely;
            return Rounding + (Scale > 0 ? Math.Max(largestError, isLost ? Scale + surely : 0) / surely : 0);
        }
    }

    private double KnownScale => Math.Max(Scale, expected ?? 0);

    /// <summary>
    /// The excess that a slab would have from its data alone, or 0 while there is nothing to compare with.
    /// </summary>
    public double DataExcess(Slab slab, double liftMiss) =>
        KnownScale > 0
            ? Excess(slab, new SlabError(0, DataError.Of(equation, slab, liftMiss, KnownScale), 0), KnownScale)
            : 0;

    /// <summary>
    /// The largest ratio of one of its errors to what is allowed for that; 0 if all are mere rounding.
    /// </summary>
    public double Excess(Trial trial) =>
        Math.Max(
            trial.GrowthExcess,
            trial.Own + trial.Error.Data <= Math.Max(Rounding / 10 * trial.Scale, noiseFloor)
                ? 0
                : Excess(trial.Step.Piece.Slab, trial.Error, trial.Scale)
        );

    /// <summary>How well an iteration must solve a slab.</summary>
    public Goal GoalFor(Slab slab) =>
        new(
            Math.Max(IterationShare * target * budget.Allowance(slab).Inexact, Rounding / 10),
            KnownScale,
            IsPatient: false
        )
        {
            Persistence = equation.IsTwoTerm ? null : budget.Persistence(slab, model.Size),
        };

    /// <summary>Whether the last terms of an unfinished solution already rule its slab out.</summary>
    public bool IsHopeless(Piece piece)
    {
        Tail tail = Tail.Of(model, piece, lastTerm);
        return Excess(piece.Slab, new SlabError(tail.Fresh, 0, 0), Math.Max(KnownScale, tail.Norm)) > PlainExcess
            && tail.Fresh > Noise * tail.Norm;
    }

    /// <summary>Takes the norm of a first trial as a sign of the solution's, if there is no other yet.</summary>
    public void Expect(double norm) =>
        expected ??= Scale == 0 && norm > 0 && !equation.IsUnstable ? norm / FirstTrialDoubt : null;

    /// <summary>Null if the solution is not finite.</summary>
    /// <param name="step">A solved candidate.</param>
    /// <param name="isSingular">Whether it starts at a singularity.</param>
    public Trial? Judge(Step step, bool isSingular)
    {
        Slab slab = step.Piece.Slab;
        Tail tail = Tail.Of(model, step.Piece, lastTerm);
        if (!double.IsFinite(tail.Norm + tail.Whole))
        {
            return null;
        }

        double growth = equation.CanAmplify ? Growth.Excess(equation, step, tail, Math.Max(Scale, tail.Norm)) : 0;
        Expect(tail.Norm);
        double scale = Math.Max(KnownScale, tail.Norm);
        var quadrature = QuadratureError.Of(equation, step.System, step.Solution, step.System.Goal.Relative * scale);
        var error = new SlabError(
            tail.Fresh * (isSingular ? tail.SingularFactor(slab.Size, equation.LeastOrder) : 1),
            DataError.Of(equation, slab, step.System.Equation.Lift.Miss, scale),
            quadrature?.Size ?? 0
        );
        return new Trial(step, tail, quadrature?.Defect, error, scale) { GrowthExcess = growth };
    }

    /// <summary>Takes a tiny error as noise from here on, if a slab a third as long has not halved it.</summary>
    public void NoticeNoise(Trial trial, double longer, double errorOfLonger)
    {
        bool isNoise =
            trial.Step.Piece.Slab.Length < longer / 3
            && trial.Own > errorOfLonger / 2
            && trial.Own < Noise * trial.Scale;
        noiseFloor = isNoise ? Math.Max(noiseFloor, 2 * trial.Own) : noiseFloor;
    }

    /// <param name="trial">The slab that the march takes.</param>
    /// <param name="isInstant">
    /// Whether it lies within the rounding of a time, so that its own error counts nowhere.
    /// </param>
    public void Accept(Trial trial, bool isInstant)
    {
        (Step step, Tail tail, SlabError error) = (trial.Step, trial.Tail, isInstant ? default : trial.Error);
        perturbation?.Follow(step, truncates: !isInstant, isInstant ? null : trial.Defect);
        budget.Add(step.Piece.Slab, error with { Inexact = double.Hypot(error.Inexact, step.Solution.RemainderSize) });

        // What stiff modes carry along is their whole error, and so needs a margin of its own.
        double carried = isInstant ? 0 : 2 * (tail.Whole - tail.Fresh),
            here = Math.Max(budget.Carried + carried, isInstant ? 0 : perturbation?.Error ?? 0);
        (Scale, trustedScale) = (Math.Max(Scale, tail.Norm), Math.Max(trustedScale, tail.Norm - here));
        (largestError, lastTerm) = (Math.Max(largestError, here), tail.Last);
    }

    private double Excess(Slab slab, SlabError error, double scale)
    {
        SlabError allowance = budget.Allowance(slab);
        double floor = Math.Max(noiseFloor, DataError.Noise(equation, slab));
        double Ratio(double size, double share) =>
            size == 0 ? 0 : size / Math.Max(Math.Max(share * target, Rounding) * scale, floor);
        return Math.Max(
            Math.Max(Ratio(error.Truncation, allowance.Truncation), Ratio(error.Data, allowance.Data)),
            Ratio(error.Inexact, allowance.Inexact)
        );
    }
}
