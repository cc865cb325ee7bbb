module FracWave.Tests.Meshes.BisectionTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

let private cutsWhere (count: int -> int) (mesh: Mesh) = Array.init mesh.CellCount count

/// Bisects the cell nearest to a point, so many times over.
let private towards (point: Point) rounds (mesh: Mesh) =
    (mesh, [ 1..rounds ])
    ||> List.fold (fun mesh _ ->
        let target = (mesh.Nearest point).Cell
        mesh.Bisect(mesh |> cutsWhere (fun cell -> if cell = target then 1 else 0)))

let private atRandom (random: Random) (mesh: Mesh) =
    mesh |> cutsWhere (fun _ -> if random.Next 10 = 0 then random.Next(1, 4) else 0)

/// A hanging node would add to the boundary of the unit interval, square or cube.
let private conforms (mesh: Mesh) =
    near 1e-13 1.0 mesh.Measure "measure"
    near 1e-11 (2.0 * float mesh.Dimension) (Array.sumBy (facetMeasure mesh) mesh.BoundaryFacets) "boundary"

/// The sorted lengths of a cell's edges, relative to the longest.
let private shape (mesh: Mesh) cell =
    let corners =
        mesh.VerticesOf cell |> Array.map (fun vertex -> mesh.Vertices[vertex])

    let longest = mesh.Geometry(cell).Diameter

    List.sort [ for p, q in Seq.allPairs corners corners -> Math.Round((p - q).Length / longest, 6) ]

let private shapes (mesh: Mesh) =
    Seq.init mesh.CellCount (shape mesh) |> Set.ofSeq

let private opposite =
    [ struct ("left", "right"); struct ("bottom", "top"); struct ("back", "front") ]

let private bisection =
    testList
        "bisection"
        [ for dimension in 1..3 do
              test $"random cuts in {dimension}D conform, and keep parents and names" {
                  let random = Random dimension

                  let mutable mesh =
                      scrambled dimension 2 7
                      |> Mesh.withBoundary "wall" (fun p -> p.X = 1.0)
                      |> Mesh.withRegion "part" (fun p -> p.X < 0.5)

                  let part = regionMeasure "part" mesh

                  for _ in 1 .. 11 - 2 * dimension do
                      let coarse, cuts = mesh, atRandom random mesh
                      mesh <- coarse.Bisect cuts
                      conforms mesh
                      near 1e-13 part (regionMeasure "part" mesh) "region"
                      near 1e-13 1.0 (boundaryMeasure "wall" mesh) "wall"
                      Expect.sequenceEqual (Seq.take coarse.VertexCount mesh.Vertices) coarse.Vertices "vertices"

                      for cell in 0 .. mesh.CellCount - 1 do
                          let parent = (coarse.Nearest(mesh.Cells.Centre cell)).Cell
                          let share = mesh.Map(cell).Measure / coarse.Map(parent).Measure
                          atMost (1.000001 * pown 0.5 cuts[parent]) share "share of the parent"

                  Expect.all (Array.concat (facesOf "wall" mesh)) (fun p -> p.X = 1.0) "on the wall"
              }

              test $"refining towards a point in {dimension}D adds a bounded number of cells each time" {
                  let point, rounds = Point(0.3, 0.6, 0.55), 30 * dimension
                  let mesh = scrambled dimension 2 3 |> towards point rounds
                  conforms mesh
                  atMost 1e-8 (mesh.Geometry((mesh.Nearest point).Cell).Diameter) "size at the point"
                  atMost (float (rounds * [| 2; 20; 400 |][dimension - 1])) (float mesh.CellCount) "cells"
              }

          test "the descendants of a triangle have at most 4 shapes, and those of a tetrahedron 72" {
              let random = Random 4

              for dimension, most in List.replicate 3 (2, 4) @ List.replicate 8 (3, 72) do
                  let coordinate axis =
                      if axis < dimension then random.NextDouble() else 0.0

                  let corners =
                      Array.init (dimension + 1) (fun _ -> Point(coordinate 0, coordinate 1, coordinate 2))

                  let cell = Mesh.ofArrays corners [| [| 0..dimension |] |]
                  let all = cell |> towards (cell.Cells.Centre 0) 24 |> shapes
                  atMost (float most) (float all.Count) "shapes"
          }

          test "as many cuts as dimensions halve the edges of the unit meshes" {
              for dimension in 1..3 do
                  let coarse = unitMesh dimension 2
                  let fine = coarse.Bisect(coarse |> cutsWhere (fun _ -> dimension))
                  Expect.equal (counts fine) (counts (unitMesh dimension 4)) "counts"
                  Expect.equal (shapes fine) (shapes coarse) "shapes"
          }

          test "curved cells cover their parents exactly" {
              let random = Random 5

              for name in [ "disc-5-2"; "ball-3-2"; "pipe-2-serendipity" ] do
                  let first = load name
                  let coarse = first.Bisect(atRandom random first)
                  let fine = coarse.Bisect(atRandom random coarse)
                  near 1e-13 first.Measure fine.Measure "measure"
                  let at = Point(0.2, 0.5, (if first.Dimension = 3 then 0.1 else 0.0))

                  for cell in 0 .. fine.CellCount - 1 do
                      let parent = coarse.Map((coarse.Nearest(fine.Cells.Centre cell)).Cell)

                      // Bisection puts each corner at a multiple of a power of ½ in the parent.
                      let place vertex =
                          let struct (reference, _) = parent.Nearest fine.Vertices[vertex]
                          let exact (x: float) = round (4096.0 * x) / 4096.0
                          Barycentric.Of(Point(exact reference.X, exact reference.Y, exact reference.Z))

                      let corners = fine.VerticesOf cell |> Array.map place
                      let inParent = Barycentric.Of(at).Within(ReadOnlySpan corners)
                      atMost 1e-14 (fine.Map(cell).Position at - parent.Position inParent.Reference).Length name
          }

          test "named points, curves and inner facets follow" {
              let disc = load "disc-2-2" |> towards (Point 0.0) 9 |> Mesh.refine
              Expect.equal (facesOf "centre" disc) [| [| Point 0.0 |] |] "centre"

              for name, group, point in [ "ball-2-2", "axis", Point(0, 0, 0.3); "plate-41", "joint", Point(1, 0.3, 0) ] do
                  let edges = load name |> towards point 12 |> Mesh.refine |> facesOf group

                  near 1e-14 1.0 (edges |> Array.sumBy (fun ends -> (ends[1] - ends[0]).Length)) group
                  Expect.all (Array.concat edges) (fun p -> abs (p.X - point.X) < 1e-14) group
          }

          test "counts that do not fit are refused" {
              let mesh = Mesh.unitInterval 2
              refuses<ArgumentException> [ "2 cells" ] (fun () -> mesh.Bisect [| 1 |])
              refuses<ArgumentException> [ "0 or more" ] (fun () -> mesh.Bisect [| 1; -1 |])
              refuses<ArgumentException> [ "limit" ] (fun () -> mesh.Bisect [| 1; 40 |])
          } ]

let private matches (shift: Point) (struct (first, second)) (mesh: Mesh) =
    let pairs = PeriodicSides.Match(mesh, [ struct (first, second) ])
    Expect.equal (Set [ for pair in pairs -> string pair.Second ]).Count (mesh.FacetsOf second).Length "images"

    for pair in pairs do
        for corner in List.except [ pair.First.Opposite ] [ 0 .. mesh.Dimension ] do
            let source = mesh.Vertices[(mesh.VerticesOf pair.First.Cell)[corner]]
            let image = mesh.Vertices[(mesh.VerticesOf pair.Second.Cell)[pair.Corners[corner]]]
            atMost 1e-9 (source + shift - image).Length "corner"

let private axes = [ Point(1, 0, 0); Point(0, 1, 0); Point(0, 0, 1) ]

let private withSides (mesh: Mesh) =
    (mesh, List.take mesh.Dimension (List.zip axes opposite))
    ||> List.fold (fun mesh (axis, struct (lower, upper)) ->
        mesh
        |> Mesh.withBoundary lower (fun p -> p.Dot axis < 1e-9)
        |> Mesh.withBoundary upper (fun p -> p.Dot axis > 1.0 - 1e-9))

/// A square whose left and right edges bulge to the right by given amounts.
let private bulgingStrip left right =
    loadElements
        [ 0, 0, 0
          1, 0, 0
          1, 1, 0
          0, 1, 0
          0.5, 0, 0
          1.0 + right, 0.5, 0
          0.5, 1, 0
          left, 0.5, 0 ]
        [ 16, 1, [ 0..7 ]; 8, 1, [ 0; 3; 7 ]; 8, 2, [ 1; 2; 5 ] ]

let private periodic =
    testList
        "periodic sides"
        [ for name, create in
              [ "a rod", (fun () -> Mesh.unitInterval 1)
                "one square", (fun () -> Mesh.unitSquare 1)
                "one cube", (fun () -> Mesh.unitCube 1)
                "hexahedra", (fun () -> load "square-hexahedra" |> withSides)
                "prisms", (fun () -> load "square-prisms" |> withSides)
                "free tetrahedra", (fun () -> load "cube-matching" |> withSides) ] do
              test $"those of {name} match in every direction, and go on matching under bisection" {
                  let mutable mesh = create ()
                  let random, pairs = Random 6, List.take mesh.Dimension opposite

                  for _ in 1..5 do
                      let target = (mesh.Nearest(Point(random.NextDouble() ** 4.0, 0.1, 0.95))).Cell
                      mesh <- mesh.Bisect(mesh |> cutsWhere (fun cell -> if cell = target then 3 else 0), pairs)
                      conforms mesh
                      Seq.iter2 (fun axis pair -> matches axis pair mesh) axes pairs
              }

          test "marks that were made without regard to the sides are made again" {
              let first = load "cube-matching" |> withSides
              let marked = first.Bisect(first |> cutsWhere (fun _ -> 0))
              let fine = marked.Bisect(atRandom (Random 1) marked, opposite)
              Seq.iter2 (fun axis pair -> matches axis pair fine) axes opposite
          }

          test "curved sides match if they bend alike" {
              let strip = bulgingStrip 0.1 0.1

              strip.Bisect([| 5; 0 |], [ struct ("1", "2") ])
              |> matches axes[0] (struct ("1", "2"))

              refuses<ArgumentException> [ "(0.1, 0.5, 0)" ] (fun () ->
                  PeriodicSides.Match(bulgingStrip 0.1 0.101, [ struct ("1", "2") ]))
          }

          test "sides that do not match are refused, with the place" {
              let square = Mesh.unitSquare 2

              let refused words first second mesh =
                  refuses<ArgumentException> words (fun () -> PeriodicSides.Match(mesh, [ struct (first, second) ]))

              square |> refused [ "'left' at (0, 0.25, 0)"; "no facet of 'top'" ] "left" "top"
              square |> refused [ "both hold" ] "left" "left"
              square |> refused [ "no boundary named 'east'" ] "left" "east"

              square
              |> towards (Point(1, 0.9, 0)) 2
              |> refused [ "(0, 0.75, 0)"; "(1, 0.75, 0)"; "Periodic Curve" ] "left" "right"

              let halves =
                  square
                  |> Mesh.withBoundary "low" (fun p -> p.X = 0.0 && p.Y < 0.5)
                  |> Mesh.withBoundary "high" (fun p -> p.X = 0.0 && p.Y > 0.5)

              halves |> refused [ "'right' at (1, 0.75, 0)" ] "low" "right"
              halves |> refused [ "same side" ] "low" "high"
          } ]

[<Tests>]
let tests = testList "Local refinement" [ bisection; periodic ]
