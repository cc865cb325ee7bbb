module FracWave.Tests.Solving.BadInputTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private rest = Problem.create 1.5 1.0

let private solve problem =
    Solver.solve (Mesh.unitSquare 3 |> Space.lagrange 2) (Basis.jacobi 4) problem

let private faulty (p: Point) = if p.X > 0.5 then nan else 0.0

let private case (words: string list) action = words, action >> box

let private refusals =
    [ case [ "gamma is 0"; "above 0" ] (fun () -> Problem.create 0.0 1.0)
      case [ "gamma is 2.5" ] (fun () -> Problem.create 2.5 1.0)
      case [ "gamma is NaN" ] (fun () -> Problem.create nan 1.0)
      case [ "final time is -1" ] (fun () -> Problem.create 1.5 -1.0)
      case [ "final time is Infinity" ] (fun () -> Problem.create 1.5 infinity)
      case [ "degree M is 1" ] (fun () -> Basis.jacobi 1)
      case [ "degree M is 100000" ] (fun () -> Basis.jacobi 100000)
      case [ "degree m is 9" ] (fun () -> Mesh.unitSquare 2 |> Space.lagrange 9)
      case [ "degree m is 7" ] (fun () -> Mesh.unitCube 2 |> Space.lagrange 7)
      case [ "past the limit" ] (fun () -> Mesh.unitCube 40 |> Space.lagrange 6)
      case [ "tolerance is 0" ] (fun () -> Solver.solveTo 0.0 (Space.mode 1.0) rest)
      case [ "damping order is 1.5" ] (fun () -> Problem.withDamping [ (1.0, 1.5) ] rest)
      case [ "initial value returned NaN at (0." ] (fun () -> rest |> Problem.withInitialValue faulty |> solve)
      case [ "initial velocity returned NaN" ] (fun () -> rest |> Problem.withInitialVelocity faulty |> solve)
      case [ "source returned NaN"; "t = 0." ] (fun () -> rest |> Problem.withSource (fun p _ -> faulty p) |> solve)
      case [ "shape of the source" ] (fun () -> rest |> Problem.withSeparableSource [ (faulty, id) ] |> solve)
      case [ "profile of source term 2" ] (fun () ->
          rest
          |> Problem.withSeparableSource [ _.X, id; _.X, (fun t -> sqrt (0.5 - t)) ]
          |> solve)
      case [ "reaction returned NaN" ] (fun () -> rest |> Problem.withReaction faulty |> solve)
      case [ "diffusivity is -"; "positive" ] (fun () -> rest |> Problem.withDiffusivity (fun p -> 0.9 - p.X) |> solve)
      case [ "flux on the boundary 'top'" ] (fun () ->
          rest
          |> Problem.withBoundary "top" (Boundary.flux (fun p _ -> faulty p))
          |> solve)
      case [ "value on the boundary 'top'" ] (fun () ->
          rest
          |> Problem.withBoundary "top" (Boundary.value (fun p _ -> faulty p))
          |> solve)
      case [ "north"; "left"; "top" ] (fun () ->
          rest |> Problem.withBoundary "north" (Boundary.flux (fun _ _ -> 0.0)) |> solve)
      case [ "'top' is unbounded" ] (fun () ->
          rest
          |> Problem.withBoundary "top" (Boundary.value (fun _ t -> t ** -0.4))
          |> solve)

      case [ "rock" ] (fun () -> rest |> Problem.withDiffusivityIn "rock" (fun _ -> 2.0) |> solve)
      case [ "'left'"; "no named" ] (fun () ->
          rest
          |> Problem.withBoundary "left" (Boundary.flux (fun _ _ -> 0.0))
          |> Solver.solveTo 1e-3 (Space.sine [ 1.0 ] 4))
      case [ "(1.5, 0.5, 0)"; "outside" ] (fun () -> solve rest |> Solution.at 0.5 (Point(1.5, 0.5)))
      case [ "time 1.1"; "[0, 1]" ] (fun () -> solve rest |> Solution.at 1.1 (Point(0.5, 0.5)))
      case [ "time NaN" ] (fun () -> solve rest |> Solution.at nan (Point(0.5, 0.5)))
      case [ "unbounded" ] (fun () ->
          rest
          |> Solver.solve (Space.mode 1.0) (Basis.powers [ 0.9 ])
          |> Solution.velocityAt 0.0 origin)
      case [ "derivative"; "does not belong" ] (fun () ->
          solve (Exact.manufactured 1.5 1.0 [ (Shape.bubble 2, Profile.create sin sin) ]).Problem)
      case [ "nonlinear" ] (fun () ->
          rest
          |> Problem.withNonlinearTerm (fun _ _ u -> u)
          |> Solver.solveToWith (routed SolverRoute.Projected) 1e-3 (Space.mode 1.0)) ]

[<Tests>]
let tests =
    testList
        "bad input"
        [ for words, action in refusals do
              test $"""{(String.concat ", " words).Replace(".", " ")} is refused""" {
                  withDecimalComma (fun () -> refuses<ArgumentException> words action)
              }

          test "a mesh with no interior unknown solves to zero" {
              let problem =
                  rest
                  |> Problem.withSource (fun _ _ -> 1.0)
                  |> Problem.withInitialValue (Shape.bubble 2).Value.Invoke

              let space = Mesh.unitSquare 1 |> Space.lagrange 1

              for problem in [ problem; problem |> Problem.withNonlinearTerm (fun _ _ u -> sin u) ] do
                  for solution in
                      [ Solver.solve space (Basis.jacobi 4) problem
                        Solver.solveTo 1e-6 space problem ] do
                      Expect.equal (Solution.at 0.5 (Point(0.3, 0.6)) solution) 0.0 "the value"
          }

          test "zero data give zero, without a warning" {
              for solution in [ solve rest; Solver.solveTo 1e-6 (Space.mode 1.0) rest ] do
                  Expect.equal (Solution.at 1.0 origin solution) 0.0 "the value"
                  expectQuiet solution
          }

          test "the scale of the data, of space and of time does not matter" {
              let value amplitude length =
                  let finalTime = length ** (2.0 / 1.5)
                  let space = Mesh.rectangle origin (Point(length, length)) 20 20 |> Space.lagrange 2

                  let problem =
                      Problem.create 1.5 finalTime
                      |> Problem.withInitialValue (fun p ->
                          amplitude * (Shape.bubble 2).Value.Invoke((1.0 / length) * p))

                  [ for solution in
                        [ Solver.solve space (Basis.enriched 12) problem
                          Solver.solveTo 1e-9 space problem ] ->
                        Solution.at finalTime (Point(length / 2.0, length / 2.0)) solution / amplitude ]

              for amplitude, length in [ 1e-60, 1e-9; 1e60, 1e7; 1e-200, 1.0; 1e200, 1.0 ] do
                  List.iter2
                      (fun expected actual -> near 1e-10 expected actual $"amplitude {amplitude}")
                      (value 1.0 1.0)
                      (value amplitude length)
          } ]
