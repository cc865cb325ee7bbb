module FracWave.Tests.MittagLefflerTests

open System
open Expecto
open FracWave.FSharp

/// α, β, x and the value, by the power series (Talbot's inversion for tiny α) in 40 digits and more.
let private hardCases =
    [ 1e-06, 1.0, -1.0, 0.4999998556960838
      1e-06, 1.0, 0.999999, 903021.7102016849
      0.1, 1.0, -1.2, 0.4400807689106189
      0.3, 2.0, 4.0, 4.340914415816392e+42
      0.999999999999, 1.0, -60.0, 1.7251642044375442e-14
      1.000000000001, 1.0, -60.0, -1.725355740373187e-14
      1.5, 1.5, -2000.0, -1.0578450565851348e-07
      1.999999, 1.0, -40000.0, 0.4875739576223581
      1.5, 100.0, -900.0, 5.6210263442412506e-157
      1.5, 100.0, 1100.0, 1.849666294453362e-155
      1.2, -1.0, -30.0, -0.01922423144596992
      1.7, 0.0, -1e-09, -1.1005474051882312e-09
      1.5, 1.0, 1.953125, 3.2697673629991826
      1.9, 1.0, -7.9, -0.8168103773023904 ]

let private reciprocalGamma (x: float) =
    FracWave.Numerics.GammaFunction.Reciprocal x

let private close expected actual what =
    near (1e-14 * max 1.0 (abs expected)) expected actual what

[<Tests>]
let tests =
    testList
        "Mittag-Leffler"
        [ test "the reference table" {
              for row in Reference.rows "mittag-leffler" do
                  close row["value"] (MittagLeffler.eval row["alpha"] row["beta"] row["x"]) $"{row}"
          }
          test "extreme orders, poles on the contour and small values keep their relative accuracy" {
              for alpha, beta, x, expected in hardCases do
                  near 2e-14 1.0 (MittagLeffler.eval alpha beta x / expected) $"E({alpha}, {beta}, {x})"
          }
          test "closed forms at α = 1 and 2" {
              for t in [ 0.125..0.125..70.0 ] do
                  close (cos t) (MittagLeffler.eval 2.0 1.0 (-t * t)) $"cos {t}"
                  close (sin t / t) (MittagLeffler.eval 2.0 2.0 (-t * t)) $"sinc {t}"
                  close (cosh t) (MittagLeffler.eval 2.0 1.0 (t * t)) $"cosh {t}"

                  for x in [ t; -t ] do
                      close ((exp x - 1.0) / x) (MittagLeffler.eval 1.0 2.0 x) $"E(1, 2, {x})"
                      close (x * exp x) (MittagLeffler.eval 1.0 0.0 x) $"E(1, 0, {x})"
          }
          property 2000 "E(α, β, x) = 1/Γ(β) + x E(α, α + β, x)" (fun (seed: uint64) (salt: int) ->
              let random = Random(hash (seed, salt))

              let alpha, beta =
                  float (random.Next(1, 129)) / 64.0, float (random.Next(-64, 400)) / 64.0

              let x =
                  (if random.Next 3 = 0 then 1.0 else -1.0)
                  * (90.0 * random.NextDouble() ** 2.0) ** alpha

              let expected = reciprocalGamma beta + x * MittagLeffler.eval alpha (alpha + beta) x
              let tolerance = 1e-14 * max (1.0 + abs x) (abs expected)
              near tolerance expected (MittagLeffler.eval alpha beta x) $"E({alpha}, {beta}, {x})")
          test "the algebraic tail, also where its first term vanishes" {
              for x in [ -1e20; -1e100; -1e300 ] do
                  near 1e-15 1.0 (MittagLeffler.eval 1.5 1.0 x * x * 2.0 * sqrt Math.PI) $"β = 1 at {x}"

              near 1e-15 -0.75 (MittagLeffler.eval 1.5 1.5 -1e20 * 1e40 * sqrt Math.PI) "β = α"
          }
          test "limits" {
              Expect.equal (MittagLeffler.eval 1.5 1.0 0.0) 1.0 "at 0"
              Expect.equal (MittagLeffler.eval 1.5 0.0 0.0) 0.0 "at 0 with β = 0"
              Expect.equal (MittagLeffler.eval 1.5 1.0 -infinity) 0.0 "at −∞"
              Expect.equal (MittagLeffler.eval 1.5 1e6 -3.0) 0.0 "underflow"

              for alpha, x in [ 1.5, 1e6; 0.1, 3.0; 1e-5, 2.0; 2.0, 1e308; 1.5, infinity ] do
                  Expect.equal (MittagLeffler.eval alpha 1.0 x) infinity $"overflow at α = {alpha}"
          }
          test "bad input is refused" {
              for alpha in [ 0.0; -1.0; 2.5; nan ] do
                  refuses<ArgumentException> [ "alpha" ] (fun () -> MittagLeffler.eval alpha 1.0 1.0)

              for beta in [ -1.5; infinity; nan ] do
                  refuses<ArgumentException> [ "beta" ] (fun () -> MittagLeffler.eval 1.5 beta 1.0)

              refuses<ArgumentException> [ "NaN" ] (fun () -> MittagLeffler.eval 1.5 1.0 nan)
              refuses<ArgumentException> [ "no limit" ] (fun () -> MittagLeffler.eval 2.0 1.0 -infinity)
          } ]
