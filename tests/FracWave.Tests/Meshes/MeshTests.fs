module FracWave.Tests.Meshes.MeshTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

let private at x y = Point(x, y, 0.0)

let private generators =
    testList
        "generators"
        [ test "counts, measure and size" {
              for n in [ 1; 2; 7 ] do
                  let expected =
                      [ n, n + 1, 2
                        2 * n * n, pown (n + 1) 2, 4 * n
                        6 * pown n 3, pown (n + 1) 3, 12 * n * n ]

                  for dimension in 1..3 do
                      let mesh = unitMesh dimension n
                      Expect.equal (counts mesh) expected[dimension - 1] "counts"
                      near 1e-15 1.0 mesh.Measure "measure"
                      near 1e-15 (sqrt (float dimension) / float n) mesh.MeshSize "size"
          }
          test "every cell holds the rising diagonal of its square or cube" {
              for mesh, diagonal in [ Mesh.unitSquare 4, at 0.25 0.25; Mesh.unitCube 4, Point(0.25, 0.25, 0.25) ] do
                  for cell in cellsOf mesh do
                      Expect.equal (mesh.Vertices[Array.last cell] - mesh.Vertices[cell[0]]) diagonal "diagonal"
          }
          test "the sides of a box are exactly where their names say" {
              let mesh = Mesh.box (Point(-0.1, 0.3, 1.7)) (Point(0.9, 2.3, 4.7)) 3 2 5

              for name, axis, level, area in
                  [ "left", 0, -0.1, 6.0
                    "right", 0, 0.9, 6.0
                    "bottom", 1, 0.3, 3.0
                    "top", 1, 2.3, 3.0
                    "back", 2, 1.7, 2.0
                    "front", 2, 4.7, 2.0 ] do
                  near 1e-13 area (boundaryMeasure name mesh) name
                  Expect.all (Array.collect (cornersOf mesh) (mesh.FacetsOf name)) (fun p -> p[axis] = level) name
          }
          test "bad sizes are refused before allocating" {
              refuses<ArgumentException> [ "is 0"; "at least 1" ] (fun () -> Mesh.unitSquare 0)
              refuses<ArgumentException> [ "from 2 to 1" ] (fun () -> Mesh.interval 2.0 1.0 4)
              refuses<ArgumentException> [ "NaN" ] (fun () -> Mesh.interval 0.0 nan 4)
              refuses<ArgumentException> [ "in z" ] (fun () -> Mesh.rectangle (at 0 0) (Point(1, 1, 1)) 2 2)

              for dimension, n in [ 1, Int32.MaxValue; 2, 65536; 3, 2048; 3, Int32.MaxValue ] do
                  refuses<ArgumentException> [ "limit is 100,000,000" ] (fun () -> unitMesh dimension n)

              refuses<ArgumentException> [ "limit" ] (fun () -> Mesh.unitCube(4).Subdivide 100)
          }
          test "a mesh prints as one line, in any culture" {
              Expect.equal
                  (withDecimalComma (fun () -> string (Mesh.unitInterval 4)))
                  "1D mesh: 4 cells, 5 vertices, h = 0.25; boundaries left, right"
                  "summary"
          } ]

let private arrays =
    let square = [| at 0 0; at 1 0; at 1 1; at 0 1; at 0.5 -1; at 2 2 |]

    let refusesCells words cells =
        refuses<ArgumentException> words (fun () -> Mesh.ofArrays square cells)

    let triangle a b c =
        Mesh.ofArrays [| a; b; c |] [| [| 0; 1; 2 |] |]

    testList
        "arrays"
        [ test "any numbering and orientation gives the same domain" {
              for dimension in 1..3 do
                  let mesh = scrambled dimension 4 dimension
                  Expect.equal (counts mesh) (counts (unitMesh dimension 4)) "counts"
                  near 1e-14 1.0 mesh.Measure "measure"
                  near 1e-13 (2.0 * float dimension) (Array.sumBy (facetMeasure mesh) mesh.BoundaryFacets) "boundary"
                  Expect.all (cellsOf mesh) (fun cell -> cell = Array.sort cell) "ascending"
                  Expect.isEmpty mesh.Warnings "warnings"
          }
          test "barycentric gradients are dual to the edges" {
              for dimension in 1..3 do
                  let mesh = scrambled dimension 2 5

                  for cell, corners in Array.indexed (cellsOf mesh) do
                      for k, j in List.allPairs [ 0..dimension ] [ 1..dimension ] do
                          let edge = mesh.Vertices[corners[j]] - mesh.Vertices[corners[0]]

                          let rise =
                              if k = j then 1.0
                              elif k = 0 then -1.0
                              else 0.0

                          near 1e-14 rise (mesh.Geometry(cell).Gradient(k).Dot edge) "rise"
          }
          test "unused vertices are dropped, and the caller's arrays are neither changed nor kept" {
              let vertices, cells = [| at nan 0; at 0 0; at 1 0; at 0 1 |], [| [| 3; 1; 2 |] |]
              let mesh = Mesh.ofArrays vertices cells
              vertices[1] <- at 9 9
              Expect.sequenceEqual mesh.Vertices [ at 0 0; at 1 0; at 0 1 ] "vertices"
              Expect.equal cells [| [| 3; 1; 2 |] |] "cells"
          }
          test "malformed cells are refused by name" {
              refusesCells [ "no cells" ] [||]
              refusesCells [ "Cell 0 has 5" ] [| [| 0..4 |] |]
              refusesCells [ "Cell 1 has 2" ] [| [| 0; 1; 2 |]; [| 0; 1 |] |]
              refusesCells [ "vertex 6"; "0 to 5" ] [| [| 0; 1; 6 |] |]
              refusesCells [ "vertex -1" ] [| [| 0; 1; -1 |] |]
              refusesCells [ "Cell 1 is degenerate" ] [| [| 0; 1; 2 |]; [| 0; 2; 5 |] |]
              refusesCells [ "degenerate" ] [| [| 0; 1; 1 |] |]
              refusesCells [ "degenerate"; "volume" ] [| [| 0..3 |] |]
              refusesCells [ "Cell 2 is a duplicate" ] [| [| 0; 1; 2 |]; [| 0; 2; 3 |]; [| 2; 1; 0 |] |]
              refusesCells [ "more than two" ] [| [| 0; 1; 2 |]; [| 0; 1; 4 |]; [| 0; 1; 3 |] |]
              refusesCells [ "overlaps" ] [| [| 0; 1; 2 |]; [| 0; 1; 3 |] |]
              refusesCells [ "curve in space" ] [| [| 0; 2 |] |]

              refuses<ArgumentException> [ "surface in space" ] (fun () ->
                  triangle (at 0 0) (at 1 0) (Point(0, 1, 1e-6)))

              refuses<ArgumentException> [ "Vertex 2"; "finite" ] (fun () -> triangle (at 0 0) (at 1 0) (at 0 infinity))
          }
          test "degeneracy does not depend on the unit of length" {
              for unit in [ 1e-100; 1e-9; 1.0; 1e9; 1e100 ] do
                  let thin = triangle (at 0 0) (at unit unit) (at unit (unit + 1e-10 * unit))
                  near 1e-5 1.0 (thin.Measure / (0.5e-10 * unit * unit)) "area"

                  for shift in [ 0.0; 1000.0 ] do
                      let onLine t =
                          at ((shift + t) * unit) ((shift + 3.0 * t) * unit)

                      refuses<ArgumentException> [ "degenerate" ] (fun () ->
                          triangle (onLine 0.1) (onLine 0.2) (onLine 0.7))
          }
          test "a fan around one vertex" {
              let n = 1000

              let rim k =
                  at (cos (Math.Tau * float k / float n)) (sin (Math.Tau * float k / float n))

              let cells = [| for k in 1..n -> [| 0; k; k % n + 1 |] |]
              let mesh = Mesh.ofArrays [| at 0 0; yield! Array.init n rim |] cells
              Expect.equal (counts mesh) (n, n + 1, n) "counts"
          }
          test "cells that touch without sharing vertices give a warning" {
              let mesh =
                  Mesh.ofArrays [| at 0 0; at 1 0; at 1 0; at 2 0 |] [| [| 0; 1 |]; [| 2; 3 |] |]

              Expect.stringContains (Seq.exactlyOne mesh.Warnings).Message "coincide at (1, 0, 0)" "warning"
          }
          test "a hanging node gives a warning" {
              let vertices = [| at 0 0; at 2 0; at 0 2; at 2 2; at 1 1 |]
              let mesh = Mesh.ofArrays vertices [| [| 0; 1; 2 |]; [| 1; 3; 4 |]; [| 2; 3; 4 |] |]
              Expect.stringContains (Seq.exactlyOne mesh.Warnings).Message "at (1, 1, 0)" "warning"
          }
          for dimension in 1..3 do
              test $"boxes meshed apart in {dimension}D warn if they touch or overlap, at any scale" {
                  let warnings scale (factor, shift) =
                      let first, second = unitBox dimension 2, unitBox dimension 3
                      let aside axis = if axis < dimension then 0.1 else 0.0

                      let moved =
                          [ for p in second.Vertices -> factor * p + Point(shift, aside 1, aside 2) ]

                      let cells (mesh: Meshes.Mesh) offset =
                          Array.init mesh.CellCount (mesh.VerticesOf >> Array.map ((+) offset))

                      let vertices = [| for p in Seq.append first.Vertices moved -> (scale: float) * p |]

                      (Mesh.ofArrays vertices (Array.append (cells first 0) (cells second first.VertexCount)))
                          .Warnings.Count

                  let touching, overlapping, inside, apart =
                      (1.0, 1.0 + 1e-9), (1.0, 0.7), (0.1, 0.3), (1.0, 1.001)

                  for scale in [ 1e-9; 1.0; 1e9 ] do
                      Expect.equal
                          (List.map (warnings scale) [ touching; overlapping; inside; apart ])
                          [ 1; 1; 1; 0 ]
                          "the warnings"
              } ]

let private groups =
    let plain = Mesh.rectangle (at 0 0) (at 0.7 1) 7 4

    testList
        "groups"
        [ test "tests on centres name parts, which may overlap" {
              let mesh =
                  plain
                  |> Mesh.withBoundary "gate" (fun p -> p.X = 0.7 && p.Y < 0.5)
                  |> Mesh.withRegion "low" (fun p -> p.Y < 0.25)
                  |> Mesh.withRegion "all" (fun _ -> true)

              near 1e-15 0.5 (boundaryMeasure "gate" mesh) "gate"
              near 1e-15 1.0 (boundaryMeasure "right" mesh) "right"
              near 1e-15 0.175 (regionMeasure "low" mesh) "low"
              Expect.sequenceEqual mesh.RegionNames [ "low"; "all" ] "names"
              Expect.isEmpty plain.RegionNames "the first mesh is unchanged"
          }
          test "unknown, repeated and empty groups are refused" {
              refuses<ArgumentException> [ "'Left'"; "'left', 'right', 'bottom', 'top'" ] (fun () ->
                  plain.FacetsOf "Left")

              refuses<ArgumentException> [ "no region"; "none" ] (fun () -> plain.CellsOf "left")
              refuses<ArgumentException> [ "already" ] (fun () -> Mesh.withBoundary "top" (fun _ -> true) plain)
              refuses<ArgumentException> [ "empty" ] (fun () -> Mesh.withRegion "none" (fun _ -> false) plain)
          } ]

[<Tests>]
let tests = testList "Mesh" [ generators; arrays; groups ]
