/// Meshes for tests, and their measurements.
module FracWave.Tests.TestMeshes

open System
open System.IO
open System.Text
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes

let fixture name = testFile $"Meshes/Fixtures/{name}.msh"

let load name = Mesh.load (fixture name)

let loadBytes (bytes: byte[]) =
    inTemporaryFolder (fun folder ->
        let path = Path.Combine(folder, "mesh.msh")
        File.WriteAllBytes(path, bytes)
        Mesh.load path)

let loadText (text: string) = loadBytes (Encoding.UTF8.GetBytes text)

/// Reads nodes and elements through MSH 2.2. An element is its type, its physical group and its nodes, from 0.
let loadElements (nodes: (float * float * float) list) (elements: (int * int * int list) list) =
    [ "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes"
      string nodes.Length
      for k, (x, y, z) in List.indexed nodes do
          FormattableString.Invariant $"{k} {x} {y} {z}"
      $"$EndNodes\n$Elements\n{elements.Length}"
      for k, (kind, group, corners) in List.indexed elements do
          [ 101 + k; kind; 2; group; 1 ] @ corners |> List.map string |> String.concat " "
      "$EndElements" ]
    |> String.concat "\n"
    |> loadText

/// Fails unless the mesh has just one warning, which holds the words.
let warnsOf words (mesh: Mesh) =
    Expect.stringContains (Seq.exactlyOne mesh.Warnings).Message words "the warning"

let counts (mesh: Mesh) =
    mesh.CellCount, mesh.VertexCount, mesh.BoundaryFacetCount

let cellsOf (mesh: Mesh) =
    Array.init mesh.CellCount mesh.VerticesOf

/// The length or area of a straight facet.
let internal facetMeasure (mesh: Mesh) (facet: Facet) =
    mesh.Geometry(facet.Cell).FacetMeasure facet.Opposite

let boundaryMeasure name (mesh: Mesh) =
    mesh.FacetsOf name |> Array.sumBy (facetMeasure mesh)

/// The corners of each face of a named group, inside the domain or not.
let facesOf name (mesh: Mesh) =
    [| for face in mesh.FacesOf name ->
           [| for k, vertex in Array.indexed (mesh.VerticesOf face.Cell) do
                  if face.Mask >>> k &&& 1 = 1 then
                      mesh.Vertices[vertex] |] |]

let regionMeasure name (mesh: Mesh) =
    mesh.CellsOf name |> Array.sumBy (fun cell -> mesh.Map(cell).Measure)

let internal cornersOf (mesh: Mesh) (facet: Facet) =
    mesh.VerticesOf facet.Cell
    |> Array.removeAt facet.Opposite
    |> Array.map (fun vertex -> mesh.Vertices[vertex])

let unitMesh dimension n =
    [| Mesh.unitInterval; Mesh.unitSquare; Mesh.unitCube |][dimension - 1] <| n

/// The unit interval, square or cube, with its inner vertices moved and everything renumbered at random.
let scrambled dimension n seed =
    let random = Random seed
    let mesh = unitMesh dimension n

    let move x =
        if x = 0.0 || x = 1.0 then
            x
        else
            x + 0.2 * (random.NextDouble() - 0.5) / float n

    let order = Array.init mesh.VertexCount id |> Array.randomShuffleWith random
    let moved = [| for p in mesh.Vertices -> Point(move p.X, move p.Y, move p.Z) |]

    cellsOf mesh
    |> Array.map (Array.map (Array.get order) >> Array.randomShuffleWith random)
    |> Array.randomShuffleWith random
    |> Mesh.ofArrays (Array.permute (Array.get order) moved)
