namespace FracWave.Laws

open System
open System.Diagnostics
open FracWave.FSharp

/// A quick check is silent. A long one redraws a line on a terminal, and writes a line now and then anywhere else.
type internal Progress(log: (string -> unit) option, subject: string, cases: int) =
    static let silence = TimeSpan.FromSeconds 2.0

    let status = StatusLine()
    let watch = Stopwatch.StartNew()
    let mutable due = silence

    member _.Start(number: int) =
        let line = $"[{number}/{cases}] checking {subject}"

        match log with
        | Some log -> log line
        | None when watch.Elapsed < due -> ()
        | None when StatusLine.IsAvailable -> status.Show line
        | None ->
            Console.Error.WriteLine line
            due <- watch.Elapsed + silence

    interface IDisposable with
        member _.Dispose() = status.Show ""
