// dotnet fsi scripts/custom-basis.fsx
// Defines a new temporal basis, checks it with the laws, and compares it with built-in ones of the same size.
#load "FracWave.fsx"

open FracWave.FSharp
open FracWave.Laws

// 1. The basis: t, and Legendre polynomials in s = (t/T)^γ. A mode that starts at rest is an entire function of s.
let warped (degree: int) =
    Basis.custom $"warped {degree}" (fun gamma finalTime ->
        let x t = 2.0 * (t / finalTime) ** gamma - 1.0

        let x' t =
            2.0 * gamma / finalTime * (t / finalTime) ** (gamma - 1.0)

        [ id, (fun _ -> 1.0)
          for k in 1..degree do
              (fun t -> Jacobi.eval k 0.0 0.0 (x t)), (fun t -> Jacobi.derivative k 0.0 0.0 (x t) * x' t) ])

// 2. The laws. As γ nears 1, s nears t and the functions become dependent, so the basis is meant for γ > 1.2.
let settings =
    LawSettings.defaults
    |> LawSettings.withGammaBetween 1.2 2.0
    |> LawSettings.withCases 6

let report = Verify.basisWith settings (warped 8)
printfn $"{report}\n"
Report.require report

// 3. A string released from u0 = sin πx, in a space that holds it exactly.
let exact = Exact.sineModes 1.5 1.0 [ ([ 1 ], 1.0, 0.0) ]

let error recipe =
    exact.Problem
    |> Solver.solve (Space.sine [ 1.0 ] 1) recipe
    |> Solution.error Norm.maxInTime exact

let sizes = [ 4; 6; 8; 10; 12 ]

Table.create
    [ Column.integers "functions" sizes
      Column.scientific "jacobi" [ for n in sizes -> error (Basis.jacobi n) ]
      Column.scientific "enriched" [ for n in sizes -> error (Basis.enriched (n - 1)) ]
      Column.scientific "warped" [ for n in sizes -> error (warped (n - 1)) ] ]
|> Table.withTitle "Largest L² error on [0, 1], γ = 1.5"
|> printfn "%O"
