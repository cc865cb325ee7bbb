module FracWave.Tests.Studies.IntegralTests

open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

[<Tests>]
let tests =
    testList
        "integrals of a solution"
        [ test "those of t²·x(1 − x)·y(1 − y) are its closed forms" {
              let solution =
                  (Exact.manufactured 1.5 2.0 [ (Shape.bubble 2, Profile.power 2.0) ]).Problem
                  |> Solver.solve (Space.lagrange 4 (Mesh.unitSquare 2)) (Basis.jacobi 2)

              near 1e-12 (4.0 / 36.0) (Solution.integral 2.0 solution) "∫u"
              near 1e-12 (2.0 / 36.0) (Solution.integrate 2.0 (fun p u -> p.X * u) solution) "∫xu"

              near
                  1e-12
                  (-4.0 / 36.0)
                  (Solution.integrateWithGradient 2.0 (fun p _ gradient -> p.Y * gradient.Y) solution)
                  "∫y·∂u/∂y"

              let narrow (p: Point) _ = exp -(pown ((p.X - 0.37) / 0.004) 2)
              near 1e-10 (0.004 * sqrt System.Math.PI) (Solution.integrate 2.0 narrow solution) "a narrow weight"
              near 1e-12 (8.0 / 900.0) (Solution.kineticEnergy 2.0 solution) "the kinetic energy"
              near 1e-12 (16.0 / 90.0) (Solution.potentialEnergy 2.0 solution) "the potential energy"
              near 1e-12 (8.0 / 900.0 + 16.0 / 90.0) (Solution.energy 2.0 solution) "their sum"
          }

          test "the wave equation keeps its energy, also between periodic sides" {
              let wave (p: Point) = sin (2.0 * System.Math.PI * p.X + 1.0)

              let solution =
                  Problem.create 2.0 1.0
                  |> Problem.withInitialVelocity wave
                  |> Problem.withPeriodic "left" "right"
                  |> Solver.solveTo 1e-9 (Space.lagrange 7 (Mesh.unitInterval 4))

              for t in [ 0.1; 0.25; 1.0 ] do
                  near 1e-6 0.25 (Solution.energy t solution) $"the energy at {t}"
          }

          test "the potential energy has the diffusivity, the reaction and a Robin boundary" {
              let solution =
                  Problem.create 1.5 1.0
                  |> Problem.withInitialValue _.X
                  |> Problem.withDiffusivity (fun _ -> 2.0)
                  |> Problem.withReaction (fun _ -> 3.0)
                  |> Problem.withBoundary "right" (Boundary.robin 5.0 (fun _ _ -> 7.0))
                  |> Solver.solve (Space.lagrange 2 (Mesh.unitInterval 2)) (Basis.jacobi 2)

              near 1e-11 ((2.0 + 1.0 + 5.0) / 2.0) (Solution.potentialEnergy 0.0 solution) "the energy of u = x"
          } ]
