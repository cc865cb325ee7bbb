/// Files that are whole or absent, whenever the process or the machine stops.
module internal FracWave.FSharp.AtomicFile

open System
open System.IO
open System.Text

/// Writes beside the target, flushes to the disk, and renames. The folder is made if need be.
let writeBytes (path: string) (bytes: byte array) =
    let target = Path.GetFullPath path
    Directory.CreateDirectory(Path.GetDirectoryName target) |> ignore
    let draft = $"{target}.{Guid.NewGuid():N}.tmp"

    try
        using (File.Create draft) (fun stream ->
            stream.Write(ReadOnlySpan bytes)
            stream.Flush true)

        File.Move(draft, target, true)
    finally
        File.Delete draft

/// The same for text, in UTF-8.
let write (path: string) (text: string) =
    writeBytes path (Encoding.UTF8.GetBytes text)
