// dotnet fsi tests/scripts/check-gallery.fsx, after `dotnet fsi build.fsx -t Build`
// Runs the scripts of the gallery in one process, and checks their solutions against independent values.
#load "../../scripts/gallery/signalling.fsx"
#load "../../scripts/gallery/ultrasound.fsx"
#load "../../scripts/gallery/drum.fsx"
#load "../../scripts/gallery/corner.fsx"
#load "../../scripts/gallery/drying.fsx"
#load "../../scripts/gallery/bagley-torvik.fsx"
#load "../../scripts/gallery/creep.fsx"
#load "../../scripts/gallery/ripples.fsx"
#load "../../scripts/gallery/burgers.fsx"
#load "../../scripts/gallery/brusselator.fsx"
#load "../../scripts/gallery/inverse.fsx"
#load "GalleryValues.fsx"

open System
open System.Diagnostics
open System.IO
open FracWave
open FracWave.FSharp

let root = Path.GetFullPath $"{__SOURCE_DIRECTORY__}/../.."
let failures = ResizeArray<string>()

let check what holds =
    if not holds then
        failures.Add what

/// Compares pairs of an expected and an actual value, and prints the largest difference.
let near what (tolerance: float) (pairs: (float * float) list) =
    let differences = [ for expected, actual in pairs -> abs (actual - expected) ]
    printfn $"{what}: off by %.1e{List.max differences}, of %.1e{tolerance} allowed"
    check what (differences |> List.forall (fun miss -> miss <= tolerance))

/// Compares the history at a point with the true one. The solution must carry no warning.
let history what tolerance point times (truth: float -> float) (solution: Solution) =
    check $"{what} warns: %A{solution.Warnings}" (solution.Warnings.Count = 0)
    near what tolerance [ for t in times -> truth t, Solution.at t point solution ]

printfn ""

for gamma, solution in Signalling.solutions do
    solution
    |> history $"signalling, γ = {gamma}" 1e-8 (Point 1.0) [ 0.9; 1.0 ] (GalleryValues.signalling gamma 1.0)

near
    "signalling, the Wright function"
    1e-8
    [ (0.5551654013, Solution.at 1.0 (Point 1.0) (Map(Signalling.solutions).[1.5])) ]

Ultrasound.solution
|> history "ultrasound in the fat" 1e-5 (Point 5.0) [ 1.0..0.25..30.0 ] (GalleryValues.ultrasound 5.0)

// Whatever the sponge returns passes here.
Ultrasound.solution
|> history "ultrasound in the bone" 1e-3 (Point 25.0) [ 15.0..0.25..36.0 ] (GalleryValues.ultrasound 25.0)

Drum.solution
|> history "drum" 1e-6 (Point 0.0) [ 0.3; 0.6; 0.9; 1.2 ] GalleryValues.drumCentre

for x in [ 0.01; 0.1; 0.5 ] do
    Corner.solution
    |> history $"corner at (−{x}, {x})" 1e-5 (Point(-x, x)) [ 0.1; 1.0 ] (GalleryValues.corner (sqrt 2.0 * x))

check "the drying cube warns" (Drying.solution.Warnings.Count = 0)
near "drying" 1e-5 [ for t in [ 0.01; 0.1 ] -> GalleryValues.moisture t, Solution.integral t Drying.solution ]

``Bagley-torvik``.solution
|> history "Bagley–Torvik" 1e-9 (Point 0.0) [ 2.0; 10.0; 30.0 ] GalleryValues.bagleyTorvik

for alpha, solution in Creep.solutions do
    solution
    |> history $"creep, α = {alpha}" 1e-6 (Point 1.0) [ 5.5; 20.0 ] (GalleryValues.creep alpha)

Ripples.solution
|> history "ripples" 1e-4 (Point(0.5, 0.75)) [ 0.4; 0.5; 0.6 ] (GalleryValues.ripples 0.5 0.75)

for x in [ 0.0; 4.0; 4.6 ] do
    Map(Burgers.solutions).[1.0]
    |> history $"Burgers at {x}" 1e-7 (Point x) [ 1.0; 3.0 ] (GalleryValues.burgers x)

for gamma, solution in Burgers.solutions do
    check $"Burgers warns for γ = {gamma}" (solution.Warnings.Count = 0)
    near $"Burgers keeps ∫u for γ = {gamma}" 1e-7 [ (Math.PI, Solution.integral 3.0 solution) ]

// The values are from the literature.
check "the Brusselator warns" (Brusselator.solution.Warnings.Count = 0)
near "Brusselator" 1e-7 (List.zip [ 1.0097684171; 2.1581264031 ] (List.ofArray Brusselator.last))

let fitted, spread = Inverse.best, Inverse.spread
check $"the fit is loose: {spread}" (spread[0] < 0.01 && spread[1] < 0.03)
near "the fitted γ" (3.0 * spread[0]) [ (1.6, fitted[0]) ]
near "the fitted a" (3.0 * spread[1]) [ (2.0, fitted[1]) ]

Inverse.solve fitted
|> history
    "the fitted string"
    1e-5
    Inverse.probe
    [ 0.5; 1.0; 1.5 ]
    (GalleryValues.pluckedString fitted[0] fitted[1] 0.3)

let page = File.ReadAllText($"{root}/docs/gallery.md").Replace('−', '-')

for quoted in
    [ $"%.8f{GalleryValues.signalling 1.5 1.0 1.0}"
      $"%.5f{GalleryValues.ultrasound 5.0 26.0}"
      $"%.6f{GalleryValues.drumCentre 1.2}"
      $"%.4f{GalleryValues.corner (sqrt 0.02) 1.0}"
      $"%.5f{GalleryValues.moisture 0.1}"
      $"%.10f{GalleryValues.bagleyTorvik 10.0}"
      $"%.6f{GalleryValues.creep 0.6 20.0}"
      $"%.4f{GalleryValues.ripples 0.5 0.75 0.6}"
      $"%.7f{GalleryValues.burgers 4.0 3.0}" ] do
    check $"the page does not give the true value {quoted}" (page.Contains quoted)

// A new script must be loaded above, and have its place on the page.
let started = Process.GetCurrentProcess().StartTime

for script in Directory.GetFiles($"{root}/scripts/gallery", "*.fsx") do
    let name = Path.GetFileNameWithoutExtension script
    check $"{name}.fsx drew no picture" (File.GetLastWriteTime $"{root}/out/gallery/{name}.png" > started)
    check $"the page lacks {name}.fsx" (page.Contains $"dotnet fsi scripts/gallery/{name}.fsx")

failures |> Seq.iter (eprintfn "FAILED: %s")
printfn $"{failures.Count} checks failed"
exit (min 1 failures.Count)
