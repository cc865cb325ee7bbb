// dotnet fsi scripts/final-time-rates.fsx
// The orders of the L² and L∞ errors at the final time, which the paper leaves open.
#load "FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let out = $"{__SOURCE_DIRECTORY__}/../out"

let report name axis slopes study =
    let result = study |> Study.withNorms [ Norm.l2At 1.0; Norm.maxAt 1.0 ] |> Study.run
    printfn $"\nOrders in {name}\n{result}\n"
    result.Table |> Table.save $"{out}/final-time-rates-{name}.csv"

    result
    |> Figure.errors axis
    |> Figure.withSlopes slopes
    |> Figure.save $"{out}/final-time-rates-{name}.png"

// In space, on the paper's Example 1: both orders are m + 1, one more than that of the gradient.
Exact.manufactured 1.5 1.0 [ (Shape.bubble 2, Profile.power 20.0) ]
|> Study.ofExact
|> Study.withLagrange [ 1; 2; 3 ] [ for n in [ 4; 8; 16; 32; 64 ] -> Mesh.unitSquare n ]
|> Study.withBasis (Basis.jacobi 20)
|> report "space" Axis.meshSize [ 2.0; 3.0; 4.0 ]

// In time, on true solutions, which start like 1 − c·t^γ: both orders tend to 3γ, where that over all of [0, T] is 2γ.
// The sine space leaves no spatial error.
[ for gamma in [ 1.2; 1.5; 1.8 ] -> Exact.sineModes gamma 1.0 [ ([ 1; 1 ], 1.0, 0.0) ] ]
|> Study.ofExacts
|> Study.withSpace (Space.sine [ 1.0; 1.0 ] 1)
|> Study.withBases [ Basis.jacobi ] [ 12; 16; 24; 32; 48; 64; 96 ]
|> report "time" Axis.degree []
