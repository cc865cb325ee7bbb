namespace FracWave.FSharp

open System

/// Progress: one line that is redrawn on a terminal, and a plain line for each case anywhere else.
type internal Reporter(log: (string -> unit) option, total: int) =
    let redraws =
        log.IsNone
        && not Console.IsErrorRedirected
        && Environment.GetEnvironmentVariable "TERM" <> "dumb"

    let write = defaultArg log (eprintfn "%s")
    let mutable finished = 0
    let mutable drawn = ""

    let draw (line: string) =
        if redraws && line <> drawn then
            Console.Error.Write $"\r{line.PadRight drawn.Length}\r"
            drawn <- line

    /// Shows how far the running case has come.
    member _.Advance(label: string, fraction: float) =
        if redraws then
            let filled =
                Math.Clamp(int (20.0 * (float finished + fraction) / float total), 0, 20)

            let line =
                $"[{String('#', filled).PadRight 20}] {finished + 1}/{total} {Cell.oneLine label}"

            let width = if Console.WindowWidth > 1 then Console.WindowWidth else 80
            draw line[.. width - 2]

    member _.Finish(label: string, status: string) =
        finished <- finished + 1

        if not redraws then
            write (Cell.oneLine $"[{finished}/{total}] {label}: {status}")

    member _.Say(message: string) =
        draw ""
        write (Cell.oneLine message)

    interface IDisposable with
        member _.Dispose() = draw ""
