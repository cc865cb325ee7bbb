// dotnet fsi scripts/conditioning.fsx
// The condition number of A + λB for three bases, and the error that results. Monomial and Jacobi span one space.
#load "FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let out = $"{__SOURCE_DIRECTORY__}/../out"
let lambda = 20.0

// One mode with the solution t^20, which every basis holds from M = 20 on: what remains is rounding.
let result =
    Exact.manufactured 1.5 1.0 [ (Shape.mode lambda, Profile.power 20.0) ]
    |> Study.ofExact
    |> Study.withSpace (Space.mode lambda)
    |> Study.withBases [ Basis.monomial; Basis.jacobi; Basis.enriched ] [ 2..2..32 ]
    |> Study.withConditionAt lambda
    |> Study.run

printfn $"{result}"
result.Table |> Table.save $"{out}/conditioning.csv"

result
|> Figure.conditioning Axis.degree
|> Figure.semiLog
|> Figure.save $"{out}/conditioning.png"

result
|> Figure.errors Axis.degree
|> Figure.semiLog
|> Figure.save $"{out}/conditioning-errors.png"

// The cause: the monomials look ever more alike.
Basis.monomial 8
|> Basis.on 1.5 1.0
|> Figure.basis
|> Figure.save $"{out}/basis-monomial.png"

Basis.jacobi 6
|> Basis.on 1.5 1.0
|> Figure.basis
|> Figure.save $"{out}/basis-jacobi.png"
