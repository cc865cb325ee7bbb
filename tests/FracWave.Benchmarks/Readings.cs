using System.ComponentModel;
using System.Diagnostics;

namespace FracWave.Benchmarks;

/// <summary>The last line that a child process printed, as pairs of a name and a number.</summary>
internal sealed class Readings(Dictionary<string, double> values)
{
    /// <summary>A time is the best of so many.</summary>
    public const int Repeats = 3;

    /// <summary>The root of the checkout.</summary>
    public static string Root { get; } =
        Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "..", "..", "..", "..", ".."));

    public double Seconds => values["seconds"];

    public double Gigabytes => values["bytes"] / 1e9;

    public double this[string name] => values[name];

    /// <summary>Runs one of the peer's scripts. Null if it is not installed.</summary>
    public static Readings? FromPeer(string script, params string[] arguments) =>
        From(
            "/usr/bin/python3",
            [Path.Combine(Root, "tests", "FracWave.Benchmarks", "peer", script), .. arguments],
            quiet: true
        );

    /// <summary>Runs this program again.</summary>
    public static Readings FromSelf(string[] arguments, int? threads = null) =>
        From("dotnet", [typeof(Readings).Assembly.Location, .. arguments], threads)
        ?? throw new InvalidOperationException($"The measurement '{string.Join(' ', arguments)}' failed.");

    /// <summary>Null if the program is missing or fails.</summary>
    public static Readings? From(string program, string[] arguments, int? threads = null, bool quiet = false)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = quiet,
        };
        if (threads is not null)
        {
            start.Environment["FRACWAVE_THREADS"] = $"{threads}";
        }

        try
        {
            using Process child = Process.Start(start)!;
            _ = quiet ? child.StandardError.ReadToEndAsync() : null;
            string output = child.StandardOutput.ReadToEnd();
            child.WaitForExit();
            return child.ExitCode != 0
                ? null
                : new(
                    output
                        .Trim()
                        .Split('\n')[^1]
                        .Split(' ')
                        .Chunk(2)
                        .ToDictionary(pair => pair[0], pair => double.Parse(pair[1]))
                );
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    /// <summary>The best time of some runs in this process, in seconds.</summary>
    public static double Time(Action action, int repeats = Repeats) =>
        Enumerable
            .Range(0, repeats)
            .Min(_ =>
            {
                var clock = Stopwatch.StartNew();
                action();
                return clock.Elapsed.TotalSeconds;
            });
}
