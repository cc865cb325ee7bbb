module FracWave.Tests.Analysis.NormTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private gammaOf = MathNet.Numerics.SpecialFunctions.Gamma

/// The zero solution, whose error is the norm of whatever it is compared with.
let private zero gamma space recipe =
    Problem.create gamma 2.0 |> Solver.solve space recipe

[<Tests>]
let tests =
    testList
        "norms"
        [ for gamma, power in [ 1.01, 1.3; 1.5, 1.0; 1.5, 1.5; 1.99, 1.0; 1.99, 3.0 ] do
              test $"every norm of sin πx·sin πy·t^{power} has its closed form for gamma = {gamma}" {
                  let exact =
                      Problem.create gamma 2.0
                      |> Exact.ofTerms [ (Shape.sines [ 1; 1 ], Profile.power power) ]

                  let square factor exponent =
                      factor * factor * 2.0 ** (2.0 * exponent + 1.0) / (2.0 * exponent + 1.0) / 4.0

                  let lowered = power - (gamma + 1.0) / 2.0
                  let seminorm = square (gammaOf (power + 1.0) / gammaOf (lowered + 1.0)) lowered

                  let expected =
                      [ Norm.l2At 1.0, 0.5
                        Norm.h1SeminormAt 1.0, Math.PI / sqrt 2.0
                        Norm.h1At 1.0, sqrt (0.25 + Math.PI ** 2.0 / 2.0)
                        Norm.maxAt 2.0, 2.0 ** power
                        Norm.maxInTime, 2.0 ** power / 2.0
                        Norm.l2InTime, sqrt (square 1.0 power)
                        Norm.fractionalSeminorm, sqrt seminorm
                        Norm.fractional, sqrt (seminorm + square 1.0 power + square power (power - 1.0)) ]

                  for solution in
                      [ zero gamma (Mesh.unitSquare 5 |> Space.lagrange 3) (Basis.jacobi 3)
                        zero gamma (Space.sine [ 1.0; 1.0 ] 3) (Basis.graded 0.1 3 2) ] do
                      for norm, value in expected do
                          near (1e-9 * value) value (Solution.error norm exact solution) norm.Name
              }

          test "norms keep their digits where squares would overflow or underflow" {
              for size in [ 1e-200; 1e200 ] do
                  // With λ = 0 the solution is size·t.
                  let problem = scalarProblem 1.5 1.0 0.0 size
                  let solution = problem |> Solver.solve (Space.mode 0.0) (Basis.jacobi 3)
                  let nothing = problem |> Exact.ofFunction (fun _ _ -> 0.0)

                  let rest =
                      scalarProblem 1.5 1.0 0.0 0.0 |> Solver.solve (Space.mode 0.0) (Basis.jacobi 3)

                  let seminorm = sqrt 2.0 / gammaOf 0.75

                  for norm, value in [ Norm.l2At 0.5, 0.5; Norm.maxInTime, 1.0 ] do
                      near 1e-12 value (Solution.error norm nothing solution / size) norm.Name

                  for norm, value in
                      [ Norm.l2InTime, sqrt (1.0 / 3.0)
                        Norm.fractional, sqrt (4.0 / 3.0 + seminorm ** 2.0) ] do
                      near 1e-9 value (Solution.distance norm rest solution / size) norm.Name
          }

          test "the seminorm of a function with a kink has its closed form" {
              // The derivative steps from 0 to 1 at t = 1/2, so D^γ0 of it is (t − 1/2)^−γ0 / Γ(1 − γ0).
              let kinked =
                  Profile.create (fun t -> max 0.0 (t - 0.5)) (fun t -> if t > 0.5 then 1.0 else 0.0)

              let exact = Problem.create 1.9 2.0 |> Exact.ofTerms [ (Shape.mode 0.0, kinked) ]
              let solution = zero 1.9 (Space.mode 0.0) (Basis.piecewise [ 0.0; 0.5; 2.0 ] 1)

              near
                  1e-10
                  (sqrt (1.5 ** 0.1 / 0.1) / gammaOf 0.55)
                  (Solution.error Norm.fractionalSeminorm exact solution)
                  "the seminorm"
          }

          test "the distance from a much finer solution is the error" {
              let exact = Exact.sineModes 1.5 1.0 [ ([ 1; 1 ], 1.0, 1.0) ]

              let coarse =
                  exact.Problem
                  |> Solver.solve (Mesh.unitSquare 2 |> Space.lagrange 2) (Basis.jacobi 6)

              let fine =
                  exact.Problem |> Solver.solveTo 1e-7 (Mesh.unitSquare 4 |> Space.lagrange 6)

              for norm in
                  [ Norm.l2At 0.5
                    Norm.h1At 1.0
                    Norm.maxAt 0.5
                    Norm.maxInTime
                    Norm.l2InTime
                    Norm.fractional ] do
                  let error = Solution.error norm exact coarse
                  near (2e-3 * error) error (Solution.distance norm fine coarse) norm.Name
          }

          test "a distance is integrated on the finer mesh, whatever the degrees" {
              let exact = Exact.sineModes 1.5 1.0 [ ([ 1 ], 1.0, 0.0) ]

              let solve m mesh =
                  exact.Problem |> Solver.solve (Space.lagrange m mesh) (Basis.enriched 8)

              let linear, reference =
                  solve 1 (Mesh.unitInterval 16), solve 8 (Mesh.unitInterval 4)

              near
                  1e-8
                  (Solution.error (Norm.h1At 0.0) exact linear)
                  (Solution.distance (Norm.h1At 0.0) reference linear)
                  "the distance"

              refuses<ArgumentException> [ "different domains" ] (fun () ->
                  Solution.distance (Norm.l2At 0.0) (solve 1 (Mesh.interval 0.0 2.0 4)) linear)
          }

          test "a sine space with few modes measures a function with many" {
              let exact =
                  Problem.create 1.5 2.0
                  |> Exact.ofTerms [ (Shape.sines [ 40 ], Profile.power 0.0) ]

              near
                  1e-12
                  (sqrt 0.5)
                  (zero 1.5 (Space.sine [ 1.0 ] 4) (Basis.jacobi 2)
                   |> Solution.error (Norm.l2At 0.0) exact)
                  "the norm"
          }

          test "errors near rounding keep their digits" {
              let exact = Exact.manufactured 1.5 1.0 [ (Shape.mode 2.0, Profile.power 2.0) ]
              let solution = exact.Problem |> Solver.solve (Space.mode 2.0) (Basis.jacobi 4)

              let nearby =
                  exact.Problem
                  |> Exact.ofTerms
                      [ (Shape.mode 2.0, Profile.create (fun t -> t * t + 1e-11 * t) (fun t -> 2.0 * t + 1e-11)) ]

              near
                  1e-14
                  (1e-11 * sqrt 2.0 / gammaOf 0.75)
                  (Solution.error Norm.fractionalSeminorm nearby solution)
                  "the seminorm"
          }

          test "the interpolant of an exact solution in the discrete space is that solution" {
              let exact =
                  Exact.manufactured 1.5 1.0 [ Shape.bubble 2, Profile.power 1.5; Shape.bubble 1, Profile.power 0.0 ]

              let interpolant =
                  Exact.interpolate (Mesh.unitSquare 2 |> Space.lagrange 4) (Basis.enriched 2) exact

              atMost 1e-11 (Solution.error Norm.fractional exact interpolant) "the error"
          }

          test "solutions of different equations are not compared" {
              let solution = zero 1.5 (Space.mode 1.0) (Basis.jacobi 2)

              refuses<ArgumentException> [ "must agree" ] (fun () ->
                  Solution.error Norm.maxInTime (Exact.mode 1.6 2.0 1.0 1.0 0.0) solution)
          } ]
