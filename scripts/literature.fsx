// dotnet fsi scripts/literature.fsx
// Six bases from the literature on one mode of a string: their laws, a table for a paper, and a work–precision diagram.
#load "FracWave.fsx"

open FracWave.FSharp
open FracWave.Laws
open FracWave.Plots

let gamma, out = 1.5, $"{__SOURCE_DIRECTORY__}/../out"

let families =
    [ "L1", (fun n -> Basis.uniform (n * n) 1)
      "graded mesh", (fun n -> Basis.powerGraded 3.0 (2 * n) 2)
      "hp", (fun n -> Basis.gradedHp 0.25 [ 1..n ])
      "Jacobi", (fun n -> Basis.jacobi (2 * n))
      "poly-fractonomials", (fun n -> Basis.fractonomial gamma (2 * n))
      "enriched", (fun n -> Basis.enriched (2 * n)) ]

for name, family in families do
    let report = Verify.basis (family 2)
    printfn $"{name}, as {report.Summary}"
    Report.require report

let result =
    Study.ofExact (Exact.mode gamma 1.0 10.0 1.0 0.0)
    |> Study.withSpace (Space.mode 10.0)
    |> Study.withNamedBases families [ 2; 4; 6; 8; 12; 16 ]
    |> Study.withOrdersIn Axis.unknowns
    |> Study.withRepeats 30
    |> Study.run

printfn $"{result}"

result.Table
|> Table.rename [ ("M", "n") ]
|> Table.pivot [ "n" ] "basis" [ "max in time" ]
|> Table.save $"{out}/literature.tex"

result.Table |> Table.save $"{out}/literature.csv"
result |> Figure.workPrecision |> Figure.save $"{out}/literature.pdf"
