namespace FracWave.FSharp

open System

/// Progress: one line that is redrawn on a terminal, and a plain line for each case anywhere else.
type internal Reporter(log: (string -> unit) option, total: int) =
    let redraws = log.IsNone && StatusLine.IsAvailable
    let write = defaultArg log (eprintfn "%s")
    let status = StatusLine()
    let mutable finished = 0

    /// Shows how far the running case has come.
    member _.Advance(label: string, fraction: float) =
        if redraws then
            let filled =
                Math.Clamp(int (20.0 * (float finished + fraction) / float total), 0, 20)

            status.Show $"[{String('#', filled).PadRight 20}] {finished + 1}/{total} {Cell.oneLine label}"

    member _.Finish(label: string, outcome: string) =
        finished <- finished + 1

        if not redraws then
            write (Cell.oneLine $"[{finished}/{total}] {label}: {outcome}")

    member _.Say(message: string) =
        status.Show ""
        write (Cell.oneLine message)

    interface IDisposable with
        member _.Dispose() = status.Show ""
