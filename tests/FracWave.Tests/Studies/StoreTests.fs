module FracWave.Tests.Studies.StoreTests

open System
open System.Diagnostics
open System.IO
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Temporal
open FracWave.Tests

let private study =
    Exact.manufactured 1.5 1.0 [ (Shape.mode 10.0, Profile.power 8.0) ]
    |> Study.ofExact
    |> Study.withSpace (Space.mode 10.0)
    |> Study.withBases [ Basis.jacobi ] [ 2..7 ]
    |> Study.withRepeats 1
    |> Study.withLog ignore

/// The result, and the number of cases that had to be computed.
let private runAs task folder study =
    let log = ResizeArray<string>()

    let stored =
        study |> Study.withFolder folder |> Study.withRepeats 1 |> Study.withLog log.Add

    let result = Runner.run task stored.Plans

    result, log |> Seq.filter _.Contains("computed in") |> Seq.length

let private runIn = runAs None

let private untimed (result: StudyResult) =
    result.Table
    |> Table.select (List.except [ "seconds" ] result.Table.ColumnNames)
    |> Table.toCsv

let private contents folder =
    Directory.GetFiles folder |> Array.sort |> Array.map File.ReadAllText

let private arrayTask (ids: int list) (id: int) =
    let variables =
        Map
            [ "JOB_ID", 7
              "TASK_ID", id
              "TASK_COUNT", ids.Length
              "TASK_MIN", List.min ids
              "TASK_MAX", List.max ids ]

    JobArray.task (fun name -> string variables[name.Replace("SLURM_ARRAY_", "")])

[<Tests>]
let tests =
    testList
        "stored studies"
        [ test "a killed study resumes to the same table" {
              inTemporaryFolder (fun folder ->
                  let arguments =
                      [ "fsi"
                        $"--lib:{AppContext.BaseDirectory}"
                        testFile "Studies/Fixtures/interrupted.fsx"
                        folder ]

                  use child =
                      Process.Start(ProcessStartInfo("dotnet", arguments, RedirectStandardOutput = true))

                  let said = child.StandardOutput.ReadLine()
                  child.Kill true
                  child.WaitForExit()
                  Expect.equal said "waiting" "the child reached its fourth case"
                  let resumed, computed = runIn folder study
                  Expect.equal computed 3 "only the missing cases are computed"
                  Expect.equal (untimed resumed) (untimed (Study.run study)) "the table")
          }

          test "a rerun computes nothing, in any culture" {
              inTemporaryFolder (fun folder ->
                  let study = study |> Study.withBases [ Basis.monomial ] [ 2; 20 ]
                  let first, _ = withDecimalComma (fun () -> runIn folder study)
                  let second, computed = runIn folder study
                  Expect.equal (computed, Table.toCsv second.Table) (0, Table.toCsv first.Table) "the rerun")
          }

          test "a file of version 1 opens" {
              inTemporaryFolder (fun folder ->
                  File.Copy(testFile "Studies/Fixtures/version-1.case", Path.Combine(folder, "old.case"))
                  let result, computed = runIn folder study
                  Expect.equal (computed, result.Rows.Head.Seconds) (5, Some 12.5) "the stored case is used"

                  Expect.equal (result.Rows.Head.Warnings |> List.map _.Kind) [ WarningKind.Resolution ] "its warning")
          }

          test "a file of version 2 opens, with its quantities and its marks" {
              inTemporaryFolder (fun folder ->
                  File.Copy(testFile "Studies/Fixtures/version-2.case", Path.Combine(folder, "old.case"))

                  let result, computed =
                      study
                      |> Study.withQuantities [ "y(1)", Solution.at 1.0 (Point 0.0) ]
                      |> runIn folder

                  let row = result.Rows.Head

                  Expect.equal
                      (computed, row.Quantity "y(1)", row.Resolved)
                      (5, -infinity, [ false ])
                      "the stored case")
          }

          test "a file that cannot be read is reported and passed over" {
              inTemporaryFolder (fun folder ->
                  use _held =
                      File.Open(Path.Combine(folder, "held.case"), FileMode.Create, FileAccess.Write, FileShare.None)

                  File.WriteAllBytes(Path.Combine(folder, "noise.case"), Array.init 999 byte)
                  let result, computed = runIn folder study
                  Expect.equal computed 6 "all are computed"
                  Expect.isMatch $"{result}" "'held.case' .* cannot be read" "one note"
                  Expect.isMatch $"{result}" "'noise.case' .* is damaged" "the other")
          }

          test "a changed matrix of the basis, or a changed quantity, is noticed" {
              let scaled factor =
                  Basis.recipe "own" (fun gamma finalTime ->
                      let basis = Basis.on gamma finalTime (Basis.jacobi 3)

                      { new ITemporalBasis with
                          member _.Gamma = gamma
                          member _.FinalTime = finalTime
                          member _.Size = basis.Size
                          member _.Trial(t, values) = basis.Trial(t, values)
                          member _.Derivative(t, values) = basis.Derivative(t, values)
                          member _.Test(t, values) = basis.Test(t, values)

                          member _.FractionalRows(order, slab) =
                              factor * basis.FractionalRows(order, slab) })

              inTemporaryFolder (fun folder ->
                  let computed factor t =
                      study
                      |> Study.withBasis (scaled factor)
                      |> Study.withQuantities [ "energy", Solution.energy t ]
                      |> runIn folder
                      |> snd

                  let counts =
                      [ computed 1.0 1.0; computed 1.0 1.0; computed 1.000001 1.0; computed 1.0 0.5 ]

                  Expect.equal counts [ 1; 0; 1; 1 ] "the cases computed")
          }

          test "a task of an array with a study of its own computes all of it" {
              inTemporaryFolder (fun folder ->
                  let result, computed =
                      runAs (arrayTask [ 0..3 ] 2) folder (Study.withoutSplitting study)

                  Expect.equal (result.IsPartial, computed) (false, 6) "the task")
          }

          test "a newer version is refused, and nothing is touched" {
              inTemporaryFolder (fun folder ->
                  File.WriteAllText(Path.Combine(folder, "new.case"), "fracwave-case\t3\n")
                  refuses<InvalidDataException> [ "version 3"; "Update FracWave" ] (fun () -> runIn folder study)
                  Expect.equal (contents folder) [| "fracwave-case\t3\n" |] "the folder")
          }

          test "a file cut short anywhere is not used" {
              inTemporaryFolder (fun folder ->
                  let text = File.ReadAllText(testFile "Studies/Fixtures/version-1.case")
                  let path = Path.Combine(folder, "cut.case")

                  for length in 0..7 .. text.Length - 2 do
                      File.WriteAllText(path, text.Substring(0, length))
                      Expect.isError (CaseFile.read path) $"{length} characters"

                  let result, computed = runIn folder study
                  Expect.equal computed 6 "all are computed"
                  Expect.stringContains $"{result}" "'cut.case'" "the note")
          }

          test "every change of the problem is noticed, and the earlier results stay" {
              let mesh = Mesh.unitInterval 8 |> Mesh.withRegion "core" (fun p -> p.X < 0.5)

              let problemOf finalTime =
                  Problem.create 1.5 finalTime
                  |> Problem.withSource (fun p t -> p.X * t)
                  |> Problem.withDiffusivityIn "core" (fun _ -> 2.0)
                  |> Problem.withBoundary "right" (Boundary.flux (fun _ t -> t))

              let studyOf mesh problem =
                  let space = Space.lagrange 1 mesh

                  Study.ofProblem problem
                  |> Study.withSpace space
                  |> Study.withBasis (Basis.jacobi 3)
                  |> Study.withReference space (Basis.jacobi 5)

              let changed change = studyOf mesh (change (problemOf 1.0))

              let changes =
                  [ "source", changed (Problem.withSource (fun p t -> p.X * t * (1.0 + 1e-9)))
                    "source", changed (Problem.addSource (fun p t -> if p.X > 0.9 && t > 0.9 then 1e-3 else 0.0))
                    "initial value", changed (Problem.withInitialValue _.X)
                    "initial velocity", changed (Problem.withInitialVelocity _.X)
                    "operator", changed (Problem.withReaction (fun _ -> 1e-6))
                    "operator",
                    studyOf (Mesh.unitInterval 8 |> Mesh.withRegion "core" (fun p -> p.X > 0.5)) (problemOf 1.0)
                    "boundary data", changed (Problem.withBoundary "right" (Boundary.flux (fun _ t -> t * t)))
                    "damping", changed (Problem.withDamping [ (0.1, 1.0) ])
                    "nonlinear term", changed (Problem.withNonlinearTerm (fun _ _ u -> sin u))
                    "final time", studyOf mesh (problemOf 2.0) ]

              for datum, other in changes do
                  inTemporaryFolder (fun folder ->
                      runIn folder (changed id) |> ignore
                      let result, computed = runIn folder other
                      Expect.equal computed 1 $"{datum} is computed anew"
                      Expect.stringContains $"{result}" datum "the note"
                      Expect.equal (snd (runIn folder (changed id))) 0 "the earlier result is kept")
          }

          test "relaxations, state terms, point sources and periodic sides each change the fingerprint" {
              let rod border =
                  Mesh.unitInterval 4 |> Mesh.withRegion "core" (fun p -> p.X < border)

              let one, slow = (fun _ -> 1.0), Relaxation.mittagLeffler 0.5 2.0

              let prints =
                  [ for border, change in
                        [ 0.5, id
                          0.5, Problem.addDamping one slow
                          0.5, Problem.addDamping one (Relaxation.mittagLeffler 0.5 2.000001)
                          0.5, Problem.addDamping _.X slow
                          0.5, Problem.addViscosity one slow
                          0.5, Problem.addViscosityIn "core" one slow
                          0.75, Problem.addViscosityIn "core" one slow
                          0.5, Problem.withStateTerm (fun _ _ s -> s.Value)
                          0.5, Problem.withStateTerm (fun _ _ s -> s.Velocity)
                          0.5, Problem.withStateTerm (fun _ _ s -> s.Gradient.X)
                          0.5, Problem.addPointSource (Point 0.3) sin
                          0.5, Problem.addPointSource (Point 0.4) sin
                          0.5, Problem.addPointSource (Point 0.4) cos
                          0.5, Problem.withPeriodic "left" "right" ] ->
                        Analysis.Fingerprint.Of(change (Problem.create 1.5 1.0), Space.lagrange 2 (rod border), null)
                        |> Seq.map (fun (struct (name, sum, _)) -> $"{name} %.10g{sum}")
                        |> List.ofSeq ]

              Expect.equal (List.distinct prints).Length prints.Length "the distinct fingerprints"
          }

          test "a curved mesh is not taken for its straight twin" {
              let disc = Mesh.load (testFile "Meshes/Fixtures/disc-2-2.msh")

              let on mesh =
                  Study.ofProblem (Problem.create 1.5 1.0 |> Problem.withSource (fun _ t -> t))
                  |> Study.withLagrange [ 2 ] [ mesh ]
                  |> Study.withBasis (Basis.jacobi 2)
                  |> Study.withoutErrors

              inTemporaryFolder (fun folder ->
                  let computed =
                      [ for mesh in [ disc; Mesh.straighten disc; disc ] -> snd (runIn folder (on mesh)) ]

                  Expect.equal computed [ 1; 1; 0 ] "the cases computed")
          }

          test "the tasks of any array compute each case once" {
              for ids in [ [ 0..3 ]; [ 1..3..7 ]; [ 1; 2; 9 ]; [ 4 ]; [ 0..9 ] ] do
                  inTemporaryFolder (fun folder ->
                      let counts =
                          Array.ofList ids
                          |> Array.Parallel.map (fun id -> snd (runAs (arrayTask ids id) folder study))

                      Expect.equal (Array.sum counts) 6 $"the cases of {ids}"
                      Expect.isLessThanOrEqual (Array.max counts - Array.min counts) 1 "the shares are even"
                      let gathered, computed = runIn folder study
                      Expect.equal (computed, untimed gathered) (0, untimed (Study.run study)) "the gathered table")
          }

          test "a requeued task keeps its share, and a plain run finishes that of a dead one" {
              inTemporaryFolder (fun folder ->
                  let task = arrayTask [ 1; 5; 6 ]
                  let partial, computed = runAs (task 5) folder study
                  Expect.equal (partial.IsPartial, computed) (true, 2) "one share"
                  Expect.equal (snd (runAs (task 5) folder study)) 0 "requeued"
                  Expect.equal (snd (runAs (task 1) folder study)) 2 "the next task"
                  Expect.equal (snd (runIn folder study)) 2 "the rest")
          } ]
