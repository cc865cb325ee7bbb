// dotnet fsi scripts/gallery/drying.fsx
// A wet porous cube dries. Moisture subdiffuses to the faces, and evaporates there at a rate proportional to itself.
#load "../FracWave.fsx"

open FracWave.FSharp
open FracWave.Plots

let mesh = Mesh.unitCube 4 |> Mesh.withBoundary "faces" (fun _ -> true)

let solution =
    Problem.create 0.7 0.1
    |> Problem.withInitialValue (fun _ -> 1.0)
    |> Problem.withBoundary "faces" (Boundary.robin 4.0 (fun _ _ -> 0.0))
    |> Solver.solveTo 1e-5 (Space.lagrange 5 mesh)

printfn $"{solution}"
printfn $"Moisture left at t = 0.1: %.5f{Solution.integral 0.1 solution}"

solution
|> Figure.slice 0.5 0.1
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/drying.png"
