module FracWave.Tests.Solving.ToleranceTests

open System
open Expecto
open FsCheck.FSharp
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private gammaOf = MathNet.Numerics.SpecialFunctions.Gamma

/// Evenly spread times, and times that crowd towards 0.
let private timesTo (finalTime: float) =
    [ for k in 0..300 do
          finalTime * float k / 300.0
          finalTime * 0.9 ** float k ]

let private expectWithin tolerance finalTime (exact: float -> float) (solution: Solution) =
    let size = timesTo finalTime |> List.map (exact >> abs) |> List.max

    let error =
        timesTo finalTime
        |> List.map (fun t -> abs (Solution.at t origin solution - exact t) / size)
        |> List.max

    atMost tolerance error "the error"
    atMost (10.0 * solution.ErrorEstimate.Value) error "the error against its estimate"
    expectQuiet solution

let private modes =
    gen {
        let between low high =
            Gen.choose (0, 1000) |> Gen.map (fun k -> low + (high - low) * float k / 1000.0)

        let! gamma =
            Gen.oneof [ between 0.15 1.95; Gen.elements [ 0.15; 0.5; 1.0; 1.05; 1.95; 2.0 ] ]

        // An undamped mode must be followed through every period.
        let most = if gamma = 2.0 then 3.0 else 6.0
        let! decades = Gen.oneof [ between -1.0 most; Gen.constant most ]
        let! finalTime = Gen.elements [ 0.1; 1.0; 7.0; 100.0 ]

        let! start =
            Gen.elements ((1.0, 0.0) :: if gamma > 1.0 then [ 0.0, 1.0; 1.0, -1.0 ] else [])

        let! tolerance = Gen.elements [ 1e-3; 1e-5; 1e-8; 1e-10 ]
        return gamma, 10.0 ** decades, finalTime, start, tolerance
    }

[<Tests>]
let tests =
    testList
        "solving to a tolerance"
        [ for tolerance in [ 1e-5; 1e-10 ] do
              test $"exact.csv at {tolerance}" {
                  for rows in Reference.rows "exact" |> List.chunkBySize 9 do
                      let case = rows.Head

                      let solution =
                          scalarProblem case["gamma"] case["T"] case["y0"] case["y1"]
                          |> Problem.withSource (fun _ t -> if t > case["switch"] then 1.0 else 0.0)
                          |> Solver.solveTo tolerance (Space.mode case["lambda"])

                      let size = rows |> List.map (fun row -> abs row["y"]) |> List.max
                      expectQuiet solution

                      for row in rows do
                          near (tolerance * size) row["y"] (Solution.at row["t"] origin solution) $"{row}"
              }

          property
              60
              "a mode agrees with Mittag-Leffler"
              (Prop.forAll (Arb.fromGen modes) (fun (gamma, lambda, finalTime, (y0, y1), tolerance) ->
                  let exact = Exact.mode gamma finalTime lambda y0 y1

                  exact.Problem
                  |> Solver.solveTo tolerance (Space.mode lambda)
                  |> expectWithin tolerance finalTime (fun t -> Exact.at t origin exact)))

          test "exponential growth is followed" {
              let exact = Exact.mode 1.4 10.0 -6.0 0.0 1.0

              exact.Problem
              |> Solver.solveTo 1e-8 (Space.mode -6.0)
              |> expectWithin 1e-8 10.0 (fun t -> Exact.at t origin exact)
          }

          test "a singular source is followed" {
              Problem.create 1.3 1.0
              |> Problem.withSource (fun _ t -> t ** -0.4)
              |> Solver.solveTo 1e-9 (Space.mode 50.0)
              |> expectWithin 1e-9 1.0 (fun t -> gammaOf 0.6 * t ** 0.9 * MittagLeffler.eval 1.3 1.9 (-50.0 * t ** 1.3))
          }

          test "a burst of high frequency is not stepped over" {
              let envelope t = exp (-625.0 * (t - 0.6) * (t - 0.6))
              let burst t = 1e-3 * sin (600.0 * t) * envelope t

              let slope t =
                  1e-3
                  * (600.0 * cos (600.0 * t) - 1250.0 * (t - 0.6) * sin (600.0 * t))
                  * envelope t

              let exact =
                  Exact.manufactured 1.5 1.0 [ (Shape.mode 3.0, Profile.create (fun t -> 1.0 + burst t) slope) ]

              exact.Problem
              |> Solver.solveTo 1e-6 (Space.mode 3.0)
              |> expectWithin 1e-6 1.0 (fun t -> 1.0 + burst t)
          }

          test "steps lengthen as the solution decays" {
              let intervals finalTime =
                  (scalarProblem 1.5 finalTime 1.0 0.0 |> Solver.solveTo 1e-8 (Space.mode 100.0)).Basis.Slabs.Count

              Expect.isLessThan
                  (intervals 1e4)
                  (intervals 1.0 + 12)
                  "ten thousand times as long takes few more intervals"
          }

          test "a tolerance below rounding is reported as unmet, with what was reached" {
              let solution =
                  scalarProblem 1.5 1.0 1.0 1.0 |> Solver.solveTo 1e-20 (Space.mode 1.0)

              Expect.equal (warningKinds solution) [ WarningKind.Tolerance ] "the warnings"
              near 1e-13 1.1341116132199828 (Solution.at 1.0 origin solution) "the value"
              atMost 1e-12 solution.ErrorEstimate.Value "the estimate"
          }

          test "rounding in the stiffness matrix is estimated and reported" {
              let insulated = Boundary.flux (fun _ _ -> 0.0)

              for finalTime in [ 100.0; 1000.0 ] do
                  let solution =
                      scalarProblem 1.9 finalTime 1.0 0.0
                      |> Problem.withBoundary "left" insulated
                      |> Problem.withBoundary "right" insulated
                      |> Solver.solveTo 1e-10 (Mesh.unitInterval 256 |> Space.lagrange 4)

                  Expect.contains (warningKinds solution) WarningKind.Rounding "the warning"

                  atMost
                      (10.0 * solution.ErrorEstimate.Value)
                      (abs (Solution.at finalTime (Point 0.5) solution - 1.0))
                      "the drift of u = 1"
          }

          test "a tolerance below the rounding of a very fine mesh is not chased" {
              let exact = Exact.sineModes 1.5 1.0 [ ([ 1 ], 1.0, 0.0) ]

              let solution =
                  exact.Problem
                  |> Solver.solveTo 1e-10 (Mesh.unitInterval 2000 |> Space.lagrange 8)

              Expect.isLessThan solution.Basis.Size 500 "the number of temporal functions"
              Expect.contains (warningKinds solution) WarningKind.Rounding "the warning"
              atMost (10.0 * solution.ErrorEstimate.Value) (Solution.error (Norm.l2At 0.4) exact solution) "the error"
          }

          test "the limit on work ends a march, which says where" {
              let equation = equationOf (Space.mode 1e6) (scalarProblem 1.999 100.0 1.0 0.0)

              let settings =
                  Solving.Control.MarchSettings(1e-8, Nullable(), TemporalFunctionLimit = 600)

              let march = Solving.Control.AdaptiveMarch.Run(equation, equation.Model, settings)
              Expect.isTrue march.ExhaustedAt.HasValue "the limit is reached"
              Expect.equal march.Path.Time 100.0 "the march still ends at T"
              Expect.isGreaterThan march.Estimate 1e-2 "the estimate admits it"
          }

          for route in [ SolverRoute.Direct; SolverRoute.Projected ] do
              test $"a discontinuous u0 on the square agrees with its eigenfunction series, {route}" {
                  let solution =
                      Problem.create 1.3 1.0
                      |> Problem.withInitialValue (fun p ->
                          if abs (p.X - 0.5) < 0.25 && abs (p.Y - 0.5) < 0.25 then
                              1.0
                          else
                              0.0)
                      |> Solver.solveToWith (routed route) 1e-6 (Mesh.unitSquare 8 |> Space.lagrange 4)

                  let factor k x =
                      2.0 * (cos (k * Math.PI / 4.0) - cos (3.0 * k * Math.PI / 4.0)) / (k * Math.PI)
                      * sin (k * Math.PI * x)

                  let series t =
                      List.sum
                          [ for j in 1.0..2.0..299.0 do
                                for k in 1.0..2.0..299.0 ->
                                    factor j 0.45
                                    * factor k 0.6
                                    * MittagLeffler.eval 1.3 1.0 (-(j * j + k * k) * Math.PI ** 2.0 * t ** 1.3) ]

                  Expect.equal
                      (solution.Route, warningKinds solution)
                      (route, [ WarningKind.InitialValue ])
                      "the route and warnings"

                  for t in [ 0.1; 0.4; 1.0 ] do
                      near 2e-5 (series t) (Solution.at t (Point(0.45, 0.6)) solution) $"at t = {t}"
              }

          test "the projected route meets the tolerance on rough data" {
              let problem =
                  Problem.create 1.7 2.0
                  |> Problem.withInitialValue (fun p -> min p.X (1.0 - p.X) * min p.Y (1.0 - p.Y))

              let space = Mesh.unitSquare 10 |> Space.lagrange 2
              let projected = Solver.solveToWith (routed SolverRoute.Projected) 1e-6 space problem
              let finer = Solver.solveToWith (routed SolverRoute.Direct) 1e-9 space problem
              Expect.equal projected.Route SolverRoute.Projected "the route"

              atMost
                  (1e-6 / 12.0)
                  (Solution.distance Norm.maxInTime finer projected)
                  "the distance, where u0 has norm 1/12"
          }

          test "a fixed basis warns when it plainly fails, and names the remedy" {
              let step =
                  Problem.create 1.5 1.0
                  |> Problem.withInitialValue (fun p -> if abs (p.X - 0.5) < 0.2 then 1.0 else 0.0)

              let failures =
                  [ scalarProblem 1.5 1.0 1.0 0.0 |> Solver.solve (Space.mode 1e6) (Basis.jacobi 20)
                    scalarProblem 1.5 1.0 1.0 0.0
                    |> Solver.solve (Space.mode 1e8) (Basis.enriched 20)
                    scalarProblem 1.9 20.0 1.0 0.0
                    |> Solver.solve (Space.mode 50.0) (Basis.enrichedWith 4 12)
                    scalarProblem 1.95 20.0 1.0 0.0
                    |> Solver.solve (Space.mode 50.0) (Basis.graded 0.5 10 3)
                    Problem.create 1.5 1.0
                    |> Problem.withSource (fun _ t -> sin (200.0 * t))
                    |> Solver.solve (Space.mode 1e5) (Basis.jacobi 10)
                    step
                    |> Solver.solve (Mesh.unitInterval 200 |> Space.lagrange 2) (Basis.jacobi 12) ]

              for solution in failures do
                  Expect.exists
                      solution.Warnings
                      (fun w -> w.Kind = WarningKind.Resolution && w.Message.Contains "solveTo")
                      $"{solution}"
          }

          test "a fixed basis stays quiet when it resolves the solution" {
              for recipe in [ Basis.jacobi 12; Basis.enriched 8; Basis.terminal 16; Basis.graded 0.3 8 4 ] do
                  scalarProblem 1.5 1.0 1.0 1.0
                  |> Solver.solve (Space.mode 20.0) recipe
                  |> expectQuiet

              scalarProblem 1.5 1.0 1.0 0.0
              |> Solver.solve (Space.mode 1e6) (Basis.graded 0.5 40 16)
              |> expectQuiet
          } ]
