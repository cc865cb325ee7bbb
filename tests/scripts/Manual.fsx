/// The code blocks of the manual, and a way to run programs, for the checks beside this file.
module Manual

open System.Diagnostics
open System.IO
open System.Text.RegularExpressions

let root = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", ".."))

let pages =
    [ "README.md"; "src/README.md" ]
    @ [ for path in Array.sort (Directory.GetFiles(Path.Combine(root, "docs"), "*.md")) ->
            $"docs/{Path.GetFileName path}" ]

/// The fenced blocks of one language on a page.
let blocks (language: string) (page: string) =
    [ for block in
          Regex.Matches(
              File.ReadAllText(Path.Combine(root, page)),
              $"^```{language}\r?\n(.*?)^```",
              RegexOptions.Singleline ||| RegexOptions.Multiline
          ) -> block.Groups[1].Value ]

/// Blocks that reference a package need one, so check-packages.fsx runs them.
let needsPackage (block: string) = block.Contains "#r \"nuget: FracWave"

/// Runs dotnet in a folder, and returns what it printed. A failure ends the check.
let dotnet (folder: string) (arguments: string list) =
    use running =
        Process.Start(ProcessStartInfo("dotnet", arguments, WorkingDirectory = folder, RedirectStandardOutput = true))

    let output = running.StandardOutput.ReadToEnd()
    running.WaitForExit()

    if running.ExitCode <> 0 then
        eprintfn $"""{output}dotnet {String.concat " " arguments} exited with {running.ExitCode}"""
        exit 1

    output

let inTemporaryFolder (action: string -> unit) =
    let folder = Directory.CreateTempSubdirectory "fracwave"

    try
        action folder.FullName
    finally
        folder.Delete true
