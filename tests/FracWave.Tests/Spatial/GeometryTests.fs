module FracWave.Tests.GeometryTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Laws

let private fixture name =
    Mesh.load (testFile $"Meshes/Fixtures/{name}.msh")

let private unitProblem = Problem.create 1.5 1.0
let private decay lambda = MittagLeffler.eval 1.5 1.0 -lambda
let private once = LawSettings.defaults |> LawSettings.withCases 1
let private free = Boundary.flux (fun _ _ -> 0.0)

let private periodic directions problem =
    List.take directions [ "left", "right"; "bottom", "top"; "back", "front" ]
    |> List.fold (fun problem (first, second) -> Problem.withPeriodic first second problem) problem

let private errorAtOne (u: Point -> float) (solution: Solution) =
    Solution.error (Norm.l2At 1.0) (Exact.ofFunction (fun p _ -> u p) solution.Problem) solution

[<Tests>]
let curved =
    testList
        "curved spaces"
        [ for name, boundary, m in [ "disc-2-2", "rim", 1; "disc-5-2", "rim", 3; "ball-2-2", "", 2 ] do
              test $"P{m} on {name} passes the laws" {
                  let robin =
                      [ if boundary <> "" then
                            SpaceLaws.robinBoundary boundary ]

                  Verify.laws once (SpaceLaws.coefficients :: robin @ SpaceLaws.all) (Space.lagrange m (fixture name))
                  |> Report.require
              }

          test "a flux enters through the true rim" {
              let solution =
                  unitProblem
                  |> Problem.withBoundary "rim" (Boundary.flux (fun _ _ -> 1.0))
                  |> Solver.solve (Space.lagrange 2 (fixture "disc-5-2")) (Basis.enriched 6)

              let expected = 2.0 * Math.PI / MathNet.Numerics.SpecialFunctions.Gamma 2.5
              near 1e-5 expected (Solution.integral 1.0 solution) "∫ u"
          }

          test "solutions on separately meshed discs have a distance" {
              let solve mesh (level: float) =
                  unitProblem
                  |> Problem.withInitialValue (fun p -> level + p.X)
                  |> Problem.withBoundary "rim" free
                  |> Solver.solve (Space.lagrange 3 mesh) (Basis.jacobi 2)

              let coarse, fine = fixture "disc-3-2", fixture "disc-3-4"

              for first, second in [ coarse, fine; Mesh.straighten coarse, fine; coarse, Mesh.straighten fine ] do
                  let distance =
                      Solution.distance (Norm.l2At 0.0) (solve first 1.0) (solve second 2.0)

                  near 1e-9 (sqrt second.Measure) distance "the norm of 1"

              let elsewhere =
                  Mesh.rectangle origin (Point(2.0, 1.6)) 9 9
                  |> Mesh.withBoundary "rim" (fun _ -> true)

              refuses<ArgumentException> [ "same domain" ] (fun () ->
                  Solution.distance (Norm.l2At 0.0) (solve elsewhere 1.0) (solve fine 1.0))
          }

          test "an initial value that vanishes on the true rim passes quietly on a polygon, and no other" {
              let space = fixture "disc-2-4" |> Mesh.straighten |> Space.lagrange 2

              let warnings level =
                  Problem.withInitialValue (fun p -> level - p.Dot p) unitProblem
                  |> Solver.solve space (Basis.jacobi 2)
                  |> warningKinds
                  |> List.filter ((=) WarningKind.InitialValue)

              Expect.isEmpty (warnings 1.0) "1 − r²"
              Expect.isNonEmpty (warnings 1.01) "1.01 − r²"
          }

          test "a value holds at a named point inside, and a flux there is refused" {
              let solve condition =
                  unitProblem
                  |> Problem.withBoundary "centre" condition
                  |> Solver.solve (Space.lagrange 2 (fixture "disc-2-2")) (Basis.jacobi 4)

              let pinned = solve (Boundary.value (fun _ t -> t * t))
              near 1e-12 1.0 (Solution.at 1.0 origin pinned) "the centre"
              near 1e-12 0.0 (Solution.at 1.0 (Point(1.0, 0.0)) pinned) "the rim"
              refuses<ArgumentException> [ "centre" ] (fun () -> solve free)
          } ]

[<Tests>]
let periodicSides =
    testList
        "periodic spaces"
        [ for dimension, n, m, bound in [ 1, 8, 8, 1e-9; 1, 1, 8, 1e-5; 2, 4, 8, 1e-8; 3, 2, 5, 2e-3 ] do
              test $"a skew wave on {n} cells a side in {dimension}D has its closed form" {
                  let wave (p: Point) =
                      sin (2.0 * Math.PI * (p.X + p.Y + p.Z) + 0.3)

                  let solution =
                      periodic dimension unitProblem
                      |> Problem.withInitialValue (fun p -> 1.0 + wave p)
                      |> Solver.solve (Space.lagrange m (unitBox dimension n)) (Basis.enriched 24)

                  let factor = decay (4.0 * Math.PI * Math.PI * float dimension)
                  Expect.equal solution.Space.Size (pown (m * n) dimension) "each node counts once, corners too"
                  atMost bound (errorAtOne (fun p -> 1.0 + factor * wave p) solution) "the error"
              }

          test "the other sides keep their conditions, and the space serves a plain problem afterwards" {
              let shape k (p: Point) =
                  cos (k * Math.PI * p.X) * sin (Math.PI * p.Y)

              let recipe = Basis.enriched 24

              let ring =
                  periodic 1 unitProblem
                  |> Problem.withInitialValue (shape 2.0)
                  |> Solver.solve (Space.lagrange 6 (Mesh.unitSquare 4)) recipe

              atMost 1e-6 (errorAtOne (fun p -> decay (5.0 * Math.PI * Math.PI) * shape 2.0 p) ring) "periodic in x"
              expectQuiet ring

              let exact =
                  Exact.manufactured
                      1.5
                      1.0
                      [ (Shape.create _.X (fun _ -> Point 1.0) (fun _ -> 0.0), Profile.power 2.0) ]
                  |> Exact.mapProblem (Problem.withBoundary "right" (Boundary.flux (fun _ t -> t * t)))

              atMost 1e-6 (Solution.error (Norm.l2At 1.0) exact (Solver.solve ring.Space recipe exact.Problem)) "fixed"
          }

          test "a periodic space passes the laws" {
              for dimension, directions in [ 1, 1; 2, 1; 2, 2 ] do
                  let solution =
                      periodic directions unitProblem
                      |> Solver.solve (Space.lagrange 3 (unitBox dimension 2)) (Basis.jacobi 2)

                  Verify.laws once (SpaceLaws.coefficients :: SpaceLaws.all) solution.Space
                  |> Report.require
          }

          test "an initial value that is not periodic has a jump, and keeps its values" {
              let solution =
                  periodic 1 unitProblem
                  |> Problem.withInitialValue _.X
                  |> Solver.solve (Space.lagrange 2 (Mesh.unitInterval 40)) (Basis.jacobi 4)

              Expect.contains (warningKinds solution) WarningKind.InitialValue "the warning"
              near 1e-6 0.3 (Solution.at 0.0 (Point 0.3) solution) "u0 away from the jump"
          }

          test "bad pairs and spaces are refused" {
              let solve space problem =
                  Solver.solve space (Basis.jacobi 2) problem

              let square = Space.lagrange 1 (Mesh.unitSquare 2)

              refuses<ArgumentException> [ "'left'"; "differ" ] (fun () ->
                  Problem.withPeriodic "left" "left" unitProblem)

              refuses<ArgumentException> [ "'left'"; "'top'" ] (fun () ->
                  solve square (Problem.withPeriodic "left" "top" unitProblem))

              refuses<ArgumentException> [ "no periodic"; "sine" ] (fun () ->
                  solve (Space.sine [ 1.0 ] 3) (periodic 1 unitProblem))

              refuses<ArgumentException> [ "'right'"; "periodic" ] (fun () ->
                  solve square (periodic 1 unitProblem |> Problem.withBoundary "right" free))
          } ]
