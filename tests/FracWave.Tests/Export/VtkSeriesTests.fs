module FracWave.Tests.Export.VtkSeriesTests

open System
open System.IO
open System.Xml.Linq
open Expecto
open FracWave
open FracWave.Export
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests

/// Saves u = t·x and velocity = x, and fails at any negative time.
let private save path (mesh: Mesh) (times: float list) =
    let sample t =
        if t < 0.0 then
            invalidOp "no sample"

        struct ([| for p in mesh.Vertices -> t * p.X |], [| for p in mesh.Vertices -> p.X |])

    VtkSeries.Write(path, VtkGrid.Of mesh, times, sample)

let private snapshots (index: string) =
    [ for entry in XDocument.Load(index).Descendants "DataSet" ->
          entry.Attribute("timestep").Value, Path.Combine(Path.GetDirectoryName index, entry.Attribute("file").Value) ]

let private readArray<'T> name (file: string) : 'T[] =
    let element =
        XDocument.Load(file).Descendants "DataArray"
        |> Seq.find (fun array -> array.Attribute("Name").Value = name)

    let bytes = Convert.FromBase64String element.Value
    Expect.equal (BitConverter.ToInt64 bytes) (int64 bytes.Length - 8L) "the length that leads the data"
    let values = Array.zeroCreate<'T>((bytes.Length - 8) / sizeof<'T>)
    Buffer.BlockCopy(bytes, 8, values, 0, bytes.Length - 8)
    values

let private contents folder =
    [ for file in Array.sort (Directory.GetFiles folder) -> Path.GetFileName file, File.ReadAllText file ]

let private square = Mesh.unitSquare 2

[<Tests>]
let tests =
    testList
        "VTK series"
        [ for mesh, factorial in [ Mesh.unitInterval 3, 1.0; Mesh.unitSquare 100, 2.0; Mesh.unitCube 2, 6.0 ] do
              test $"fields are exact and cells positive in {mesh.Dimension}D" {
                  inTemporaryFolder (fun folder ->
                      let index = Path.Combine(folder, "new", "deeper", "wave.pvd")
                      save index mesh [ 0.0; 0.1 ]
                      let file = snd (snapshots index).[1]
                      let points = readArray<float> "Points" file |> Array.chunkBySize 3
                      Expect.equal (readArray "u" file) [| for p in points -> 0.1 * p[0] |] "u"
                      Expect.equal (readArray "velocity" file) [| for p in points -> p[0] |] "velocity"

                      let cells =
                          readArray<int> "connectivity" file |> Array.chunkBySize (mesh.Dimension + 1)

                      Expect.equal cells.Length mesh.CellCount "cells"

                      for cell in cells do
                          let e k axis =
                              if k > mesh.Dimension then
                                  (if k = axis + 1 then 1.0 else 0.0)
                              else
                                  points[cell[k]][axis] - points[cell[0]][axis]

                          let edge k = Point(e k 0, e k 1, e k 2)

                          near
                              1e-12
                              1.0
                              ((edge 1).Dot((edge 2).Cross(edge 3)) / factorial * float cells.Length)
                              "signed measure")
              }

          test "names are escaped, and the files are the same in every culture" {
              let written culture =
                  inTemporaryFolder (fun folder ->
                      let index = Path.Combine(folder, "a & b's (é).pvd")
                      culture (fun () -> save index square [ 0.5; 1e-7 ])
                      Expect.equal (snapshots index |> List.map (fst >> float)) [ 0.5; 1e-7 ] "times"
                      Expect.all (snapshots index) (snd >> File.Exists) "files"
                      contents folder)

              Expect.equal (written withDecimalComma) (written (fun action -> action ())) "files"
          }

          test "a failed write leaves the folder as it was" {
              inTemporaryFolder (fun folder ->
                  let index = Path.Combine(folder, "wave.pvd")

                  for _ in 1..3 do
                      let before = contents folder

                      Expect.throwsT<InvalidOperationException>
                          (fun () -> save index square [ 3.0; 4.0; -1.0 ])
                          "failure"

                      Expect.equal (contents folder) before "files"
                      save index square [ 1.0; 2.0 ])
          }

          test "overwriting removes the earlier series, and nothing else" {
              inTemporaryFolder (fun folder ->
                  let index = Path.Combine(folder, "wave.pvd")

                  let others =
                      [ "precious.vtu"; "wave_0001.vtu" ]
                      |> List.map (fun name -> Path.Combine(folder, name))

                  others |> List.iter (fun path -> File.WriteAllText(path, "mine"))
                  File.WriteAllText(index, "<VTKFile><DataSet file='precious.vtu'/></VTKFile>")

                  for times in [ [ 1.0; 2.0; 3.0 ]; [ 4.0 ]; [ 5.0; 6.0 ] ] do
                      save index square times
                      let listed = snapshots index |> List.map snd
                      Expect.equal (set (Directory.GetFiles folder)) (set (index :: others @ listed)) "files"
                      Expect.equal [ for file in listed -> Array.max (readArray<float> "u" file) ] times "fields"

                  Expect.all others (fun path -> File.ReadAllText path = "mine") "other files")
          }

          test "bad paths and times are refused before anything is written" {
              inTemporaryFolder (fun folder ->
                  let attempt name times () =
                      box (save (Path.Combine(folder, name)) square times)

                  refuses<ArgumentException> [ ".pvd" ] (attempt "wave.vtu" [ 0.0 ])
                  refuses<ArgumentException> [ "no times" ] (attempt "wave.pvd" [])

                  refuses<ArgumentException> [ "NaN" ] (fun () ->
                      Problem.create 1.5 1.0
                      |> Solver.solve (Space.lagrange 1 square) (Basis.jacobi 2)
                      |> Solution.saveVtk (Path.Combine(folder, "wave.pvd")) [ 0.0; nan ]
                      |> box)

                  Expect.isEmpty (contents folder) "files")
          }

          test "a solution is written at every node of its full degree" {
              let exact = Exact.manufactured 1.5 1.0 [ (Shape.sines [ 1; 2 ], Profile.power 2.0) ]

              for space, nodes, tolerance in
                  [ Space.lagrange 8 (Mesh.unitSquare 4), 33 * 33, 1e-6
                    Space.sine [ 1.0; 1.0 ] 2, 33 * 33, 1e-13 ] do
                  inTemporaryFolder (fun folder ->
                      let index = Path.Combine(folder, "wave.pvd")

                      exact.Problem
                      |> Solver.solve space (Basis.jacobi 3)
                      |> Solution.saveVtk index [ 0.0; 0.5 ]

                      let file = snd (snapshots index).[1]
                      let points = readArray<float> "Points" file |> Array.chunkBySize 3
                      Expect.equal points.Length nodes "the points"

                      for p, u, velocity in Array.zip3 points (readArray "u" file) (readArray "velocity" file) do
                          let shape = sin (Math.PI * p[0]) * sin (2.0 * Math.PI * p[1])
                          near tolerance (0.25 * shape) u "u"
                          near tolerance shape velocity "the velocity")
          }

          test "curved cells are written through all their nodes, whatever the degree" {
              let disc = TestMeshes.load "disc-4-2"

              for degree, parts in [ 1, 4; 6, 6 ] do
                  inTemporaryFolder (fun folder ->
                      let index = Path.Combine(folder, "drum.pvd")

                      Problem.create 1.5 1.0
                      |> Problem.withSource (fun _ _ -> 1.0)
                      |> Solver.solve (Space.lagrange degree disc) (Basis.jacobi 3)
                      |> Solution.saveVtk index [ 0.5 ]

                      let file = snd (snapshots index).Head

                      let onRim =
                          readArray<float> "Points" file
                          |> Array.chunkBySize 3
                          |> Array.zip (readArray<float> "u" file)
                          |> Array.filter (fun (_, p) -> abs (Point(p[0], p[1], 0.0).Length - 1.0) < 1e-5)

                      Expect.equal onRim.Length (8 * parts) "the points on the circle"
                      Expect.all onRim (fun (u, _) -> abs u < 1e-14) "the boundary value")
          } ]
