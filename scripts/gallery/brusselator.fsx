// dotnet fsi scripts/gallery/brusselator.fsx
// The fractional Brusselator, with an order for each species, settles on a limit cycle.
#load "../FracWave.fsx"

open FracWave.FSharp
open FracWave.Plots

let rates _ (state: float[]) =
    let x, y = state[0], state[1]
    [| 1.0 - 4.0 * x + x * x * y; 3.0 * x - x * x * y |]

let solution =
    Ode.create [ 1.3; 0.8 ] 220.0 rates
    |> Ode.withInitialValues [ 1.2; 2.8 ]
    |> Ode.withInitialVelocities [ 1.0; 0.0 ]
    |> Ode.solveTo 1e-8

let last = Ode.at 220.0 solution
printfn $"{solution}"
printfn $"At t = 220: x = %.7f{last[0]}, y = %.7f{last[1]}"

solution
|> Figure.phasePortrait 0 1
|> Figure.withLabels "x" "y"
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/brusselator.png"
