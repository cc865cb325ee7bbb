// dotnet fsi scripts/gallery/ripples.fsx
// Two point sources hum in a square membrane, and their ripples interfere.
#load "../FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let space = Mesh.unitSquare 20 |> Space.lagrange 4
let hum t = sin (40.0 * t)

let solution =
    Problem.create 1.95 0.6
    |> Problem.addPointSource (Point(0.35, 0.5)) hum
    |> Problem.addPointSource (Point(0.65, 0.5)) hum
    |> Solver.solveTo 1e-4 space

printfn $"{solution}"
printfn $"u(0.5, 0.75, 0.6) = %.4f{Solution.at 0.6 (Point(0.5, 0.75)) solution}"

solution
|> Figure.field 0.6
|> Figure.withColourLimits -0.15 0.15
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/ripples.png"
