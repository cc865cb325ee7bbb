/// Files that are whole or absent, whenever the process or the machine stops.
module internal FracWave.FSharp.AtomicFile

open System
open System.IO
open System.Text

/// Writes UTF-8 beside the target, flushes it to the disk, and renames it. The folder is made if need be.
let write (path: string) (text: string) =
    let target = Path.GetFullPath path
    Directory.CreateDirectory(Path.GetDirectoryName target) |> ignore
    let draft = $"{target}.{Guid.NewGuid():N}.tmp"

    try
        using (File.Create draft) (fun stream ->
            stream.Write(ReadOnlySpan(Encoding.UTF8.GetBytes text))
            stream.Flush true)

        File.Move(draft, target, true)
    finally
        File.Delete draft
