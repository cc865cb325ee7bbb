// dotnet fsi scripts/paper.fsx
// Tables 1-4 and Figure 1 of Li, Luo and Xie, at the sizes of the paper, beside the values printed there.
#load "FracWave.fsx"

open System
open FracWave
open FracWave.FSharp
open FracWave.Plots

let out = $"{__SOURCE_DIRECTORY__}/../out"

// Example 1: u = t^20 x(1 − x) y(1 − y).
let example1 = Exact.manufactured 1.5 1.0 [ (Shape.bubble 2, Profile.power 20.0) ]

// Example 2: u = t² |1 − 2t|^β x(1 − x) sin πy.
let example2 beta =
    let bump (p: Point) = p.X * (1.0 - p.X)
    let sine (p: Point) = Double.SinPi p.Y

    let gradient (p: Point) =
        Point((1.0 - 2.0 * p.X) * sine p, Math.PI * bump p * Double.CosPi p.Y)

    let laplacian p =
        -(2.0 + Math.PI ** 2.0 * bump p) * sine p

    let v t = t * t * abs (1.0 - 2.0 * t) ** beta

    let v' t =
        2.0
        * t
        * abs (1.0 - 2.0 * t) ** (beta - 1.0)
        * float (sign (0.5 - t))
        * (1.0 - (2.0 + beta) * t)

    Exact.manufactured 1.5 1.0 [ (Shape.create (fun p -> bump p * sine p) gradient laplacian, Profile.create v v') ]
    |> Exact.mapProblem (Problem.withBreakpoints [ 0.5 ])

let run exact elementDegrees squares degrees =
    Study.ofExact exact
    |> Study.withLagrange elementDegrees (List.map Mesh.unitSquare squares)
    |> Study.withBases [ Basis.jacobi ] degrees
    |> Study.withNorms [ Norm.h1SeminormAt 1.0; Norm.fractionalSeminorm ]
    |> Study.withLog ignore
    |> Study.run

let studies =
    [ 1, "Example 1, M = 20", run example1 [ 1; 2; 3 ] [ 2; 4; 8; 16; 32 ] [ 20 ]
      2, "Example 1, m = 4", run example1 [ 4 ] [ 32 ] [ 9..2..17 ]
      3, "Example 2, β = 2.5", run (example2 2.5) [ 6 ] [ 16 ] [ 7..2..17 ]
      4, "Example 2, β = 2.1", run (example2 2.1) [ 6 ] [ 16 ] [ 7..2..17 ] ]

// The paper counts n squares a side, whose diagonal is the mesh size.
let sizes (rows: StudyRow list) =
    [ Column.integers "m" [ for row in rows -> row.ElementDegree.Value ]
      Column.numbers "n" [ for row in rows -> round (sqrt 2.0 / row.MeshSize.Value) ]
      Column.integers "M" [ for row in rows -> row.Degree.Value ] ]

let printed =
    IO.File.ReadAllLines $"{__SOURCE_DIRECTORY__}/../tests/FracWave.Tests/Reference/paper-tables.csv"
    |> Array.map _.Split(',')

for number, title, result in studies do
    Table.create
        [ yield! sizes result.Rows
          for norm, name in List.indexed [ "h1"; "fractional" ] do
              Column.scientific name [ for row in result.Rows -> row.Errors[norm] ]

              Column.scientific
                  "printed"
                  [ for line in printed do
                        if line[0] = string number then
                            float line[6 + norm] ]

              Column.decimals 2 "order" [ for row in result.Rows -> defaultArg row.Orders[norm] nan ] ]
    |> Table.withTitle $"Table {number}. {title}"
    |> Table.withNotes
        [ for row in result.Rows do
              yield! Option.toList row.Failure
              yield! List.map string row.Warnings ]
    |> printfn "%O\n"

printfn "h1 is ‖∇(u − U)(T)‖, and fractional the seminorm ‖D^γ0 ∂(u − U)/∂t‖ in L²(Ω × (0, T))."
printfn "The paper has two misprints: 6.12e-02 in Table 1, and 7.49e-03 in Table 4."

let numbers, rows =
    List.unzip
        [ for number, _, result in studies do
              for row in result.Rows -> number, row ]

Table.create
    [ Column.integers "table" numbers
      yield! sizes rows
      Column.scientific "h1" [ for row in rows -> row.Errors[0] ]
      Column.scientific "fractional" [ for row in rows -> row.Errors[1] ] ]
|> Table.save $"{out}/paper-tables.csv"

let _, _, table2 = studies[1]

table2
|> Figure.errors Axis.degree
|> Figure.semiLog
|> Figure.save $"{out}/paper-figure-1.png"
