module FracWave.Tests.Solving.NonlinearTests

open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

/// u = 4^d·∏ x(1 − x)·(1 + t + t^γ), with the term added to both sides.
let private manufactured dimension gamma (term: float -> float) =
    let size = 4.0 ** float dimension

    let profile =
        Profile.create (fun t -> size * (1.0 + t + t ** gamma)) (fun t -> size * (1.0 + gamma * t ** (gamma - 1.0)))

    let exact = Exact.manufactured gamma 1.0 [ (Shape.bubble dimension, profile) ]

    exact
    |> Exact.mapProblem (
        Problem.withNonlinearTerm (fun _ _ u -> term u)
        >> Problem.addSource (fun p t -> term (Exact.at t p exact))
    )

let private blowUp =
    scalarProblem 1.5 5.0 1.0 0.0 |> Problem.withNonlinearTerm (fun _ _ u -> -u * u)

let private timeReached (solve: unit -> Solution) =
    try
        failtest $"expected an error, but got {solve ()}"
    with :? ConvergenceException as error ->
        Expect.stringContains error.Message "t = " "the message gives the time"
        error.TimeReached

[<Tests>]
let tests =
    testList
        "nonlinear and damping terms"
        [ for dimension in [ 1; 2 ] do
              for name, gamma, term in
                  [ "sin u", 1.5, sin
                    "u³", 1.2, (fun u -> u * u * u)
                    "500u³", 1.8, (fun u -> 500.0 * u * u * u)
                    "200 sin u", 1.5, (fun u -> 200.0 * sin (u / 3.0)) ] do
                  test $"a manufactured solution with {name} reaches 1e-8 in {dimension}D" {
                      let exact = manufactured dimension gamma term
                      let space = unitBox dimension 2 |> Space.lagrange 4

                      for solution in
                          [ Solver.solve space (Basis.enriched 8) exact.Problem
                            Solver.solveTo 1e-9 space exact.Problem ] do
                          atMost 1e-8 (Solution.error Norm.maxInTime exact solution) $"{solution.Basis}"
                          expectQuiet solution
                  }

          test "a linear term given as a nonlinear one agrees with the reaction, on every basis" {
              let problem = scalarProblem 1.4 1.0 1.0 -1.0

              for recipe in
                  [ Basis.jacobi 12
                    Basis.monomial 5
                    Basis.enrichedWith 8 20
                    Basis.terminal 8
                    Basis.powers [ 0.8; 1.0; 1.4; 2.0 ]
                    Basis.graded 0.3 5 4 ] do
                  let linear =
                      problem
                      |> Problem.withReaction (fun _ -> 7.0)
                      |> Solver.solve (Space.mode 2.0) recipe

                  let nonlinear =
                      problem
                      |> Problem.withNonlinearTerm (fun _ _ u -> 7.0 * u)
                      |> Solver.solve (Space.mode 2.0) recipe

                  atMost 1e-10 (Solution.distance Norm.maxInTime linear nonlinear) recipe.Name
          }

          test "a term that holds the whole source drives a solution from rest" {
              let problem =
                  Problem.create 1.5 1.0
                  |> Problem.withNonlinearTerm (fun _ t u -> u ** 3.0 - t ** 4.5 - caputoOfPower 1.5 1.5 t)

              for solution in
                  [ Solver.solveTo 1e-9 (Space.mode 0.0) problem
                    Solver.solve (Space.mode 0.0) (Basis.enriched 4) problem ] do
                  near 1e-9 (0.7 ** 1.5) (Solution.at 0.7 origin solution) "the value"
          }

          test "pulses and jumps in time inside the term are found" {
              let problem = scalarProblem 1.5 1.0 1.0 0.0

              for pulse in
                  [ (fun t -> if t > 0.77 && t < 0.79 then 50.0 else 0.0)
                    (fun t -> if t > 0.43 then 50.0 else 0.0)
                    (fun t -> 50.0 * exp (-1e5 * (t - 0.77) * (t - 0.77))) ] do
                  let asSource =
                      problem
                      |> Problem.withSource (fun _ t -> pulse t)
                      |> Solver.solveTo 1e-11 (Space.mode 10.0)

                  let asTerm =
                      problem
                      |> Problem.withNonlinearTerm (fun _ t _ -> -(pulse t))
                      |> Solver.solveTo 1e-9 (Space.mode 10.0)

                  atMost 1e-9 (Solution.distance Norm.maxInTime asSource asTerm) "the distance"
                  expectQuiet asTerm
          }

          test "a blow-up is an error that gives its time" {
              let reached = timeReached (fun () -> Solver.solveTo 1e-7 (Space.mode 0.0) blowUp)

              // Near its blow-up at t*, the solution is Γ(2γ)/Γ(γ)·(t* − t)^−γ.
              let before =
                  scalarProblem 1.5 (reached - 1e-3) 1.0 0.0
                  |> Problem.withNonlinearTerm (fun _ _ u -> -u * u)

              let last =
                  before
                  |> Solver.solveTo 1e-8 (Space.mode 0.0)
                  |> Solution.at before.FinalTime origin

              near 0.01 (2.0 / 0.886226925452758) (last * 1e-3 ** 1.5) "the asymptotic constant"

              for recipe in [ Basis.jacobi 6; Basis.enriched 16; Basis.piecewise [ 0.0..1.0..5.0 ] 3 ] do
                  near 0.01 reached (timeReached (fun () -> Solver.solve (Space.mode 0.0) recipe blowUp)) recipe.Name
          }

          test "a term that returns NaN is named" {
              let problem =
                  scalarProblem 1.5 3.0 1.0 0.0
                  |> Problem.withNonlinearTerm (fun _ _ u -> 1.0 + sqrt u)

              refuses<ConvergenceException> [ "nonlinear term returned NaN" ] (fun () ->
                  Solver.solveTo 1e-6 (Space.mode 1.0) problem)
          }

          test "a manufactured multi-term solution reaches 1e-8" {
              let terms = [ 0.7, 1.3; 2.0, 1.0; 0.4, 0.45 ]
              let powers = [ 0.0; 1.0; 1.6; 2.0 ]
              let bubble = Shape.bubble 2

              let profile t =
                  powers |> List.sumBy (fun power -> t ** power)

              let derivatives t =
                  List.sum
                      [ for c, order in (1.0, 1.6) :: terms do
                            for power in powers -> c * caputoOfPower order power t ]

              let exact =
                  Problem.create 1.6 1.0
                  |> Problem.withDamping terms
                  |> Problem.withInitialValue bubble.Value.Invoke
                  |> Problem.withInitialVelocity bubble.Value.Invoke
                  |> Problem.withSeparableSource
                      [ bubble.Value.Invoke, derivatives; bubble.Laplacian.Invoke, profile >> (~-) ]
                  |> Exact.ofFunction (fun p t -> bubble.Value.Invoke p * profile t)

              let space = Mesh.unitSquare 2 |> Space.lagrange 4

              for solution in
                  [ Solver.solve space (Basis.enriched 4) exact.Problem
                    Solver.solveTo 1e-9 space exact.Problem ] do
                  atMost 1e-9 (Solution.error Norm.maxInTime exact solution) $"{solution.Basis}"
          } ]
