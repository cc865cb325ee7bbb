module FracWave.Tests.Studies.ReferenceTests

open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Tests

let private rows norms families degrees study =
    let result =
        study
        |> Study.withSpace (Space.mode 10.0)
        |> Study.withBases families degrees
        |> Study.withNorms norms
        |> Study.withRepeats 1
        |> Study.withLog ignore
        |> Study.run

    result.Rows

[<Tests>]
let tests =
    testList
        "references of studies"
        [ for gamma in [ 0.6; 1.5; 2.0 ] do
              test $"each error is the true one or is marked, at γ = {gamma}" {
                  let exact = Exact.mode gamma 1.0 10.0 1.0 (if gamma > 1.0 then 0.5 else 0.0)

                  let measure =
                      rows
                          [ (if gamma < 2.0 then Norm.fractional else Norm.l2InTime); Norm.maxInTime ]
                          [ Basis.enrichedWith 8 ]
                          [ 4; 12; 24 ]

                  for truth, row in List.zip (measure (Study.ofExact exact)) (measure (Study.ofProblem exact.Problem)) do
                      for expected, actual, isResolved in List.zip3 truth.Errors row.Errors row.Resolved do
                          if isResolved then
                              near (0.15 * expected) expected actual $"{row}"
                          else
                              atMost 1e-9 (max expected actual) $"{row}, which is marked"
                              Expect.exists row.Warnings (_.Kind >> (=) WarningKind.Reference) "the warning"
              }

          test "an error at the level of rounding is marked, however well two references agree" {
              let found =
                  Study.ofProblem (Exact.mode 1.9 1.0 10.0 1.0 0.0).Problem
                  |> rows [ for t in 0.1..0.1..0.95 -> Norm.l2At t ] [ Basis.enrichedWith 8 ] [ 20 ]

              for error, isResolved in List.zip found.Head.Errors found.Head.Resolved do
                  Expect.isFalse (isResolved && error < 5e-15) $"{found}"
          }

          test "the finest of several polygons for one disc is marked, since its reference is the same polygon" {
              let discs =
                  [ for name in [ "disc-2-2"; "disc-2-4" ] ->
                        Mesh.load (testFile $"Meshes/Fixtures/{name}.msh") |> Mesh.straighten ]

              let result =
                  Study.ofProblem (Problem.create 1.5 1.0 |> Problem.withSeparableSource [ (fun _ -> 1.0), id ])
                  |> Study.withLagrange [ 1 ] discs
                  |> Study.withBasis (Basis.jacobi 2)
                  |> Study.withNorms [ Norm.l2At 1.0 ]
                  |> Study.withRepeats 1
                  |> Study.withLog ignore
                  |> Study.run

              Expect.equal (result.Rows |> List.collect _.Resolved) [ true; false ] $"{result}"
              Expect.isNone result.Rows[1].Failure "no failure"
          }

          test "a reference of the user's stays, and what it cannot resolve is marked and has no order" {
              let study = Study.ofProblem (Exact.mode 1.5 1.0 10.0 1.0 0.0).Problem

              for norm, reference in
                  [ Norm.maxInTime, Study.withReference (Space.mode 10.0) (Basis.jacobi 40)
                    Norm.fractional, Study.withReferenceTo 1e-6 (Space.mode 10.0) ] do
                  let found = study |> reference |> rows [ norm ] [ Basis.enriched ] [ 2; 4; 24 ]
                  Expect.equal (found |> List.collect _.Resolved) [ true; true; false ] $"{found}"
                  Expect.equal (found |> List.map _.Orders.Head.IsSome) [ false; true; false ] "the orders"
          } ]
