module FracWave.Tests.Meshes.MshFileTests

open System
open System.IO
open System.Text
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.Meshes.MeshTests

let private fixture name = testFile $"Meshes/Fixtures/{name}.msh"

let private fixtures pattern =
    Directory.GetFiles(testFile "Meshes/Fixtures", $"{pattern}.msh") |> Array.sort

let private loadBytes (bytes: byte[]) =
    inTemporaryFolder (fun folder ->
        let path = Path.Combine(folder, "mesh.msh")
        File.WriteAllBytes(path, bytes)
        Mesh.load path)

let private loadText (text: string) = loadBytes (Encoding.UTF8.GetBytes text)

let private warnsOf words (mesh: Mesh) =
    Expect.stringContains (Seq.exactlyOne mesh.Warnings).Message words "the warning"

/// Compares with the measures that the .geo file's dimensions give.
let private hasParts regions boundaries (mesh: Mesh) =
    near 1e-13 3.0 mesh.Measure "measure"
    Expect.isEmpty mesh.Warnings "warnings"

    regions
    |> List.iter (fun (name, size) -> near 1e-13 size (regionMeasure name mesh) name)

    boundaries
    |> List.iter (fun (name, size) -> near 1e-13 size (boundaryMeasure name mesh) name)

let private isRod =
    hasParts [ "short", 1.0; "long", 2.0 ] [ "start", 1.0; "2", 1.0 ]

let private isBlock =
    hasParts [ "lower", 1.0; "upper", 2.0 ] [ "base", 2.0; "walls", 9.0 ]

let private isPlate (mesh: Mesh) =
    hasParts [ "soft clay", 1.0; "béton", 2.0; "2", 2.0; "7", 3.0 ] [ "left", 1.0; "long sides", 6.0; "9", 2.0 ] mesh
    Expect.sequenceEqual mesh.RegionNames [ "soft clay"; "béton"; "7" ] "regions"
    Expect.all mesh.Vertices (fun p -> p.Z = 0.5) "z"
    Expect.equal (mesh.VertexCount - (mesh.CellCount + mesh.BoundaryFacetCount) / 2) 1 "Euler's formula"
    refuses<ArgumentException> [ "'joint'"; "interior" ] (fun () -> mesh.FacetsOf "joint")
    refuses<ArgumentException> [ "'long sides' (2)" ] (fun () -> mesh.FacetsOf "far")

/// Two triangles with sparse, unordered tags. The nodes are on lines 6 to 9, and the elements on 13 and 14.
let private small =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n9000000000 0 0 0\n0 1 0 0\n70 1 1 0\n5 0 1 0\n$EndNodes\n"
    + "$Elements\n2\n8 2 2 1 1 9000000000 0 70\n3 2 0 5 70 9000000000\n$EndElements\n"

let private forms =
    testList
        "forms"
        [ for shape, check in [ "rod", isRod; "plate", isPlate; "block", isBlock ] do
              for path in fixtures $"{shape}-*" do
                  test (Path.GetFileNameWithoutExtension path) {
                      let mesh = Mesh.load path
                      Expect.equal (counts mesh) (counts (Mesh.load (fixture $"{shape}-22"))) "counts"
                      check mesh
                      check (Mesh.refine mesh)
                  }

          test "encodings, line ends, blank lines and unknown sections" {
              for name in [ "plate-22"; "plate-41" ] do
                  let text = File.ReadAllText(fixture name)
                  let note = "$Notes\n$Nodes are above, and $EndNotes below\n$EndNotes\n"

                  for encoding in
                      [ Encoding.UTF8
                        Encoding.Unicode
                        Encoding.BigEndianUnicode
                        Encoding.UTF32
                        Encoding.Latin1 ] do
                      isPlate (loadBytes (Array.append (encoding.GetPreamble()) (encoding.GetBytes text)))

                  isPlate (loadBytes (Encoding.Unicode.GetBytes text))
                  isPlate (loadText (note + text.Replace("$Elements", note + "$Elements") + note))
                  isPlate (withDecimalComma (fun () -> loadText (text.TrimEnd())))

                  for lineEnd in [ "\r\n"; "\r"; " \t\n\n  " ] do
                      isPlate (loadText (text.Replace("\n", lineEnd)))
          }

          test "sparse and unordered tags" { Expect.equal (counts (loadText small)) (2, 4, 4) "counts" }

          test "big-endian binary" {
              let text (words: string) = Encoding.ASCII.GetBytes words

              let ints values =
                  [| for value: int in values do
                         yield! Array.rev (BitConverter.GetBytes value) |]

              let node tag x =
                  [| yield! ints [ tag ]
                     yield! Array.rev (BitConverter.GetBytes(x: float))
                     yield! Array.zeroCreate 16 |]

              let mesh =
                  [ text "$MeshFormat\n2.2 1 8\n"
                    ints [ 1 ]
                    text "\n$EndMeshFormat\n$Nodes\n2\n"
                    node 1 0.5
                    node 2 2.0
                    text "\n$EndNodes\n$Elements\n1\n"
                    ints [ 1; 1; 0; 1; 1; 2 ]
                    text "\n$EndElements\n" ]
                  |> Array.concat
                  |> loadBytes

              Expect.equal mesh.Measure 1.5 "length"
          }

          test "the L-shape of the scripts" {
              Mesh.load (Path.Combine(repositoryRoot, "scripts", "l-shape.msh"))
              |> hasParts
                  [ "soft", 2.0; "stiff", 1.0 ]
                  [ "left", 2.0; "right", 1.0; "bottom", 2.0; "top", 1.0; "notch", 2.0 ]
          } ]

let private warnings =
    testList
        "warnings"
        [ test "none without groups" { Expect.isEmpty (Mesh.load (fixture "square-plain")).Warnings "warnings" }
          test "straightened cells, also after refining" {
              Mesh.load (fixture "square-curved") |> Mesh.refine |> warnsOf "2 curved"
          }
          test "a periodic section" { Mesh.load (fixture "square-periodic") |> warnsOf "not applied" }
          test "one partition of two" { Mesh.load (fixture "square-split_1") |> warnsOf "1 of 2 partitions" }
          test "a named line that lies on no cell" {
              small.Replace("$Elements\n2\n", "$Elements\n3\n1 1 1 4 0 5\n")
              |> loadText
              |> warnsOf "lie on no cell"
          }
          test "a solid of which only a face was saved" {
              File
                  .ReadAllText(fixture "square-plain")
                  .Replace("4 4 1 0", "4 4 1 1")
                  .Replace("$EndEnt", "1 0 0 0 1 1 1 0 0\n$EndEnt")
              |> loadText
              |> warnsOf "Physical Volume"
          } ]

let private refusals =
    testList
        "refusals"
        [ for name, words in
              [ "quadrilaterals", [ "quadrilaterals"; "Mesh.RecombineAll = 0" ]
                "hexahedra", [ "hexahedra"; "Recombine" ]
                "prisms", [ "prisms" ]
                "tilted", [ "surface in space"; "Physical Volume" ]
                "outline", [ "curve in space"; "Physical Surface" ] ] do
              test name { refuses<MeshFileException> words (fun () -> Mesh.load (fixture $"square-{name}")) }

          test "a fault comes with its section and line" {
              for sound: string, damaged, words in
                  [ "2.2 0", "3 0", [ "line 2, in $MeshFormat"; "MSH 3" ]
                    "$Nodes\n4", "$Nodes\n2000000000", [ "line 5, in $Nodes"; "cannot hold" ]
                    "$Nodes\n4", "$Nodes\n-4", [ "line 5, in $Nodes" ]
                    "$Nodes\n4", "$Nodes\n3", [ "line 9, in $Nodes"; "$EndNodes" ]
                    "70 1 1 0", "70 1,5 1 0", [ "line 8, in $Nodes"; "'1,5'" ]
                    "70 1 1 0", "70 1 1", [ "line 8, in $Nodes"; "line ends" ]
                    "70 1 1 0", "70 1 1 0 0", [ "line 8, in $Nodes" ]
                    "70 1 1 0", "70 NaN 1 0", [ "line 8, in $Nodes"; "finite" ]
                    "70 1 1 0", "0 1 1 0", [ "line 8, in $Nodes"; "twice" ]
                    "0 5 70", "0 6 70", [ "line 14, in $Elements"; "node 6" ]
                    "0 5 70", "0 70 70", [ "line 14, in $Elements"; "degenerate" ]
                    "3 2 0", "3 999 0", [ "line 14, in $Elements"; "type 999" ]
                    "$EndElements\n", "", [ "line 15, in $Elements"; "file ends" ] ] do
                  refuses<MeshFileException> words (fun () -> loadText (small.Replace(sound, damaged)))
          }

          test "files that are not meshes" {
              refuses<MeshFileException> [ "not an MSH file" ] (fun () -> loadText "")
              refuses<MeshFileException> [ "gmsh -2" ] (fun () -> Mesh.load (testFile "Meshes/Fixtures/plate.geo"))
              refuses<FileNotFoundException> [ "absent.msh" ] (fun () -> Mesh.load (fixture "absent"))
          }

          test "a named group without elements blames SaveAll" {
              let mesh = loadText (small + "$PhysicalNames\n1\n1 4 \"wall\"\n$EndPhysicalNames\n")
              refuses<ArgumentException> [ "Mesh.SaveAll" ] (fun () -> mesh.FacetsOf "wall")
          }

          test "a file cut anywhere is refused" {
              for name in [ "rod-22"; "rod-22-binary"; "rod-40"; "rod-41-binary" ] do
                  let bytes = File.ReadAllBytes(fixture name)

                  for length in 0..3 .. bytes.Length - 2 do
                      refuses<MeshFileException> [ "line" ] (fun () -> loadBytes bytes[.. length - 1])
          } ]

let private mutate (random: Random) (bytes: byte[]) =
    let place = random.Next bytes.Length
    let length = random.Next(min 40 (bytes.Length - place))

    let words =
        [| "-1"
           "0"
           "2147483647"
           "-2147483648"
           "99999999999999999999"
           "1e308"
           "1e-320"
           "\n"
           "$"
           " " |]

    match random.Next 6 with
    | 0 -> Array.updateAt place (byte (random.Next 256)) bytes
    | 1 -> Array.updateAt place (byte '0' + byte (random.Next 10)) bytes
    | 2 -> Array.updateAt place (bytes[place] ^^^ (1uy <<< random.Next 8)) bytes
    | 3 -> Array.removeManyAt place length bytes
    | 4 -> Array.insertManyAt (random.Next bytes.Length) (Array.sub bytes place length) bytes
    | _ -> Array.insertManyAt place (Encoding.ASCII.GetBytes(Array.randomChoiceWith random words)) bytes

let private fuzz =
    test "a mutated file gives a mesh or the one kind of error" {
        inTemporaryFolder (fun folder ->
            let random, path = Random 1, Path.Combine(folder, "mutant.msh")

            for original in Array.map File.ReadAllBytes (fixtures "*") do
                for round in 1..150 do
                    let mutant =
                        Seq.fold (fun bytes _ -> mutate random bytes) original [ 0 .. round % 3 ]

                    File.WriteAllBytes(path, mutant)

                    try
                        Expect.isGreaterThan (Mesh.load path).Measure 0.0 "measure"
                    with :? MeshFileException as error ->
                        Expect.isGreaterThan error.Line 0 "line"

                    File.Delete path)
    }

let private otherPeoples =
    testList
        "public files"
        [ for folder in
              publicData
              |> Option.map (fun root -> Path.Combine(root, "meshes"))
              |> Option.toList do
              for row in Reference.read '\t' (Path.Combine(folder, "manifest.tsv")) do
                  test (row.Text("file").Replace('.', ' ')) {
                      let path = Path.Combine(folder, row.Text "file")

                      match row.Text("expect").Split ':' with
                      | [| "refuse"; reason |] ->
                          let words =
                              if reason = "surface" then
                                  "surface in space"
                              else
                                  $"has {reason}"

                          refuses<MeshFileException> [ words ] (fun () -> Mesh.load path)
                      | _ ->
                          let mesh = Mesh.load path

                          Expect.equal
                              (counts mesh)
                              (row.Int "cells", row.Int "vertices", row.Int "boundary_facets")
                              "counts"

                          near (1e-13 * row["measure"]) row["measure"] mesh.Measure "measure"

                          for group in row.Text("physical_names").Split('|') |> Array.map _.Split(':') do
                              if group[0] = string mesh.Dimension then
                                  Expect.contains mesh.RegionNames group[2] "regions"
                              elif group[0] = string (mesh.Dimension - 1) then
                                  Expect.contains mesh.BoundaryNames group[2] "boundaries"
                  } ]

[<Tests>]
let tests = testList "Gmsh" [ forms; warnings; refusals; fuzz; otherPeoples ]
