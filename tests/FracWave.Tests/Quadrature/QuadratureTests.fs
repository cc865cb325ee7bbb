module FracWave.Tests.QuadratureTests

open System
open System.IO
open Expecto
open FracWave
open FracWave.FSharp

/// n, a, b, an index, its node and its weight, by Newton's method on P_n^(a,b) in 60 digits.
let private outermost =
    [ 1024, 0.0, 0.0, 0, 1.3774727207798241e-06, 3.535038205091295e-06
      1024, 0.25, -0.9, 0, 1.0002647060769791e-07, 2.621526928197116
      1024, -0.75, 0.5, 1023, 0.9999997330619146, 0.14703359422215387
      300, 40.0, 7.5, 0, 0.0003243276125478933, 1.5167795289427651e-30 ]

let private factorial n = List.fold (*) 1.0 [ 1.0 .. float n ]

let private checkSimplex dimension degree =
    let rule = Quadrature.simplex dimension degree

    let inside (p: Point) =
        List.forall ((<) 0.0) (1.0 - p.X - p.Y - p.Z :: List.take dimension [ p.X; p.Y; p.Z ])

    Expect.isGreaterThanOrEqual rule.Degree degree "the degree"
    Expect.all rule.Weights ((<) 0.0) "positive weights"
    Expect.all rule.Nodes inside "interior nodes"

    for i in 0 .. rule.Degree do
        for j in 0 .. (if dimension > 1 then rule.Degree - i else 0) do
            for k in 0 .. (if dimension > 2 then rule.Degree - i - j else 0) do
                let exact =
                    factorial i * factorial j * factorial k / factorial (i + j + k + dimension)

                let actual =
                    rule |> Quadrature.integrate (fun p -> pown p.X i * pown p.Y j * pown p.Z k)

                near 4e-15 1.0 (actual / exact) $"x^{i} y^{j} z^{k} by {rule}"

[<Tests>]
let tests =
    testList
        "quadrature"
        [ test "Gauss–Jacobi integrates powers up to its degree" {
              for n in [ 1; 2; 3; 20; 114 ] do
                  for a in [ 0; 1; 5; 200 ] do
                      for b in [ 0.0; -0.5; -0.999999; 1.0; 30.5 ] do
                          let rule = Quadrature.gaussJacobi n (float a) b
                          Expect.equal rule.Degree (2 * n - 1) "the degree"

                          for k in [ 0; 1; n; 2 * n - 1 ] do
                              let next = b + float k + 1.0

                              let exact =
                                  List.fold (fun p i -> p * i / (next + i)) (1.0 / next) [ 1.0 .. float a ]

                              let actual = rule |> Quadrature.integrate (fun p -> p.X ** float k)
                              near (2e-16 * float (5 + k + a)) 1.0 (actual / exact) $"x^{k} by {rule}"
          }
          test "the outermost nodes and weights have full relative precision" {
              for n, a, b, index, node, weight in outermost do
                  let rule = Quadrature.gaussJacobi n a b
                  near 3e-16 1.0 (rule.Nodes[index].X / node) $"the node of {rule}"
                  near 7e-16 1.0 (rule.Weights[index] / weight) $"the weight of {rule}"
          }
          test "Chebyshev's rule, where a + b = −1" {
              for n in [ 1; 2; 7; 500 ] do
                  let rule = Quadrature.gaussJacobi n -0.5 -0.5
                  near 1e-15 2.0 (rule.WeightFunction(Point 0.5)) "the weight function"

                  for k in 0 .. n - 1 do
                      near 1e-15 1.0 (rule.Nodes[k].X / sin ((float k + 0.5) * Math.PI / float (2 * n)) ** 2.0) "a node"

                      near 1e-15 Math.PI (float n * rule.Weights[k]) "a weight"
          }
          test "extreme exponents keep the nodes ascending and inside" {
              for a, b in [ -1.0 + 1e-15, -1.0 + 1e-15; 500.0, -0.5; 500.0, 500.0 ] do
                  let rule = Quadrature.gaussJacobi 400 a b
                  let points = [ 0.0; yield! rule.Nodes |> Seq.map _.X; 1.0 ]
                  Expect.all (List.pairwise points) (fun (x, y) -> x < y) $"the nodes of {rule}"
                  Expect.all rule.Weights (fun w -> w >= 0.0 && w < infinity) $"the weights of {rule}"
          }
          test "published Gauss–Jacobi values on (−1, 1)" {
              for row in Reference.read ',' (publicFile "gauss-jacobi.csv") do
                  let rule = Quadrature.gaussJacobi (row.Int "n") row["a"] row["b"]
                  let k = row.Int "index1" - 1

                  let actual =
                      match row.Text "kind" with
                      | "x" -> 2.0 * rule.Nodes[k].X - 1.0
                      | _ -> 2.0 ** (row["a"] + row["b"] + 1.0) * rule.Weights[k]

                  near 1e-14 row["value"] actual $"{row}"
          }
          test "tanh-sinh integrates end-point singularities to rounding" {
              let integral n f =
                  Quadrature.tanhSinh n |> Quadrature.integrateOn 0.0 1.0 f

              near 1e-15 (1.0 / 0.6) (integral 64 (fun t -> t ** -0.4)) "t^−0.4"
              near 1e-15 -1.0 (integral 64 log) "ln t"
              near 1e-15 (2.0 / 3.0) (integral 64 (fun t -> sqrt (1.0 - t))) "√(1 − t)"
              near 2e-14 10.0 (integral 256 (fun t -> t ** -0.9)) "t^−0.9"
          }
          test "tanh-sinh keeps off the ends, and has the degree that it states" {
              for n in [ 1; 2; 16; 64; 300 ] do
                  let rule = Quadrature.tanhSinh n
                  Expect.all rule.Nodes (fun p -> p.X > 0.0 && p.X < 1.0) "interior nodes"

                  for k in 0 .. rule.Degree do
                      near 4e-15 (1.0 / float (k + 1)) (rule |> Quadrature.integrate (fun p -> pown p.X k)) $"x^{k}"
          }
          test "simplex rules are exact, positive and interior" {
              for dimension, highest in [ 1, 9; 2, 22; 3, 12 ] do
                  List.iter (checkSimplex dimension) [ 0..highest ]
          }
          test "the common simplex rules are small" {
              for dimension, degree, count in [ 2, 1, 1; 2, 3, 4; 2, 8, 16; 2, 14, 42; 3, 4, 14; 3, 6, 24; 3, 8, 46 ] do
                  Expect.equal (Quadrature.simplex dimension degree).Nodes.Count count "nodes"
          }
          test "an interval stretches the rule and its weight" {
              near
                  1e-14
                  (-26.0 / 3.0)
                  (Quadrature.gaussLegendre 2 |> Quadrature.integrateOn 3.0 1.0 (fun t -> t * t))
                  "t²"

              near
                  1e-14
                  8.0
                  (Quadrature.gaussJacobi 1 0.0 -0.5
                   |> Quadrature.integrateOn 1.0 5.0 (fun _ -> 1.0))
                  "w"

              near
                  1e-14
                  -1.0
                  (Quadrature.tanhSinh 64
                   |> Quadrature.integrateOn 1.0 2.0 (fun t -> log (t - 1.0)))
                  "ln"
          }
          test "bad input is refused" {
              let line = Quadrature.gaussLegendre 3
              refuses<ArgumentException> [ "exponent a is -1" ] (fun () -> Quadrature.gaussJacobi 4 -1.0 0.0)
              refuses<ArgumentException> [ "exponent b is NaN" ] (fun () -> Quadrature.gaussJacobi 4 0.0 nan)
              refuses<ArgumentException> [ "nodes is 0" ] (fun () -> Quadrature.gaussLegendre 0)
              refuses<ArgumentException> [ "8192" ] (fun () -> Quadrature.tanhSinh Int32.MaxValue)
              refuses<ArgumentException> [ "dimension is 4" ] (fun () -> Quadrature.simplex 4 2)
              refuses<ArgumentException> [ "degree" ] (fun () -> Quadrature.simplex 2 -1)
              refuses<ArgumentException> [ "NaN at" ] (fun () -> line |> Quadrature.integrate (fun _ -> nan) |> box)

              refuses<ArgumentException> [ "finite" ] (fun () -> line |> Quadrature.integrateOn 0.0 infinity exp |> box)

              refuses<ArgumentException> [ "dimension 2" ] (fun () ->
                  Quadrature.simplex 2 2 |> Quadrature.integrateOn 0.0 1.0 exp |> box)
          } ]
