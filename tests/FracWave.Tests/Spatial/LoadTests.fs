module FracWave.Tests.LoadTests

open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Spatial
open MathNet.Numerics.LinearAlgebra

let private spaces =
    [ Space.lagrange 3 (scrambledBox 1 1 5)
      Space.lagrange 2 (scrambledBox 2 2 3)
      Space.lagrange 2 (scrambledBox 3 3 2)
      Space.sine [ 1.0; 2.0 ] 3
      Space.mode 3.0 ]

[<Tests>]
let gradients =
    testList
        "loads with gradients"
        [ for space in spaces do
              test $"{space}" {
                  let fields = Matrix<float>.Build.Random(space.Size, 2, 1)

                  let load =
                      space.LoadsWithGradients(
                          Integrand(fun _ u results -> results[0] <- u[0] + u[2] + 2.0 * u[4] + 3.0 * u[6]),
                          1,
                          fields
                      )

                  let integral =
                      space.Integrals(
                          Integrand(fun _ u results -> results[0] <- (u[0] + u[2] + 2.0 * u[4] + 3.0 * u[6]) * u[1]),
                          1,
                          fields,
                          true
                      )

                  near 1e-12 integral[0] (fields.Column 1 * load.Column 0) "∫ (u + b·∇u)·v"
              } ]

[<Tests>]
let weights =
    testList
        "coefficients that vanish"
        [ for space in spaces do
              test $"{space}" {
                  let zero, u = Coefficient.Zero "weight", Vector<float>.Build.Random(space.Size, 1)

                  let form a c =
                      u
                      * (space.Assemble(SpatialOperator.Laplace.WithOnly(a, c)).Stiffness.Multiply u)

                  let plain = space.Assemble SpatialOperator.Laplace

                  let half side =
                      zero.With(null, fun p -> if (p.X < 0.45) = side then 1.0 else 0.0)

                  near 0.0 0.0 (form zero zero) "no weight"
                  near 1e-11 (u * plain.Mass.Multiply u) (form zero (half true) + form zero (half false)) "the mass"

                  near
                      1e-9
                      (u * plain.Stiffness.Multiply u)
                      (form (half true) zero + form (half false) zero)
                      "the stiffness"
              } ]
