module FracWave.Tests.Studies.StudyTests

open System
open System.Threading
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private run study =
    study |> Study.withRepeats 1 |> Study.withLog ignore |> Study.run

let private singular gamma = Exact.mode gamma 1.0 10.0 1.0 0.0

let private onMode study =
    study |> Study.withSpace (Space.mode 10.0)

let private quadratic =
    Exact.manufactured 1.5 1.0 [ (Shape.sines [ 1 ], Profile.power 2.0) ]

let private meshes = List.map Mesh.unitInterval [ 4; 8; 16; 32 ]

let private trend error =
    Trend.read true [| for m in 4.0..4.0..40.0 -> m, error m |]

[<Tests>]
let tests =
    testList
        "studies"
        [ test "polynomials converge like M^−2γ on a true solution" {
              let gammas = [ 4.0 / 3.0; 1.5 ]

              let result =
                  Study.ofExacts (List.map singular gammas)
                  |> onMode
                  |> Study.withBases [ Basis.jacobi ] [ 32; 12; 16; 24 ]
                  |> run

              Expect.equal (result.Verdicts |> List.map _.Series) [ "γ = 1.33333"; "γ = 1.5" ] "the series"

              for gamma, verdict in List.zip gammas result.Verdicts do
                  near 0.1 (2.0 * gamma) verdict.AlgebraicOrder.Value "the order"

              Expect.isNone result.Rows[1].Orders.Head "the coarsest row has no order, wherever it stands"
          }

          test "orders in h are m + 1, against the exact solution and against a finer one" {
              for start in [ Study.ofExact quadratic; Study.ofProblem quadratic.Problem ] do
                  let study =
                      start |> Study.withLagrange [ 1; 2 ] meshes |> Study.withBasis (Basis.jacobi 2)

                  for row in (study |> Study.withNorms [ Norm.l2At 1.0 ] |> run).Rows do
                      for order in Option.toList row.Orders.Head do
                          near 0.1 (float row.ElementDegree.Value + 1.0) order $"{row}"
          }

          test "a finer reference gives the errors of the exact solution" {
              let errors start =
                  (start |> onMode |> Study.withBases [ Basis.jacobi ] [ 6; 12 ] |> run).Rows
                  |> List.map _.Errors.Head

              for expected, actual in
                  List.zip (errors (Study.ofExact (singular 1.5))) (errors (Study.ofProblem (singular 1.5).Problem)) do
                  near (1e-3 * expected) expected actual "the error"
          }

          test "tolerances are swept beside bases, and families are named" {
              let families =
                  [ Basis.enrichedWith 4
                    (fun n -> Basis.graded 0.5 n 3)
                    Basis.jacobi
                    Basis.jacobi ]

              let result =
                  Study.ofExact (singular 1.5)
                  |> onMode
                  |> Study.withBases families [ 4; 6 ]
                  |> Study.withTolerances [ 1e-4; 1e-8 ]
                  |> run

              let names = result.Series Axis.unknowns |> List.map fst

              Expect.equal
                  names
                  [ "enrichedWith 4"; "graded 0.5 M 3"; "jacobi (3)"; "jacobi (4)"; "solveTo" ]
                  "the names"

              atMost 1e-7 (List.last result.Rows).Errors.Head "the error of solveTo"
          }

          test "Q_M with the terminal basis is exact at T" {
              let study =
                  Study.ofExact (singular 1.5)
                  |> onMode
                  |> Study.withBasis (Basis.terminal 6)
                  |> Study.withNorms [ Norm.l2At 1.0 ]

              atMost 1e-11 (study |> Study.interpolating |> run).Rows.Head.Errors.Head "Q_M"
              Expect.isGreaterThan (run study).Rows.Head.Errors.Head 1e-8 "the solution is not"
          }

          test "a failed case is a row, and the rest go on" {
              let result =
                  Study.ofExact quadratic
                  |> Study.withLagrange [ 9; 2 ] [ meshes.Head ]
                  |> Study.withBases [ Basis.jacobi ] [ 1; 2 ]
                  |> run

              Expect.equal (result.Rows |> List.map _.Failure.IsSome) [ true; true; true; false ] "the failures"
              Expect.stringContains $"{result}" "The temporal degree M is 1" "the reason"
              Expect.stringContains (Table.toCsv result.Table) "element degree m" "the reason in CSV"
          }

          test "a space is assembled once, however many cases use it" {
              let calls degrees =
                  let count = ref 0

                  let diffusivity (p: Point) =
                      Interlocked.Increment &count.contents |> ignore
                      1.0 + p.X

                  Study.ofProblem (quadratic.Problem |> Problem.withDiffusivity diffusivity)
                  |> Study.withLagrange [ 2 ] [ meshes.Head ]
                  |> Study.withBases [ Basis.jacobi ] degrees
                  |> run
                  |> ignore

                  count.Value

              Expect.equal (calls [ 2; 3; 4; 5 ]) (calls [ 2 ]) "the calls of the coefficient"
          }

          test "verdicts tell algebraic from exponential, and find the floor" {
              near 1e-9 2.5 (trend (fun m -> m ** -2.5)).Order.Value "algebraic"
              Expect.isNone (trend (fun m -> m ** -0.3)).Floor "slow is not stalled"
              near 1e-9 0.7 (trend (fun m -> exp (-0.7 * m))).Rate.Value "exponential"
              let floored = trend (fun m -> max (exp -m) (1e-10 * (1.0 + 0.1 * sin m)))
              near 1e-9 1.0 floored.Rate.Value "before the floor"
              Expect.equal floored.Floor (Some 5) "the floor, at M = 24"
              Expect.equal (trend (fun _ -> 1e-3)).Floor (Some 0) "no convergence"
              Expect.isNone (trend (fun m -> max 1.0 (16.0 / m))).Order "a short fall before a plateau"
          }

          test "a graded mesh is exponential, and scattered orders are unclear" {
              let result =
                  Study.ofExact (Exact.mode 1.5 1.0 (Math.PI ** 2.0) 1.0 0.0)
                  |> Study.withSpace (Space.mode (Math.PI ** 2.0))
                  |> Study.withBases [ (fun n -> Basis.graded 0.25 n n); Basis.jacobi ] [ 2; 4; 6; 8; 12; 16 ]
                  |> Study.withNorms [ Norm.maxInTime; Norm.l2At 1.0 ]
                  |> run

              // Polynomials converge on (1/4, 1) like 3^−n to a function that is singular at 0.
              near 0.2 (log 3.0) result.Verdicts[0].ExponentialRate.Value "the rate"
              Expect.stringContains $"{result.Verdicts[1]}" "unclear" "the error at T, which changes sign"
              near 0.1 3.0 result.Verdicts[2].AlgebraicOrder.Value "polynomials"
          }

          property 300 "noise makes a verdict unclear, and never wrong" (fun (seed: int) ->
              let random = Random seed
              let step, count = random.Next(2, 6), random.Next(4, 9)
              let order, rate = 1.0 + 8.0 * random.NextDouble(), 0.2 + 0.3 * random.NextDouble()

              let read error =
                  Trend.read
                      true
                      [| for k in 1..count ->
                             float (k * step), error (float (k * step)) * (1.0 + 0.1 * random.NextDouble()) |]

              (read (fun m -> exp (-rate * m))).Order.IsNone
              && (read (fun m -> m ** -(order + 2.0))).Rate.IsNone)

          test "a run sees a value that has changed since the last" {
              let value = ref 1.0

              let studyOn space =
                  Study.ofProblem (quadratic.Problem |> Problem.withDiffusivity (fun _ -> value.Value))
                  |> Study.withSpace space
                  |> Study.withBases [ (fun m -> Basis.jacobi (m * int value.Value)) ] [ 2; 3 ]
                  |> Study.withQuantities [ "u", Solution.at 1.0 (Point 0.5) ]

              let values study =
                  [ for row in (run study).Rows -> row.Quantity "u", row.Errors ]

              inTemporaryFolder (fun folder ->
                  for keep in [ id; Study.withFolder folder ] do
                      value.Value <- 1.0
                      let study = studyOn (Space.lagrange 2 meshes.Head) |> keep
                      let before = values study
                      value.Value <- 3.0
                      Expect.notEqual (values study) before "the value matters"
                      Expect.equal (values study) (values (studyOn (Space.lagrange 2 meshes.Head))) "a fresh space")
          }

          test "parameters are swept, nested and measured" {
              let result =
                  Study.sweep "λ" [ 2.0; 20.0 ] (fun lambda ->
                      Study.sweep "gamma" [ 1.2; 1.7 ] (fun gamma ->
                          Study.ofProblem (Exact.mode gamma 1.0 lambda 1.0 0.0).Problem)
                      |> Study.withSpace (Space.mode lambda))
                  |> Study.withTolerances [ 1e-8 ]
                  |> Study.withQuantities [ "y(1)", Solution.integral 1.0 ]
                  |> Study.withoutErrors
                  |> run

              Expect.equal result.Table.ColumnNames[..4] [ "λ"; "gamma"; "basis"; "tolerance"; "y(1)" ] "the columns"
              Expect.equal (result.Series Axis.gamma |> List.map fst) [ "λ = 2"; "λ = 20" ] "the series in γ"

              for row in result.Rows do
                  near 1e-8 (MittagLeffler.eval row.Gamma 1.0 -(row.Parameter "λ")) (row.Quantity "y(1)") $"{row}"

              refuses<ArgumentException> [ "'mu'"; "'λ', 'gamma'" ] (fun () -> result.Series(Axis.parameter "mu"))
          }

          test "a parameter may be a count or a step, and L1 has the order 3 − γ in either and in the unknowns" {
              let cubic = Exact.manufactured 1.4 1.0 [ (Shape.mode 10.0, Profile.power 3.0) ]
              let counts = [ 64.0; 128.0; 256.0; 512.0 ]

              for values, intervals in [ counts, int; List.map ((/) 1.0) counts, (/) 1.0 >> int ] do
                  for axis in [ Axis.parameter "x"; Axis.unknowns ] do
                      let result =
                          Study.sweep "x" values (fun x ->
                              Study.ofExact cubic |> Study.withBasis (Basis.uniform (intervals x) 1))
                          |> onMode
                          |> Study.withOrdersIn axis
                          |> run

                      near 0.05 1.6 (List.exactlyOne result.Verdicts).AlgebraicOrder.Value $"{result}"
          }

          test "an option outlasts the setting of every other" {
              let all =
                  SolverOptions(SkipsChecks = true)
                  |> SolverOptions.withRoute SolverRoute.Direct
                  |> SolverOptions.withCancellation (CancellationToken true)
                  |> SolverOptions.withProgress ignore
                  |> SolverOptions.reusingMatrices
                  |> SolverOptions.withRoute SolverRoute.Projected

              for option in typeof<SolverOptions>.GetProperties() do
                  Expect.notEqual (option.GetValue all) (option.GetValue SolverOptions.defaults) option.Name
          }

          test "a time is that of repeated solves, whose progress is told once" {
              let binds, finishes = ref 0, ref 0

              let counted =
                  Basis.recipe "counted" (fun gamma finalTime ->
                      binds.Value <- binds.Value + 1
                      Basis.on gamma finalTime (Basis.jacobi 3))

              let follow (progress: SolveProgress) =
                  if progress.Stage = "done" then
                      finishes.Value <- finishes.Value + 1

              Study.ofExact (singular 1.5)
              |> onMode
              |> Study.withBasis counted
              |> Study.withOptions (SolverOptions.defaults |> SolverOptions.withProgress follow)
              |> Study.withRepeats 4
              |> Study.withLog ignore
              |> Study.run
              |> ignore

              Expect.isGreaterThanOrEqual binds.Value 4 "the solves"
              Expect.equal finishes.Value 1 "the reports"
          }

          test "mistakes are named, and cancellation stops the study" {
              let study = Study.ofExact (singular 1.5)
              refuses<InvalidOperationException> [ "Study.withSpace" ] (fun () -> run study)
              refuses<InvalidOperationException> [ "Study.withBases" ] (fun () -> run (onMode study))
              refuses<ArgumentException> [ "degrees" ] (fun () -> Study.withBases [ Basis.jacobi ] [] study)

              let cancelled =
                  SolverOptions.defaults
                  |> SolverOptions.withCancellation (CancellationToken true)

              refuses<OperationCanceledException> [ "cancel" ] (fun () ->
                  study
                  |> onMode
                  |> Study.withBasis (Basis.jacobi 4)
                  |> Study.withOptions cancelled
                  |> run
                  |> box)
          } ]
