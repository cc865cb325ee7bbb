namespace FracWave;

/// <summary>The ways to solve the space-time system. With a given basis they agree to about 1e-11.</summary>
public enum SolverRoute
{
    /// <summary>Whichever is expected to be quicker.</summary>
    Automatic,

    /// <summary>A Schur form in time, and one complex factorisation for each pair of temporal functions.</summary>
    Direct,

    /// <summary>
    /// Projection on a Krylov space, with one to four real factorisations. It falls back to direct if it stalls.
    /// </summary>
    Projected,
}

/// <summary>How far a solve has come.</summary>
/// <param name="Stage">
/// What it is doing: "assembling" and "ordering" unless the space has kept its matrices, then "integrating the data",
/// "solving", perhaps "checking the resolution", and "done".
/// </param>
/// <param name="Fraction">The share of the whole that is done, roughly. It never falls, and ends at 1.</param>
public readonly record struct SolveProgress(string Stage, double Fraction);

/// <summary>Settings of a solve. They change its result by no more than rounding, or than its tolerance.</summary>
public sealed record SolverOptions
{
    /// <summary>The route to take.</summary>
    public SolverRoute Route { get; init; }

    /// <summary>Stops the solve with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Called on the solving thread as the work advances.</summary>
    public Action<SolveProgress>? Progress { get; init; }

    /// <summary>
    /// Promises that the problem's diffusivity and reaction are pure functions, so that a space may keep their matrices
    /// for the next solve. The matrices of −Δ are always kept.
    /// </summary>
    public bool ReuseMatrices { get; init; }

    /// <summary>
    /// Leaves out the checks of resolution and rounding, and so their warnings. It is for timing a solve that has
    /// already been checked.
    /// </summary>
    public bool SkipsChecks { get; init; }
}
