namespace FracWave.Benchmarks;

/// <summary>The README's example in a fresh F# Interactive: the time from the end of loading to the answer.</summary>
internal static class FirstCallSuite
{
    public static void Run()
    {
        string script = Path.Combine(Readings.Root, "tests", "FracWave.Benchmarks", "first-call.fsx");
        double[] seconds =
        [
            .. Enumerable.Range(0, 5).Select(_ => Readings.From("dotnet", ["fsi", script])!.Seconds).Order(),
        ];
        Console.WriteLine($"\nfirst call in a fresh FSI: {seconds[2]:F2} s, the median of five");
    }
}
