// dotnet fsi build.fsx [-t Build | Test | Lint | Format | Bench | Pack | Docs] [arguments for the tests or benchmarks]
// Without a target: build, and reproduce the paper's tables.
#r "nuget: Fake.Core.Target, 5.20.3"
#r "nuget: System.Reactive, 5.0.0" // FAKE fails to load without this pin

open System.Diagnostics
open System.IO
open Fake.Core
open Fake.Core.TargetOperators

let fakeArguments, passedOn =
    match fsi.CommandLineArgs |> Array.toList |> List.tail with
    | ("-t" | "--target") :: target :: rest -> [ "-t"; target ], rest
    | other -> other, []

Context.FakeExecutionContext.Create false "build.fsx" fakeArguments
|> Context.RuntimeContext.Fake
|> Context.setExecutionContext

let root = __SOURCE_DIRECTORY__

let dotnet (arguments: string list) =
    use running =
        Process.Start(ProcessStartInfo("dotnet", arguments, WorkingDirectory = root))

    running.WaitForExit()

    if running.ExitCode <> 0 then
        failwith $"""dotnet {String.concat " " arguments} exited with {running.ExitCode}"""

let build project =
    dotnet [ "build"; project; "-c"; "Release"; "--no-restore"; "-v"; "quiet" ]

let run project arguments =
    dotnet ([ "run"; "--project"; project; "-c"; "Release"; "--no-build"; "--" ] @ arguments)

let fsharpSources = [ "build.fsx"; "scripts"; "src"; "tests" ]

Target.create "Restore" (fun _ ->
    dotnet [ "tool"; "restore" ]
    dotnet [ "restore"; ".paket/feed.proj" ]
    dotnet [ "paket"; "restore" ]
    dotnet [ "restore"; "FracWave.sln"; "-p:PaketDisableGlobalRestore=true" ])

Target.create "Build" (fun _ -> build "src/Libraries.slnf")

Target.create "Paper" (fun _ -> dotnet [ "fsi"; "scripts/paper.fsx" ])

Target.create "Test" (fun _ ->
    build "tests/FracWave.Tests"
    run "tests/FracWave.Tests" passedOn)

Target.create "Bench" (fun _ ->
    build "tests/FracWave.Benchmarks"
    run "tests/FracWave.Benchmarks" passedOn)

Target.create "Pack" (fun _ ->
    dotnet
        [ "pack"
          "src/Libraries.slnf"
          "-c"
          "Release"
          "--no-build"
          "-o"
          "artifacts" ])

Target.create "Docs" (fun _ ->
    let projects =
        [ for folder in Directory.GetDirectories(Path.Combine(root, "src")) do
              yield! Directory.GetFiles(folder, "*.?sproj") ]

    // fsdocs cannot read a C# delegate: it reports Integrand with a stack trace, leaves out that page, and goes on.
    dotnet
        [ yield! [ "fsdocs"; "build"; "--clean"; "--strict" ]
          yield! [ "--input"; "docs/reference"; "--output"; "out/api" ]
          yield! [ "--properties"; "Configuration=Release" ]
          // Every page lies one folder deep, so with this root the reference can be moved or served as it is.
          yield! [ "--parameters"; "root"; "../" ]
          yield! "--projects" :: projects ]

    printfn "Open out/api/reference/index.html")

Target.create "Format" (fun _ ->
    dotnet [ "format"; "FracWave.sln"; "--no-restore" ]
    dotnet ("fantomas" :: fsharpSources))

Target.create "Lint" (fun _ ->
    dotnet [ "format"; "FracWave.sln"; "--no-restore"; "--verify-no-changes" ]
    dotnet ("fantomas" :: "--check" :: fsharpSources)
    dotnet [ "dotnet-fsharplint"; "lint"; "FracWave.sln" ]

    for scripts in [ "build.fsx"; "scripts/**/*.fsx"; "tests/**/*.fsx" ] do
        dotnet [ "dotnet-fsharplint"; "lint"; scripts ])

"Restore" ==> "Build" |> ignore
"Restore" ==> "Format" |> ignore

for target in [ "Paper"; "Test"; "Bench"; "Lint"; "Pack"; "Docs" ] do
    "Build" ==> target |> ignore

Target.runOrDefault "Paper"
