using System.Runtime.CompilerServices;

namespace FracWave;

/// <summary>Checks of arguments that several parts of the library take.</summary>
internal static class Require
{
    /// <summary>The remedy for a datum that is infinite at one time.</summary>
    public const string NameSingularTime = " If it is singular at that time alone, name the time as a breakpoint.";

    private const double ShortestTime = 1e-30;
    private const double LongestTime = 1e30;

    public static void That(
        bool holds,
        string parameter,
        [InterpolatedStringHandlerArgument(nameof(holds))] InvariantText message
    )
    {
        if (!holds)
        {
            throw new ArgumentException(Invariant(message), parameter);
        }
    }

    public static void Gamma(double gamma) =>
        That(
            gamma is > 0 and <= 2,
            nameof(gamma),
            $"gamma is {gamma}, but must be above 0 and at most 2: below 1 is subdiffusion, 1 the heat "
                + $"equation and 2 the wave equation."
        );

    public static void FinalTime(double finalTime) =>
        That(
            finalTime is >= ShortestTime and <= LongestTime,
            nameof(finalTime),
            $"The final time is {finalTime}, but must be positive, between {ShortestTime} and {LongestTime}."
        );

    public static void Tolerance(double tolerance) =>
        That(
            tolerance is > 0 and < 1,
            nameof(tolerance),
            $"The tolerance is {tolerance}, but must lie strictly between 0 and 1; try 1e-6."
        );

    public static void InRange(int value, int least, int most, string parameter, string what) =>
        That(value >= least && value <= most, parameter, $"{what} is {value}, but must be between {least} and {most}.");

    /// <summary>The time, moved into [0, T] if only rounding put it outside, as in a sum of steps.</summary>
    public static double Time(double time, double finalTime)
    {
        double slack = 1e-12 * finalTime;
        return time >= -slack && time <= finalTime + slack
            ? Math.Clamp(time, 0, finalTime)
            : throw new ArgumentOutOfRangeException(
                nameof(time),
                Invariant($"The time {time} is outside the interval [0, {finalTime}].")
            );
    }

    /// <summary>The times strictly inside (0, T), each once and ascending.</summary>
    public static double[] Breakpoints(IEnumerable<double> times, double finalTime) =>
        [.. times.Select(time => Time(time, finalTime)).Where(time => time > 0 && time < finalTime).Distinct().Order()];

    /// <summary>The error for a user's function that returned NaN or an infinity.</summary>
    public static ArgumentException NotFinite(string what, double value, InvariantText where, string remedy = "") =>
        new(Invariant($"The {what} returned {value} at {Invariant(where)}, but must be finite there.{remedy}"));

    /// <summary>The same function, which throws where its value is not finite.</summary>
    public static Func<Point, double> Finite(Func<Point, double> function, string what) =>
        point =>
            function(point) is var value && double.IsFinite(value) ? value : throw NotFinite(what, value, $"{point}");

    /// <summary>The same function of time, which throws where its value is not finite.</summary>
    public static Func<double, double> Finite(Func<double, double> function, string what) =>
        time =>
            function(time) is var value && double.IsFinite(value)
                ? value
                : throw NotFinite(what, value, $"t = {time}", time > 0 ? NameSingularTime : "");
}
