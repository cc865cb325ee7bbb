module FracWave.Tests.TemporalKernelTests

open System
open Expecto
open FracWave.FSharp
open FracWave.Kernels
open FracWave.Temporal
open FracWave.Temporal.Calculus
open FracWave.Temporal.Memory
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

let private gammaOf (x: float) = SpecialFunctions.Gamma x

/// Σ c_m·(k ∗ ℓ_n, ℓ_m)·d_n over all slabs, by Own and Past alone. Each slab has its columns c and d.
let private march (kernel: Kernel) (slabs: (float * Matrix<float> * Matrix<float>) list) : Matrix<float> =
    let lengths = [ for length, _, _ in slabs -> length ]
    let terms = List.max [ for _, tests, _ in slabs -> tests.RowCount ]
    let past = kernel.Past(List.sum lengths, List.min lengths, terms)
    let _, first, _ = slabs.Head
    let state = Block(past.Rates.Length, first.ColumnCount)
    let memory = state.AsMatrix()

    [ for length, tests, trials in slabs do
          let struct (ahead, behind) = past.Moments(length, terms)

          let form =
              kernel.Own(length, terms).AsMatrix() * trials
              + past.Factor * ahead.TransposeTimes(state).AsMatrix()

          let alive = past.Fade(state, length, state)
          state.RowRange(alive, state.Rows - alive).Clear() |> ignore
          memory.Add(behind.AsMatrix() * trials, memory)
          tests.Transpose() * form ]
    |> List.reduce (+)

let private vector (values: float list) = CreateVector.DenseOfEnumerable values

/// The Legendre coefficients of a function on an interval, as a column.
let private coefficients terms (start, finish) (f: float -> float) =
    let values = Array.map f (Panel.Nodes(start, finish, terms))

    Legendre.Analysis(terms).AsMatrix() * CreateMatrix.DenseOfColumnArrays values

/// ∫₀^T (k ∗ t²)·(T − t) dt / 2 has the Laplace transform k̂(s)/s⁵, which gives these kernels their values at T.
let private closedForms (finalTime: float) =
    let tempered beta rate =
        // Kummer's series of ₁F₁(1 − β; 6 − β; −rate·T), all of whose terms are positive.
        let z = rate * finalTime

        let series =
            Seq.scan (fun term k -> term * (5.0 + k) / (6.0 - beta + k) * z / (k + 1.0)) 1.0 (seq { 0.0 .. 900.0 })

        finalTime ** (5.0 - beta) / gammaOf (6.0 - beta) * exp -z * Seq.sum series

    [ for order in [ 1e-6; 0.3; 0.999999; 1.0; 1.000001; 1.5; 1.999999; 2.0 ] do
          Kernel.Derivative order, finalTime ** (5.0 - order) / gammaOf (6.0 - order)
      for beta, rate in List.allPairs [ 0.01; 0.5; 0.999999 ] [ 1e-9; 1.0; 100.0 ] do
          (Relaxation.tempered beta rate).Kernel, tempered beta rate
      for alpha, tau in List.allPairs [ 0.02; 0.5; 0.8; 0.999; 1.0 - 1e-12; 1.0 ] [ 1e-5; 0.4; 1e3 ] do
          (Relaxation.mittagLeffler alpha tau).Kernel,
          finalTime ** 5.0 * MittagLeffler.eval alpha 6.0 -((finalTime / tau) ** alpha) ]

[<Tests>]
let tests =
    testList
        "temporal kernels"
        [ test "slabs of any lengths add up to the closed form" {
              for kernel, expected in closedForms 2.0 do
                  for knots in [ [ 0.0; 2.0 ]; [ 0.0; 1e-9; 1e-3; 0.5; 1.0; 1.001; 2.0 ] ] do
                      let slabs =
                          [ for a, b in List.pairwise knots ->
                                b - a, coefficients 3 (a, b) (fun t -> 2.0 - t), coefficients 3 (a, b) (fun t -> t * t) ]

                      near 1e-12 1.0 ((march kernel slabs)[0, 0] / 2.0 / expected) $"{kernel} on {knots}"
          }
          test "a slab cut in three keeps its matrix, to high degrees" {
              for terms, every in [ 12, 1; 128, 12 ] do
                  let whole = Panel(0.0, 2.0, Block.Identity terms)

                  let parts =
                      [ for a, b in List.pairwise [ 0.0; 0.5; 1.25; 2.0 ] do
                            let part = whole.CoefficientsOn(a, b, terms).AsMatrix()
                            b - a, part, part ]

                  for kernel, _ in
                      closedForms 2.0
                      |> List.chunkBySize every
                      |> List.map (List.item (every / 2 - every / 12)) do
                      let own = kernel.Own(2.0, terms).AsMatrix()
                      let miss = (march kernel parts - own).FrobeniusNorm() / own.FrobeniusNorm()
                      atMost (1e-14 * float terms) miss $"{kernel} with {terms} terms"
          }
          test "relaxations at the ends of their ranges reach their limits" {
              // Each is a multiple of the constant kernel, which is order 0, or of the impulse, which is order 1.
              let slabs =
                  [ for a, b in List.pairwise [ 0.0; 1e-30; 0.5; 2.0 ] ->
                        b - a, coefficients 3 (a, b) (fun t -> 2.0 - t), coefficients 3 (a, b) (fun t -> t * t) ]

              let constant, impulse = 8.0 / 15.0, 4.0 / 3.0

              for relaxation, expected in
                  [ Relaxation.caputo 1e-30, constant
                    Relaxation.tempered 1e-30 1e-300, constant
                    Relaxation.tempered 0.5 1e100, 1e-50 * impulse
                    Relaxation.mittagLeffler 1e-20 1.0, constant / 2.0
                    Relaxation.mittagLeffler 0.9 1e100, constant
                    Relaxation.mittagLeffler (Math.BitDecrement 1.0) 1e100, constant
                    Relaxation.mittagLeffler 1.0 1e-100, 1e-100 * impulse
                    Relaxation.mittagLeffler 0.5 1e-100, 1e-50 * 2.0 ** 5.5 / gammaOf 5.5 ] do
                  near 1e-12 1.0 ((march relaxation.Kernel slabs)[0, 0] / expected) (string relaxation)
          }
          test "the rates are few" {
              let count (kernel: Kernel) = kernel.Past(1.0, 1e-4, 16).Rates.Length
              Expect.equal (List.map (Kernel.Derivative >> count) [ 1.0; 2.0 ]) [ 0; 1 ] "whole orders"

              for kernel, _ in closedForms 1.0 do
                  atMost 100.0 (float (count kernel)) (string kernel)
          }
          test "every basis has the rows and the ramp of the closed form" {
              for recipe in [ Basis.jacobi 4; Basis.enriched 3; Basis.terminal 3; Basis.graded 0.01 3 3 ] do
                  let basis = Basis.on 1.4 2.0 recipe
                  let slabs = [ 0 .. basis.Slabs.Count - 1 ]

                  let times =
                      [ for a, b in List.pairwise (Basis.knots basis) do
                            for k in 1..9 -> a + (b - a) * float k / 10.0 ]

                  let fit values (f: float -> float) =
                      Matrix<float>
                          .Build.DenseOfRowArrays([ for t in times -> (values t basis: float array) ])
                          .QR()
                          .Solve(vector (List.map f times))

                  let c, d =
                      fit Basis.derivativesAt (fun t -> t * t), fit Basis.testsAt (fun t -> 2.0 - t)

                  let tested (part: int -> Vector<float>) =
                      d
                      * vector
                          [ for slab in slabs do
                                yield! part slab ]

                  for kernel, expected in closedForms 2.0 |> List.chunkBySize 7 |> List.map List.head do
                      let actual =
                          tested (fun slab ->
                              let rows = TemporalBasis.Rows(basis, kernel, slab).AsMatrix()
                              rows * c.SubVector(0, rows.ColumnCount))

                      near 1e-10 1.0 (actual / 2.0 / expected) $"{kernel} on {recipe}"

                  for order in [ 0.3; 1.0; 1.4; 1.999999; 2.0 ] do
                      let actual =
                          tested (fun slab -> TemporalBasis.RampMoments(basis, order, slab).AsVector())

                      near 1e-11 (2.0 ** (3.0 - order) / gammaOf (4.0 - order)) actual $"order {order} on {recipe}"
          }
          test "a late slab sees the whole past of a singular curve" {
              // D^{1/2} t^{1/5} = Γ(6/5)·t^{−3/10}/Γ(7/10).
              let derivative = TimeFunction(fun t values -> values[0] <- 0.2 * t ** -0.8)
              let curve = Profile.FitDerivatives(1, derivative, 0.5, [| 0.0; 2.0 |]).Curve

              for a, b in [ 0.0, 1.0; 1e-9, 1e-3; 0.7, 2.0 ] do
                  let moments =
                      FractionalForm.Moments(curve, Curve.Constant(a, b), Kernel.Derivative 0.5)

                  let expected = gammaOf 1.2 / gammaOf 1.7 * (b ** 0.7 - a ** 0.7)
                  near 1e-12 1.0 (moments.AsVector()[0] / expected) $"on ({a}, {b})"
          }
          test "equal kernels are equal" {
              Expect.equal (Relaxation.tempered 0.5 0.0).Kernel (Kernel.Derivative 0.5) "no tempering"
              Expect.equal (Relaxation.tempered 1.0 3.0).Kernel (Relaxation.caputo 1.0).Kernel "u′ itself"
              Expect.equal (Relaxation.mittagLeffler 0.5 2.0) (Relaxation.mittagLeffler 0.5 2.0) "the relaxations"
              Expect.equal (string (Relaxation.tempered 0.5 2.0)) "tempered 0.5 2" "the name"
          }
          test "bad relaxations are refused by name" {
              refuses<ArgumentException> [ "beta"; "1.5" ] (fun () -> Relaxation.caputo 1.5)
              refuses<ArgumentException> [ "rate"; "-1" ] (fun () -> Relaxation.tempered 0.5 -1.0)
              refuses<ArgumentException> [ "alpha"; "NaN" ] (fun () -> Relaxation.mittagLeffler nan 1.0)
              refuses<ArgumentException> [ "tau"; "positive" ] (fun () -> Relaxation.mittagLeffler 0.5 0.0)
          } ]
