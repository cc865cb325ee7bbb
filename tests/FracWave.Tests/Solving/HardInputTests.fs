module FracWave.Tests.Solving.HardInputTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private gammaOf = MathNet.Numerics.SpecialFunctions.Gamma

let private kinked (row: Reference.Row) (y: float) =
    match row.Text "term" with
    | "tanh" -> row["a"] * tanh (row["b"] * y)
    | "min" -> row["a"] * min (y - row["b"]) 0.0
    | _ -> row["a"] * abs (y - row["b"]) * (y - row["b"])

/// Diethelm's test: D^γ y + y^1.5 = f from rest, with y = t⁸ − 3t^{4+γ/2} + (9/4)·t^γ.
let private diethelm gamma =
    let terms = [ 1.0, 8.0; -3.0, 4.0 + gamma / 2.0; 2.25, gamma ]

    let exact t =
        terms |> List.sumBy (fun (c, power) -> c * t ** power)

    let source t =
        exact t ** 1.5
        + List.sumBy (fun (c, power) -> c * caputoOfPower gamma power t) terms

    Problem.create gamma 1.0 |> Problem.withSource (fun _ t -> source t), exact

let private unstable finalTime =
    Problem.create 1.5 finalTime
    |> Problem.withReaction (fun _ -> -20.0)
    |> Problem.withInitialValue (fun p -> sin (2.0 * Math.PI * p.X))

let private secondMode t =
    MittagLeffler.eval 1.5 1.0 ((20.0 - 4.0 * Math.PI ** 2.0) * t ** 1.5)

/// The signalling problem at x = 1 and t = 1 is the Wright function Σ (−1)^k / (k!·Γ(1 − kγ/2)).
let private signal gamma =
    List.sum
        [ for k in 0.0 .. 60.0 ->
              let z = k * gamma / 2.0

              if k = 0.0 then
                  1.0
              else
                  Double.CosPi k * gammaOf z * Double.SinPi z / Math.PI / gammaOf (k + 1.0) ]

[<Tests>]
let tests =
    testList
        "hard input"
        [ for rows in Reference.rows "kinked" |> List.chunkBySize 8 do
              test $"""the kinked term {rows.Head.Text "term"} meets its tolerance""" {
                  let case = rows.Head

                  for tolerance in [ 1e-3; 1e-5; 1e-7 ] do
                      let solution =
                          scalarProblem case["gamma"] case["T"] 1.0 0.0
                          |> Problem.withNonlinearTerm (fun _ _ -> kinked case)
                          |> Solver.solveTo tolerance (Space.mode case["lambda"])

                      expectQuiet solution

                      for row in rows do
                          near tolerance row["y"] (Solution.at row["t"] origin solution) $"{row}"
              }

          test "a weak resonance that a fixed basis cannot see is reported" {
              let solve solver =
                  Problem.create 1.999 200.0
                  |> Problem.withSource (fun _ t -> sin (3.0 * t / 200.0) + 0.01 * sin (2.0 * Math.PI * t))
                  |> solver (Space.mode ((2.0 * Math.PI) ** 1.999))

              let coarse = solve (fun space -> Solver.solve space (Basis.enriched 32))
              Expect.equal (warningKinds coarse) [ WarningKind.Resolution ] "the warnings"
              near 1e-7 -0.0977902 (solve (Solver.solveTo 1e-7) |> Solution.at 200.0 origin) "the value"
          }

          test "a basis without t cannot take an initial velocity in silence" {
              let solution =
                  scalarProblem 1.9 1.0 1.0 1.0
                  |> Solver.solve (Space.mode 1.0) (Basis.fractonomial 1.9 16)

              Expect.equal (warningKinds solution) [ WarningKind.Resolution ] "the warnings"
          }

          for name, space in
              [ "P6", Mesh.unitInterval 20 |> Space.lagrange 6
                "sines", Space.sine [ 1.0 ] 8 ] do
              test $"rounding that grows in an unstable mode is reported with a bound, in {name}" {
                  let error t solution =
                      abs (Solution.at t (Point 0.25) solution - secondMode t)

                  let early, late =
                      Solver.solveTo 1e-6 space (unstable 2.0), Solver.solveTo 1e-6 space (unstable 7.0)

                  expectQuiet early
                  atMost 1e-6 (error 2.0 early) "the early error"
                  Expect.contains (warningKinds late) WarningKind.Tolerance "the warning"
                  atMost late.ErrorEstimate.Value (error 7.0 late) "the late error"

                  let marched = unstable 7.0 |> Solver.solve space (Basis.powerGraded 3.0 60 10)
                  Expect.contains (warningKinds marched) WarningKind.Rounding "the warning of a fixed basis"
              }

          test "the rounding of the matrices is seen in a solution that has decayed" {
              let solution =
                  Problem.create 1.0 100.0
                  |> Problem.withInitialValue (fun p -> sin (Math.PI * p.X))
                  |> Solver.solveTo 1e-11 (Mesh.unitInterval 2000 |> Space.lagrange 6)

              Expect.contains (warningKinds solution) WarningKind.Rounding "the warning"
          }

          for gamma in [ 0.5; 1.5 ] do
              test $"Diethelm's power of a solution from rest works at gamma = {gamma}" {
                  let problem, exact = diethelm gamma

                  for term in
                      [ (fun u -> u ** 1.5)
                        (fun u -> if u < 0.0 then failwith "negative" else u ** 1.5) ] do
                      let posed = problem |> Problem.withNonlinearTerm (fun _ _ -> term)

                      for bound, solution in
                          [ 1e-8, Solver.solveTo 1e-8 (Space.mode 0.0) posed
                            1e-6, Solver.solve (Space.mode 0.0) (Basis.enriched 12) posed ] do
                          near bound (exact 1.0) (Solution.at 1.0 origin solution) "the value"
                          expectQuiet solution
              }

          test "a pulse is found in a term that is defined only far from zero" {
              let pulse t =
                  if t > 0.77 && t < 0.775 then 50.0 else 0.0

              let solution =
                  scalarProblem 1.5 1.0 100.0 0.0
                  |> Problem.withNonlinearTerm (fun _ t u -> 0.0 * log (u - 50.0) - pulse t)
                  |> Solver.solveTo 1e-10 (Space.mode 0.0)

              let expected = 100.0 + 50.0 * (0.23 ** 1.5 - 0.225 ** 1.5) / gammaOf 2.5
              near 1e-8 expected (Solution.at 1.0 origin solution) "the value"
          }

          test "what a term throws far outside its domain comes out as it is" {
              refuses<InvalidOperationException> [ "negative" ] (fun () ->
                  scalarProblem 1.5 3.0 1.0 0.0
                  |> Problem.withNonlinearTerm (fun _ _ u -> if u < 0.0 then invalidOp "negative" else 1.0)
                  |> Solver.solveTo 1e-4 (Space.mode 1.0)
                  |> box)
          }

          for gamma, start in [ 1.5, 0.0; 1.5, 0.3; 0.5, 0.3; 0.3, 0.3 ] do
              test $"a boundary value that steps at t = {start} is ordinary input, for gamma = {gamma}" {
                  let solution =
                      Problem.create gamma (start + 1.0)
                      |> Problem.withBoundary "left" (Boundary.value (fun _ t -> if t >= start then 1.0 else 0.0))
                      |> Solver.solveTo 1e-7 (Mesh.interval 0.0 12.0 60 |> Space.lagrange 5)

                  near 1e-7 (signal gamma) (Solution.at (start + 1.0) (Point 1.0) solution) "the value"
                  expectQuiet solution
              }

          test "a boundary value too steep for the rounding of times stops at that rounding" {
              let solution =
                  Problem.create 1.5 1.3
                  |> Problem.withBoundary "left" (Boundary.value (fun _ t -> 0.5 + 0.5 * tanh (1e7 * (t - 0.3))))
                  |> Solver.solveTo 1e-10 (Mesh.interval 0.0 12.0 60 |> Space.lagrange 5)

              near 1e-7 (signal 1.5) (Solution.at 1.3 (Point 1.0) solution) "the value"
              atMost 1e-8 solution.ErrorEstimate.Value "the estimate"
              atMost 500.0 (float solution.Basis.Slabs.Count) "the intervals"
          }

          test "a late singular source is quiet at a tolerance far above its fit" {
              let solution =
                  Problem.create 1.5 2.0
                  |> Problem.withSource (fun _ t -> if t > 1.0 then (t - 1.0) ** -0.45 else 0.0)
                  |> Solver.solveTo 1e-6 (Space.mode 4.0)

              near 1e-7 (gammaOf 0.55 * MittagLeffler.eval 1.5 2.05 -4.0) (Solution.at 2.0 origin solution) "the value"
              expectQuiet solution
          }

          test "a long run holds its tolerance" {
              // By then only the forced motion is left, to within the slow tail t^−2.5 of the start.
              let response =
                  1.0
                  / (System.Numerics.Complex.Pow(System.Numerics.Complex(0.0, 2.0 * Math.PI), 1.5)
                     + Math.PI ** 2.0)

              let solution =
                  Problem.create 1.5 1000.25
                  |> Problem.withSource (fun p t -> sin (Math.PI * p.X) * sin (2.0 * Math.PI * t))
                  |> Solver.solveTo 1e-6 (Space.sine [ 1.0 ] 2)

              near 1e-7 response.Real (Solution.at 1000.25 (Point 0.5) solution) "the value"
              expectQuiet solution
          } ]
