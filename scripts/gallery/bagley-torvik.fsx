// dotnet fsi scripts/gallery/bagley-torvik.fsx
// Bagley and Torvik's plate on a spring, in a viscous fluid: y″ + D^1.5 y + y = f. It is pushed for one unit of time.
#load "../FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

// A space of one unknown, in which −Δ is the stiffness of the spring.
let spring = Space.mode 1.0

let solution =
    Problem.create 2.0 30.0
    |> Problem.withDamping [ (1.0, 1.5) ]
    |> Problem.withSource (fun _ t -> if t <= 1.0 then 8.0 else 0.0)
    |> Problem.withBreakpoints [ 1.0 ]
    |> Solver.solveTo 1e-10 spring

printfn $"{solution}"
printfn $"y(10) = %.10f{Solution.at 10.0 (Point 0.0) solution}"

solution
|> Figure.history [ Point 0.0 ]
|> Figure.withLabels "t" "y"
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/bagley-torvik.png"
