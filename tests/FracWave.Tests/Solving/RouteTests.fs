module FracWave.Tests.Solving.RouteTests

open System.Threading
open Expecto
open FsCheck.FSharp
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private recipes =
    [ Basis.jacobi 5
      Basis.jacobi 24
      Basis.monomial 4
      Basis.enriched 10
      Basis.enrichedWith 6 14
      Basis.terminal 8
      Basis.powers [ 1.0; 1.3; 2.0; 2.6; 3.5 ]
      Basis.graded 0.2 6 5
      Basis.graded 0.7 10 1 ]

let private kinds: (string * (Problem -> Problem)) list =
    [ "smooth u0", Problem.withInitialValue (fun p -> p.X * (1.0 - p.X))
      "step u0", Problem.withInitialValue (fun p -> if p.X < 0.4 then 1.0 else 0.0)
      "u1", Problem.withInitialVelocity (fun p -> 1.0 + p.Y)
      "singular source", Problem.withSeparableSource [ ((fun p -> p.X), (fun t -> t ** -0.3)) ]
      "moving source", Problem.withSource (fun p t -> exp (-20.0 * (p.X - t) ** 2.0))
      "boundary value", Problem.withBoundary "left" (Boundary.value (fun p t -> sin (3.0 * t) * (1.0 + p.Y * t)))
      "Robin", Problem.withBoundary "right" (Boundary.robin 2.0 (fun _ t -> cos t))
      "contrast", Problem.withDiffusivity (fun p -> if p.X < 0.5 then 1.0 else 100.0)
      "negative reaction", Problem.withReaction (fun p -> -30.0 * p.X)
      "damping", Problem.withDamping [ 0.5, 1.0; 2.0, 0.3 ] ]

let private cases =
    gen {
        let! gamma = Gen.elements [ 1.01; 1.2; 1.5; 1.75; 1.9; 1.99 ]
        let! finalTime = Gen.elements [ 0.01; 1.0; 4.0 ]
        let! dimension, n, m = Gen.elements [ 1, 30, 4; 2, 7, 3; 2, 16, 1; 3, 4, 2 ]
        let! recipe = Gen.elements recipes
        let! first = Gen.elements kinds[..6]
        let! others = Gen.elements kinds |> Gen.listOfLength 2
        return gamma, finalTime, (dimension, n, m), recipe, List.map fst (first :: others)
    }

let private pluck =
    Problem.create 1.5 1.0 |> Problem.withInitialValue (Shape.bubble 2).Value.Invoke

[<Tests>]
let tests =
    testList
        "routes"
        [ test "a projection's estimate bounds its error on a strongly graded mesh" {
              // Square rings about the origin, the smallest 1e-8 wide.
              let rings = 20

              let vertex ring k = 1 + 4 * ring + k % 4

              let mesh =
                  Mesh.ofArrays
                      [| origin
                         for ring in 0..rings do
                             for x, y in [ 1.0, 0.0; 0.0, 1.0; -1.0, 0.0; 0.0, -1.0 ] do
                                 0.4 ** float ring * Point(x, y, 0.0) |]
                      [| for k in 0..3 do
                             [| 0; vertex rings k; vertex rings (k + 1) |]

                             for ring in 0 .. rings - 1 do
                                 [| vertex ring k; vertex ring (k + 1); vertex (ring + 1) k |]
                                 [| vertex ring (k + 1); vertex (ring + 1) (k + 1); vertex (ring + 1) k |] |]

              let solve route tolerance =
                  Problem.create 1.2 1.0
                  |> Problem.withSource (fun p t -> t * (1.0 + 3.0 * (p.X + p.Y)))
                  |> Problem.withDiffusivity (fun p -> if p.X * p.Y > 0.0 then 5.0 else 1.0)
                  |> Solver.solveToWith (routed route) tolerance (Space.lagrange 5 mesh)

              let direct, projected =
                  solve SolverRoute.Direct 1e-8, solve SolverRoute.Projected 1e-5

              let size = sqrt (Solution.integrate 1.0 (fun _ u -> u * u) direct)
              let error = Solution.distance (Norm.l2At 1.0) direct projected / size
              atMost projected.ErrorEstimate.Value error "the error"
              atMost 1e-5 projected.ErrorEstimate.Value "the estimate"
          }

          property
              60
              "the direct and the projected route agree"
              (Prop.forAll (Arb.fromGen cases) (fun (gamma, finalTime, (dimension, n, m), recipe, names) ->
                  let rule = Quadrature.simplex dimension (max 6 (2 * m + 2))
                  let space = unitBox dimension n |> Space.lagrangeWith rule m

                  let problem =
                      names
                      |> List.fold (fun problem name -> (dict kinds)[name] problem) (Problem.create gamma finalTime)

                  let solve route =
                      Solver.solveWith (routed route) space recipe problem

                  let direct, projected = solve SolverRoute.Direct, solve SolverRoute.Projected

                  let zero = Solver.solve space recipe (Problem.create gamma finalTime)
                  let size = Solution.distance Norm.maxInTime direct zero

                  Expect.equal projected.Route SolverRoute.Projected "the projection does not stall"
                  atMost (1e-10 * size) (Solution.distance Norm.maxInTime direct projected) "the distance"
                  Expect.isFalse (warningKinds direct |> List.contains WarningKind.Residual) "the residual is small"))

          test "a large problem is projected, and a small one is not" {
              let routeOn n =
                  (pluck |> Solver.solve (Mesh.unitSquare n |> Space.lagrange 2) (Basis.jacobi 16)).Route

              Expect.equal [ routeOn 3; routeOn 48 ] [ SolverRoute.Direct; SolverRoute.Projected ] "the routes"
          }

          test "a subspace gives the eigenvalues of P1 elements, from nearly equal columns too" {
              let n, reaction = 12, -200.0
              let given = Problem.create 1.5 1.0 |> Problem.withReaction (fun _ -> reaction)

              let model = (equationOf (Mesh.unitInterval n |> Space.lagrange 1) given).Model

              let eigenvalue k =
                  let c = cos (float k * System.Math.PI / float n)
                  reaction + 6.0 * float (n * n) * (1.0 - c) / (2.0 + c)

              for apart in [ 1.0; 1e-4; 1e-11 ] do
                  use shift =
                      Solving.Projection.Shift.Definite(model.Pencil, 1.0, CancellationToken.None)

                  let subspace = shift.NewSubspace(model, n)

                  let columns =
                      Kernels.Block.Create(n - 1, n + 3, fun i j -> 1.0 + (if i = j then apart else 0.0))

                  let added =
                      [ for first in [ 0; 5; 10 ] -> subspace.Append(columns.ColumnRange(first, 5)) ]

                  Expect.equal added [ 5; 5; 1 ] "the new directions"

                  subspace.Project().Pencil.StiffnessDiagonal
                  |> Array.sort
                  |> Array.iteri (fun k found -> near 1e-10 (eigenvalue (k + 1)) found $"eigenvalue {k + 1}")
          }

          test "a projection that outgrows its limit gives way" {
              let equation = equationOf (Mesh.unitSquare 12 |> Space.lagrange 2) pluck
              let slabs = Solving.Slabs.Slab.All(Basis.jacobi 16 |> Basis.on 1.5 1.0, false)
              use projection = new Solving.Projection.KrylovProjection(equation, 3)
              Expect.isNull (projection.Solve(Array.ofSeq (equation.On slabs), 1e-12)) "no solution"
          }

          test "solves on one shared space give the same numbers from several threads" {
              let space = Mesh.unitSquare 12 |> Space.lagrange 3
              let problems = [| for _, set in kinds -> pluck |> set |]

              let value problem =
                  problem
                  |> Solver.solve space (Basis.enriched 8)
                  |> Solution.at 0.7 (Point(0.3, 0.4))

              Expect.equal (Array.Parallel.map value problems) (Array.map value problems) "the values"
          }

          for route in [ SolverRoute.Direct; SolverRoute.Projected ] do
              let solvers options =
                  let space = Mesh.unitSquare 8 |> Space.lagrange 2

                  [ Solver.solveWith options space (Basis.jacobi 12)
                    Solver.solveToWith options 1e-4 space ]

              test $"progress rises to one, {route}" {
                  let fractions = ResizeArray()

                  for solve in
                      solvers (
                          routed route
                          |> SolverOptions.withProgress (fun progress -> fractions.Add progress.Fraction)
                      ) do
                      fractions.Clear()
                      solve pluck |> ignore
                      Expect.isAscending fractions "the fractions"
                      Expect.isGreaterThan (Seq.length (Seq.distinct fractions)) 3 "the number of reports"
                      Expect.equal (Seq.last fractions) 1.0 "the last"
              }

              test $"a solve stops when cancelled midway, {route}" {
                  for index in 0..1 do
                      use source = new CancellationTokenSource()

                      let options =
                          routed route
                          |> SolverOptions.withCancellation source.Token
                          |> SolverOptions.withProgress (fun progress ->
                              if progress.Stage = "solving" then
                                  source.Cancel())

                      refuses<System.OperationCanceledException> [] (fun () -> (solvers options)[index] pluck)
              } ]
