/// Solves on Gmsh's meshes of the disc and the ball, against their first modes.
module FracWave.Tests.Meshes.CurvedSolveTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

/// Γ(d/2)·Σ (−x²/4)^k/(k!·Γ(k + d/2)): J0(x) in 2D, and sin x/x in 3D.
let private radial dimension (x: float) =
    let mutable sum = 1.0

    for k in 16..-1..1 do
        sum <- 1.0 - sum * x * x / (2.0 * float (k * (2 * k - 2 + dimension)))

    sum

/// u = φ(kr)·E_γ(−k²t^γ) at t = 1, where k is the first zero of φ. The ball's fixtures hold an eighth of it.
let private firstMode dimension =
    let k = if dimension = 2 then 2.404825557695773 else Math.PI
    let shape (p: Point) = radial dimension (k * p.Length)

    let decay = MittagLeffler.eval 1.5 1.0 (-k * k)

    let symmetry =
        if dimension = 2 then
            id
        else
            Problem.withBoundary "cuts" (Boundary.flux (fun _ _ -> 0.0))

    Problem.create 1.5 1.0
    |> Problem.withInitialValue shape
    |> symmetry
    |> Exact.ofFunction (fun p _ -> decay * shape p)

let private inTime = Basis.enriched 12

let private error degree (mesh: Mesh) =
    let exact = firstMode mesh.Dimension

    exact.Problem
    |> Solver.solve (Space.lagrange degree mesh) inTime
    |> Solution.error (Norm.l2At 1.0) exact

/// The order in the mean size of the cells, since Gmsh's meshes are not similar to each other.
let private order degree (coarse: Mesh) (fine: Mesh) =
    float coarse.Dimension * log (error degree coarse / error degree fine)
    / log (float fine.CellCount / float coarse.CellCount)

[<Tests>]
let tests =
    testList
        "Curved solves"
        [ for shape, m in [ "disc", 2; "disc", 3; "disc", 4; "disc", 5; "ball", 2; "ball", 3 ] do
              test $"the {shape}'s first mode converges at order {m + 1} with P{m} on cells of order {m}" {
                  atMost (order m (load $"{shape}-{m}-2") (load $"{shape}-{m}-4") + 0.35) (float m + 1.0) "m + 1"
              }

          test "the order does not fall on a finer disc, and is 2 on straightened ones" {
              let coarse, fine = load "disc-3-4", load "disc-3-8"
              atMost (order 3 coarse fine) 4.0 "m + 1"
              near 0.3 2.0 (order 3 (Mesh.straighten coarse) (Mesh.straighten fine)) "straightened"
          }

          test "a study over separately meshed discs finds their errors without the exact solution" {
              let errors meshes =
                  Study.ofProblem (firstMode 2).Problem
                  |> Study.withLagrange [ 2 ] meshes
                  |> Study.withBasis inTime
                  |> Study.withNorms [ Norm.l2At 1.0 ]
                  |> Study.withRepeats 1
                  |> Study.withLog ignore
                  |> Study.run
                  |> _.Rows
                  |> Seq.collect _.Errors

              let curved = [ load "disc-3-2"; load "disc-3-4" ]
              Expect.hasLength (errors (List.map Mesh.straighten curved) |> Seq.filter Double.IsFinite) 2 "polygons"

              for mesh, found in List.zip curved (List.ofSeq (errors curved)) do
                  near 0.01 1.0 (found / error 2 mesh) $"{mesh}"
          } ]
