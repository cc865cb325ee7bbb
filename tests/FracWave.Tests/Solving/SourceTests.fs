module FracWave.Tests.Solving.SourceTests

open System.Text.RegularExpressions
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private gammaOf = MathNet.Numerics.SpecialFunctions.Gamma

/// With λ = 0 the solution is the fractional integral of the source, which the terminal basis gives exactly at T.
let private integralAtOne (problem: Problem) =
    problem |> Solver.solve (Space.mode 0.0) (Basis.terminal 6)

let private bothForms profile =
    [ Problem.withSource (fun _ t -> profile t)
      Problem.withSeparableSource [ ((fun _ -> 1.0), profile) ] ]

/// The solution of D^γ y + λy = t^power from rest.
let private powerResponse gamma lambda (power: float) (t: float) =
    gammaOf (power + 1.0)
    * t ** (gamma + power)
    * MittagLeffler.eval gamma (gamma + power + 1.0) (-lambda * t ** gamma)

let private statedError (solution: Solution) =
    let warning =
        solution.Warnings |> Seq.find (fun found -> found.Kind = WarningKind.Data)

    float (Regex.Match(warning.Message, @"about ([-+.e\d]+)").Groups[1].Value)

let private square = lazy (Mesh.unitSquare 6 |> Space.lagrange 2)

/// Two forms of a rough source agree to rounding only if they are read at the same points.
let private byFixedRule m n =
    Mesh.unitSquare n |> Space.lagrangeWith (Quadrature.simplex 2 (2 * m + 2)) m

[<Tests>]
let tests =
    testList
        "sources"
        [ for power in [ -0.9; -0.4; 0.5; 2.3; 40.0 ] do
              test $"t^{power} is integrated to near rounding without a hint" {
                  for set in bothForms (fun t -> t ** power) do
                      let solution = Problem.create 1.5 1.0 |> set |> integralAtOne
                      let expected = gammaOf (power + 1.0) / gammaOf (power + 2.5)
                      near (2e-12 * expected) expected (Solution.at 1.0 origin solution) "I^γ of the power"

                      Expect.isFalse
                          (warningKinds solution |> List.contains WarningKind.Data)
                          "no warning about the data"
              }

          for start, width in [ 0.3, 0.7; 0.5003, 0.4997; 0.4, 0.002 ] do
              test $"a pulse from {start} of width {width} is found without a hint" {
                  for set in bothForms (fun t -> if t > start && t < start + width then 1.0 else 0.0) do
                      let expected =
                          ((1.0 - start) ** 1.5 - (max 0.0 (1.0 - start - width)) ** 1.5) / gammaOf 2.5

                      near
                          1e-12
                          expected
                          (Problem.create 1.5 1.0 |> set |> integralAtOne |> Solution.at 1.0 origin)
                          "I^γ of the pulse"
              }

          test "a pulse of T/25000 is found beside a steady source, in every form" {
              let start, width = 0.6180, 4e-5

              let profile t =
                  if t > start && t < start + width then 1.0 / width else 1.0

              let shape (p: Point) = sin (System.Math.PI * p.X)
              let step = powerResponse 1.5 (System.Math.PI ** 2.0) 0.0

              let expected =
                  step 1.0
                  + (1.0 / width - 1.0) * (step (1.0 - start) - step (1.0 - start - width))

              for set in
                  [ Problem.withSource (fun p t -> shape p * profile t)
                    Problem.withSeparableSource [ (shape, profile) ] ] do
                  let solution =
                      Problem.create 1.5 1.0 |> set |> Solver.solveTo 1e-7 (Space.sine [ 1.0 ] 2)

                  near 1e-7 expected (Solution.at 1.0 (Point 0.5) solution) "the value"
                  expectQuiet solution
          }

          for name, isOn in [ ">", (fun t -> t > 0.7); ">=", (fun t -> t >= 0.7) ] do
              test $"a step at t {name} 0.7 becomes a knot, so that a low order is right just after it" {
                  let solution =
                      Problem.create 0.5 2.0
                      |> Problem.withSource (fun _ t -> if isOn t then 1.0 else 0.0)
                      |> Solver.solveTo 1e-10 (Space.mode 4.0)

                  Expect.contains (Basis.knots solution.Basis) 0.7 "the knots"
                  expectQuiet solution

                  for t in [ 0.7 + 2e-11; 0.7 + 1e-8; 2.0 ] do
                      near 2e-11 (powerResponse 0.5 4.0 0.0 (t - 0.7)) (Solution.at t origin solution) $"at {t}"
              }

          for gamma, power, tolerance in [ 0.3, -0.15, 1e-5; 0.7, -0.5, 1e-5; 1.0, -0.5, 1e-9; 1.5, -0.9, 1e-4 ] do
              test $"the warning of (t − 1)^{power} bounds its error at gamma = {gamma}" {
                  let source t =
                      if t > 1.0 then (t - 1.0) ** power else 0.0

                  let problem = Problem.create gamma 2.0
                  let times = [ for k in 0.0..0.5..10.5 -> 1.0 + 10.0 ** -k ]
                  let exact = [ for t in times -> powerResponse gamma 4.0 power (t - 1.0) ]

                  for posed in
                      [ Problem.withSource (fun _ -> source) problem
                        Problem.withNonlinearTerm (fun _ t _ -> -source t) problem ] do
                      let solution = Solver.solveTo tolerance (Space.mode 4.0) posed

                      let error =
                          List.max (List.map2 (fun t y -> abs (Solution.at t origin solution - y)) times exact)
                          / List.max exact

                      atMost (statedError solution) error "the error against the warning"
                      atMost (1e3 * error) solution.ErrorEstimate.Value "the estimate against the error"
              }

          test "a source that is infinite at one time asks for a breakpoint there, and then works" {
              for set in bothForms (fun t -> abs (t - 0.3) ** -0.2) do
                  let problem = Problem.create 1.0 1.0 |> set
                  refuses<System.ArgumentException> [ "t = 0.3"; "breakpoint" ] (fun () -> integralAtOne problem)
                  let solution = problem |> Problem.withBreakpoints [ 0.3 ] |> integralAtOne
                  near 1e-11 ((0.3 ** 0.8 + 0.7 ** 0.8) / 0.8) (Solution.at 1.0 origin solution) "the integral"
          }

          test "a table with hundreds of kinks is not taken for noise" {
              let zigzag t = abs (t * 150.0 % 1.0 - 0.5)

              for set in bothForms zigzag do
                  let solution =
                      Problem.create 0.5 1.0 |> set |> Solver.solve (Space.mode 1e3) (Basis.jacobi 4)

                  Expect.isFalse (warningKinds solution |> List.contains WarningKind.Data) "no warning about the data"
          }

          test "a source in single precision is solved to its noise, and no further" {
              let solve tolerance =
                  Problem.create 0.4 2.0
                  |> Problem.withSeparableSource [ ((fun _ -> 1.0), (fun t -> float (float32 (t * t)))) ]
                  |> Solver.solveTo tolerance (Space.mode 4.0)

              expectQuiet (solve 1e-5)
              let strict = solve 1e-10
              near 1e-7 (powerResponse 0.4 4.0 2.0 2.0) (Solution.at 2.0 origin strict) "the value"
              atMost 1e-5 (statedError strict) "the warning"
              atMost 100.0 (float strict.Basis.Slabs.Count) "the intervals"
          }

          test "breakpoints reveal a pulse that is too short to find" {
              let solution =
                  Problem.create 1.5 1.0
                  |> Problem.withSource (fun _ t -> if t > 0.5 && t < 0.5 + 1e-7 then 1e7 else 0.0)
                  |> Problem.withBreakpoints [ 0.5; 0.5 + 1e-7 ]
                  |> integralAtOne

              near 1e-8 (sqrt (0.5 - 5e-8) / gammaOf 1.5) (Solution.at 1.0 origin solution) "the response to an impulse"
          }

          test "an opaque source equals its separable form, also where a small part of it is rough" {
              let spot (p: Point) =
                  if (p - Point(0.31, 0.72)).Length < 0.04 then 1.0 else 0.0

              let terms =
                  [ (fun (p: Point) -> sin p.X), cos
                    (fun p -> p.Y), sqrt
                    spot, (fun t -> if t > 0.6 then 5.0 else 0.0) ]

              let solve set =
                  Problem.create 1.3 1.0
                  |> set
                  |> Solver.solve (byFixedRule 2 24) (Basis.jacobi 12)

              let opaque =
                  solve (
                      Problem.withSource (fun p t -> terms |> List.sumBy (fun (shape, profile) -> shape p * profile t))
                  )

              atMost
                  1e-13
                  (Solution.distance Norm.maxInTime (solve (Problem.withSeparableSource terms)) opaque)
                  "the distance"
          }

          test "a source that is small in both space and time is found" {
              let spot (p: Point) =
                  if (p - Point(0.31, 0.72)).Length < 0.025 then 1.0 else 0.0

              let pulse t =
                  if t > 0.2 && t < 0.206 then 1e4 else 0.0

              let solve set =
                  Problem.create 1.5 1.0
                  |> set
                  |> Solver.solve (byFixedRule 3 16) (Basis.jacobi 8)

              let opaque = solve (Problem.withSource (fun p t -> spot p * pulse t))

              atMost
                  1e-12
                  (Solution.distance Norm.maxInTime (solve (Problem.withSeparableSource [ (spot, pulse) ])) opaque)
                  "the distance"
          }

          test "a narrow moving source equals plain quadrature of a high order" {
              let problem =
                  Problem.create 1.5 1.0
                  |> Problem.withSource (fun p t -> exp (-400.0 * ((p.X - t) ** 2.0 + (p.Y - 0.5) ** 2.0)))

              let space = byFixedRule 2 8
              let rule = Quadrature.gaussLegendre 90
              let times = [| for node in rule.Nodes -> node.X |]

              // Each node of the rule becomes a term of its own, which shares nothing with the cross approximation.
              let terms =
                  [ for node in rule.Nodes ->
                        (fun (p: Point) -> exp (-400.0 * ((p.X - node.X) ** 2.0 + (p.Y - 0.5) ** 2.0))),
                        (fun t ->
                            let mutable lagrange = 1.0

                            for other in times do
                                if other <> node.X then
                                    lagrange <- lagrange * (t - other) / (node.X - other)

                            lagrange) ]

              let plain =
                  problem
                  |> Problem.withSeparableSource terms
                  |> Solver.solve space (Basis.jacobi 8)

              atMost
                  1e-14
                  (Solution.distance Norm.maxInTime plain (Solver.solve space (Basis.jacobi 8) problem))
                  "the distance"
          }

          test "a moving front is approximated, with a warning" {
              let solution =
                  Problem.create 1.5 1.0
                  |> Problem.withSource (fun p t -> if p.X + 0.37 * p.Y < t then 1.0 else 0.0)
                  |> Solver.solve square.Value (Basis.jacobi 8)

              Expect.contains (warningKinds solution) WarningKind.Data "the warning"
              Expect.isGreaterThan (Solution.at 1.0 (Point(0.4, 0.5)) solution) 0.01 "the source acts"
          }

          test "a source that cannot be integrated warns" {
              let solution =
                  Problem.create 1.5 1.0
                  |> Problem.withSource (fun _ t -> 1.0 / t)
                  |> integralAtOne

              Expect.contains (warningKinds solution) WarningKind.Data "the warning"
          }

          for power in [ 0.98; 0.99; 0.999 ] do
              test $"t^-{power} loses only its integral up to 1e-250, and the warning covers that" {
                  for withSource in bothForms (fun t -> t ** -power) do
                      let solution = Problem.create 1.5 1.0 |> withSource |> integralAtOne
                      let exact = gammaOf (1.0 - power) / gammaOf (2.5 - power)
                      let error = abs (Solution.at 1.0 origin solution / exact - 1.0)
                      atMost (1e-250 ** (1.0 - power)) error "the error"
                      atMost (statedError solution) error "the error against the warning"
              }

          test "a given rule is used for the loads" {
              let atOne rule =
                  Problem.create 1.5 1.0
                  |> Problem.withSource (fun _ t -> sqrt t)
                  |> Solver.solve (Space.mode 0.0) (Basis.jacobi 2 |> Basis.withQuadrature rule)
                  |> Solution.at 1.0 origin

              let expected = gammaOf 1.5 / 2.0
              near 1e-14 expected (atOne (Quadrature.gaussJacobi 2 0.0 0.5)) "a rule with the source's weight"
              Expect.isGreaterThan (abs (atOne (Quadrature.gaussLegendre 2) - expected)) 1e-4 "under-integration shows"
          }

          test "later sources replace earlier ones, unless added" {
              let problem = Problem.create 1.5 1.0 |> Problem.withSource (fun _ _ -> 5.0)

              let atOne change =
                  problem |> change |> integralAtOne |> Solution.at 1.0 origin

              near
                  1e-13
                  (2.0 / gammaOf 2.5)
                  (atOne (Problem.withSeparableSource [ ((fun _ -> 2.0), (fun _ -> 1.0)) ]))
                  "replaced"

              near 1e-13 (7.0 / gammaOf 2.5) (atOne (Problem.addSource (fun _ _ -> 2.0))) "added"
          } ]
