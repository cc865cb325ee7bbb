module FracWave.Tests.Solving.MediaTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

/// u = s(x)·v(t) with a = 1 + x + y², c = 2 + z − x, and all three kinds of boundary.
let private polynomialCase dimension gamma =
    let s (p: Point) =
        1.0 + p.X * p.X + 2.0 * p.X * p.Y - p.Y + p.Z * p.Z

    let slope (p: Point) =
        Point(2.0 * p.X + 2.0 * p.Y, 2.0 * p.X - 1.0, 2.0 * p.Z)

    let a (p: Point) = 1.0 + p.X + p.Y * p.Y
    let c (p: Point) = 2.0 + p.Z - p.X

    let operator p =
        c p * s p
        - a p * (if dimension = 3 then 4.0 else 2.0)
        - (slope p).Dot(Point(1.0, 2.0 * p.Y))

    let v t = 1.0 - 2.0 * t + t * t + t ** 3.0
    let u p t = s p * v t
    let flux (normal: Point) p t = a p * (slope p).Dot normal * v t

    let conditions =
        [ "left", Boundary.value u
          "right", Boundary.flux (flux (Point 1.0))
          "bottom", Boundary.robin 3.0 (fun p t -> flux (Point(0.0, -1.0)) p t + 3.0 * u p t)
          "top", Boundary.value u
          if dimension = 3 then
              "back", Boundary.robin 0.5 (fun p t -> flux (Point(0.0, 0.0, -1.0)) p t + 0.5 * u p t)
              "front", Boundary.flux (flux (Point(0.0, 0.0, 1.0))) ]

    Problem.create gamma 1.0
    |> Problem.withInitialValue s
    |> Problem.withInitialVelocity (fun p -> -2.0 * s p)
    |> Problem.withDiffusivity a
    |> Problem.withReaction c
    |> Problem.withSource (fun p t -> s p * (caputoOfPower gamma 2.0 t + caputoOfPower gamma 3.0 t) + operator p * v t)
    |> List.foldBack (fun (name, condition) -> Problem.withBoundary name condition) conditions
    |> Exact.ofFunction u

let private insulated problem =
    [ "left"; "right"; "bottom"; "top" ]
    |> List.fold (fun p side -> Problem.withBoundary side (Boundary.flux (fun _ _ -> 0.0)) p) problem

let private recipes =
    [ Basis.jacobi 4
      Basis.monomial 3
      Basis.enrichedWith 3 4
      Basis.terminal 3
      Basis.powers [ 0.9; 1.0; 2.0; 3.0 ]
      Basis.piecewise [ 0.0; 0.001; 0.4; 1.0 ] 3
      Basis.custom "cubics" (fun _ _ -> [ for k in 1.0 .. 3.0 -> (fun t -> t ** k), (fun t -> k * t ** (k - 1.0)) ]) ]

[<Tests>]
let tests =
    testList
        "media and boundaries"
        [ for dimension in [ 2; 3 ] do
              for route in [ SolverRoute.Direct; SolverRoute.Projected ] do
                  test
                      $"a polynomial with variable coefficients and all boundary kinds is reproduced in {dimension}D, {route}" {
                      let exact = polynomialCase dimension 1.6
                      let space = unitBox dimension 2 |> Space.lagrange 2

                      let fixedBases =
                          [ for recipe in recipes -> Solver.solveWith (routed route) space recipe exact.Problem ]

                      for solution in Solver.solveToWith (routed route) 1e-10 space exact.Problem :: fixedBases do
                          atMost 1e-10 (Solution.error Norm.maxInTime exact solution) $"{solution.Basis}"
                          expectQuiet solution
                  }

          test "two materials converge at full order" {
              // a·∂s/∂x is continuous where a jumps from 1 to 5, at x = 1/2.
              let a (p: Point) = if p.X < 0.5 then 1.0 else 5.0

              let s (p: Point) =
                  sin (2.0 * Math.PI * p.X) * sin (Math.PI * p.Y) / a p

              let exact =
                  Problem.create 1.5 1.0
                  |> Problem.withDiffusivityIn "hard" (fun _ -> 5.0)
                  |> Problem.withInitialValue s
                  |> Problem.withSource (fun p t ->
                      s p * (caputoOfPower 1.5 2.0 t + 5.0 * Math.PI ** 2.0 * a p * (1.0 + t * t)))
                  |> Exact.ofFunction (fun p t -> s p * (1.0 + t * t))

              let error n =
                  let space =
                      Mesh.unitSquare n
                      |> Mesh.withRegion "hard" (fun p -> p.X > 0.5)
                      |> Space.lagrange 3

                  exact.Problem
                  |> Solver.solve space (Basis.jacobi 6)
                  |> Solution.error (Norm.l2At 1.0) exact

              near 0.15 4.0 (Math.Log2(error 8 / error 16)) "the order in L2"
          }

          for route in [ SolverRoute.Direct; SolverRoute.Projected ] do
              test $"a pure Neumann problem keeps its mean, {route}" {
                  let solution =
                      Problem.create 1.5 1.0
                      |> insulated
                      |> Problem.withInitialValue (fun p -> 2.0 + cos (Math.PI * p.X))
                      |> Problem.withInitialVelocity (fun _ -> 0.5)
                      |> Solver.solveWith
                          (routed route)
                          (Mesh.unitSquare 4 |> Space.lagrange 7)
                          (Basis.enrichedWith 6 16)

                  near
                      1e-9
                      (2.5 + cos (0.3 * Math.PI) * MittagLeffler.eval 1.5 1.0 -(Math.PI ** 2.0))
                      (Solution.at 1.0 (Point(0.3, 0.2)) solution)
                      "the value"

                  expectQuiet solution
              }

              test $"a negative reaction makes a mode grow, {route}" {
                  let solution =
                      Problem.create 1.5 1.0
                      |> Problem.withReaction (fun _ -> -15.0)
                      |> Problem.withInitialValue (fun p -> sin (Math.PI * p.X))
                      |> Solver.solveWith
                          (routed route)
                          (Mesh.unitInterval 6 |> Space.lagrange 8)
                          (Basis.enrichedWith 6 16)

                  near
                      1e-9
                      (MittagLeffler.eval 1.5 1.0 (15.0 - Math.PI ** 2.0))
                      (Solution.at 1.0 (Point 0.5) solution)
                      "the value"
              }

          test "a condition set later wins where boundaries overlap" {
              let solution =
                  Problem.create 1.5 1.0
                  |> Problem.withBoundary "all" (Boundary.flux (fun _ _ -> 0.0))
                  |> Problem.withBoundary "left" (Boundary.value (fun _ t -> t * t))
                  |> Solver.solve
                      (Mesh.unitInterval 4
                       |> Mesh.withBoundary "all" (fun _ -> true)
                       |> Space.lagrange 3)
                      (Basis.jacobi 8)

              near 1e-13 1.0 (Solution.at 1.0 origin solution) "the fixed end"
              Expect.isGreaterThan (Solution.at 1.0 (Point 1.0) solution) 0.05 "the free end moves"
          }

          test "an initial value that disagrees with a boundary that was left unnamed warns" {
              let solution =
                  Problem.create 1.5 1.0
                  |> Problem.withInitialValue (fun p -> 1.0 + p.X)
                  |> Problem.withBoundary "top" (Boundary.value (fun _ _ -> 5.0))
                  |> Solver.solve (Mesh.unitSquare 4 |> Space.lagrange 2) (Basis.enriched 8)

              Expect.contains (warningKinds solution) WarningKind.InitialValue "the warning"
          }

          test "boundary values that start from zero agree with a solution at rest" {
              for profile in [ sin; sqrt; (fun t -> t ** 3.0) ] do
                  Problem.create 1.5 1.0
                  |> Problem.withBoundary "left" (Boundary.value (fun _ t -> profile t))
                  |> Solver.solveTo 1e-5 (Mesh.unitInterval 4 |> Space.lagrange 2)
                  |> expectQuiet
          }

          test "a coefficient that changes between solves is not served from an earlier matrix" {
              let speed = ref 1.0

              let problem =
                  scalarProblem 1.5 1.0 1.0 0.0 |> Problem.withDiffusivity (fun _ -> speed.Value)

              let space = Space.mode 2.0

              for value in [ 1.0; 3.0 ] do
                  speed.Value <- value
                  let solution = Solver.solve space (Basis.enrichedWith 6 16) problem
                  near 1e-10 (MittagLeffler.eval 1.5 1.0 (-2.0 * value)) (Solution.at 1.0 origin solution) "the value"
          }

          test "matrices are assembled once on a promise" {
              let calls = ref 0

              let problem =
                  scalarProblem 1.5 1.0 1.0 0.0
                  |> Problem.withDiffusivity (fun _ -> float (Threading.Interlocked.Increment calls))

              let space = Space.mode 2.0

              for degree in [ 4; 8 ] do
                  Solver.solveWith
                      (SolverOptions.reusingMatrices SolverOptions.defaults)
                      space
                      (Basis.jacobi degree)
                      problem
                  |> ignore

              Expect.equal calls.Value 1 "the calls of the diffusivity"
          }

          test "a warning of the mesh reaches the solution" {
              let mesh =
                  IO.Directory.GetFiles(testFile "Meshes", "*periodic*.msh", IO.SearchOption.AllDirectories)
                  |> Array.min
                  |> Mesh.load

              let solution =
                  Problem.create 1.5 1.0 |> Solver.solve (Space.lagrange 1 mesh) (Basis.jacobi 2)

              Expect.contains (warningKinds solution) WarningKind.Mesh "the warning"
          } ]
