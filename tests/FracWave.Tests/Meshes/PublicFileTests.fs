/// Other people's meshes, read in place, against the counts and measures of their manifest.
module FracWave.Tests.Meshes.PublicFileTests

open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

let private isSurface (row: Reference.Row) = row.Text "expect" = "refuse:surface"

let private meshOf (row: Reference.Row) =
    Mesh.load (publicFile ("meshes/" + row.Text "file"))

let private forRows (chosen: Reference.Row -> bool) check =
    let rows =
        Reference.read '\t' (publicFile "meshes/manifest.tsv") |> List.filter chosen

    Expect.isNonEmpty rows "rows"

    for row in rows do
        check (row.Text "file") row

[<Tests>]
let tests =
    testList
        "Public meshes"
        [ test "surfaces in space are refused" {
              forRows isSurface (fun _ row -> refuses<MeshFileException> [ "surface in space" ] (fun () -> meshOf row))
          }

          test "the rest have their counts, names and straight measure" {
              forRows (not << isSurface) (fun file row ->
                  let mesh = meshOf row
                  near (1e-13 * row["measure"]) row["measure"] (Mesh.straighten mesh).Measure file

                  if row.Text "expect" = "read" then
                      Expect.equal (counts mesh) (row.Int "cells", row.Int "vertices", row.Int "boundary_facets") file

                  for group in row.Text("physical_names").Split('|') |> Array.map _.Split(':') do
                      if group[0] = string mesh.Dimension then
                          Expect.contains mesh.RegionNames group[2] file
                      elif group[0] = string (mesh.Dimension - 1) then
                          Expect.contains mesh.BoundaryNames group[2] file)
          }

          test "the rest reproduce a linear solution" {
              forRows (not << isSurface) (fun file row ->
                  let mesh = meshOf row
                  let slope = Point(1.0, -2.0, (if mesh.Dimension = 3 then 0.5 else 0.0))

                  let plane =
                      Shape.create (fun p -> 3.0 + slope.Dot p) (fun _ -> slope) (fun _ -> 0.0)

                  let exact = Exact.manufactured 1.5 1.0 [ (plane, Profile.power 2.0) ]

                  let error =
                      exact.Problem
                      |> Solver.solve (Space.lagrange mesh.Order mesh) (Basis.jacobi 3)
                      |> Solution.error (Norm.h1At 1.0) exact

                  atMost (1e-10 * sqrt mesh.Measure) error file)
          } ]
