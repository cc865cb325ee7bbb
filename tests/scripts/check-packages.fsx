// dotnet fsi tests/scripts/check-packages.fsx, after the Pack target.
// Uses the packages as a stranger would: outside the checkout, with an empty package cache.
#load "Manual.fsx"

open System
open System.IO
open System.IO.Compression
open Manual

let artifacts = Path.Combine(root, "artifacts")

let expect (what: string) holds =
    if holds then
        printfn $"ok: {what}"
    else
        failwith $"failed: {what}"

for name in [ "FracWave"; "FracWave.FSharp"; "FracWave.Laws"; "FracWave.Plots" ] do
    use package =
        ZipFile.OpenRead(Directory.GetFiles(artifacts, $"{name}.?.*.nupkg") |> Array.max)

    let files = [ for entry in package.Entries -> entry.FullName ]

    expect
        $"{name} holds its library, XML docs and readme"
        (List.forall
            (fun file -> List.contains file files)
            [ $"lib/net10.0/{name}.dll"; $"lib/net10.0/{name}.xml"; "README.md" ])

// The expected value is E_{3/2}(−2π²), the amplitude at t = 1 of u0 = sin πx·sin πy.
let script =
    """
#r "nuget: FracWave.Laws"
#r "nuget: FracWave.Plots"
open FracWave
open FracWave.FSharp
open FracWave.Laws
open FracWave.Plots

let exact = Exact.sineModes 1.5 1.0 [ ([ 1; 1 ], 1.0, 0.0) ]
let solution = exact.Problem |> Solver.solveTo 1e-8 (Mesh.unitSquare 6 |> Space.lagrange 6)
let error = Solution.at 1.0 (Point(0.5, 0.5)) solution - MittagLeffler.eval 1.5 1.0 (-2.0 * System.Math.PI ** 2.0)
printfn "solved %b" (abs error < 1e-7)
printfn "lawful %b" (Verify.basis (Basis.enriched 6)).Passed
solution |> Figure.field 0.2 |> Figure.save "field.png"
"""

let project =
    """<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <InvariantGlobalization>true</InvariantGlobalization>
    <NuGetAudit>false</NuGetAudit>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="FracWave" Version="*" />
  </ItemGroup>
</Project>"""

inTemporaryFolder (fun folder ->
    let write (name: string) (text: string) =
        File.WriteAllText(Path.Combine(folder, name), text)

    Environment.SetEnvironmentVariable("NUGET_PACKAGES", Path.Combine(folder, ".packages"))

    write
        "nuget.config"
        $"""<configuration><packageSources><add key="fracwave" value="{artifacts}" /></packageSources></configuration>"""

    let runScript text =
        write "user.fsx" text
        dotnet folder [ "fsi"; "user.fsx" ]

    let output = runScript script
    expect "a script solves" (output.Contains "solved true")
    expect "a script checks the laws" (output.Contains "lawful true")
    expect "a script saves a figure" (FileInfo(Path.Combine(folder, "field.png")).Length > 10000L)
    Directory.CreateDirectory(Path.Combine(folder, "console")) |> ignore
    write "console/console.csproj" project

    for page in pages do
        for block in blocks "fsharp" page |> List.filter needsPackage do
            expect
                $"the script of {page} prints"
                (runScript (block.Replace("/path/to/FracWave/artifacts", artifacts)) <> "")

        for block in blocks "csharp" page do
            write "console/Program.cs" block
            let output = dotnet folder [ "run"; "--project"; "console" ]

            // A block states what it prints in comments.
            for line in block.Split '\n' |> Seq.filter _.Contains("// prints ") do
                let promised = line.Split("// prints ").[1].Trim()
                expect $"the program of {page} prints {promised}" (output.Contains promised))
