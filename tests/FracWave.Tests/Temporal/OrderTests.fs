module FracWave.Tests.TemporalOrderTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open MathNet.Numerics

let private gammaOf (x: float) = SpecialFunctions.Gamma x

let private power (mu: float) =
    (fun t -> t ** mu), (fun t -> mu * t ** (mu - 1.0))

[<Tests>]
let interpolation =
    testList
        "Q_M at every order"
        [ test "it fixes the trial space" {
              for gamma in [ 0.2; 0.5; 0.999999; 1.0; 1.999999; 2.0 ] do
                  let mirrored =
                      (fun t -> (2.0 - t) ** gamma), (fun t -> -gamma * (2.0 - t) ** (gamma - 1.0))

                  for recipe, (v, v') in
                      [ Basis.jacobi 4, power 3.0
                        Basis.monomial 4, power 3.0
                        Basis.terminal 4, (if gamma > 0.9 then mirrored else power 3.0)
                        Basis.enrichedWith 2 3, power gamma
                        Basis.fractonomial gamma 3, power (gamma + 2.0)
                        Basis.gradedHp 0.1 [ 2; 3; 4 ], power 2.0 ] do
                      let q = Basis.on gamma 2.0 recipe |> Basis.interpolate v v'

                      for t in [ 0.001; 0.7; 2.0 ] do
                          near 1e-10 (v t) (q t) $"{recipe} at γ = {gamma}, t = {t}"
          }
          test "the terminal basis is exact at T" {
              for gamma in [ 0.1; 0.5; 0.9; 1.0; 2.0 ] do
                  let q = Basis.terminal 2 |> Basis.on gamma 2.0 |> Basis.interpolate sin cos
                  near 1e-11 (sin 2.0) (q 2.0) $"γ = {gamma}"
          }
          test "its errors are those of the closed form below γ = 1" {
              // On the span of 1 and t, Q_M t² = k·t with k = 2/(3 − γ).
              for gamma in [ 0.001; 0.3; 0.999999; 1.0 ] do
                  let k, g = 2.0 / (3.0 - gamma), (gamma - 1.0) / 2.0
                  let a, b = 2.0 / gammaOf (2.0 - g), -k / gammaOf (1.0 - g)
                  let seminorm = a * a / (3.0 - 2.0 * g) + a * b / (1.0 - g) + b * b / (1.0 - 2.0 * g)

                  let q =
                      Basis.powers [ 1.0 ] |> Basis.on gamma 1.0 |> Basis.interpolant [ power 2.0 ]

                  near 1e-10 (sqrt seminorm) (q.FractionalSeminormError()) $"the seminorm at γ = {gamma}"
                  near 1e-10 (sqrt (0.2 - k / 2.0 + k * k / 3.0 + 2.0 * seminorm)) (q.FractionalError()) "the norm"
          }
          test "the seminorm of a singular error has its closed form" {
              // Q_M t^μ = k·t, and D^{γ0} of the error's derivative is a·t^{μ−1−γ0} + b·t^{−γ0}.
              for gamma, mu in [ 0.3, 0.3; 0.8, 0.5; 1.5, 0.9 ] do
                  let g = (gamma - 1.0) / 2.0
                  let k = gammaOf (mu + 1.0) * gammaOf (3.0 - gamma) / gammaOf (mu + 2.0 - gamma)
                  let a, b = gammaOf (mu + 1.0) / gammaOf (mu - g), -k / gammaOf (1.0 - g)

                  let square =
                      a * a / (2.0 * mu - gamma)
                      + 2.0 * a * b / (mu + 1.0 - gamma)
                      + b * b / (2.0 - gamma)

                  let q = Basis.powers [ 1.0 ] |> Basis.on gamma 1.0 |> Basis.interpolant [ power mu ]
                  near 1e-9 (sqrt square) (q.FractionalSeminormError()) $"γ = {gamma}"
          }
          test "a norm that is infinite is refused" {
              let error gamma mu () =
                  (Basis.jacobi 4 |> Basis.on gamma 1.0 |> Basis.interpolant [ power mu ]).FractionalError()
                  |> box

              refuses<InvalidOperationException> [ "no meaning at γ = 2" ] (error 2.0 2.5)
              refuses<InvalidOperationException> [ "finite energy"; "γ/2 = 0.75" ] (error 1.5 0.7)
          }
          test "an ill-conditioned basis is reported, in space and time too" {
              let exact = Exact.mode 1.5 1.0 3.0 1.0 1.0

              for recipe, expected in [ Basis.monomial 16, [ WarningKind.Conditioning ]; Basis.jacobi 16, [] ] do
                  let kinds warnings =
                      [ for warning: Warning in warnings -> warning.Kind ]

                  Expect.equal
                      (kinds (Basis.on 1.5 1.0 recipe |> Basis.interpolant [ (sin, cos) ]).Warnings)
                      expected
                      "Q_M"

                  Expect.equal (kinds (Exact.interpolate (Space.mode 3.0) recipe exact).Warnings) expected "Q_M R_h"
          } ]

[<Tests>]
let exact =
    testList
        "exact solutions at every order"
        [ test "modes are the classical functions" {
              let at gamma y1 =
                  Exact.mode gamma 2.0 4.0 1.0 y1 |> Exact.at 0.3 (Point 0.0)

              near 1e-14 (exp 4.8 * SpecialFunctions.Erfc(sqrt 4.8)) (at 0.5 0.0) "γ = 1/2"
              near 1e-15 (exp -1.2) (at 1.0 0.0) "the heat equation"
              near 1e-14 (cos 0.6 + 1.5 * sin 0.6) (at 2.0 3.0) "the wave equation"
          }
          test "what has no meaning at an order is refused" {
              refuses<ArgumentException> [ "velocity 2"; "γ = 1" ] (fun () -> Exact.mode 1.0 1.0 4.0 1.0 2.0)

              refuses<ArgumentException> [ "order 1"; "exponent 0.3" ] (fun () ->
                  Basis.enriched 4 |> Basis.on 0.3 1.0 |> Basis.fractionalMatrix 1.0 |> box)

              refuses<ArgumentException> [ "0.9"; "γ/2 = 1" ] (fun () ->
                  Basis.powers [ 0.9 ] |> Basis.on 2.0 1.0 |> box)
          } ]
