// dotnet fsi scripts/gallery/corner.fsx
// A solute enters a gel through its rim, and subdiffuses to two absorbing walls. Its gradient is infinite where they
// meet, and the solver finds the mesh that this needs.
#load "../FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

/// The concentration on the rim. The angle is measured from the line midway between the walls.
let supply (p: Point) t =
    cos (2.0 / 3.0 * atan2 (p.X + p.Y) (p.Y - p.X)) * (1.0 - exp (-5.0 * t))

let solution =
    Problem.create 0.6 1.0
    |> Problem.withBoundary "rim" (Boundary.value supply)
    |> Solver.solveAdaptive 1e-5 3 (Mesh.load $"{__SOURCE_DIRECTORY__}/sector.msh")

printfn $"{solution}"
printfn $"Near the corner: u(−0.1, 0.1, 1) = %.4f{Solution.at 1.0 (Point(-0.1, 0.1)) solution}"

solution
|> Figure.field 1.0
|> Figure.withMesh (Solution.mesh solution).Value
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/corner.png"
