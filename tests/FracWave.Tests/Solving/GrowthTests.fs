module FracWave.Tests.Solving.GrowthTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private expectEnd tolerance expected (solution: OdeSolution) =
    near tolerance expected (Ode.at solution.Problem.FinalTime solution).[0] "the value"
    Expect.isEmpty solution.Warnings $"{solution}"

/// u = 1 + seed·v, where D^γ v = rate·v.
let private seeded gamma finalTime seed =
    scalarProblem gamma finalTime (1.0 + seed) 0.0
    |> Problem.withSource (fun _ _ -> -1.0)

[<Tests>]
let tests =
    testList
        "growth and sudden change"
        [ test "a logistic seed sprouts beside a large constant" {
              Ode.create [ 1.0; 1.0 ] 25.0 (fun _ y -> [| y[0] * (1.0 - y[0]); 0.0 |])
              |> Ode.withInitialValues [ 1e-10; 1.0 ]
              |> Ode.solveTo 1e-3
              |> expectEnd 1e-3 (1.0 / (1.0 + (1e10 - 1.0) * exp -25.0))
          }

          test "a solution leaves an unstable state that it starts very near" {
              let free = Boundary.flux (fun _ _ -> 0.0)

              let problem =
                  scalarProblem 1.0 25.0 (1.0 + 1e-6) 0.0
                  |> Problem.withNonlinearTerm (fun _ _ u -> (u - 1.0) ** 3.0 - (u - 1.0))

              let insulated =
                  problem |> Problem.withBoundary "left" free |> Problem.withBoundary "right" free

              let grown = 1e-6 * exp 14.0

              for solution in
                  [ Solver.solveTo 1e-3 (Space.mode 0.0) problem
                    Solver.solveTo 1e-3 (Mesh.interval 0.0 30.0 30 |> Space.lagrange 3) insulated ] do
                  near 2e-3 (1.0 + grown / Double.Hypot(1.0, grown)) (Solution.at 14.0 origin solution) "on the way"
                  expectQuiet solution
          }

          test "so does a linear one, and a fixed basis that misses it warns" {
              let problem = seeded 0.7 60.0 1e-8
              let expected = 1.0 + 1e-8 * MittagLeffler.eval 0.7 1.0 (60.0 ** 0.7)

              near
                  (1e-3 * expected)
                  expected
                  (problem |> Solver.solveTo 1e-3 (Space.mode -1.0) |> Solution.at 60.0 origin)
                  "the value"

              let coarse = problem |> Solver.solve (Space.mode -1.0) (Basis.jacobi 6)
              Expect.contains (warningKinds coarse) WarningKind.Resolution "the warning"
          }

          test "a solution that decays below rounding and grows again is not trusted" {
              let solution =
                  Ode.create [ 1.0 ] 20.0 (fun t y -> [| (t - 10.0) * y[0] |])
                  |> Ode.withInitialValues [ 1.0 ]
                  |> Ode.solveTo 1e-6

              Expect.isNonEmpty solution.Warnings "the warning"
              atMost solution.ErrorEstimate.Value (abs ((Ode.at 20.0 solution).[0] - 1.0)) "the error"
          }

          test "a tiny fast component is followed where it drives a large one" {
              // x′ = 1e9·(1e-5·cos 100t)², so x = (t + sin(200t)/200)/20.
              Ode.create [ 1.0; 2.0 ] 10.0 (fun _ y -> [| 1e9 * y[1] * y[1]; -1e4 * y[1] |])
              |> Ode.withInitialValues [ 1.0; 1e-5 ]
              |> Ode.solveTo 1e-3
              |> expectEnd 1e-3 (1.0 + (10.0 + sin 2000.0 / 200.0) / 20.0)
          }

          test "a kink that a whole large field crosses at once is followed" {
              let case = Reference.rows "kinked" |> List.last
              let free = Boundary.flux (fun _ _ -> 0.0)

              let solution =
                  scalarProblem case["gamma"] case["T"] 1.0 0.0
                  |> Problem.withBoundary "left" free
                  |> Problem.withBoundary "right" free
                  |> Problem.withNonlinearTerm (fun _ _ u -> case["lambda"] * u + case["a"] * abs u * u)
                  |> Solver.solveTo 1e-4 (Mesh.interval 0.0 2100.0 2100 |> Space.lagrange 1)

              near 1e-4 case["y"] (Solution.at case["t"] (Point 1.0) solution) "the value"
          }

          test "a solution that leaves the true one across a kink has a figure that bounds its error" {
              // Below 0.2, changes grow like exp(17t). Above it they fade, so the wrong solution looks settled.
              let y t = exp (-3.0 * t) - 0.1 * t * t
              let kink u = 20.0 * abs (u - 0.2)

              let solution =
                  scalarProblem 1.0 3.0 1.0 0.0
                  |> Problem.withSource (fun _ t -> kink (y t) - 0.2 * t - 0.3 * t * t)
                  |> Problem.withNonlinearTerm (fun _ _ -> kink)
                  |> Solver.solveTo 1e-7 (Space.mode 3.0)

              Expect.equal (warningKinds solution) [ WarningKind.Tolerance ] "the warnings"
              atMost solution.ErrorEstimate.Value (abs (Solution.at 3.0 origin solution - y 3.0)) "the error"
          }

          test "√u from rest is solved where it outweighs the derivative" {
              for gamma, power in [ 1.0, 3.0; 1.5, 5.0; 0.6, 2.0 ] do
                  let shape (p: Point) = p.X * (1.0 - p.X)

                  let solution =
                      Problem.create gamma 1.0
                      |> Problem.withSource (fun p t ->
                          shape p * caputoOfPower gamma power t
                          + 2.0 * t ** power
                          + sqrt (shape p * t ** power))
                      |> Problem.withNonlinearTerm (fun _ _ -> sqrt)
                      |> Solver.solveTo 1e-7 (Mesh.unitInterval 6 |> Space.lagrange 3)

                  near 1e-7 0.25 (Solution.at 1.0 (Point 0.5) solution) $"the value at γ = {gamma}"
                  expectQuiet solution
          }

          test "a boundary step at t = 0 gives a viscosity its impulse" {
              // Without inertia, (1 + w·∂_t)·u_xx = 0 holds the straight line from the first instant.
              let solution =
                  Problem.create 1.0 1.0
                  |> Problem.withDiffusivity (fun _ -> 1e8)
                  |> Problem.addViscosity (fun _ -> 1e8) (Relaxation.caputo 1.0)
                  |> Problem.withBoundary "left" (Boundary.value (fun _ _ -> 1.0))
                  |> Solver.solveTo 1e-6 (Mesh.unitInterval 4 |> Space.lagrange 2)

              near 1e-6 0.7 (Solution.at 0.1 (Point 0.3) solution) "the value"
              expectQuiet solution
          }

          test "a boundary value with a late singular onset is fitted" {
              let solution =
                  Problem.create 1.0 1.0
                  |> Problem.withBoundary "left" (Boundary.value (fun _ t -> sqrt (max 0.0 (t - 0.3))))
                  |> Solver.solveTo 1e-6 (Mesh.unitInterval 8 |> Space.lagrange 4)

              for t in [ 0.28; 0.301; 1.0 ] do
                  near 1e-6 (sqrt (max 0.0 (t - 0.3))) (Solution.at t origin solution) $"at t = {t}"

              expectQuiet solution
          }

          test "a system takes a late jump below order 1, and any scale" {
              for scale in [ 1.0; 1e200 ] do
                  Ode.create [ 0.5 ] 3.0 (fun t y -> [| (if t > 2.0 then scale else 0.0) + 1e-30 * scale - y[0] |])
                  |> Ode.solveTo 1e-8
                  |> expectEnd (1e-8 * scale) (scale * (1.0 - MittagLeffler.eval 0.5 1.0 -1.0))
          }

          test "advection round a ring keeps its wave" {
              let solution =
                  Problem.create 1.0 2.0
                  |> Problem.withPeriodic "left" "right"
                  |> Problem.withDiffusivity (fun _ -> 1e-4)
                  |> Problem.withInitialValue (fun p -> sin (2.0 * Math.PI * p.X))
                  |> Problem.withStateTerm (fun _ _ s -> s.Gradient.X)
                  |> Solver.solveTo 1e-6 (Mesh.unitInterval 6 |> Space.lagrange 8)

              near 1e-6 (exp (-8e-4 * Math.PI ** 2.0)) (Solution.at 2.0 (Point 0.25) solution) "the crest"
          } ]
