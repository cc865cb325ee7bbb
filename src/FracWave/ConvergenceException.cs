namespace FracWave;

/// <summary>The solution blew up, or the iteration for a nonlinear term did not converge.</summary>
public sealed class ConvergenceException : ArithmeticException
{
    internal ConvergenceException(double timeReached, string cause)
        : base(Invariant($"The solve reached t = {timeReached:G9} and could not go on: {cause}")) =>
        TimeReached = timeReached;

    /// <summary>The time up to which the solution was computed.</summary>
    public double TimeReached { get; }
}
