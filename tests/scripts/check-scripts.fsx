// dotnet fsi tests/scripts/check-scripts.fsx, after `dotnet fsi build.fsx -t Build`
// Runs the study scripts, and checks their key numbers against reference values, theory or a second route.
#load "../../scripts/FracWave.fsx"

open System
open System.Diagnostics
open System.IO
open FracWave
open FracWave.FSharp
open Microsoft.VisualBasic.FileIO

let root = Path.GetFullPath $"{__SOURCE_DIRECTORY__}/../.."
let failures = ResizeArray<string>()

let check what holds =
    if not holds then
        failures.Add what

let near what tolerance (expected: float) (actual: float) =
    check $"{what}: expected {expected}, got {actual}" (abs (actual - expected) <= tolerance)

let csv (path: string) =
    use parser = new TextFieldParser($"{root}/{path}", Delimiters = [| "," |])
    let names = parser.ReadFields()

    [ while not parser.EndOfData do
          Map(Array.zip names (parser.ReadFields())) ]

let reference name =
    csv $"tests/FracWave.Tests/Reference/{name}.csv"

let (?) (row: Map<string, string>) name =
    if row[name] = "inf" then infinity else float row[name]

let find basis degree rows =
    rows
    |> List.find (fun (row: Map<_, _>) -> row["basis"] = basis && row?M = degree)

let error (row: Map<string, string>) = float row["max in time"]

/// Runs a script from another folder, and checks that it writes the files anew.
let run name (files: string list) =
    let paths = [ for file in files -> $"{root}/out/{file}" ]
    paths |> List.filter File.Exists |> List.iter File.Delete

    let start =
        ProcessStartInfo("dotnet", [ "fsi"; $"{root}/scripts/{name}.fsx" ], WorkingDirectory = Path.GetTempPath())

    start.RedirectStandardOutput <- true
    start.RedirectStandardError <- true
    let watch = Stopwatch.StartNew()
    use script = Process.Start start

    let output, errors =
        script.StandardOutput.ReadToEndAsync(), script.StandardError.ReadToEndAsync()

    if not (script.WaitForExit(TimeSpan.FromMinutes 2.0)) then
        script.Kill true
        failwith $"{name}.fsx took more than two minutes"

    if script.ExitCode <> 0 then
        failwith $"{name}.fsx failed:\n{output.Result}{errors.Result}"

    check
        $"{name}.fsx has a failed case or an unexpected warning"
        (not (errors.Result.Contains "failed" || output.Result.Contains "warning:"))

    paths |> List.iter (fun path -> check $"{path} is missing" (File.Exists path))
    printfn $"{name}.fsx ran in %.1f{watch.Elapsed.TotalSeconds} s"

run "paper" [ "paper-tables.csv"; "paper-figure-1.png" ]

check
    "the columns of paper-tables.csv"
    (Seq.head (File.ReadAllLines $"{root}/out/paper-tables.csv") = "table,m,n,M,h1,fractional")

for expected, actual in List.zip (reference "paper-tables") (csv "out/paper-tables.csv") do
    for KeyValue(name, _) in actual do
        let value = float expected[name]
        near $"Table {expected?table}, {name}" (max 1e-12 (0.005 * value)) value (float actual[name])

run
    "compare-bases"
    [ "compare-bases-smooth.csv"
      "compare-bases-singular.csv"
      "compare-bases-singular.png" ]

let smooth, singular =
    csv "out/compare-bases-smooth.csv", csv "out/compare-bases-singular.csv"

for row in smooth do
    if row?M = 32.0 && row["basis"] <> "monomial" then
        near $"""{row["basis"]} on the smooth solution""" 1e-12 0.0 (error row)

// Polynomials approximate t^μ like M^−2μ. For γ = 1.5, the first powers that the bases lack are t^γ and t^3γ.
near "the order of jacobi" 0.1 3.0 (find "jacobi" 32.0 singular)?order
near "the order of enriched" 0.3 9.0 (find "enriched" 32.0 singular)?order
near "enrichedWith 4 on the singular solution" 1e-13 0.0 (error (find "enrichedWith 4" 24.0 singular))

run "conditioning" [ "conditioning.csv"; "conditioning.png"; "conditioning-errors.png" ]
let conditioning = csv "out/conditioning.csv"

for row in reference "conditioning" do
    for basis in [ "jacobi"; "monomial" ] do
        let expected = float row[basis]

        if expected < 1e12 then
            near
                $"the condition of {basis} {row?M}"
                (0.01 * expected)
                expected
                (find basis row?M conditioning)?condition

near "jacobi 20 holds t^20" 1e-12 0.0 (error (find "jacobi" 20.0 conditioning))
check "monomial 20 loses it to rounding" (error (find "monomial" 20.0 conditioning) > 1e-8)

run "interpolation-rates" [ "interpolation-rates.csv"; "interpolation-rates.png" ]

for row in csv "out/interpolation-rates.csv" do
    let what = $"""Q_M of {row["v"]}, {row["norm"]}"""
    check $"{what} is slower than the lemma" (row?measured > row?lemma - 0.1)

    if row["v"].StartsWith '|' then
        near what 0.1 row?lemma row?measured

run
    "final-time-rates"
    [ "final-time-rates-space.csv"
      "final-time-rates-time.csv"
      "final-time-rates-space.png" ]

for order in [ "order 1"; "order 2" ] do
    for m, rows in csv "out/final-time-rates-space.csv" |> List.groupBy (fun row -> row?m) do
        near $"{order} in h for m = {m}" 0.1 (m + 1.0) (float (List.last rows).[order])

    // At least the order 2γ of the best approximation over all of [0, T].
    for gamma, rows in csv "out/final-time-rates-time.csv" |> List.groupBy (fun row -> row?gamma) do
        check $"{order} in M for γ = {gamma}" (float (List.last rows).[order] > 2.0 * gamma)

run "literature" [ "literature.csv"; "literature.tex"; "literature.pdf" ]
let literature = csv "out/literature.csv"
check "literature.fsx has more than 40 lines" (File.ReadAllLines($"{root}/scripts/literature.fsx").Length <= 40)

// The solution starts like t^γ. That leaves equal steps the order γ, and polynomials 2γ. The first power that the
// enriched basis lacks is t^3γ.
for basis, order, tolerance in [ "L1", 1.5, 0.1; "Jacobi", 3.0, 0.1; "enriched", 9.0, 0.8 ] do
    near $"the order of {basis}" tolerance order (find basis 16.0 literature)?order

check "the graded mesh is slower than order 2.5" ((find "graded mesh" 16.0 literature)?order > 2.5)
check "the poly-fractonomials are slower than order 4.5" ((find "poly-fractonomials" 16.0 literature)?order > 4.5)
near "hp with 16 intervals" 1e-9 0.0 (error (find "hp" 16.0 literature))

/// Compiles a table in a document with booktabs alone. Without pdflatex, it says so and goes on.
let compile (table: string) =
    let document =
        $@"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}\input{{{table}}}\end{{document}}"

    File.WriteAllText($"{root}/out/document.tex", document)

    try
        let arguments = [ "-interaction=batchmode"; "-halt-on-error"; "document.tex" ]

        use latex =
            Process.Start(ProcessStartInfo("pdflatex", arguments, WorkingDirectory = $"{root}/out"))

        latex.WaitForExit()
        check $"{table}.tex does not compile: see out/document.log" (latex.ExitCode = 0)
    with :? ComponentModel.Win32Exception ->
        printfn $"skipped: compiling {table}.tex needs pdflatex"

compile "literature"

Table.create
    [ Column.text "‖e‖ in ℓ², ∫ϕ, 10⁻³" [ for c in [ ' ' .. 'ɏ' ] @ [ 'Ͱ' .. 'Ͽ' ] @ [ '‐' .. '⋿' ] -> string c ] ]
|> Table.save $"{root}/out/characters.tex"

compile "characters"

/// Compares a script's probes with a solution in another space and another basis.
let compareProbes file tolerance probes (solution: Solution) =
    for row in csv $"out/{file}" do
        for name, point in probes do
            near $"{file}, {name} at t = {row?t}" tolerance (Solution.at row?t point solution) (float row[name])

run
    "l-shape"
    [ "l-shape-probes.csv"
      "l-shape.png"
      "l-shape-probes.png"
      "l-shape/l-shape.pvd" ]

// The materials are given by position, on a refined mesh.
Problem.create 1.9 1.5
|> Problem.withInitialVelocity (fun p -> 10.0 * exp (-40.0 * ((p.X - 0.5) ** 2.0 + (p.Y - 0.6) ** 2.0)))
|> Problem.withDiffusivity (fun p -> if p.X > 1.0 then 4.0 else 1.0)
|> Problem.withBoundary "notch" (Boundary.flux (fun _ _ -> 0.0))
|> Problem.withBoundary "bottom" (Boundary.flux (fun _ _ -> 0.0))
|> Solver.solve (Mesh.load $"{root}/scripts/l-shape.msh" |> Mesh.refine |> Space.lagrange 3) (Basis.enriched 40)
|> compareProbes "l-shape-probes.csv" 1e-3 [ "u(0.5, 1.6)", Point(0.5, 1.6); "u(1.5, 0.6)", Point(1.5, 0.6) ]

run "sine-gordon" [ "sine-gordon.csv"; "sine-gordon.png"; "sine-gordon-profiles.png" ]

// Half of the domain, by symmetry, with fixed steps.
Problem.create 1.9 20.0
|> Problem.withInitialVelocity (fun p -> 4.0 / cosh p.X)
|> Problem.withNonlinearTerm (fun _ _ u -> sin u)
|> Problem.withBoundary "left" (Boundary.flux (fun _ _ -> 0.0))
|> Solver.solve
    (Mesh.interval 0.0 20.0 50 |> Space.lagrange 7)
    (Basis.piecewise ([ 0.0; 0.01; 0.1 ] @ [ 1.0 .. 20.0 ]) 10)
|> compareProbes "sine-gordon.csv" 1e-4 [ "u(0)", Point 0.0; "u(3)", Point 3.0 ]

failures |> Seq.iter (eprintfn "FAILED: %s")
printfn $"{failures.Count} checks failed"
exit (min 1 failures.Count)
