module FracWave.Tests.Meshes.CurvedCellTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

/// The unit right triangle, with the middle node of its long edge moved by (lift, lift).
let private bulging lift =
    loadElements [ 0, 0, 0; 1, 0, 0; 0, 1, 0; 0.5, 0, 0; 0.5 + lift, 0.5 + lift, 0; 0, 0.5, 0 ] [ 9, 1, [ 0..5 ] ]

let private randomReference dimension (random: Random) =
    let weights = Array.init (dimension + 1) (fun _ -> -log(random.NextDouble()))
    Barycentric.Of(ReadOnlySpan(weights |> Array.map (fun w -> w / Array.sum weights))).Reference

/// Points on the unit circle, or on the part of the unit sphere in the first octant.
let private rimPoints dimension =
    let random = Random 5

    [ for _ in 1..300 ->
          let angle = 2.0 * Math.PI * random.NextDouble()

          let p =
              if dimension = 2 then
                  Point(cos angle, sin angle, 0.0)
              else
                  Point(random.NextDouble(), random.NextDouble(), random.NextDouble())

          1.0 / p.Length * p ]

let private curved =
    [ "disc-2-2"; "disc-3-4"; "disc-5-4"; "ball-2-2"; "ball-3-4"; "ball-5-1" ]

let private maps =
    testList
        "maps"
        [ test "a parabolic edge adds two thirds of its chord times its height" {
              for lift in [ 0.2; 1e-6; -0.12 ] do
                  let mesh = bulging lift
                  near 1e-15 (0.5 + 4.0 / 3.0 * lift) mesh.Measure "area"
                  Expect.equal (mesh.Order, mesh.Warnings.Count) (2, 0) "order and warnings"
                  Expect.equal (Mesh.straighten mesh).Measure 0.5 "straightened"
          }

          test "an interval with its middle node moved is x = ξ + 4δξ(1 − ξ)" {
              let map = (loadElements [ 0, 0, 0; 1, 0, 0; 0.6, 0, 0 ] [ 8, 1, [ 0..2 ] ]).Map 0
              near 1e-15 0.325 (map.Position(Point 0.25)).X "position"
              near 1e-15 1.2 (map.Tangent(Point 0.25)).Edge1.X "Jacobian"
              near 1e-15 0.25 (let struct (reference, _) = map.Nearest(Point 0.325) in reference.X) "inverse"
          }

          test "the area of the disc converges at order p + 1, or p + 2 for even p" {
              for order in 2..5 do
                  let error edges =
                      abs ((load $"disc-{order}-{edges}").Measure - Math.PI)

                  near 0.1 (float (order + 2 - order % 2)) (Math.Log2(error 2 / error 4)) $"order {order}"
          }

          test "nodes on the edges alone give a disc the same area" {
              near 1e-14 (load "disc-4-2").Measure (load "disc-4-2-serendipity").Measure "area"
          }

          test "only cells that touch the rim along an edge are curved" {
              for mesh in List.map load curved do
                  for cell in 0 .. mesh.CellCount - 1 do
                      let onRim =
                          mesh.VerticesOf cell
                          |> Array.filter (fun v -> mesh.Vertices[v].Length > 1.0 - 1e-9)

                      if onRim.Length < 2 then
                          Expect.isTrue (mesh.IsStraight cell) $"cell {cell} of {mesh}"

              for name in [ "rod-41-order5"; "plate-41-order3"; "block-22-order2-binary" ] do
                  Expect.equal (load name).Order 1 name
          }

          test "the tangent is the derivative of the position" {
              let random, step = Random 1, 1e-5

              for mesh in List.map load curved do
                  for map in Seq.init mesh.CellCount mesh.Map do
                      let at, direction =
                          randomReference mesh.Dimension random, randomReference mesh.Dimension random

                      let tangent = map.Tangent at

                      let difference =
                          map.Position(at + step * direction) - map.Position(at - step * direction)

                      atMost 1e-15 (tangent.Map at - map.Position at).Length "value"
                      atMost 1e-9 (0.5 / step * difference - (tangent.Map direction - tangent.Origin)).Length "slope"
          }

          test "flat sides of a curved mesh stay exactly flat, also when refined" {
              let mesh = load "ball-3-2" |> Mesh.refine

              for facet in mesh.FacetsOf "cuts" do
                  let centre = mesh.Cells.Centre(facet.Cell, facet.Opposite)
                  Expect.equal (centre.X * centre.Y * centre.Z) 0.0 $"{centre}"
          }

          test "refining keeps the domain, and puts new vertices on the rim" {
              for name, rim, error in [ "disc-4-2", "rim", 3e-6; "ball-3-2", "sphere", 4e-3 ] do
                  let coarse = load name
                  let fine = coarse |> Mesh.refine |> Mesh.refine
                  near 1e-14 coarse.Measure fine.Measure "measure"

                  for vertex in Array.concat (facesOf rim fine) do
                      near error 1.0 vertex.Length "radius"
          }

          test "a thin cell refines although the corners of its parts turn over" {
              let arch =
                  loadElements [ -1, 0, 0; 1, 0, 0; 1, 0.01, 0; 0, 0.5, 0; 1, 0.005, 0; 0, 0.505, 0 ] [ 9, 1, [ 0..5 ] ]

              near 1e-15 0.01 (arch |> Mesh.refine |> Mesh.refine).Measure "area"
              let bisected = arch.Bisect [| 3 |]
              near 1e-15 0.01 bisected.Measure "area"
              refuses<ArgumentException> [ "cannot be straightened" ] (fun () -> Mesh.straighten bisected)
          }

          test "straightening keeps the names" {
              let mesh = load "disc-3-4" |> Mesh.straighten
              near 1e-14 (8.0 * sin (Math.PI / 8.0)) (regionMeasure "disc" mesh) "the regular polygon"
              near 1e-14 (32.0 * sin (Math.PI / 16.0)) (boundaryMeasure "rim" mesh) "its perimeter"
              Expect.equal (mesh.Order, facesOf "centre" mesh) (1, [| [| Point 0.0 |] |]) "order and marker"
          }

          test "a tangled cell is named, and the mesh straightened" {
              // The Jacobian is 1 + 4·lift at the ends of the long edge.
              for lift in [ -0.25; -0.26; -2.0 ] do
                  let mesh = bulging lift
                  mesh |> warnsOf "Element 101"
                  Expect.equal (mesh.Order, mesh.Measure) (1, 0.5) "straightened"

              Expect.isEmpty (bulging -0.249).Warnings "just short of it"

              // Here x′ = 1 + 2.7·(1 − 6ξ + 6ξ²) is negative only around the middle.
              loadElements [ 0, 0, 0; 1, 0, 0; 1.0 / 3.0 + 0.2, 0, 0; 2.0 / 3.0 - 0.2, 0, 0 ] [ 26, 1, [ 0..3 ] ]
              |> warnsOf "tangled"
          }

          test "a node inside a cell does not bend it" {
              let third = 1.0 / 3.0

              let edge (x0, y0) (x1, y1) =
                  [ for t in [ third; 1.0 - third ] -> x0 + t * (x1 - x0), y0 + t * (y1 - y0), 0.0 ]

              let rim =
                  edge (0.0, 0.0) (1.0, 0.0)
                  @ edge (1.0, 0.0) (0.0, 1.0)
                  @ edge (0.0, 1.0) (0.0, 0.0)

              let mesh =
                  loadElements ([ 0., 0., 0.; 1., 0., 0.; 0., 1., 0. ] @ rim @ [ 0.35, third, 0.0 ]) [ 21, 1, [ 0..9 ] ]

              Expect.equal (mesh.Order, mesh.Warnings.Count) (1, 0) "order and warnings"
          }

          test "a face between two regions, or a named one, keeps its inner node" {
              // Two cubic tetrahedra on the triangle in z = 0, whose inner node is lifted by δ: that is the bubble
              // 27δ·λ0·λ1·λ2, with the volume 27δ/120.
              let corners =
                  [ Point(0, 0, 0)
                    Point(1, 0, 0)
                    Point(0, 1, 0)
                    Point(0, 0, 1)
                    Point(0, 0, -1) ]

              let nodes apex =
                  [ for node in Gmsh.ElementType.Find(29).Layout ->
                        let p =
                            Seq.map2 (fun w k -> w * corners[k]) node.Weights [ 0; 1; 2; apex ]
                            |> Seq.reduce (+)

                        Math.Round(p.X, 14),
                        Math.Round(p.Y, 14),
                        (if node.Support = 7 then 0.01 else Math.Round(p.Z, 14)) ]

              let all = List.distinct (nodes 3 @ nodes 4)

              let cell group apex =
                  29, group, [ for node in nodes apex -> List.findIndex ((=) node) all ]

              for elements, moved in
                  [ [ cell 1 3; cell 2 4 ], 0.27 / 120.0
                    [ cell 1 3; cell 1 4; 2, 5, [ 0..2 ] ], 0.27 / 120.0
                    [ cell 1 3; cell 1 4 ], 0.0 ] do
                  let mesh = loadElements all elements
                  near 1e-15 (1.0 / 6.0 - moved) (mesh.Map 0).Measure "above"
                  near 1e-15 (1.0 / 6.0 + moved) (mesh.Map 1).Measure "below"
          }

          test "a cell that bulges out of the plane is a surface in space" {
              refuses<MeshFileException> [ "surface in space" ] (fun () ->
                  loadElements [ 0, 0, 0; 1, 0, 0; 0, 1, 0; 0.5, 0, 0; 0.5, 0.5, 0.1; 0, 0.5, 0 ] [ 9, 1, [ 0..5 ] ])
          } ]

let private location =
    testList
        "location"
        [ for name in curved do
              test $"points inside {name} are found in their cells" {
                  let mesh, random = load name, Random 2

                  for cell in Seq.init 400 (fun k -> k % mesh.CellCount) do
                      let reference = randomReference mesh.Dimension random
                      let _, found, at = mesh.TryLocate(mesh.Map(cell).Position reference)
                      Expect.equal found cell "cell"
                      atMost 1e-13 (at - reference).Length "reference"
              }

              test $"the true rim of {name} is inside, also after refining, and points well beyond are not" {
                  let coarse = load name

                  for mesh in [ coarse; coarse.Bisect(Array.create coarse.CellCount 4) ] do
                      for point in rimPoints mesh.Dimension do
                          let found, cell, at = mesh.TryLocate point
                          Expect.isTrue found $"{point}"
                          atMost 0.03 (mesh.Map(cell).Position at - point).Length "miss"
                          let found, _, _ = mesh.TryLocate((1.0 + 0.15 * coarse.MeshSize) * point)
                          Expect.isFalse found $"beyond {point}"
              }

          test "the slack of a fine rim is small" {
              let mesh = load "disc-5-4"

              for point in rimPoints 2 do
                  let found, _, _ = mesh.TryLocate(1.001 * point)
                  Expect.isFalse found $"{point}"
          }

          test "the nearest point of a box is found by clamping, and that of a disc by scaling" {
              let random = Random 3

              for dimension in 1..3 do
                  let mesh = scrambled dimension 3 1

                  for _ in 1..300 do
                      let x =
                          Array.init 3 (fun k ->
                              if k < dimension then
                                  3.0 * random.NextDouble() - 1.0
                              else
                                  0.0)

                      let point, clamped = Point(x[0], x[1], x[2]), Array.map (max 0.0 >> min 1.0) x
                      let expected, found = Point(clamped[0], clamped[1], clamped[2]), mesh.Nearest point
                      atMost 1e-7 (mesh.Map(found.Cell).Position found.Reference - expected).Length "place"
                      near 1e-14 (point - expected).Length found.Distance "distance"

              let disc = load "disc-5-4"

              for point in rimPoints 2 do
                  near 1e-7 0.2 (disc.Nearest(1.2 * point)).Distance "distance"
          } ]

[<Tests>]
let tests = testList "Curved cells" [ maps; location ]
