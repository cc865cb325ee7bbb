// dotnet fsi scripts/interpolation-rates.fsx
// Measured orders of Q_M beside the paper's lemma: for v″ in its weighted space B^j, the error falls at least like
// M^−(j + 1 − γ0) in H^{1+γ0}, M^−(j + 2) in L², and M^−(j + 1.5) in C[0, T].
#load "FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let out = $"{__SOURCE_DIRECTORY__}/../out"
let gamma = 1.5
let norms = [ Norm.fractional; Norm.l2InTime; Norm.maxInTime ]

let lemma j =
    [ j + 1.0 - (gamma - 1.0) / 2.0; j + 2.0; j + 1.5 ]

// Each function comes with the bound on its j: 2μ − 3 for t^μ, and β − 3/2 for a kink of order β.
let power (mu: float) =
    $"t^{mu}", Profile.power mu, 2.0 * mu - 3.0

let kink (beta: float) =
    let v' t =
        2.0 * beta * float (sign (t - 0.5)) * abs (1.0 - 2.0 * t) ** (beta - 1.0)

    $"|1 - 2t|^{beta}", Profile.create (fun t -> abs (1.0 - 2.0 * t) ** beta) v', beta - 1.5

let measure profile =
    Exact.manufactured gamma 1.0 [ (Shape.mode 1.0, profile) ]
    |> Exact.mapProblem (Problem.withBreakpoints [ 0.5 ])
    |> Study.ofExact
    |> Study.interpolating
    |> Study.withSpace (Space.mode 1.0)
    |> Study.withBases [ Basis.jacobi ] [ 8; 12; 16; 24; 32; 48; 64; 96 ]
    |> Study.withNorms norms
    |> Study.run

let studies =
    [ for name, profile, j in [ power 1.75; power 2.5; kink 2.5; kink 3.5 ] -> name, j, measure profile ]

let rates =
    [ for name, j, result in studies do
          for verdict, bound in List.zip result.Verdicts (lemma j) -> name, verdict, bound ]

let table =
    Table.create
        [ Column.text "v" [ for name, _, _ in rates -> name ]
          Column.text "norm" [ for _, verdict, _ in rates -> verdict.Norm ]
          Column.decimals 2 "measured" [ for _, verdict, _ in rates -> defaultArg verdict.AlgebraicOrder nan ]
          Column.decimals 2 "lemma" [ for _, _, bound in rates -> bound ] ]
    |> Table.withTitle "Orders in M of v − Q_M v. The lemma is sharp for a kink inside the interval."

printfn $"{table}"
table |> Table.save $"{out}/interpolation-rates.csv"

let name, j, result = studies[2]

result
|> Figure.errors Axis.degree
|> Figure.withSlopes [ for order in lemma j -> -order ]
|> Figure.withTitle $"v = {name}, with the slopes of the lemma"
|> Figure.save $"{out}/interpolation-rates.png"
