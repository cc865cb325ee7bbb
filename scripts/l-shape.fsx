// dotnet fsi scripts/l-shape.fsx
// A pulse crosses an L-shaped plate of two materials. It leaves a figure, probe histories and a ParaView series.
#load "FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let out = $"{__SOURCE_DIRECTORY__}/../out"

// 1. The mesh, from Gmsh. Its physical groups name the materials and the sides.
let space = Mesh.load $"{__SOURCE_DIRECTORY__}/l-shape.msh" |> Space.lagrange 4

// 2. A tap on the soft arm. The sides not named here are held at u = 0.
let free = Boundary.flux (fun _ _ -> 0.0)

let problem =
    Problem.create 1.9 1.5
    |> Problem.withInitialVelocity (fun p -> 10.0 * exp (-40.0 * (p - Point(0.5, 0.6)).Length ** 2.0))
    |> Problem.withDiffusivityIn "stiff" (fun _ -> 4.0)
    |> Problem.withBoundary "notch" free
    |> Problem.withBoundary "bottom" free

// 3. The solve, to five digits in time.
let solution = problem |> Solver.solveTo 1e-5 space
printfn $"{solution}"

// 4. The results. Open l-shape.pvd in ParaView.
let probes = [ Point(0.5, 1.6); Point(1.5, 0.6) ]
let times = [ for k in 0..30 -> float k / 20.0 ]

solution |> Table.probes probes times |> Table.save $"{out}/l-shape-probes.csv"
solution |> Figure.history probes |> Figure.save $"{out}/l-shape-probes.png"
solution |> Figure.field 0.75 |> Figure.save $"{out}/l-shape.png"
solution |> Solution.saveVtk $"{out}/l-shape/l-shape.pvd" times
