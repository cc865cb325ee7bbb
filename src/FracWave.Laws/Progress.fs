namespace FracWave.Laws

open System
open System.Diagnostics

/// A quick check is silent. A long one redraws a line on a terminal, and writes a line now and then anywhere else.
type internal Progress(log: (string -> unit) option, subject: string, cases: int) =
    static let silence = TimeSpan.FromSeconds 2.0

    let redraws =
        not Console.IsErrorRedirected
        && Environment.GetEnvironmentVariable "TERM" <> "dumb"

    let watch = Stopwatch.StartNew()
    let mutable due = silence
    let mutable drawn = ""

    let draw (line: string) =
        Console.Error.Write $"\r{line.PadRight drawn.Length}\r"
        drawn <- line

    member _.Start(number: int) =
        let line = $"[{number}/{cases}] checking {subject}"

        match log with
        | Some log -> log line
        | None when watch.Elapsed < due -> ()
        | None when redraws -> draw line[.. (if Console.WindowWidth > 1 then Console.WindowWidth else 80) - 2]
        | None ->
            Console.Error.WriteLine line
            due <- watch.Elapsed + silence

    interface IDisposable with
        member _.Dispose() =
            if drawn <> "" then
                draw ""
