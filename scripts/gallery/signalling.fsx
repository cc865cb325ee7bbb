// dotnet fsi scripts/gallery/signalling.fsx
// Mainardi's signalling problem: the end of a half-line at rest is raised to 1. As γ grows, diffusion becomes a wave.
#load "../FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

// The signal is below 1e-7 at x = 12, so the far end does not matter.
let space = Mesh.interval 0.0 12.0 96 |> Space.lagrange 8

let solve gamma =
    Problem.create gamma 1.0
    |> Problem.withBoundary "left" (Boundary.value (fun _ _ -> 1.0))
    |> Solver.solveTo 1e-8 space

let solutions = [ for gamma in [ 0.5; 1.0; 1.5; 1.8 ] -> gamma, solve gamma ]

for gamma, solution in solutions do
    printfn $"γ = {gamma}: u(1, 1) = %.8f{Solution.at 1.0 (Point 1.0) solution} %A{solution.Warnings}"

[ for gamma, solution in solutions do
      let u = Solution.snapshot 1.0 solution
      $"γ = {gamma}", [ for x in 0.0..0.01..3.0 -> x, u (Point x) ] ]
|> Figure.curves "x" "u at t = 1"
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/signalling.png"
