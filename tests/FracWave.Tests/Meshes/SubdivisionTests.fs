module FracWave.Tests.Meshes.SubdivisionTests

open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

let private shapes (mesh: Mesh) =
    let corner vertex =
        let p = mesh.Vertices[vertex]
        p.X, p.Y, p.Z

    cellsOf mesh |> Array.map (Array.map corner >> Array.sort) |> Array.sort

/// The largest ratio of diameter cubed to volume.
let private worstShape (mesh: Mesh) =
    Seq.init mesh.CellCount mesh.Geometry
    |> Seq.map (fun cell -> pown cell.Diameter 3 / cell.Measure)
    |> Seq.max

[<Tests>]
let tests =
    testList
        "Subdivision"
        [ for dimension, parts in List.allPairs [ 1..3 ] [ 1; 2; 3; 4; 6; 8 ] do
              test $"{parts} parts in {dimension}D conform, and know their parents" {
                  let coarse =
                      scrambled dimension 2 parts
                      |> Mesh.withBoundary "wall" (fun p -> p.X = 1.0)
                      |> Mesh.withRegion "part" (fun p -> p.X < 0.5)

                  let division = coarse.Subdivide parts
                  let fine, children = division.Mesh, pown parts dimension
                  Expect.equal (counts fine) (counts (unitMesh dimension (2 * parts))) "counts"

                  for cell in 0 .. fine.CellCount - 1 do
                      let share = fine.Geometry(cell).Measure / coarse.Geometry(cell / children).Measure
                      near 1e-12 1.0 (share * float children) "equal shares"

                  for vertex, position in Seq.indexed fine.Vertices do
                      let mapped =
                          coarse.Geometry(division.ParentCells[vertex]).Map division.References[vertex]

                      atMost 1e-15 (mapped - position).Length "parent"

                  near 1e-13 1.0 (boundaryMeasure "wall" fine) "wall"

                  Expect.all (Array.collect (cornersOf fine) (fine.FacetsOf "wall")) (fun p -> p.X = 1.0) "on the wall"

                  near 1e-13 (regionMeasure "part" coarse) (regionMeasure "part" fine) "region"
              }

          test "refining a unit mesh gives the finer unit mesh" {
              for dimension in 1..3 do
                  let refined = unitMesh dimension 1 |> Mesh.refine |> Mesh.refine |> Mesh.refine
                  Expect.equal (shapes refined) (shapes (unitMesh dimension 8)) "cells"
          }

          test "tetrahedra keep their shape under repeated refinement" {
              let corners =
                  [| Point(0, 0, 0)
                     Point(1, 0.1, 0)
                     Point(0.3, 0.8, 0.1)
                     Point(0.6, 0.4, 0.7) |]

              let once = Mesh.ofArrays corners [| [| 0..3 |] |] |> Mesh.refine
              let often = once |> Mesh.refine |> Mesh.refine |> Mesh.refine |> Mesh.refine
              atMost (1.001 * worstShape once) (worstShape often) "shape"
          } ]
