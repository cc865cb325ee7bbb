namespace FracWave.Solving;

/// <summary>What the parts of one solve share: its options, its progress and its warnings.</summary>
internal sealed class SolveContext(SolverOptions? options)
{
    private double done;

    public SolverOptions Options { get; } = options ?? new();

    public CancellationToken Cancellation => Options.Cancellation;

    public List<Warning> Warnings { get; } = [];

    public void Report(string stage, double fraction)
    {
        Cancellation.ThrowIfCancellationRequested();
        done = Math.Max(done, fraction);
        Options.Progress?.Invoke(new SolveProgress(stage, done));
    }

    /// <summary>Reports a share of the solve proper, which follows the set-up and precedes the checks.</summary>
    public void ReportSolving(double share) => Report("solving", 0.3 + 0.65 * Math.Clamp(share, 0, 1));

    public void Warn(WarningKind kind, InvariantText message) => Warnings.Add(new Warning(kind, Invariant(message)));
}
