module FracWave.Tests.BasisTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

let private gammaOf (x: float) = SpecialFunctions.Gamma x

let private solveMode gamma finalTime lambda y0 y1 recipe =
    (Exact.mode gamma finalTime lambda y0 y1).Problem
    |> Solver.solve (Space.mode lambda) recipe

let private matchesRow (row: Reference.Row) finalTime recipe =
    let solution =
        solveMode row["gamma"] finalTime row["lambda"] row["y0"] row["y1"] recipe

    near 1e-10 row["y"] (Solution.at row["t"] (Point 0.0) solution) (string row)

let private recipeOf (row: Reference.Row) =
    if row.Int "singular" = 0 then
        Basis.jacobi (row.Int "M")
    else
        Basis.enrichedWith (row.Int "singular") (row.Int "M")

[<Tests>]
let references =
    testList
        "bases match the reference"
        [ test "mode.csv" {
              for row in Reference.rows "mode" do
                  matchesRow row row["T"] (recipeOf row)
          }
          test "piecewise.csv" {
              for row in Reference.rows "piecewise" do
                  let knots = [ for knot in (row.Text "knots").Split ' ' -> float knot ]
                  matchesRow row (List.last knots) (Basis.piecewise knots (row.Int "degree"))
          }
          test "interpolant.csv" {
              for row in Reference.rows "interpolant" do
                  let mu, basis = row["power"], Basis.on row["gamma"] 1.0 (recipeOf row)

                  near
                      1e-10
                      row["value"]
                      (Basis.interpolate (fun t -> t ** mu) (fun t -> mu * t ** (mu - 1.0)) basis row["t"])
                      (string row)
          }
          test "conditioning.csv" {
              for row in Reference.rows "conditioning" do
                  for name, family in [ "jacobi", Basis.jacobi; "monomial", Basis.monomial ] do
                      let actual =
                          family (row.Int "M")
                          |> Basis.on row["gamma"] 1.0
                          |> Basis.condition row["lambda"]

                      if row[name] < 1e13 then
                          near 0.01 1.0 (actual / row[name]) $"{name}, {row}"
                      else
                          Expect.equal actual infinity $"{name}, {row}"
          } ]

/// J_n^{(a, b)}(x), by its three-term recurrence.
let private jacobi n a b x =
    let step (before, current) k =
        let k, s = float k, 2.0 * float k + a + b

        let next =
            (s - 1.0) * (s * (s - 2.0) * x + a * a - b * b) * current
            - 2.0 * (k + a - 1.0) * (k + b - 1.0) * s * before

        current, next / (2.0 * k * (k + a + b) * (s - 2.0))

    if n = 0 then
        1.0
    else
        Seq.fold step (1.0, (a - b + (a + b + 2.0) * x) / 2.0) (seq { 2..n }) |> snd

/// The paper's entry of p_i against q_j, from its C_ij and D_ij by Gauss–Jacobi.
let private paperEntry gamma finalTime i j =
    let g = (gamma - 1.0) / 2.0

    let c =
        2.0 / finalTime
        * (gammaOf (float i) / gammaOf (float i - g))
        * (gammaOf (float j + 1.0) / gammaOf (float j + 1.0 - g))

    let integral power trial =
        Quadrature.gaussJacobi 130 -g power
        |> Quadrature.integrate (fun p -> trial (2.0 * p.X - 1.0) * jacobi j -g 0.0 (2.0 * p.X - 1.0))
        |> (*) (finalTime ** (1.0 + power - g))

    c * integral -g (jacobi (i - 1) 0.0 -g)
    + (if i < 2 then
           0.0
       else
           (float i - g) / finalTime
           * c
           * integral (1.0 - g) (jacobi (i - 2) 1.0 (1.0 - g)))

[<Tests>]
let matrices =
    testList
        "temporal matrices"
        [ for gamma in [ 1.000001; 1.3; 1.8; 1.999999 ] do
              test $"jacobi 128 has the paper's entries at γ = {gamma}" {
                  let a = Basis.jacobi 128 |> Basis.on gamma 2.5 |> Basis.fractionalMatrix gamma
                  let indices = [ 0; 1; 2; 3; 10; 63; 126; 127 ]

                  for j, i in List.allPairs indices indices do
                      near
                          (1e-11 * a.Column(i).InfinityNorm())
                          (paperEntry gamma 2.5 (i + 1) j)
                          a[j, i]
                          $"row {j}, column {i}"
              }
          test "every order in (0, 2) has its closed form" {
              // If t^μ = Σ c_i·p_i and t = Σ d_j·q_j, then dᵀAc = ∫ t·D^order t^μ.
              for recipe, mu in
                  [ Basis.jacobi 5, 3.0
                    Basis.monomial 4, 3.0
                    Basis.enriched 4, 1.4
                    Basis.terminal 4, 2.0
                    Basis.graded 0.001 3 3, 3.0 ] do
                  let basis = Basis.on 1.4 2.0 recipe

                  let times =
                      [ for a, b in List.pairwise (Basis.knots basis) do
                            for k in 1..9 -> a + (b - a) * float k / 10.0 ]

                  let fit values (f: float -> float) =
                      Matrix<float>
                          .Build.DenseOfRowArrays([ for t in times -> values t basis ])
                          .QR()
                          .Solve(Vector<float>.Build.DenseOfEnumerable(List.map f times))

                  let c, d =
                      fit Basis.derivativesAt (fun t -> mu * t ** (mu - 1.0)), fit Basis.testsAt id

                  for order in [ 1e-6; 0.3; 0.999; 1.0; 1.001; 1.7; 1.999999 ] do
                      let expected =
                          gammaOf (mu + 1.0) / gammaOf (mu + 1.0 - order) * 2.0 ** (mu + 2.0 - order)
                          / (mu + 2.0 - order)

                      near
                          1e-11
                          1.0
                          (d * Basis.fractionalMatrix order basis * c / expected)
                          $"{recipe} at order {order}"
          }
          test "60 functions stay well conditioned" {
              // The functions are orthonormal, so the figure belongs to the span. The bound leaves nine digits.
              for gamma in [ 1.01; 1.2; 1.5; 1.5000001; 1.9; 1.99 ] do
                  for recipe in [ Basis.enriched 59; Basis.enrichedWith 20 40 ] do
                      atMost 1e7 (Basis.on gamma 1.0 recipe |> Basis.condition 20.0) $"{recipe} at γ = {gamma}"
          }
          test "intervals 1000-fold apart reproduce a cubic" {
              for gamma in [ 1.000001; 1.5; 1.999999 ] do
                  let solution =
                      Problem.create gamma 2.0
                      |> Problem.withSource (fun _ t ->
                          6.0 / gammaOf (4.0 - gamma) * t ** (3.0 - gamma) + 5.0 * t ** 3.0)
                      |> Solver.solve (Space.mode 5.0) (Basis.piecewise [ 0.0; 1e-6; 1e-3; 1.0; 1.001; 2.0 ] 4)

                  for t in [ 5e-4; 0.7; 1.0005; 2.0 ] do
                      near 1e-10 (t ** 3.0) (Solution.at t (Point 0.0) solution) $"γ = {gamma}, t = {t}"
          } ]

[<Tests>]
let interpolationErrors =
    test "the errors of Q_M are those of the closed form" {
        // On the span of 1 and t, Q_M t² = k·t with k = 2/(3 − γ), so the error is t² − k·t.
        for gamma in [ 1.01; 1.5; 1.9 ] do
            let k, g = 2.0 / (3.0 - gamma), (gamma - 1.0) / 2.0
            let basis = Basis.on gamma 1.0 (Basis.powers [ 1.0 ])
            let l2, slope = 0.2 - k / 2.0 + k * k / 3.0, 4.0 / 3.0 - 2.0 * k + k * k
            let a, b = 2.0 / gammaOf (2.0 - g), -k / gammaOf (1.0 - g)
            let seminorm = a * a / (3.0 - 2.0 * g) + a * b / (1.0 - g) + b * b / (1.0 - 2.0 * g)

            for weights, size in [ [ 1.0 ], 1.0; [ 3.0; -4.0 ], 5.0 ] do
                let q =
                    Basis.interpolant [ for w in weights -> (fun t -> w * t * t), (fun t -> 2.0 * w * t) ] basis

                near 1e-11 (size * sqrt l2) (q.L2Error()) "L²"
                near 1e-10 (size * sqrt seminorm) (q.FractionalSeminormError()) "the seminorm"
                near 1e-10 (size * sqrt (l2 + slope + seminorm)) (q.FractionalError()) "the full norm"
                near 1e-6 (size * k * k / 4.0) (q.MaxError()) "C[0, T]"
    }

[<Tests>]
let guards =
    testList
        "guards of bases"
        [ test "bad recipes are refused by name" {
              refuses<ArgumentException> [ "0.4"; "admissible" ] (fun () -> Basis.powers [ 1.0; -0.4 ])
              refuses<ArgumentException> [ "0.7"; "0.75" ] (fun () -> Basis.powers [ 0.7 ] |> Basis.on 1.5 1.0 |> box)
              refuses<ArgumentException> [ "2.5"; "repeated" ] (fun () -> Basis.powers [ 2.5; 1.0; 2.5 ])
              refuses<ArgumentException> [ "degree" ] (fun () -> Basis.jacobi 1)
              refuses<ArgumentException> [ "0.3"; "increasing" ] (fun () -> Basis.piecewise [ 0.0; 0.5; 0.3; 1.0 ] 2)

              refuses<ArgumentException> [ "last knot" ] (fun () ->
                  Basis.piecewise [ 0.0; 1.0 ] 2 |> Basis.on 1.5 2.0 |> box)

              refuses<ArgumentException> [ "ratio" ] (fun () -> Basis.graded 1.0 4 2)
              refuses<ArgumentException> [ "gamma" ] (fun () -> Basis.jacobi 4 |> Basis.on 2.5 1.0 |> box)

              refuses<ArgumentException> [ "does not belong" ] (fun () ->
                  Basis.jacobi 4 |> Basis.on 1.5 1.0 |> Basis.interpolant [ (sin, sin) ] |> box)
          }
          test "monomials warn once they are ill-conditioned" {
              let warns recipe =
                  (solveMode 1.5 1.0 20.0 1.0 1.0 recipe).Warnings
                  |> Seq.exists (fun w -> w.Kind = WarningKind.Conditioning)

              Expect.equal
                  (List.map warns [ Basis.monomial 5; Basis.monomial 16; Basis.jacobi 16 ])
                  [ false; true; false ]
                  "warnings"
          } ]
