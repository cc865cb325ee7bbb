module FracWave.Tests.Meshes.MshFileTests

open System
open System.IO
open System.Text
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

let private fixtures pattern =
    Directory.GetFiles(testFile "Meshes/Fixtures", $"{pattern}.msh") |> Array.sort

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
    refuses<ArgumentException> [ "'long sides' (2)" ] (fun () -> mesh.FacetsOf "near")
    refuses<ArgumentException> [ "'far'"; "not on the cells" ] (fun () -> mesh.FacesOf "far")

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
                      Expect.equal (counts mesh) (counts (load $"{shape}-22")) "counts"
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

          test "names of MSH 2.0, and names without quotes" {
              let withEdge = small.Replace("$Elements\n2\n", "$Elements\n3\n1 1 1 4 0 70\n")

              for region, boundary in
                  [ "1 \"2 parts\"", "4 \"far wall\""
                    "1 '2 parts'", "4 far wall"
                    "2 1 2 parts", "1 4 far wall"
                    "2 1 '2 parts'", "1\t4\t\"far wall\" " ] do
                  let mesh =
                      loadText $"{withEdge}$PhysicalNames\n2\n{region}\n{boundary}\n$EndPhysicalNames\n"

                  Expect.sequenceEqual mesh.RegionNames [ "2 parts" ] region
                  near 1e-15 0.5 (regionMeasure "2 parts" mesh) region
                  Expect.sequenceEqual mesh.BoundaryNames [ "far wall" ] boundary
                  Expect.all (Array.concat (facesOf "far wall" mesh)) (fun p -> p.X = 1.0) boundary

              for damaged in [ "2 1 \"half"; "4 1 \"wall\"" ] do
                  refuses<MeshFileException> [ "line 18" ] (fun () ->
                      loadText $"{small}$PhysicalNames\n1\n{damaged}\n$EndPhysicalNames\n")
          }

          test "noise in z is levelled, in large and in small parts" {
              for size, level in List.allPairs [ 1e-3; 1.0; 1e3 ] [ 0.0; 0.5 ] do
                  let mesh =
                      loadElements
                          [ 0, 0, level + 1e-9
                            size, 0, level - 1e-9
                            size, size, level
                            0, size, level + 4e-10 ]
                          [ 2, 1, [ 0; 1; 2 ]; 2, 1, [ 0; 2; 3 ] ]

                  near 1e-15 1.0 (mesh.Measure / (size * size)) "area"
                  Expect.all mesh.Vertices (fun p -> p.Z = mesh.Vertices[0].Z) "one level"
                  let found, _, _ = mesh.TryLocate(Point(size / 3.0, size / 2.0, level))
                  Expect.isTrue found "a point at the level that was meant"
          }

          test "named points and curves are markers, which lose a number to a higher dimension" {
              let corners = [ 0., 0., 0.; 1., 0., 0.; 0., 1., 0.; 0., 0., 1.; 5., 5., 5. ]

              let mesh =
                  [ 4, 1, [ 0..3 ]; 2, 1, [ 0..2 ]; 1, 1, [ 0; 3 ]; 1, 2, [ 1; 3 ] ]
                  @ [ 15, 2, [ 2 ]; 15, 3, [ 3 ]; 15, 4, [ 0 ]; 15, 4, [ 4 ] ]
                  |> loadElements corners

              Expect.sequenceEqual mesh.MarkerNames [ "curve 1"; "2"; "point 2"; "3" ] "markers"
              Expect.isEmpty mesh.Warnings "warnings"

              for name, expected in
                  [ "1", [ 0..2 ]
                    "curve 1", [ 0; 3 ]
                    "2", [ 1; 3 ]
                    "point 2", [ 2 ]
                    "3", [ 3 ] ] do
                  Expect.equal
                      (facesOf name mesh)
                      [| [| for x, y, z in List.map (fun k -> corners[k]) expected -> Point(x, y, z) |] |]
                      name

              refuses<ArgumentException> [ "'4'"; "not on the cells"; "In Volume" ] (fun () -> mesh.FacesOf "4")
              refuses<ArgumentException> [ "'3'"; "flux" ] (fun () -> mesh.FacetsOf "3")
              refuses<ArgumentException> [ "'1'"; "'point 2'" ] (fun () -> mesh.FacesOf "pin")
          }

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
        [ test "none without groups" { Expect.isEmpty (load "square-plain").Warnings "warnings" }
          test "a periodic section, also after refining" {
              load "square-periodic" |> Mesh.refine |> warnsOf "Problem.withPeriodic"
          }
          test "one file of a split partition" {
              load "square-split_1" |> warnsOf "1 of 2 partitions"
              load "square-split22_1" |> warnsOf "1 of at least 2 partitions"
              load "square-split22_3" |> warnsOf "1 of at least 3 partitions"
          }
          test "none for tags that are no partitions" {
              for tags in [ "3 1 1 0"; "4 1 1 0 0"; "4 1 1 7 2" ] do
                  Expect.isEmpty (loadText (small.Replace("8 2 2 1 1", $"8 2 {tags}"))).Warnings tags
          }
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
              [ "tilted", [ "surface in space"; "Physical Volume" ]
                "outline", [ "curve in space"; "Physical Surface" ] ] do
              test name { refuses<MeshFileException> words (fun () -> load $"square-{name}") }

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

              for start in [ "(0 \"Grid, $1\")\n(2 2)\n"; "\r\n ( 2 3)\n(10 (0 1 8 0 3))\n" ] do
                  refuses<MeshFileException> [ "ANSYS"; "meshio convert" ] (fun () -> loadText start)

              refuses<FileNotFoundException> [ "absent.msh" ] (fun () -> load "absent")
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

            for original in
                Array.map File.ReadAllBytes (fixtures "*")
                |> Array.filter (fun bytes -> bytes.Length < 8000) do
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

[<Tests>]
let tests = testList "Gmsh" [ forms; warnings; refusals; fuzz ]
