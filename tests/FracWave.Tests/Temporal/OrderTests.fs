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

let private valueAt t solution = Solution.at t (Point 0.0) solution

/// The largest error at three times of a solution on (0, 2), against its closed form.
let private largestError (expected: float -> float) recipe problem =
    let solution = Solver.solve (Space.mode 1.0) recipe problem
    List.max [ for t in [ 0.002; 0.8; 2.0 ] -> abs (valueAt t solution - expected t) ]

/// Continuous piecewise linear functions, written to vanish at their knots with their derivatives.
let private ramps =
    Basis.custom "ramps" (fun _ _ ->
        [ for knot in [ 0.0; 1.0 ] -> (fun t -> max 0.0 (t - knot)), (fun t -> if t > knot then 1.0 else 0.0) ])
    |> Basis.withKnots (fun _ -> [ 1.0 ])

[<Tests>]
let solves =
    testList
        "bases solve at every order"
        [ test "each reproduces a solution in its span" {
              for gamma in [ 0.3; 0.999999; 1.0; 1.000001; 1.999999; 2.0 ] do
                  for recipe, mu in
                      [ Basis.jacobi 4, 3.0
                        Basis.monomial 4, 3.0
                        Basis.terminal 4, 3.0
                        Basis.fractonomial 1.0 4, 3.0
                        Basis.enriched 3, gamma
                        Basis.powers [ 1.0; 1.2 * gamma + 0.1 ], 1.2 * gamma + 0.1
                        Basis.powerGraded 2.0 3 2, 2.0
                        ramps, 1.0 ] do
                      let exact =
                          Exact.manufactured gamma 2.0 [ for p in [ 0.0; 1.0; mu ] -> Shape.mode 1.0, Profile.power p ]

                      let error = largestError (fun t -> 1.0 + t + t ** mu) recipe exact.Problem
                      atMost 1e-10 error $"{recipe} at γ = {gamma}"
          }
          test "singular powers and graded meshes find the Mittag-Leffler function" {
              for gamma in [ 0.05; 0.3; 0.5; 0.75; 1.0; 1.5; 2.0 ] do
                  let y1 = if gamma > 1.0 then 1.0 else 0.0

                  let expected t =
                      let e beta =
                          MittagLeffler.eval gamma beta -(t ** gamma)

                      e 1.0 + y1 * t * e 2.0

                  let problem = (Exact.mode gamma 2.0 1.0 1.0 y1).Problem
                  atMost 1e-12 (largestError expected (Basis.enrichedWith 24 16) problem) $"powers at γ = {gamma}"

                  atMost
                      1e-9
                      (largestError expected (Basis.graded 0.4 (int (25.0 / gamma ** 0.7)) 12) problem)
                      $"γ = {gamma}"
          }
          test "each takes relaxations as damping and as viscosity" {
              // y = t²: k ∗ y′ is 2t²·E_{α,3}(−(t/τ)^α) for the one kernel, and 2t^{2−β}/Γ(3 − β) for the other.
              for gamma in [ 0.4; 2.0 ] do
                  let derivative order t =
                      2.0 * t ** (2.0 - order) / gammaOf (3.0 - order)

                  let problem =
                      Problem.create gamma 2.0
                      |> Problem.addDamping (fun _ -> 1.0) (Relaxation.caputo 0.5)
                      |> Problem.addViscosity (fun _ -> 1.0) (Relaxation.mittagLeffler 0.7 1.0)
                      |> Problem.withSource (fun _ t ->
                          derivative gamma t
                          + derivative 0.5 t
                          + t * t * (1.0 + 2.0 * MittagLeffler.eval 0.7 3.0 -(t ** 0.7)))

                  for recipe in
                      [ Basis.jacobi 3
                        Basis.terminal 3
                        Basis.enriched 3
                        Basis.fractonomial 1.0 3
                        Basis.uniform 3 2 ] do
                      atMost 1e-10 (largestError (fun t -> t * t) recipe problem) $"{recipe} at γ = {gamma}"
          }
          test "a nonlinear term meets singular test functions" {
              for gamma in [ 0.2; 0.6 ] do
                  let y t = 1.0 + t ** gamma

                  Problem.create gamma 2.0
                  |> Problem.withInitialValue (fun _ -> 1.0)
                  |> Problem.withNonlinearTerm (fun _ _ u -> sin u)
                  |> Problem.withSource (fun _ t -> gammaOf (1.0 + gamma) + y t + sin (y t))
                  |> largestError y (Basis.enrichedWith 3 3)
                  |> fun error -> atMost 1e-10 error $"γ = {gamma}"
          }
          test "a velocity that a basis cannot take at γ = 2 is refused" {
              let solve y1 =
                  (Exact.mode 2.0 2.0 1.0 1.0 y1).Problem
                  |> largestError cos (Basis.fractonomial 2.0 14)

              atMost 1e-12 (solve 0.0) "from rest"
              refuses<ArgumentException> [ "initial velocity"; "function t" ] (fun () -> solve 1.0)
          } ]
