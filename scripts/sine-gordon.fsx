// dotnet fsi scripts/sine-gordon.fsx
// The fractional sine-Gordon equation D^γ(u − t·u1) − u_xx + sin u = 0, with u1 = 4 sech x.
// A kink and an antikink move apart, and leave u = 2π between them. For γ = 2 the solution is 4 arctan(t sech x).
#load "FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let out = $"{__SOURCE_DIRECTORY__}/../out"

// 1. The problem. The nonlinear term needs no derivative.
let problem =
    Problem.create 1.9 20.0
    |> Problem.withInitialVelocity (fun p -> 4.0 / cosh p.X)
    |> Problem.withNonlinearTerm (fun _ _ u -> sin u)

// 2. The solver chooses its own steps and degrees in time, for six digits.
let solution =
    problem |> Solver.solveTo 1e-6 (Mesh.interval -20.0 20.0 80 |> Space.lagrange 5)

printfn $"{solution}"

// 3. The results.
let history = solution |> Table.probes [ Point(0.0); Point(3.0) ] [ 0.0..2.0..20.0 ]
printfn $"{history}"
history |> Table.save $"{out}/sine-gordon.csv"

solution |> Figure.spaceTime |> Figure.save $"{out}/sine-gordon.png"

solution
|> Figure.profiles [ 1.0; 3.0; 10.0; 20.0 ]
|> Figure.save $"{out}/sine-gordon-profiles.png"
