using FracWave.Kernels;

namespace FracWave.Solving.Equations;

/// <summary>The solution at some times.</summary>
/// <param name="Times">The times.</param>
/// <param name="Values">A state for each.</param>
/// <param name="Velocities">Its derivative, if the term reads that.</param>
/// <param name="Magnitude">About the largest value that any unknown takes in the whole solve.</param>
internal sealed record Snapshots(double[] Times, Block Values, Block? Velocities, double Magnitude);

/// <summary>The loads of a nonlinear term at some times.</summary>
/// <param name="Loads">A column for each time.</param>
/// <param name="Excursion">How far outside the term's domain any value lay, so that it was read at the edge.</param>
internal sealed record Reading(Block Loads, double Excursion = 0);

/// <summary>The part N of the left side that is known only through its values.</summary>
internal abstract class NonlinearTerm
{
    /// <summary>Whether it depends on ∂u/∂t.</summary>
    public virtual bool ReadsVelocity => false;

    /// <summary>Where it last failed to be finite, as a sentence.</summary>
    public string? Fault { get; protected set; }

    /// <summary>What the user's function threw there, if that is how it failed.</summary>
    public Exception? Thrown { get; protected set; }

    /// <summary>Null if the term is not finite.</summary>
    public abstract Reading? At(Snapshots solution);
}
