// dotnet fsi scripts/gallery/creep.fsx
// A weight is hung on a polymer rod, a fractional Zener solid. Its end rings, and creeps towards the static stretch 1.
#load "../FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let space = Mesh.unitInterval 16 |> Space.lagrange 6

// The modulus relaxes from 4 to 1, as 1 + 3·E_α(−t^α). At α = 1 this is the standard linear solid.
let solve alpha =
    Problem.create 2.0 20.0
    |> Problem.addViscosity (fun _ -> 3.0) (Relaxation.mittagLeffler alpha 1.0)
    |> Problem.withBoundary "right" (Boundary.flux (fun _ t -> 1.0 - exp (-4.0 * t)))
    |> Solver.solveTo 1e-6 space

let solutions = [ for alpha in [ 0.3; 0.6; 1.0 ] -> alpha, solve alpha ]
let stretch t = Solution.at t (Point 1.0)

for alpha, solution in solutions do
    printfn $"α = {alpha}: u(1, 20) = %.6f{stretch 20.0 solution} %A{solution.Warnings}"

[ for alpha, solution in solutions ->
      $"α = {alpha}", [ for k in 0..500 -> float k / 25.0, stretch (float k / 25.0) solution ] ]
|> Figure.curves "t" "stretch"
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/creep.png"
