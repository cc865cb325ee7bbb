// dotnet fsi tests/scripts/check-docs.fsx [page …], after the Build target.
// Runs the F# blocks of each page of the manual, one after another, and checks the links between the pages.
#load "Manual.fsx"

open System.IO
open System.Text.RegularExpressions
open Manual

let loader = Path.Combine(root, "scripts", "FracWave.fsx").Replace('\\', '/')

let chosen =
    if fsi.CommandLineArgs.Length > 1 then
        List.ofArray fsi.CommandLineArgs[1..]
    else
        pages

for page in chosen do
    let path = Path.Combine(root, page)

    for link in Regex.Matches(File.ReadAllText path, @"\]\(([\w./-]+)(#[\w-]+)?\)") do
        if not (Path.Exists(Path.Combine(Path.GetDirectoryName path, link.Groups[1].Value))) then
            failwith $"{page} links to {link.Groups[1].Value}, which does not exist"

    let code = blocks "fsharp" page |> List.filter (needsPackage >> not)

    if not code.IsEmpty then
        inTemporaryFolder (fun folder ->
            let script = Path.Combine(folder, "page.fsx")

            let body =
                code |> String.concat "\n" |> _.Replace("#load \"scripts/FracWave.fsx\"", "")

            File.WriteAllText(
                script,
                $"#load \"{loader}\"\nopen FracWave\nopen FracWave.FSharp\nopen FracWave.Plots\n{body}"
            )

            dotnet root [ "fsi"; script ] |> ignore)

    printfn $"{page}: {code.Length} blocks ran"
