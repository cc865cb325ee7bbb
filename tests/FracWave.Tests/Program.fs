module FracWave.Tests.Program

open System
open Expecto
open Expecto.Impl

[<EntryPoint>]
let main arguments =
    // Expecto redirects the console, and exits with 0 when no test matches.
    let console = Console.Out
    let passed, failed, skipped = ref 0, ref 0, ref 0

    let count _ (summary: TestRunSummary) =
        async {
            passed.Value <- summary.passed.Length
            failed.Value <- summary.failed.Length + summary.errored.Length
            skipped.Value <- summary.ignored.Length
        }

    let printer = TestPrinters.defaultPrinter |> TestPrinters.withSummary count
    let code = runTestsInAssemblyWithCLIArgs [ Printer printer; No_Spinner ] arguments

    // Expecto ends with a colour code and no line break.
    console.WriteLine()
    console.WriteLine $"{passed.Value} passed, {failed.Value} failed, {skipped.Value} skipped"
    console.Flush()
    if passed.Value = 0 then 1 else code
