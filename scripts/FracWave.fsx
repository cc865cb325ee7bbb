// Loads FracWave into F# Interactive, from any folder, after `dotnet fsi build.fsx -t Build`.
#I "../src/FracWave.Laws/bin/Release/net10.0"
#I "../src/FracWave.Plots/bin/Release/net10.0"
#r "MathNet.Numerics.dll"
#r "FsCheck.dll"
#r "ScottPlot.dll"
#r "FracWave.dll"
#r "FracWave.FSharp.dll"
#r "FracWave.Laws.dll"
#r "FracWave.Plots.dll"

/// A value that prints as its text alone.
[<StructuredFormatDisplay("{Description}")>]
type private Brief = { Description: string }

// F# Interactive would follow the description of each value of the C# core with all its properties.
fsi.AddPrintTransformer(fun (value: obj) ->
    match value with
    | null
    | :? System.Collections.IEnumerable -> null
    | _ when value.GetType().Assembly <> typeof<FracWave.Problem>.Assembly -> null
    | _ when string value = string (value.GetType()) -> null
    | _ -> box { Description = string value })
