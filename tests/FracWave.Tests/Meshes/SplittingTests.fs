module FracWave.Tests.Meshes.SplittingTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

let private cubeCorners =
    [ for z in 0..1 do
          for x, y in [ 0, 0; 1, 0; 1, 1; 0, 1 ] -> x, y, z ]

let private unitCorners =
    [ for x, y, z in cubeCorners -> float x, float y, float z ]

/// The unit cube in n³ hexahedra, with its nodes moved at random within its sides, and numbered at random.
let private shakenCube n amount (random: Random) =
    let lattice =
        [ for x in 0..n do
              for y in 0..n do
                  for z in 0..n -> x, y, z ]
        |> List.randomShuffleWith random

    let place k =
        (float k
         + (if k % n = 0 then
                0.0
            else
                amount * (random.NextDouble() - 0.5)))
        / float n

    [ for x, y, z in lattice do
          if max x (max y z) < n then
              5, 1, [ for i, j, k in cubeCorners -> List.findIndex ((=) (x + i, y + j, z + k)) lattice ] ]
    |> loadElements [ for x, y, z in lattice -> place x, place y, place z ]

let private fills measure surface (mesh: Mesh) =
    Expect.isEmpty mesh.Warnings "warnings"
    near 1e-13 measure mesh.Measure "measure"
    near 1e-12 surface (Array.sumBy (facetMeasure mesh) mesh.BoundaryFacets) "surface"

/// The ring sector between the radii 1 and 1 + thickness, over 0.6 radians, in the order of a quadrilateral's nodes.
let private thinSector thickness z =
    [ for s, t in [ 0., 0.; 1., 0.; 1., 1.; 0., 1.; 0.5, 0.; 1., 0.5; 0.5, 1.; 0., 0.5 ] ->
          (1.0 + s * thickness) * cos (0.6 * t), (1.0 + s * thickness) * sin (0.6 * t), z ]

[<Tests>]
let tests =
    testList
        "Splitting"
        [ test "regular hexahedra and prisms need no new vertex" {
              for name in [ "square-hexahedra"; "square-prisms" ] do
                  Expect.equal (counts (load name)) (counts (Mesh.unitCube 2)) name
                  load name |> fills 1.0 6.0
          }

          test "mirrored solids are split alike" {
              let mirrored = [ for x, y, z in unitCorners -> -x, y, z ]
              loadElements mirrored [ 5, 1, [ 0..7 ] ] |> fills 1.0 6.0
              loadElements mirrored [ 7, 1, [ 0..4 ] ] |> fills (1.0 / 3.0) (2.0 + sqrt 2.0)
          }

          test "shaken hexahedra conform, and give no slivers" {
              for seed in 1..10 do
                  let mesh = shakenCube 3 0.6 (Random seed)
                  mesh |> fills 1.0 6.0
                  let volumes = Seq.init mesh.CellCount (fun cell -> mesh.Map(cell).Measure)
                  atMost 100.0 (Seq.average volumes / Seq.min volumes) "the smallest cell"
          }

          test "mixed solids keep their groups, and straight ones of order 5 stay straight" {
              let section, chord = 1.5 * sin (Math.PI / 4.0), 2.0 * sin (Math.PI / 8.0)

              for mesh in List.map load [ "pipe-1-straight"; "pipe-5-straight" ] do
                  Expect.equal mesh.Order 1 "order"
                  mesh |> fills (3.0 * section) (4.0 * section + 9.0 * chord + 4.0)
                  near 1e-13 (2.0 * section) (boundaryMeasure "base" mesh) "base"
                  near 1e-13 (6.0 * chord) (boundaryMeasure "outer" mesh) "outer"
                  Expect.equal (facesOf "joint" mesh).Length 4 "two inner quadrilaterals"

                  for region in [ "hexahedra"; "prisms"; "free" ] do
                      near 1e-13 section (regionMeasure region mesh) region
          }

          test "curved solids keep their curvature" {
              for name, order, error in [ "pipe-2-serendipity", 2, 1e-4; "pipe-4", 4, 3e-6 ] do
                  let mesh = load name
                  Expect.equal (mesh.Order, mesh.Warnings.Count) (order, 0) name

                  for region in [ "hexahedra"; "prisms"; "free" ] do
                      near error (3.0 * Math.PI / 8.0) (regionMeasure region mesh) region

                  for facet in mesh.FacetsOf "outer" do
                      let p = mesh.Cells.Centre(facet.Cell, facet.Opposite)
                      near (10.0 * error) 2.0 (Point(p.X, p.Y, 0.0)).Length "radius"
          }

          test "curved simplices of split solids meet without gaps" {
              for mesh in List.map load [ "pipe-2-serendipity"; "pipe-4"; "disc-3-2-quadrilaterals" ] do
                  let facets =
                      [ for cell in 0 .. mesh.CellCount - 1 do
                            for k in 0 .. mesh.Dimension -> Facet(cell, k) ]

                  for _, copies in List.groupBy (cornersOf mesh) facets do
                      let centres =
                          [ for facet in copies -> mesh.Cells.Centre(facet.Cell, facet.Opposite) ]

                      atMost 1e-13 (List.head centres - List.last centres).Length "gap"
          }

          test "curved quadrilaterals cover the same disc as triangles do" {
              near 1e-12 (load "disc-3-2").Measure (load "disc-3-2-quadrilaterals").Measure "order 3"
              near 1e-12 (load "disc-2-2").Measure (load "disc-2-2-quadrilaterals-serendipity").Measure "serendipity"
          }

          test "diagonals bend as parabolas, since a cubic term of the same size would cost half an order" {
              let mesh, top = load "disc-3-2-quadrilaterals", Point(0, 1, 0)

              for cell in 0 .. mesh.CellCount - 1 do
                  for k, (a: Point, b: Point) in List.indexed [ Point 1.0, top; Point 0.0, top; Point 0.0, Point 1.0 ] do
                      let at (t: float) =
                          mesh.Map(cell).Position(a + t * (b - a))

                      if not (mesh.Cells.IsOnBoundary(Facet(cell, k))) then
                          atMost
                              1e-14
                              (at 1.0 - at 0.0 - 3.0 * (at (2.0 / 3.0) - at (1.0 / 3.0))).Length
                              "third difference"
          }

          test "the diagonals of a thin curved layer bend with it" {
              let thickness = 1e-4
              let area = 0.3 * (pown (1.0 + thickness) 2 - 1.0)
              let plane = loadElements (thinSector thickness 0.0) [ 16, 1, [ 0..7 ] ]

              let solid =
                  [ 17, 1, [ 0; 1; 2; 3; 8; 9; 10; 11; 4; 7; 16; 5; 17; 6; 18; 19; 12; 15; 13; 14 ] ]
                  |> loadElements (List.collect (thinSector thickness) [ 0.0; 1.0; 0.5 ])

              for mesh in [ plane; solid ] do
                  Expect.isEmpty mesh.Warnings "warnings"
                  near 1e-3 1.0 (mesh.Measure / area) "measure"
          }

          test "a dart is cut from its inner corner" {
              for first in 0..3 do
                  [ 3, 1, [ for k in 0..3 -> (first + k) % 4 ] ]
                  |> loadElements [ 0, 0, 0; 4, 3, 0; 0, 6, 0; 3, 3, 0 ]
                  |> fills 3.0 (10.0 + 6.0 * sqrt 2.0)
          }

          test "collapsed elements are read as what they are" {
              loadElements unitCorners [ 3, 1, [ 0; 1; 2; 2 ] ] |> fills 0.5 (2.0 + sqrt 2.0)

              loadElements unitCorners [ 5, 1, [ 0; 1; 2; 2; 4; 5; 6; 6 ] ]
              |> fills 0.5 (3.0 + sqrt 2.0)

              loadElements unitCorners [ 5, 1, [ 0; 1; 2; 3; 4; 4; 4; 4 ] ]
              |> fills (1.0 / 3.0) (2.0 + sqrt 2.0)

              for flat in [ 3, 1, [ 0; 1; 1; 0 ]; 5, 1, [ 0; 1; 2; 3; 0; 1; 2; 3 ] ] do
                  refuses<MeshFileException> [ "degenerate" ] (fun () -> loadElements unitCorners [ flat ])
          }

          test "a face follows the diagonal of two tetrahedra that lie on it" {
              for a, b, c, d in [ 4, 5, 6, 7; 5, 6, 7, 4 ] do
                  [ 5, 1, [ 0..7 ]; 4, 1, [ a; b; c; 8 ]; 4, 1, [ a; c; d; 8 ] ]
                  |> loadElements (unitCorners @ [ 0.5, 0.5, 1.5 ])
                  |> fills (7.0 / 6.0) (5.0 + sqrt 2.0)
          }

          test "a flat pyramid on a warped face chooses that face's diagonal" {
              // The top of the cube is a saddle, and the apex lies below the higher of its two diagonals.
              for twist, height in List.allPairs [ 0.1; -0.1 ] [ 0.05; 0.0; -1e-9 ] do
                  let saddle (x, y, z) =
                      x, y, z * (1.0 + twist * (2.0 * x - 1.0) * (2.0 * y - 1.0))

                  let mesh =
                      loadElements
                          (List.map saddle unitCorners @ [ 0.5, 0.5, 1.0 + height ])
                          [ 5, 1, [ 0..7 ]; 7, 2, [ 4..8 ] ]

                  Expect.isEmpty mesh.Warnings "warnings"
                  near 1e-15 ((0.1 + height) / 3.0) (regionMeasure "2" mesh) "the pyramid"
          }

          test "thin layers on a warped wall agree on their diagonals" {
              // The layers fan out, so that the corner at (1, 1) is wide in the upper ones only.
              let layer k =
                  let reach = 0.8 - 0.03 * float k

                  [ for x, y, z in [ 0., 0., 0.; 1., 0., 0.; reach, reach, 0.1; 0., 1., 0. ] ->
                        -x, y, z + 0.02 * float k ]

              let mesh =
                  loadElements (List.collect layer [ 0..6 ]) [ for k in 0..5 -> 5, 1, [ 4 * k .. 4 * k + 7 ] ]

              Expect.equal (mesh.BoundaryFacetCount, mesh.Warnings.Count) (2 * (2 + 4 * 6), 0) "boundary and warnings"
          }

          test "an element that is listed for two groups is split once" {
              let mesh = loadElements unitCorners [ 5, 1, [ 0..7 ]; 5, 2, [ 0..7 ] ]
              mesh |> fills 1.0 6.0
              Expect.equal (mesh.CellsOf "1") (mesh.CellsOf "2") "cells"
          } ]
