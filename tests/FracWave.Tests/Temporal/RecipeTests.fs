module FracWave.Tests.RecipeTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Temporal
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

let private gammaOf (x: float) = SpecialFunctions.Gamma x

let private valueAt t solution = Solution.at t (Point 0.0) solution

let private solveMode gamma y1 recipe =
    (Exact.mode gamma 2.0 3.0 1.0 y1).Problem
    |> Solver.solve (Space.mode 3.0) recipe

/// The error at T = 1 for y = t³ and λ = 3.
let private cubicError gamma recipe =
    Problem.create gamma 1.0
    |> Problem.withSource (fun _ t -> 6.0 / gammaOf (4.0 - gamma) * t ** (3.0 - gamma) + 3.0 * t ** 3.0)
    |> Solver.solve (Space.mode 3.0) recipe
    |> valueAt 1.0
    |> fun y -> abs (y - 1.0)

let private sameMatrix tolerance (expected: Matrix<float>) (actual: Matrix<float>) what =
    atMost tolerance ((actual - expected).FrobeniusNorm() / expected.FrobeniusNorm()) what

/// The functions of a basis, without its closed forms.
let private plain (recipe: BasisRecipe) =
    Basis.custom $"plain {recipe}" (fun gamma finalTime ->
        let basis = Basis.on gamma finalTime recipe

        [ for i in 0 .. basis.Size - 1 ->
              (fun t -> (Basis.trialsAt t basis)[i]), (fun t -> (Basis.derivativesAt t basis)[i]) ])

let private powersOf (exponents: float list) =
    Basis.custom "powers" (fun _ _ -> [ for mu in exponents -> (fun t -> t ** mu), (fun t -> mu * t ** (mu - 1.0)) ])

[<Tests>]
let piecewise =
    testList
        "piecewise recipes"
        [ test "uniform of degree 1 is the L1 scheme of Sun and Wu" {
              for gamma in [ 1.1; 1.5; 1.9 ] do
                  let tau, y1 = 2.0 / 12.0, 0.7
                  let c = tau ** (1.0 - gamma) / gammaOf (3.0 - gamma)

                  let a k =
                      float (k + 1) ** (2.0 - gamma) - float k ** (2.0 - gamma)

                  let solution = solveMode gamma y1 (Basis.uniform 12 1)
                  let slopes, values = ResizeArray<float>(), ResizeArray [ 1.0 ]

                  // c·(a_0·δ_n − Σ (a_{n−k−1} − a_{n−k})·δ_k − a_{n−1}·y1) + λ·(y_n + y_{n−1})/2 = 0.
                  for n in 1..12 do
                      let past =
                          List.sum [ for k in 1 .. n - 1 -> (a (n - k - 1) - a (n - k)) * slopes[k - 1] ]

                      slopes.Add((c * (past + a (n - 1) * y1) - 3.0 * values[n - 1]) / (c + 1.5 * tau))
                      values.Add(values[n - 1] + tau * slopes[n - 1])
                      near 1e-13 values[n] (valueAt (tau * float n) solution) $"γ = {gamma}, step {n}"
          }
          test "it has the order 3 − γ, and 2 below γ = 1" {
              for gamma, order in [ 0.4, 2.0; 1.0, 2.0; 1.5, 1.5; 1.8, 1.2 ] do
                  let error n = cubicError gamma (Basis.uniform n 1)
                  near 0.1 order (Math.Log2(error 100 / error 200)) $"γ = {gamma}"
          }
          test "the knots and degrees are those asked for" {
              let shape recipe =
                  [ for slab in (Basis.on 1.5 2.0 recipe).Slabs -> slab.End, slab.Size ]

              Expect.equal (shape (Basis.powerGraded 2.0 4 3)) [ 0.125, 3; 0.5, 3; 1.125, 3; 2.0, 3 ] "powerGraded"
              Expect.equal (shape (Basis.gradedHp 0.25 [ 1; 2; 5 ])) [ 0.125, 1; 0.5, 2; 2.0, 5 ] "gradedHp"
              Expect.equal (shape (Basis.hp [ 0.0; 0.3; 2.0 ] [ 4; 2 ])) [ 0.3, 4; 2.0, 2 ] "hp"
          }
          test "unequal degrees reproduce a cubic" {
              for gamma in [ 0.3; 1.7 ] do
                  atMost 1e-12 (cubicError gamma (Basis.hp [ 0.0; 0.01; 0.4; 1.0 ] [ 3; 9; 4 ])) $"γ = {gamma}"
          }
          test "100,000 intervals are bound and evaluated" {
              let values = Basis.uniform 100_000 1 |> Basis.on 1.5 2.0 |> Basis.trialsAt 1.23456
              near 1e-10 1.23456 (Array.sum values) "the ramps add up to t"
          }
          test "bad recipes are refused by name" {
              refuses<ArgumentException> [ "3 knots"; "3 degrees" ] (fun () -> Basis.hp [ 0.0; 0.5; 1.0 ] [ 1; 2; 3 ])
              refuses<ArgumentException> [ "degree M is 0" ] (fun () -> Basis.gradedHp 0.5 [ 1; 0 ])
              refuses<ArgumentException> [ "intervals"; "is 0" ] (fun () -> Basis.uniform 0 1)
              refuses<ArgumentException> [ "grading is -1" ] (fun () -> Basis.powerGraded -1.0 4 1)
          } ]

/// Continuous piecewise linear functions on seven equal intervals, as truncated powers.
let private ramps =
    Basis.custom "ramps" (fun _ finalTime ->
        [ for k in 0..6 do
              let knot = finalTime * float k / 7.0
              (fun t -> max 0.0 (t - knot)), (fun t -> if t >= knot then 1.0 else 0.0) ])

let private sevenths finalTime =
    [ for k in 0..7 -> finalTime * float k / 7.0 ]

[<Tests>]
let custom =
    testList
        "custom recipes"
        [ test "linear splines have their closed form, with or without their knots" {
              for gamma in [ 0.2; 1.0; 1.9; 2.0 ] do
                  // a(ramp at s, step at r) = ((T − s)^{2−γ} − (r − s)₊^{2−γ})/Γ(3 − γ).
                  let knots = sevenths 2.0

                  let power x =
                      if x > 0.0 then
                          x ** (2.0 - gamma) / gammaOf (3.0 - gamma)
                      else
                          0.0

                  let expected =
                      CreateMatrix.Dense(7, 7, fun j i -> power (2.0 - knots[i]) - power (knots[j] - knots[i]))

                  for recipe in [ ramps; ramps |> Basis.withKnots sevenths ] do
                      sameMatrix
                          1e-10
                          expected
                          (Basis.on gamma 2.0 recipe |> Basis.fractionalMatrix gamma)
                          $"γ = {gamma}"
          }
          test "knots spare the search for them" {
              let calls = ref 0

              let counted =
                  Basis.custom "kink" (fun _ _ ->
                      [ ((fun t -> abs (t - 0.3)),
                         fun t ->
                             calls.Value <- calls.Value + 1
                             float (sign (t - 0.3))) ])

              counted
              |> Basis.withKnots (fun _ -> [ 0.3 ])
              |> Basis.on 1.5 1.0
              |> Basis.fractionalMatrix 1.5
              |> ignore

              atMost 500.0 (float calls.Value) "the evaluations"
          }
          test "closed forms and quadrature agree" {
              for gamma in [ 0.15; 0.5; 1.0; 1.5; 2.0 ] do
                  for recipe in
                      [ Basis.enrichedWith 2 2
                        Basis.fractonomial (0.8 * gamma) 3
                        Basis.fractonomial 1.0 3 ] do
                      let closed, sampled = Basis.on gamma 2.0 recipe, Basis.on gamma 2.0 (plain recipe)

                      for matrix in [ Basis.fractionalMatrix gamma; Basis.massMatrix ] do
                          sameMatrix 1e-10 (matrix sampled) (matrix closed) $"{recipe} at γ = {gamma}"
          }
          test "test functions of one's own give the Petrov–Galerkin solution" {
              // y = 1 + c·t tested with t²: c·(t^{1−γ}/Γ(2 − γ) + λt, t²) = −λ·(1, t²) on (0, 2).
              let recipe = Basis.powers [ 1.0 ] |> Basis.withTests (fun _ _ -> [ fun t -> t * t ])

              for gamma in [ 0.5; 1.5 ] do
                  let c = -8.0 / (2.0 ** (4.0 - gamma) / (4.0 - gamma) / gammaOf (2.0 - gamma) + 12.0)
                  near 1e-13 (1.0 + c) (solveMode gamma 0.0 recipe |> valueAt 1.0) $"γ = {gamma}"
          }
          test "a function without finite energy is refused by the γ/2 rule" {
              for mu in [ 0.2; 0.6; 0.75 ] do
                  refuses<ArgumentException> [ "Function 2"; "finite energy"; "γ/2 = 0.75" ] (fun () ->
                      powersOf [ 1.0; mu ] |> Basis.on 1.5 1.0 |> box)

              refuses<ArgumentException> [ "order 1"; "every order" ] (fun () ->
                  powersOf [ 0.3 ] |> Basis.on 0.3 1.0 |> Basis.fractionalMatrix 1.0 |> box)
          }
          test "one that has it, but barely, is integrated" {
              let a = powersOf [ 0.8 ] |> Basis.on 1.5 1.0 |> Basis.fractionalMatrix 1.5
              near 1e-11 1.0 (a[0, 0] / (0.8 * gammaOf 1.8 / gammaOf 0.3 / 0.1)) "a(p, p′)"
          }
          test "bad knots and tests are refused" {
              refuses<ArgumentException> [ "knot 3" ] (fun () ->
                  ramps |> Basis.withKnots (fun _ -> [ 3.0 ]) |> Basis.on 1.5 2.0 |> box)

              refuses<ArgumentException> [ "7 trial"; "1 test" ] (fun () ->
                  ramps |> Basis.withTests (fun _ _ -> [ sin ]) |> Basis.on 1.5 2.0 |> box)
          } ]

[<Tests>]
let jacobi =
    testList
        "Jacobi polynomials"
        [ test "values and derivatives are those of the explicit sum" {
              // P_n(x) = Σ_k (n + a + b + 1)_k·(a + k + 1)_{n−k}/(k!·(n − k)!)·((x − 1)/2)^k (DLMF 18.5.7).
              let rising x count =
                  List.fold (fun product i -> product * (x + float i)) 1.0 [ 0 .. count - 1 ]

              for n, (a, b) in List.allPairs [ 0; 1; 2; 7 ] [ 0.0, 0.0; -0.5, -0.5; -1.5, 1.5; 2.0, 0.3 ] do
                  let sum order =
                      List.sum
                          [ for k in order..n ->
                                rising (float n + a + b + 1.0) k * rising (a + float k + 1.0) (n - k)
                                / (rising 1.0 (k - order) * rising 1.0 (n - k) * pown 2.0 k)
                                * pown -0.4 (k - order) ]

                  near 1e-12 (sum 0) (Jacobi.eval n a b 0.6) $"P_{n}^({a},{b})"
                  near 1e-11 (sum 1) (Jacobi.derivative n a b 0.6) "its derivative"
                  near 1e-10 (sum 3) (Jacobi.nthDerivative 3 n a b 0.6) "its third derivative"

              refuses<ArgumentException> [ "above −2" ] (fun () -> Jacobi.eval 3 -1.0 -1.0 0.0)
          }
          test "poly-fractonomials are t^μ·P_n" {
              let values = Basis.fractonomial 0.9 4 |> Basis.on 1.5 2.0 |> Basis.trialsAt 0.5
              near 1e-15 (0.25 ** 0.9 * Jacobi.eval 3 -0.9 0.9 -0.5) values[3] "the last"

              refuses<ArgumentException> [ "0.7"; "γ/2 = 0.75" ] (fun () ->
                  Basis.fractonomial 0.7 4 |> Basis.on 1.5 1.0 |> box)
          } ]
