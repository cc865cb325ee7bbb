module FracWave.Tests.Architecture.LayerTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open FracWave.Tests

/// Each folder of the core, and those that it may use.
let private allowed =
    let numerics = [ "Kernels"; "Numerics"; "Quadrature" ]
    let parts = numerics @ [ "Sparse"; "Meshes"; "Temporal"; "Spatial" ]

    [ "Kernels", []
      "Numerics", [ "Kernels" ]
      "Quadrature", numerics
      "Sparse", [ "Kernels" ]
      "Meshes", numerics
      "Temporal", numerics
      "Spatial", numerics @ [ "Sparse"; "Meshes" ]
      "Solving", parts
      "Analysis", "Solving" :: parts
      "Adaptivity", "Analysis" :: "Solving" :: parts
      "Export", parts ]

/// The folders of the solver, each of which may use only those before it.
let private solverLayers =
    [ "Linear"
      "Slabs"
      "Data"
      "Equations"
      "Memory"
      "SlabSolvers"
      "Projection"
      "Control" ]

let private core = Path.Combine(repositoryRoot, "src", "FracWave")

/// The files of a folder, without their comments and strings.
let private codeIn folder =
    [ for path in Directory.GetFiles(Path.Combine(core, folder), "*.cs", SearchOption.AllDirectories) ->
          Path.GetFileName path, Regex.Replace(File.ReadAllText path, "//.*|\"[^\"\n]*\"", "") ]

let private mentions (pattern: string) folder =
    [ for file, code in codeIn folder do
          for found in Regex.Matches(code, pattern) -> $"{file}: {found.Value}" ]

[<Tests>]
let tests =
    testList
        "layers"
        [ test "every folder of the core has its place" {
              let folders =
                  Directory.GetDirectories core
                  |> Seq.map Path.GetFileName
                  |> Seq.except [ "bin"; "obj" ]

              Expect.equal (Set folders) (Set(List.map fst allowed)) "the folders"
          }

          for folder, used in allowed do
              test $"{folder} uses only the folders below it" {
                  let others =
                      List.map fst allowed |> List.except (folder :: used) |> String.concat "|"

                  Expect.isEmpty
                      (mentions $@"FracWave\.({others})\b|(?<![\w.])({others})\.[A-Z]" folder)
                      "the references"
              }

          test "every folder of the solver has its place" {
              let folders =
                  Directory.GetDirectories(Path.Combine(core, "Solving"))
                  |> Seq.map Path.GetFileName

              Expect.equal (Set folders) (Set solverLayers) "the folders"
          }

          for index, folder in List.indexed solverLayers |> List.take (solverLayers.Length - 1) do
              test $"Solving/{folder} uses only the folders before it" {
                  let later = String.concat "|" solverLayers[index + 1 ..]

                  Expect.isEmpty
                      (mentions $@"Solving\.({later})\b|(?<![\w.])({later})\.[A-Z]" $"Solving/{folder}")
                      "the references"
              }

          test "only the solver and what follows it know problems and solutions" {
              for folder in
                  List.map fst allowed
                  |> List.except [ "Solving"; "Analysis"; "Adaptivity"; "Export" ] do
                  Expect.isEmpty (mentions @"\b(Problem|Solution|Solver|SolverOptions)\b" folder) "the references"
          }

          test "the solver tests for no concrete basis or space" {
              Expect.isEmpty
                  (mentions @"\b(is|as) (not )?(?!I[A-Z])\w+(Basis|Space)\b|\b(Lagrange|Sine|Mode)Space\b" "Solving")
                  "the tests of types"
          } ]
