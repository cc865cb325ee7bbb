module FracWave.Tests.SpecialFunctionTests

open System
open Expecto
open FracWave.Numerics

// These three tables were computed in 50-digit arithmetic.
let private gammas =
    [ 1e-200, 1e+200
      0.1, 9.51350769866873
      1.4616, 0.885603194853648
      23.7, 1.0046141827585346e+22
      24.1, 3.545657230827081e+22
      100.3, 3.711481867182677e+156
      171.5, 9.4833675668248e+307
      -0.3, -4.326851108825193
      -5.000000001, 8333332.629612652
      -30.5, -2.1357974436941745e-33
      -150.25, -2.2197139309494306e-263 ]

let private ratios =
    [ 0.3, 2.7, 1.9366844046144922
      200.5, 199.0, 2812.5266123858573
      1000.2, 1001.9, 7.935861950283892e-06
      1000000000000.5, 1000000000000.0, 999999.999999875
      175.0, 20.5, 1.188519584551078e+298
      -200.5, -201.25, -37.79978360928137
      30.0, -0.5, -2.494215008538191e+30 ]

let private jacobi a b x count =
    let values = Array.zeroCreate count
    JacobiPolynomials.Evaluate(a, b, x, Span values)
    values

let private binomial (top: float) k =
    List.fold (fun product i -> product * (top - float (k - i)) / float i) 1.0 [ 1..k ]

[<Tests>]
let tests =
    testList
        "special functions"
        [ test "gamma, its reciprocal and ratios are right to a few ulps" {
              for x, expected in gammas do
                  near 1e-15 1.0 (GammaFunction.Of x / expected) $"Γ({x})"
                  near 1e-15 1.0 (GammaFunction.Reciprocal x * expected) $"1/Γ({x})"

              for a, b, expected in ratios do
                  near 1e-15 1.0 (GammaFunction.Ratio(a, b) / expected) $"Γ({a})/Γ({b})"
          }
          test "factorials are exact" {
              for n in 0..22 do
                  near 0.0 (List.fold (*) 1.0 [ 1.0 .. float n ]) (GammaFunction.Of(float n + 1.0)) $"{n}!"
          }
          test "poles and overflow" {
              for x in [ 0.0; -1.0; -200.0; 200.0; 1e305; infinity ] do
                  near 0.0 0.0 (GammaFunction.Reciprocal x) $"1/Γ({x})"

              Expect.isTrue (Double.IsNaN(GammaFunction.Of -3.0)) "a pole"
              Expect.equal (GammaFunction.Of 172.0) infinity "overflow"
              Expect.equal (GammaFunction.Ratio(1e200, 1e200)) 1.0 "equal arguments"
          }
          test "Jacobi polynomials match their binomial sum" {
              for a, b in [ 0.0, 0.0; -0.5, -0.5; 0.25, -0.25; 3.0, -0.9 ] do
                  for x in [ -1.0; -0.3; 0.8; 1.0 ] do
                      for count in [ 0; 1; 2; 9 ] do
                          for n, actual in Array.indexed (jacobi a b x count) do
                              let term k =
                                  let powers = pown ((x - 1.0) / 2.0) k * pown ((x + 1.0) / 2.0) (n - k)
                                  binomial (float n + a) (n - k) * binomial (float n + b) k * powers

                              let expected = List.sumBy term [ 0..n ]
                              near (1e-14 * max 1.0 (abs expected)) expected actual $"P_{n}^({a}, {b})({x})"
          } ]
