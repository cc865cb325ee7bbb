namespace FracWave.Solving.Marching;

/// <summary>A trajectory over all of (0, T), and how it was found.</summary>
internal sealed record Outcome(Trajectory Trajectory, SolverRoute Route, double? ErrorEstimate = null);
