module FracWave.Tests.NarrowDataTests

open System
open Expecto
open FracWave
open FracWave.FSharp

let private unitProblem = Problem.create 1.5 1.0

let private centre dimension =
    Point(0.37, (if dimension > 1 then 0.43 else 0.0), (if dimension > 2 then 0.61 else 0.0))

/// A Gaussian of mass 1.
let private gaussian dimension (width: float) (centre: Point) =
    let height = pown (width * sqrt Math.PI) -dimension

    fun (p: Point) ->
        let apart = p - centre
        height * exp (-(apart.Dot apart) / (width * width))

let private steady shape =
    Problem.withSeparableSource [ (shape, (fun _ -> 1.0)) ]

/// With no flux through the boundary, ∫ U(1) is ∫ u0 + ∫ u1 + ∫ f / Γ(2.5).
let private insulated dimension (data: Problem -> Problem) =
    let mesh = unitBox dimension 3 |> Mesh.withBoundary "all" (fun _ -> true)

    data unitProblem
    |> Problem.withBoundary "all" (Boundary.flux (fun _ _ -> 0.0))
    |> Solver.solve (Space.lagrange 2 mesh) (Basis.enriched 6)

let private sourceMass dimension shape =
    Solution.integral 1.0 (insulated dimension (steady shape))
    * MathNet.Numerics.SpecialFunctions.Gamma 2.5

[<Tests>]
let tests =
    testList
        "narrow data"
        [ test "a narrow source on a string acts as a point source" {
              let shape = gaussian 1 1e-3 (centre 1)

              for space in [ Space.lagrange 3 (Mesh.unitInterval 10); Space.sine [ 1.0 ] 64 ] do
                  for data in [ steady shape; Problem.withSource (fun p _ -> shape p) ] do
                      let solution = data unitProblem |> Solver.solveTo 1e-6 space
                      near 1e-5 0.168155453 (Solution.at 1.0 (Point 0.6) solution) $"u(0.6, 1) in {space}"
                      expectQuiet solution
          }

          for dimension, width, background in [ 1, 2e-4, 1.0; 2, 2e-3, 1.0; 2, 3e-4, 0.0; 3, 2e-3, 0.0 ] do
              test $"a source of width {width} on {background} keeps its mass in {dimension}D" {
                  let shape = gaussian dimension width (centre dimension)
                  near 1e-5 (1.0 + background) (sourceMass dimension (fun p -> background + shape p)) "the mass"
              }

          test "the second of two peaks is found from its far tail" {
              let first, second =
                  gaussian 3 1e-3 (centre 3), gaussian 3 1e-3 (Point(0.7, 0.2, 0.33))

              near 1e-4 2.0 (sourceMass 3 (fun p -> first p + second p)) "the mass"
          }

          test "a narrow source on a background keeps its mass on a fine mesh too" {
              let shape = gaussian 2 1e-3 (centre 2)
              let mesh = Mesh.unitSquare 56 |> Mesh.withBoundary "all" (fun _ -> true)

              let solution =
                  steady (fun p -> 1.0 + shape p) unitProblem
                  |> Problem.withBoundary "all" (Boundary.flux (fun _ _ -> 0.0))
                  |> Solver.solve (Space.lagrange 1 mesh) (Basis.enriched 6)

              near 1e-5 (2.0 / MathNet.Numerics.SpecialFunctions.Gamma 2.5) (Solution.integral 1.0 solution) "∫ u"
          }

          test "a top hat keeps its mass" {
              let hat dimension radius (p: Point) =
                  if (p - centre dimension).Length < radius then 1.0 else 0.0

              for k in 1..20 do
                  let radius = 0.0123 * float k
                  near 1e-6 (2.0 * radius) (sourceMass 1 (hat 1 radius)) "the length"

              near 1e-6 (Math.PI * 4e-4) (sourceMass 2 (hat 2 0.02)) "the area"
          }

          test "a narrow boundary datum warns on a mesh that misreads it, and a wide one does not" {
              for dimension, narrow in [ 2, 2e-3; 3, 2e-2 ] do
                  for condition in [ Boundary.flux; Boundary.value ] do
                      let warnings width =
                          let away (p: Point) =
                              (p - Point(0.0, 0.37, (if dimension = 3 then 0.41 else 0.0))).Length

                          Problem.create 1.5 1.0
                          |> Problem.withBoundary "left" (condition (fun p t -> t * t * exp -((away p / width) ** 2.0)))
                          |> Solver.solve (unitBox dimension 3 |> Space.lagrange 2) (Basis.jacobi 8)
                          |> _.Warnings
                          |> Seq.filter _.IsSpatial
                          |> Seq.length

                      Expect.equal (warnings narrow, warnings 0.5) (1, 0) $"the warnings in {dimension}D"
          }

          test "narrow initial data keep their mass, and an initial value warns" {
              for dimension in [ 1; 2 ] do
                  let shape = gaussian dimension 1e-3 (centre dimension)
                  let struck = insulated dimension (Problem.withInitialVelocity shape)
                  let plucked = insulated dimension (Problem.withInitialValue shape)
                  near 1e-5 1.0 (Solution.integral 1.0 struck) "the mass of u1"
                  near 1e-5 1.0 (Solution.integral 1.0 plucked) "the mass of u0"
                  Expect.exists plucked.Warnings _.IsSpatial "no cell can hold u0"
          }

          test "the first sine coefficient of a narrow source in 2D has its closed form" {
              let width, c, lambda = 1e-3, centre 2, 2.0 * Math.PI * Math.PI

              let solution =
                  steady (gaussian 2 width c) unitProblem
                  |> Solver.solve (Space.sine [ 1.0; 1.0 ] 3) (Basis.enriched 24)

              let load =
                  2.0
                  * sin (Math.PI * c.X)
                  * sin (Math.PI * c.Y)
                  * exp (-lambda * width * width / 4.0)

              let expected = load / lambda * (1.0 - MittagLeffler.eval 1.5 1.0 -lambda)
              near 1e-8 expected (Solution.coefficients 1.0 solution).[0] "the coefficient"
          }

          test "a source that is not integrable warns" {
              let solution =
                  steady (fun p -> 1.0 / p.X) unitProblem
                  |> Solver.solve (Space.lagrange 2 (Mesh.unitInterval 4)) (Basis.enriched 12)

              Expect.contains (warningKinds solution) WarningKind.Data "the warning"
          } ]
