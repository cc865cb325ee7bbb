using FracWave;
using FracWave.Benchmarks;

// dotnet fsi build.fsx -t Bench [suite or workload …]; with no names, the seven workloads beside their peers.
Dictionary<string, Action> suites = new()
{
    ["lossy"] = WaveSuite.Lossy,
    ["long"] = LongRunSuite.Run,
    ["ode"] = OdeSuite.Run,
    ["factor"] = FactorSuite.Run,
    ["scale"] = ScaleSuite.Run,
    ["tolerance"] = ToleranceSuite.Run,
    ["adaptive"] = AdaptiveSuite.Run,
    ["first-call"] = FirstCallSuite.Run,
};

// Each measurement has a process of its own, so that its peak memory is its own.
if (args is ["--measure", string workload, string route, string repeats])
{
    Workload.Parse(workload).Measure(Enum.Parse<SolverRoute>(route), int.Parse(repeats));
    return 0;
}

if (args is ["--wave", string wave])
{
    Wave.Named(wave).Measure();
    return 0;
}

string[] standard = [.. Workload.Standard.Select(known => known.Name), .. Wave.Standard.Select(known => known.Name)];
string[] names =
    args.Length == 0 ? standard
    : args is ["all"] ? [.. standard, .. suites.Keys]
    : args;
if (names.Except([.. standard, .. suites.Keys]).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine(
        $"There is no benchmark '{unknown}'. Choose all, or from: {string.Join(", ", [.. standard, .. suites.Keys])}."
    );
    return 2;
}

bool agree = PeerSuite.Run([.. Workload.Standard.Where(known => names.Contains(known.Name))]);
agree &= WaveSuite.Run([.. Wave.Standard.Where(known => names.Contains(known.Name))]);
foreach (string name in names.Intersect(suites.Keys))
{
    suites[name]();
}

return agree ? 0 : 1;
