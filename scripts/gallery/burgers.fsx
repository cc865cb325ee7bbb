// dotnet fsi scripts/gallery/burgers.fsx
// Burgers' equation on a ring, D^γ u + u·∂u/∂x = ν·∂²u/∂x²: a wave steepens as it drifts, and memory holds it back.
#load "../FracWave.fsx"

open System
open FracWave
open FracWave.FSharp
open FracWave.Plots

let space = Mesh.interval 0.0 (2.0 * Math.PI) 32 |> Space.lagrange 8

let solve gamma =
    Problem.create gamma 3.0
    |> Problem.withPeriodic "left" "right"
    |> Problem.withDiffusivity (fun _ -> 0.1)
    |> Problem.withStateTerm (fun _ _ u -> u.Value * u.Gradient.X)
    |> Problem.withInitialValue (fun p -> 0.5 + sin p.X)
    |> Solver.solveTo 1e-7 space

let solutions = [ for gamma in [ 0.5; 0.8; 1.0 ] -> gamma, solve gamma ]

for gamma, solution in solutions do
    printfn $"γ = {gamma}: u(4, 3) = %.7f{Solution.at 3.0 (Point 4.0) solution} %A{solution.Warnings}"

[ for gamma, solution in solutions do
      let u = Solution.snapshot 3.0 solution
      $"γ = {gamma}", [ for x in 0.0..0.01..6.28 -> x, u (Point x) ] ]
|> Figure.curves "x" "u at t = 3"
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/burgers.png"
