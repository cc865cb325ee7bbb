module FracWave.Tests.Solving.OdeTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private expectQuiet (solution: OdeSolution) =
    Expect.isEmpty solution.Warnings $"{solution}"

let private expectNear tolerance expected t solution =
    List.iter2
        (fun wanted found -> near tolerance wanted found $"at t = {t}")
        expected
        (List.ofArray (Ode.at t solution))

/// y = (1 + t^a, 1 + t^b), coupled nonlinearly.
let private coupled a b =
    Ode.create [ a; b ] 1.0 (fun t y ->
        let x, z = 1.0 + t ** a, 1.0 + t ** b

        [| caputoOfPower a a t + x - y[0] + sin y[1] - sin z
           caputoOfPower b b t + x * z - y[0] * y[1] |])
    |> Ode.withInitialValues [ 1.0; 1.0 ]

let private decay = Ode.create [ 0.5; 1.5 ] 1.0 (fun _ -> Array.map (~-))

[<Tests>]
let tests =
    testList
        "systems"
        [ test "the Brusselator of two orders" {
              let solution =
                  Ode.create [ 1.3; 0.8 ] 220.0 (fun _ y ->
                      [| 1.0 - 4.0 * y[0] + y[0] * y[0] * y[1]; 3.0 * y[0] - y[0] * y[0] * y[1] |])
                  |> Ode.withInitialValues [ 1.2; 2.8 ]
                  |> Ode.withInitialVelocities [ 1.0; 0.0 ]
                  |> Ode.solveTo 1e-7

              expectNear 1e-7 [ 1.0097684171; 2.1581264031 ] 220.0 solution
              expectQuiet solution
          }

          for a, b in [ 0.3, 1.7; 0.5, 2.0; 1.0, 1.3 ] do
              test $"the orders {a} and {b} meet a tolerance together" {
                  let solution = coupled a b |> Ode.solveTo 1e-9
                  expectQuiet solution

                  for t in [ 1e-6; 0.1; 1.0 ] do
                      expectNear 2e-9 [ 1.0 + t ** a; 1.0 + t ** b ] t solution
              }

          test "a recipe is bound to each component's own order" {
              // Each component's basis holds its own power t^γ, and not the other's.
              for a, b in [ 0.8, 1.4; 0.3, 1.7 ] do
                  let solution = coupled a b |> Ode.solve (Basis.enriched 2)
                  expectNear 1e-12 [ 1.0 + 0.4 ** a; 1.0 + 0.4 ** b ] 0.4 solution
                  expectQuiet solution
          }

          test "a velocity enters through its own component's basis" {
              let solution =
                  Ode.create [ 0.6; 1.6 ] 1.0 (fun _ _ -> [| 0.0; 0.0 |])
                  |> Ode.withInitialVelocities [ 0.0; 2.0 ]
                  |> Ode.solve (Basis.enriched 1)

              expectNear 1e-12 [ 0.0; 1.0 ] 0.5 solution
          }

          test "a basis that plainly fails is reported" {
              let solution =
                  Ode.create [ 1.9 ] 20.0 (fun _ y -> [| -50.0 * y[0] |])
                  |> Ode.withInitialValues [ 1.0 ]
                  |> Ode.solve (Basis.jacobi 10)

              Expect.equal
                  [ for warning in solution.Warnings -> warning.Kind ]
                  [ WarningKind.Resolution ]
                  "the warnings"
          }

          test "Robertson's stiff kinetics" {
              let solution =
                  Ode.create [ 1.0; 1.0; 1.0 ] 40.0 (fun _ y ->
                      let slow, fast = 0.04 * y[0] - 1e4 * y[1] * y[2], 3e7 * y[1] * y[1]
                      [| -slow; slow - fast; fast |])
                  |> Ode.withInitialValues [ 1.0; 0.0; 0.0 ]
                  |> Ode.solveTo 1e-9

              // The values of Hairer and Wanner's test set.
              expectNear 1e-9 [ 0.7158270687; 0.9185534765e-5; 0.2841637457 ] 40.0 solution
              expectQuiet solution
          }

          test "a stiff chain of sixty components follows its slowest mode" {
              let n, at = 60, (fun (y: float[]) i -> Array.tryItem i y |> Option.defaultValue 0.0)
              let mode = [ for i in 1..n -> Double.SinPi(float i / float (n + 1)) ]

              let solution =
                  Ode.create (List.replicate n 0.8) 1.0 (fun _ y ->
                      Array.init n (fun i -> 4000.0 * (at y (i - 1) - 2.0 * y[i] + at y (i + 1))))
                  |> Ode.withInitialValues mode
                  |> Ode.solveTo 1e-6

              let factor =
                  MittagLeffler.eval 0.8 1.0 (-16000.0 * Double.SinPi(0.5 / float (n + 1)) ** 2.0)

              expectNear 1e-6 [ for start in mode -> factor * start ] 1.0 solution
          }

          test "chaos outgrows any tolerance, and says so" {
              let solution =
                  Ode.create [ 1.0; 1.0; 1.0 ] 50.0 (fun _ y ->
                      [| 10.0 * (y[1] - y[0])
                         y[0] * (28.0 - y[2]) - y[1]
                         y[0] * y[1] - 8.0 / 3.0 * y[2] |])
                  |> Ode.withInitialValues [ 1.0; 1.0; 1.0 ]
                  |> Ode.solveTo 1e-3

              Expect.equal [ for warning in solution.Warnings -> warning.Kind ] [ WarningKind.Tolerance ] "the warnings"
              Expect.isGreaterThan solution.ErrorEstimate.Value 1.0 "no digit is claimed"
          }

          test "a root of a component from rest is read at the edge of its domain" {
              let solution =
                  Ode.create [ 1.5; 1.5 ] 1.0 (fun t y ->
                      [| caputoOfPower 1.5 4.0 t + t * t - sqrt y[0]; -caputoOfPower 1.5 2.0 t |])
                  |> Ode.solveTo 1e-8

              expectNear 2e-8 [ 1.0; -1.0 ] 1.0 solution
              expectQuiet solution
          }

          test "bad systems are refused by name" {
              for words, action in
                  [ [ "component 1"; "2.5" ], (fun () -> box (Ode.create [ 1.0; 2.5 ] 1.0 (fun _ y -> y)))
                    [ "empty" ], (fun () -> box (Ode.create [] 1.0 (fun _ y -> y)))
                    [ "3 initial values"; "2 orders" ], (fun () -> box (Ode.withInitialValues [ 1.0; 2.0; 3.0 ] decay))
                    [ "NaN"; "component 1" ], (fun () -> box (Ode.withInitialValues [ 1.0; nan ] decay))
                    [ "velocity of component 0" ], (fun () -> box (Ode.withInitialVelocities [ 1.0; 1.0 ] decay))
                    [ "returned 1 values"; "2 orders" ],
                    (fun () -> box (Ode.create [ 1.0; 1.0 ] 1.0 (fun t _ -> [| t |]) |> Ode.solveTo 1e-3))
                    [ "time 2" ], (fun () -> box (decay |> Ode.solveTo 1e-3 |> Ode.at 2.0)) ] do
                  refuses<ArgumentException> words action
          } ]
