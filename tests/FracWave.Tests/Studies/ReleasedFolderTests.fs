/// FracWave 1.0.0 stored the results of these studies in Fixtures/released, in format 1. Neither may change.
module FracWave.Tests.Studies.ReleasedFolderTests

open System.IO
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Temporal
open FracWave.Tests

let private layered =
    Problem.create 1.7 2.0
    |> Problem.withInitialValue (fun p -> p.X * (1.0 - p.X))
    |> Problem.withInitialVelocity (fun p -> sin (3.0 * p.X))
    |> Problem.withSource (fun p t -> if t < 0.5 then exp (-50.0 * (p.X - 0.4) ** 2.0) else 0.0)
    |> Problem.withBreakpoints [ 0.5 ]
    |> Problem.withDiffusivityIn "core" (fun p -> 2.0 + p.X)
    |> Problem.withReaction (fun _ -> 0.5)
    |> Problem.withBoundary "right" (Boundary.robin 2.0 (fun _ t -> t))
    |> Problem.withDamping [ 0.1, 1.0; 0.2, 0.5 ]
    |> Problem.withNonlinearTerm (fun _ _ u -> sin u)

let private rod cells =
    Mesh.unitInterval cells |> Mesh.withRegion "core" (fun p -> p.X < 0.5)

let private cubic =
    Basis.custom "cubic" (fun _ _ -> [ id, (fun _ -> 1.0); (fun t -> t ** 3.0), (fun t -> 3.0 * t * t) ])

let private mode = Exact.mode 1.5 1.0 10.0 1.0 0.5

let private studies =
    [ Study.ofExact mode
      |> Study.withSpace (Space.mode 10.0)
      |> Study.withBases
          [ Basis.jacobi
            Basis.monomial
            Basis.enrichedWith 4
            Basis.terminal
            Basis.graded 0.25 3
            Basis.jacobi >> Basis.withQuadrature (Quadrature.gaussLegendre 12)
            (fun _ -> cubic) ]
          [ 6 ]
      |> Study.withTolerances [ 1e-6 ]

      Study.ofProblem mode.Problem
      |> Study.withSpace (Space.mode 10.0)
      |> Study.withBases [ Basis.enrichedWith 8 ] [ 2; 16 ]
      |> Study.withNorms [ Norm.fractional; Norm.l2At 1.0 ]

      Study.ofProblem layered
      |> Study.withLagrange [ 2 ] [ rod 2; rod 4 ]
      |> Study.withTolerances [ 1e-3 ]

      Study.ofExact (Exact.manufactured 1.3 1.0 [ (Shape.sines [ 1; 2 ], Profile.power 2.5) ])
      |> Study.withSpaces [ Space.lagrange 3 (Mesh.unitSquare 2); Space.sine [ 1.0; 1.0 ] 2 ]
      |> Study.withBasis (Basis.enriched 4)
      |> Study.withNorms [ Norm.h1At 1.0; Norm.maxAt 0.5 ]

      Study.ofExact (Exact.sineModes 1.5 1.0 [ ([ 1; 1; 1 ], 1.0, 0.0) ])
      |> Study.withLagrange [ 2 ] [ Mesh.unitCube 2 ]
      |> Study.withBasis (Basis.jacobi 3)
      |> Study.interpolating ]

let private released = Directory.GetFiles(testFile "Studies/Fixtures/released")

/// The result in a copy of the released folder, the lines of progress, and the number of files afterwards.
let private rerun study =
    inTemporaryFolder (fun folder ->
        for file in released do
            File.Copy(file, Path.Combine(folder, Path.GetFileName file))

        let log = ResizeArray()

        let result =
            study
            |> Study.withFolder folder
            |> Study.withRepeats 1
            |> Study.withLog log.Add
            |> Study.run

        result, List.ofSeq log, Directory.GetFiles(folder).Length)

[<Tests>]
let tests =
    testList
        "stored studies of the release"
        [ test "the folder is reused whole" {
              let lines =
                  [ for study in studies do
                        let _, log, files = rerun study
                        Expect.equal files released.Length $"nothing is added: {log}"
                        yield! log ]

              Expect.all lines _.EndsWith(": stored") "every case is found"
              Expect.equal lines.Length released.Length "every file is used"
          }

          test "an error that was the reference's own is marked" {
              let result, _, _ = rerun studies[1]
              Expect.equal (result.Rows |> List.map _.Resolved) [ [ true; true ]; [ false; true ] ] "the marks"
          }

          test "a basis with the same functions and another matrix is not taken for the stored one" {
              let altered =
                  Basis.recipe "jacobi 6" (fun gamma finalTime ->
                      let basis = Basis.on gamma finalTime (Basis.jacobi 6)

                      { new ITemporalBasis with
                          member _.Gamma = gamma
                          member _.FinalTime = finalTime
                          member _.Size = basis.Size
                          member _.Trial(t, values) = basis.Trial(t, values)
                          member _.Derivative(t, values) = basis.Derivative(t, values)
                          member _.Test(t, values) = basis.Test(t, values)
                          member _.MassBlock slab = 1.001 * basis.MassBlock slab })

              let _, log, _ =
                  Study.ofExact mode
                  |> Study.withSpace (Space.mode 10.0)
                  |> Study.withBasis altered
                  |> rerun

              Expect.stringContains log.Head "a change in: matrices of the basis." "the note"
          } ]
