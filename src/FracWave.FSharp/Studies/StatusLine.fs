namespace FracWave.FSharp

open System

/// One line of standard error that is drawn again and again, on a terminal. An empty text wipes it.
type internal StatusLine() =
    let mutable drawn = ""

    static member IsAvailable =
        not Console.IsErrorRedirected
        && Environment.GetEnvironmentVariable "TERM" <> "dumb"

    member _.Show(text: string) =
        if text <> drawn then
            let line =
                text[.. (if Console.WindowWidth > 1 then Console.WindowWidth else 80) - 2]

            Console.Error.Write $"\r{line.PadRight drawn.Length}\r"
            drawn <- line
