module FracWave.Tests.Solving.ReferenceTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private exampleTwo beta =
    let shape =
        Shape.create
            (fun p -> p.X * (1.0 - p.X) * sin (Math.PI * p.Y))
            (fun p -> Point((1.0 - 2.0 * p.X) * sin (Math.PI * p.Y), Math.PI * p.X * (1.0 - p.X) * cos (Math.PI * p.Y)))
            (fun p -> -(2.0 + Math.PI * Math.PI * p.X * (1.0 - p.X)) * sin (Math.PI * p.Y))

    let kink t = abs (1.0 - 2.0 * t)

    let slope t =
        2.0 * t * kink t ** beta
        - 2.0 * beta * t * t * float (sign (1.0 - 2.0 * t)) * kink t ** (beta - 1.0)

    Exact.manufactured 1.5 1.0 [ (shape, Profile.create (fun t -> t * t * kink t ** beta) slope) ]

let private paperTable (table, rows: Reference.Row list) =
    test $"Table {table} of the paper" {
        let exact =
            match table with
            | 3 -> exampleTwo 2.5
            | 4 -> exampleTwo 2.1
            | _ -> Exact.manufactured 1.5 1.0 [ (Shape.bubble 2, Profile.power 20.0) ]

        for (m, n), cases in rows |> List.groupBy (fun row -> row.Int "m", row.Int "n") do
            let space = Mesh.unitSquare n |> Space.lagrange m

            for row in cases do
                let solution = exact.Problem |> Solver.solve space (Basis.jacobi (row.Int "M"))

                Expect.all
                    solution.Warnings
                    (fun w ->
                        w.Kind = WarningKind.Resolution
                        && (if w.IsSpatial then m * n <= 2 else row.Int "M" < 10))
                    $"warnings of {solution}"

                for column, norm in [ "h1", Norm.h1SeminormAt 1.0; "fractional", Norm.fractionalSeminorm ] do
                    near
                        (max 1e-12 (0.005 * row[column]))
                        row[column]
                        (Solution.error norm exact solution)
                        $"{column} of {row}"
    }

let private field route (row: Reference.Row) =
    let dimension = row.Int "dim"

    Problem.create row["gamma"] row["T"]
    |> Problem.withInitialValue (Shape.bubble dimension).Value.Invoke
    |> Problem.withInitialVelocity (fun p -> p.X - p.Y)
    |> Problem.withSource (fun p t -> (1.0 + p.X) * sqrt t)
    |> Solver.solveWith
        (routed route)
        (unitBox dimension (row.Int "n") |> Space.lagrange (row.Int "m"))
        (Basis.jacobi (row.Int "M"))

[<Tests>]
let tests =
    testList
        "reference solutions"
        [ yield!
              Reference.rows "paper-tables"
              |> List.groupBy (fun row -> row.Int "table")
              |> List.map paperTable

          for route in [ SolverRoute.Direct; SolverRoute.Projected ] do
              test $"field.csv by the {route} route" {
                  for rows in Reference.rows "field" |> List.chunkBySize 3 do
                      let solution = field route rows.Head
                      Expect.equal solution.Route route "the route"

                      for row in rows do
                          near
                              1e-10
                              row["u"]
                              (Solution.at row["t"] (Point(row["x"], row["y"], row["z"])) solution)
                              $"{row}"
              }

          for dimension, m, n in [ 1, 3, 64; 2, 1, 12; 2, 2, 8; 2, 3, 6; 3, 1, 8; 3, 2, 4 ] do
              test $"P{m} has orders m and m + 1 on a distorted, renumbered mesh in {dimension}D" {
                  let exact =
                      Exact.manufactured
                          1.4
                          1.0
                          [ (Shape.sines (List.replicate dimension 1),
                             Profile.create (fun t -> 1.0 + t + t ** 3.0) (fun t -> 1.0 + 3.0 * t * t)) ]

                  let errors cells =
                      let solution =
                          exact.Problem
                          |> Solver.solve (scrambledBox 7 dimension cells |> Space.lagrange m) (Basis.jacobi 6)

                      [ for norm in [ Norm.h1SeminormAt 1.0; Norm.l2At 1.0 ] -> Solution.error norm exact solution ]

                  let orders =
                      List.map2 (fun coarse fine -> Math.Log2(coarse / fine)) (errors n) (errors (2 * n))

                  near 0.2 (float m) orders[0] "the order in H1"
                  near 0.2 (float m + 1.0) orders[1] "the order in L2"
              }

          for dimension, m in [ 1, 8; 2, 8; 3, 6 ] do
              test $"P{m} reproduces a polynomial under any vertex order in {dimension}D" {
                  let exact =
                      Exact.manufactured
                          1.7
                          2.0
                          [ (Shape.bubble dimension, Profile.create (fun t -> 2.0 - t + t * t) (fun t -> 2.0 * t - 1.0)) ]

                  let solution =
                      exact.Problem
                      |> Solver.solve (scrambledBox 3 dimension 2 |> Space.lagrange m) (Basis.jacobi 2)

                  let point =
                      Point(0.3, (if dimension > 1 then 0.6 else 0.0), (if dimension > 2 then 0.45 else 0.0))

                  near 1e-12 (Exact.at 1.3 point exact) (Solution.at 1.3 point solution) "the value"

                  near
                      1e-11
                      0.0
                      (exact.Gradient(1.3, point) - Solution.gradientAt 1.3 point solution).Length
                      "the gradient"

                  near
                      1e-12
                      (1.6 * (Shape.bubble dimension).Value.Invoke point)
                      (Solution.velocityAt 1.3 point solution)
                      "the velocity"

                  expectQuiet solution
              }

          for gamma in [ 1.2; 1.5; 1.9 ] do
              test $"ten singular powers give 5e-10 at all times for gamma = {gamma}" {
                  let exact = Exact.sineModes gamma 1.0 [ [ 1 ], 1.0, 0.0; [ 4 ], 0.0, 1.0 ]

                  for space in [ Space.sine [ 1.0 ] 4; Mesh.unitInterval 24 |> Space.lagrange 8 ] do
                      let solution = exact.Problem |> Solver.solve space (Basis.enrichedWith 10 40)
                      expectQuiet solution

                      for t in [ 0.0; 1e-9; 1e-6; 1e-4; yield! [ 0.001..0.037..1.0 ] ] do
                          for x in [ 0.13; 0.5; 0.81 ] do
                              near
                                  5e-10
                                  (Exact.at t (Point x) exact)
                                  (Solution.at t (Point x) solution)
                                  $"at t = {t} in {space}"
              } ]
