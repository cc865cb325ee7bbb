module FracWave.Tests.Solving.RelaxationTests

open System
open System.Numerics
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private withMemory (row: Reference.Row) =
    let add =
        if row.Text "term" = "damping" then
            Problem.addDamping
        else
            Problem.addViscosity

    match row.Text "kernel" with
    | "none" -> id
    | "caputo" -> add (fun _ -> row["weight"]) (Relaxation.caputo row["order"])
    | "tempered" -> add (fun _ -> row["weight"]) (Relaxation.tempered row["order"] row["scale"])
    | _ -> add (fun _ -> row["weight"]) (Relaxation.mittagLeffler row["order"] row["scale"])

/// u = s(x)·(1 + t²), with a Prony damping and a fractional viscosity that both vary, and a term in u, u′ and ∇u.
let private manufactured dimension gamma =
    let shape = Shape.bubble dimension
    let damping (p: Point) = 3.0 * p.X * p.X
    let viscosity (p: Point) = 0.2 * (p.X + p.Y)

    let state (s: State) =
        5.0 * s.Value * s.Gradient.X + s.Velocity ** 3.0

    let source p t =
        let s, slope, laplacian =
            shape.Value.Invoke p, shape.Gradient.Invoke p, shape.Laplacian.Invoke p

        let v = 1.0 + t * t

        s * caputoOfPower gamma 2.0 t - laplacian * v
        + damping p * s * 2.0 * (0.5 * t - 0.25 * (1.0 - exp (-2.0 * t)))
        - (viscosity p * laplacian + 0.2 * (slope.X + slope.Y)) * caputoOfPower 0.6 2.0 t
        + state (State(s * v, 2.0 * s * t, v * slope))

    Problem.create gamma 1.0
    |> Problem.withInitialValue shape.Value.Invoke
    |> Problem.addDamping damping (Relaxation.mittagLeffler 1.0 0.5)
    |> Problem.addViscosity viscosity (Relaxation.caputo 0.6)
    |> Problem.withStateTerm (fun _ _ -> state)
    |> Problem.withSource source
    |> Exact.ofFunction (fun p t -> shape.Value.Invoke p * (1.0 + t * t))

let private rest = Problem.create 1.5 1.0

let private solve problem =
    Solver.solve (Mesh.unitSquare 3 |> Space.lagrange 2) (Basis.jacobi 4) problem

[<Tests>]
let tests =
    testList
        "orders and relaxations"
        [ for tolerance in [ 1e-5; 1e-9 ] do
              test $"memory.csv at {tolerance}" {
                  for rows in Reference.rows "memory" |> List.chunkBySize 4 do
                      let case = rows.Head

                      let solution =
                          scalarProblem case["gamma"] case["T"] case["y0"] case["y1"]
                          |> Problem.withSource (fun _ _ -> case["f"])
                          |> withMemory case
                          |> Solver.solveTo tolerance (Space.mode case["lambda"])

                      let size = List.max (abs case["y0"] :: [ for row in rows -> abs row["y"] ])
                      expectQuiet solution

                      for row in rows do
                          near (tolerance * size) row["y"] (Solution.at row["t"] origin solution) $"{row}"
              }

          for route in [ SolverRoute.Direct; SolverRoute.Projected ] do
              test $"subdiffusion, heat and waves follow their modes, {route}" {
                  for gamma in [ 0.4; 1.0; 2.0 ] do
                      let exact = Exact.sineModes gamma 1.0 [ ([ 2 ], 1.0, 0.0) ]

                      let solution =
                          exact.Problem
                          |> Solver.solveToWith (routed route) 1e-8 (Mesh.unitInterval 8 |> Space.lagrange 8)

                      Expect.equal solution.Route route "the route"
                      atMost 1e-8 (Solution.error Norm.maxInTime exact solution) $"the error at {gamma}"
              }

          test "the equation of Bagley and Torvik" {
              let solution =
                  Problem.create 2.0 10.0
                  |> Problem.withDamping [ (1.0, 1.5) ]
                  |> Problem.withSource (fun _ t -> if t <= 1.0 then 8.0 else 0.0)
                  |> Solver.solveTo 1e-11 (Space.mode 1.0)

              near 1e-10 0.5316198659 (Solution.at 10.0 origin solution) "y(10)"
              expectQuiet solution
          }

          for dimension, gamma in [ 1, 0.7; 1, 2.0; 2, 1.4 ] do
              test $"varying weights and a state term reach 1e-8 in {dimension}D at gamma = {gamma}" {
                  let exact = manufactured dimension gamma
                  let space = unitBox dimension 2 |> Space.lagrange 4

                  for solution in
                      [ Solver.solveTo 1e-8 space exact.Problem
                        Solver.solve space (Basis.jacobi 5) exact.Problem ] do
                      atMost 1e-8 (Solution.error Norm.maxInTime exact solution) $"{solution.Basis}"
                      expectQuiet solution
              }

          test "a weight by region is that weight with zero elsewhere, also beside boundary values" {
              let mesh = Mesh.unitInterval 10 |> Mesh.withRegion "lossy" (fun p -> p.X < 0.5)
              let driven = rest |> Problem.withBoundary "left" (Boundary.value (fun _ t -> t * t))
              let inside (p: Point) = if p.X < 0.5 then 0.3 else 0.0
              let relaxation = Relaxation.tempered 0.5 2.0

              let named, given =
                  driven
                  |> Problem.addViscosityIn "lossy" (fun _ -> 0.3) relaxation
                  |> Problem.addDampingIn "lossy" (fun _ -> 0.3) relaxation,
                  driven
                  |> Problem.addViscosity inside relaxation
                  |> Problem.addDamping inside relaxation

              let solve = Solver.solveTo 1e-8 (Space.lagrange 3 mesh)
              atMost 1e-8 (Solution.distance Norm.maxInTime (solve named) (solve given)) "the distance"
          }

          test "a viscosity acts on boundary values and on the total flux" {
              // u = (1 + x)·t² has no curvature, and the flux (1 + w·∂_t)·u_x.
              let exact =
                  Problem.create 2.0 1.0
                  |> Problem.addViscosity (fun p -> 1.0 + p.X) (Relaxation.caputo 1.0)
                  |> Problem.withSource (fun p t -> 2.0 * (1.0 + p.X) - 2.0 * t)
                  |> Problem.withBoundary "left" (Boundary.value (fun _ t -> t * t))
                  |> Problem.withBoundary "right" (Boundary.flux (fun _ t -> t * t + 4.0 * t))
                  |> Exact.ofFunction (fun p t -> (1.0 + p.X) * t * t)

              let solution =
                  exact.Problem |> Solver.solveTo 1e-10 (Mesh.unitInterval 6 |> Space.lagrange 2)

              atMost 1e-10 (Solution.error Norm.maxInTime exact solution) "the error"
          }

          test "a pulse in a Kelvin–Voigt rod is attenuated as the dispersion relation says" {
              // Each frequency travels as exp(−x·s/√(1 + w·s^β)), with s = iω.
              let weight, beta = 0.05, 0.5

              let pulse t =
                  (1.0 - 2.0 * (6.0 * t - 4.5) ** 2.0) * exp -((6.0 * t - 4.5) ** 2.0)

              let solution =
                  Problem.create 2.0 5.0
                  |> Problem.addViscosity (fun _ -> weight) (Relaxation.caputo beta)
                  |> Problem.withBoundary "left" (Boundary.value (fun _ -> pulse))
                  |> Solver.solveTo 1e-6 (Mesh.interval 0.0 5.0 40 |> Space.lagrange 5)

              for omega in [ 6.0; 12.0; 18.0 ] do
                  let spectrum x =
                      [ for t in 0.0..0.02..5.0 ->
                            Solution.at t (Point x) solution * Complex.Exp(Complex(0.0, -omega * t)) ]
                      |> List.reduce (+)
                      |> Complex.Abs

                  let s = Complex(0.0, omega)
                  let expected = (s / Complex.Sqrt(1.0 + weight * Complex.Pow(s, beta))).Real
                  near (1e-3 * expected) expected (log (spectrum 0.5 / spectrum 1.5)) $"the attenuation at {omega}"
          }

          test "a steady point source on a string" {
              let solution =
                  rest
                  |> Problem.addPointSource (Point 0.37) (fun _ -> 1.0)
                  |> Solver.solveTo 1e-9 (Mesh.unitInterval 100 |> Space.lagrange 4)

              near 1e-9 0.168155453 (Solution.at 1.0 (Point 0.6) solution) "u(0.6, 1)"
              expectQuiet solution
          }

          test "bad terms are refused by name" {
              let viscous = Problem.addViscosity (fun p -> p.X) (Relaxation.caputo 1.0) rest

              for words, action in
                  [ [ "initial velocity"; "γ = 1" ],
                    (fun () -> Problem.create 1.0 1.0 |> Problem.withInitialVelocity _.X |> solve)
                    [ "weight of a damping"; "negative" ],
                    (fun () -> rest |> Problem.addDamping (fun p -> 0.5 - p.X) (Relaxation.caputo 1.0) |> solve)
                    [ "weight of a viscosity"; "NaN" ],
                    (fun () -> rest |> Problem.addViscosity (fun _ -> nan) (Relaxation.caputo 1.0) |> solve)
                    [ "rock" ],
                    (fun () ->
                        rest
                        |> Problem.addViscosityIn "rock" (fun _ -> 1.0) (Relaxation.caputo 1.0)
                        |> solve)
                    [ "(2, 0, 0)"; "outside" ], (fun () -> rest |> Problem.addPointSource (Point 2.0) id |> solve)
                    [ "projected"; "viscosity" ],
                    (fun () ->
                        viscous
                        |> Solver.solveToWith (routed SolverRoute.Projected) 1e-3 (Space.sine [ 1.0 ] 4)) ] do
                  refuses<ArgumentException> words (action >> box)
          } ]
