module FracWave.Tests.RuleLawTests

open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Laws
open FracWave.Quadrature

let private settings = LawSettings.defaults |> LawSettings.withCases 2

let private altered (rule: IQuadrature) degree (move: Point -> Point) (weight: Point -> float) =
    { new IQuadrature with
        member _.Dimension = rule.Dimension
        member _.Degree = degree

        member _.Nodes =
            [| for k, p in Seq.indexed rule.Nodes -> if k = 1 then move p else p |]

        member _.Weights = rule.Weights
        member _.WeightFunction p = weight p }

[<Tests>]
let tests =
    let fails name law rule =
        test name {
            Expect.equal (Verify.laws settings [ law ] rule).Results.Head.Outcome LawOutcome.Failed "the outcome"
        }

    let line, triangle = Quadrature.gaussLegendre 5, Quadrature.simplex 2 6
    let one _ = 1.0

    testList
        "laws of rules"
        [ test "built-in rules pass" {
              for rule in
                  [ for n in [ 1; 2; 7; 114 ] do
                        Quadrature.gaussLegendre n

                        for a, b in [ -0.5, -0.5; -0.5, 0.0; -0.99, 0.3; 40.0, 2.5 ] do
                            Quadrature.gaussJacobi n a b
                    Quadrature.tanhSinh 64
                    for dimension in 1..3 do
                        for degree in 0..14 do
                            Quadrature.simplex dimension degree ] do
                  Verify.laws settings (RuleLaws.positiveWeights :: RuleLaws.all) rule
                  |> Report.require
          }
          test "a weighted rule on the triangle passes" {
              { new IQuadrature with
                  member _.Dimension = 2
                  member _.Degree = 5
                  member _.Nodes = triangle.Nodes

                  member _.Weights =
                      [| for p, weight in Seq.zip triangle.Nodes triangle.Weights -> p.X * weight |]

                  member _.WeightFunction p = p.X }
              |> Verify.rule
              |> Report.require
          }
          fails "a misplaced node" RuleLaws.exact (altered line line.Degree (fun p -> p + Point 1e-7) one)
          fails
              "a misplaced node on the triangle"
              RuleLaws.exact
              (altered triangle 6 (fun p -> p + Point(0.0, 1e-7)) one)
          fails "an overstated degree" RuleLaws.exact (altered line 10 id one)
          fails
              "a mirrored weight function"
              RuleLaws.exact
              (altered (Quadrature.gaussJacobi 4 0.5 0.0) 7 id (fun p -> sqrt p.X))
          fails "a node outside" RuleLaws.nodesInside (altered triangle 6 (fun _ -> Point(0.6, 0.6)) one)
          fails "a negative degree" RuleLaws.wellFormed (altered line -1 id one) ]
