module FracWave.Tests.Analysis.FineNormTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private unitProblem = Problem.create 1.5 1.0

let private normOf norm space terms =
    Solver.solve space (Basis.jacobi 2) unitProblem
    |> Solution.error norm (Exact.ofTerms terms unitProblem)

let private coarse = Space.lagrange 1 (Mesh.unitInterval 4)

[<Tests>]
let tests =
    testList
        "norms of fine functions"
        [ for space, k in
              [ coarse, 16
                Space.sine [ 1.0 ] 2, 3000
                Space.lagrange 1 (Mesh.unitSquare 2), 8 ] do
              test $"every norm of sin {k}πx·t² has its closed form in {space}" {
                  let d = space.Dimension
                  let size, slope = sqrt (pown 0.5 d), float k * Math.PI * sqrt (float d)

                  // D^{1/4} of 2t is 2·t^{3/4}/Γ(7/4).
                  let seminorm = 2.0 / MathNet.Numerics.SpecialFunctions.Gamma 1.75 / sqrt 2.5

                  for norm, expected in
                      [ Norm.l2At 1.0, size
                        Norm.h1SeminormAt 1.0, size * slope
                        Norm.maxAt 1.0, 1.0
                        Norm.maxInTime, size
                        Norm.l2InTime, size / sqrt 5.0
                        Norm.fractionalSeminorm, size * seminorm ] do
                      let actual =
                          normOf norm space [ (Shape.sines (List.replicate d k), Profile.power 2.0) ]

                      near (1e-5 * expected) expected actual norm.Name
              }

          test "a narrow peak and an integrable singularity are measured, and a divergent norm is refused" {
              let term value gradient =
                  [ (Shape.create value (gradient >> Point) (fun _ -> 0.0), Profile.power 1.0) ]

              let peak = term (fun p -> exp (-pown ((p.X - 0.37) / 1e-3) 2)) (fun _ -> 0.0)
              near 1e-8 (sqrt (1e-3 * sqrt (Math.PI / 2.0))) (normOf (Norm.l2At 1.0) coarse peak) "the peak in L²"
              near 1e-9 1.0 (normOf (Norm.maxAt 1.0) coarse peak) "its height"

              let power mu =
                  term (fun p -> p.X ** mu) (fun p -> mu * p.X ** (mu - 1.0))

              near 1e-5 (0.75 * sqrt 2.0) (normOf (Norm.h1SeminormAt 1.0) coarse (power 0.75)) "x^0.75 in H¹"

              refuses<ArgumentException> [ "gradient"; "square-integrable" ] (fun () ->
                  normOf (Norm.h1SeminormAt 1.0) coarse (power 0.5))
          }

          test "a fractional norm that is infinite is refused, and the others are not" {
              let terms = [ (Shape.sines [ 1 ], Profile.power 0.7) ]
              near 1e-9 (sqrt (0.5 / 2.4)) (normOf Norm.l2InTime coarse terms) "the norm of the values"
              refuses<ArgumentException> [ "μ > γ/2" ] (fun () -> normOf Norm.fractionalSeminorm coarse terms)
          }

          test "a space that holds another measures their distance exactly" {
              let solve space value =
                  Problem.withInitialValue value unitProblem
                  |> Solver.solve space (Basis.jacobi 2)

              let sines (i: float) (j: float) (p: Point) =
                  sin (i * Math.PI * p.X) * sin (j * Math.PI * p.Y)

              let poor = solve (Space.sine [ 1.0; 1.0 ] 2) (sines 1.0 2.0)

              let rich =
                  solve (Space.sine [ 1.0; 1.0 ] 5) (fun p -> sines 1.0 2.0 p + sines 4.0 1.0 p)

              near 1e-13 0.5 (Solution.distance (Norm.l2At 0.0) poor rich) "sines"
              let mesh, bubble = Mesh.unitInterval 3, (fun (p: Point) -> p.X * (1.0 - p.X))

              let low, high =
                  solve (Space.lagrange 2 mesh) bubble, solve (Space.lagrange 5 mesh) (fun p -> 2.0 * bubble p)

              near 1e-13 (sqrt (1.0 / 30.0)) (Solution.distance (Norm.l2At 0.0) low high) "degrees"
          } ]
