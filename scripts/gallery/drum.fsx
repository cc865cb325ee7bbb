// dotnet fsi scripts/gallery/drum.fsx
// A round drum with a lossy skin is struck off its centre. The cells follow the rim, and ParaView gets a film.
#load "../FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let out = $"{__SOURCE_DIRECTORY__}/../../out/gallery"
let space = Mesh.load $"{__SOURCE_DIRECTORY__}/disc.msh" |> Space.lagrange 7

let solution =
    Problem.create 1.9 1.2
    |> Problem.withInitialVelocity (fun p -> 10.0 * exp (-40.0 * (p - Point(0.35, 0.0)).Length ** 2.0))
    |> Solver.solveTo 1e-6 space

printfn $"{solution}"
printfn $"At the centre: u(0, 1.2) = %.6f{Solution.at 1.2 (Point 0.0) solution}"

solution |> Figure.field 0.7 |> Figure.save $"{out}/drum.png"

solution
|> Solution.saveVtk $"{out}/drum/drum.pvd" [ for k in 0..12 -> float k / 10.0 ]
