module FracWave.Tests.AdaptivityTests

open System
open System.Threading
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Spatial

let private mode gamma finalTime waveNumbers =
    Exact.sineModes gamma finalTime [ (waveNumbers, 1.0, 0.0) ]

let private lShape =
    let rim = [ 1, 0; 1, 1; 0, 1; -1, 1; -1, 0; -1, -1; 0, -1 ]
    Mesh.ofArrays [| yield origin; for x, y in rim -> Point(x, y) |] [| for k in 1..6 -> [| 0; k; k + 1 |] |]

let private growing value laplacian =
    Exact.manufactured 1.5 1.0 [ (Shape.create value (fun _ -> origin) laplacian, Profile.power 2.0) ]

/// t²·r^{2/3}·sin(2θ/3), which is harmonic.
let private corner =
    // The angle is measured from the middle of the domain, so that its cut lies outside.
    let angle (p: Point) =
        0.75 * Math.PI + atan2 (-p.X - p.Y) (p.Y - p.X)

    growing (fun p -> p.Length ** (2.0 / 3.0) * sin (2.0 / 3.0 * angle p)) (fun _ -> 0.0)

/// The true relative error, at the given times.
let private errorOf times (exact: Analysis.ExactSolution) (solution: Solution) =
    let nothing = Exact.ofFunction (fun _ _ -> 0.0) exact.Problem

    let largest against =
        times
        |> List.map (fun t -> Solution.error (Norm.l2At t) against solution)
        |> List.max

    largest exact / largest nothing

let private withinThree (truth: float) (estimate: float) =
    near (log 3.0) (log truth) (log estimate) $"the logarithm of the estimate {estimate} of {truth}"

let private isFlagged (solution: Solution) =
    Seq.exists (fun (w: Warning) -> w.IsSpatial) solution.Warnings

[<Tests>]
let estimates =
    testList
        "the spatial error"
        [ for name, exact, space in
              [ "the seventh mode on ten cells", mode 1.5 1.0 [ 7 ], Space.lagrange 1 (Mesh.unitInterval 10)
                "dispersion over many periods", mode 1.99 10.0 [ 3 ], Space.lagrange 1 (Mesh.unitInterval 40)
                "an error far below the temporal one", mode 1.5 1.0 [ 1 ], Space.lagrange 5 (Mesh.unitInterval 6)
                "a mode far beyond the sines",
                Exact.sineModes 1.5 1.0 [ [ 1 ], 1.0, 0.0; [ 50 ], 0.0, 30.0 ],
                Space.sine [ 1.0 ] 8
                "a mode beyond the richer sines too",
                Exact.sineModes 1.9 0.02 [ [ 1 ], 1.0, 0.0; [ 300 ], 0.0, 200.0 ],
                Space.sine [ 1.0 ] 8 ] do
              test $"of {name} is within a factor of 3" {
                  let truth =
                      Solution.error Norm.maxInTime exact (Solver.solveTo 1e-10 space exact.Problem)
                      / sqrt 0.5

                  withinThree truth (Solution.spatialError (Solver.solveTo 1e-3 space exact.Problem))
              }

          test "at a re-entrant corner is within a factor of 3, also after a poor basis" {
              for m in [ 1; 6 ] do
                  let space = Space.lagrange m lShape
                  let truth = errorOf [ 1.0 ] corner (Solver.solveTo 1e-6 space corner.Problem)
                  withinThree truth (Solution.spatialError (Solver.solve space (Basis.jacobi 2) corner.Problem))
          }

          test "is none for a mode, and is refused for a space that has no richer one" {
              let single = Space.mode 3.0

              let solve space =
                  Solver.solve space (Basis.jacobi 2) (scalarProblem 1.5 1.0 1.0 0.0)

              let own =
                  { new ISpatialSpace with
                      member _.Dimension = 0
                      member _.Size = 1
                      member _.Assemble form = single.Assemble form
                      member _.Loads(integrand, count, fields) = single.Loads(integrand, count, fields)

                      member _.Integrals(integrand, count, fields, slopes) =
                          single.Integrals(integrand, count, fields, slopes)

                      member _.At point = single.At point }

              near 0.0 0.0 (Solution.spatialError (solve single)) "the error of a mode"
              refuses<NotSupportedException> [ "ISpatialSpace.Richer" ] (fun () -> Solution.spatialError (solve own))
          }

          test "is warned of where the space plainly cannot hold the solution" {
              let line m n = Space.lagrange m (Mesh.unitInterval n)
              let plucked k = (mode 1.5 1.0 [ k ]).Problem
              let wave k (p: Point) = sin (float k * Math.PI * p.X)

              let driven k =
                  Problem.create 1.5 1.0 |> Problem.withSource (fun p _ -> wave k p)

              for space, problem in
                  [ line 1 10, plucked 7
                    line 1 10, driven 7
                    line 1 10, plucked 19
                    line 1 10, driven 20
                    line 3 2, plucked 7
                    Space.sine [ 1.0 ] 6, plucked 7
                    Space.sine [ 1.0 ] 6, driven 7 ] do
                  Expect.isTrue (isFlagged (Solver.solveTo 1e-3 space problem)) $"{problem} in {space}"
          }

          test "is not warned of where the solution is sound, however few the cells" {
              let bubble = Exact.manufactured 1.5 1.0 [ (Shape.bubble 1, Profile.power 2.0) ]

              for space, exact in
                  [ Space.lagrange 2 (Mesh.unitInterval 1), bubble
                    Space.lagrange 2 (Mesh.unitInterval 2), bubble
                    Space.lagrange 1 (Mesh.unitSquare 1), growing (fun p -> p.X - p.Y) (fun _ -> 0.0)
                    Space.lagrange 1 (Mesh.unitInterval 40), mode 1.5 1.0 [ 7 ]
                    Space.lagrange 4 (Mesh.unitInterval 7), mode 1.5 1.0 [ 7 ]
                    Space.sine [ 1.0 ] 7, mode 1.5 1.0 [ 7 ] ] do
                  expectQuiet (Solver.solveTo 1e-4 space exact.Problem)
          } ]

[<Tests>]
let adaptive =
    let meets tolerance times (exact: Analysis.ExactSolution) m mesh =
        let solution = Solver.solveAdaptive tolerance m mesh exact.Problem
        expectQuiet solution
        atMost tolerance (Solution.errorEstimate solution).Value "the estimate"
        atMost (Solution.errorEstimate solution).Value (errorOf times exact solution) "the error"
        solution

    testList
        "the adaptive solve"
        [ test "reaches 1e-6 on the L-shape with P3 and few unknowns" {
              atMost 30000.0 (float (meets 1e-6 [ 0.5; 1.0 ] corner 3 lShape).Space.Size) "the functions"
          }

          test "follows a travelling pulse, and leaves the rest coarse" {
              let pulse (x: float) = exp (-pown ((x - 1.0) / 0.02) 2)

              let exact =
                  Problem.create 2.0 0.2
                  |> Problem.withInitialValue (fun p -> pulse p.X)
                  |> Exact.ofFunction (fun p t -> (pulse (p.X - t) + pulse (p.X + t)) / 2.0)

              let mesh =
                  (Solution.mesh (meets 1e-4 [ 0.0; 0.07; 0.2 ] exact 3 (Mesh.interval 0.0 4.0 4))).Value

              let far = mesh.Vertices |> Seq.filter (fun p -> p.X > 2.0) |> Seq.length
              atMost (0.1 * float mesh.VertexCount) (float far) "the vertices that the pulse never reaches"
          }

          test "resolves a singular corner in 3D" {
              let exact = growing (fun p -> sqrt p.Length) (fun p -> 0.75 * p.Length ** -1.5)
              meets 2e-3 [ 1.0 ] exact 2 (Mesh.unitCube 1) |> ignore
          }

          test "finds data that its first mesh cannot see" {
              let exact = Exact.sineModes 1.5 0.1 [ ([ 16 ], 0.0, 1.0) ]
              meets 1e-3 [ 0.01; 0.1 ] exact 2 (Mesh.unitInterval 1) |> ignore
          }

          test "is not deceived by a solution that is even in its cells" {
              meets
                  1e-3
                  [ 0.5; 1.0 ]
                  (growing (fun p -> cos (9.0 * (p.X - 0.5))) (fun p -> -81.0 * cos (9.0 * (p.X - 0.5))))
                  2
                  (Mesh.unitInterval 1)
              |> ignore

              let step =
                  Problem.create 1.5 0.1
                  |> Problem.withInitialValue (fun p -> if abs (p.X - 0.5) < 0.05 then 1.0 else 0.0)
                  |> Solver.solveAdaptive 2e-2 2 (Mesh.unitInterval 7)

              Expect.equal (warningKinds step) [ WarningKind.InitialValue ] "only the jump is told of"
          }

          test "finds a thin layer inside a cell, as the estimate does" {
              // The flux t² passes through a layer of width 0.008 and diffusivity 0.01.
              let shape (p: Point) =
                  p.X + 99.0 * Math.Clamp(p.X - 0.366, 0.0, 0.008)

              let exact =
                  growing shape (fun _ -> 0.0)
                  |> Exact.mapProblem (
                      Problem.withDiffusivity (fun p -> if abs (p.X - 0.37) < 0.004 then 0.01 else 1.0)
                  )

              meets 1e-3 [ 1.0 ] exact 3 (Mesh.unitInterval 4) |> ignore

              let coarse =
                  Solver.solveTo 1e-4 (Space.lagrange 3 (Mesh.unitInterval 7)) exact.Problem

              withinThree (errorOf [ 1.0 ] exact coarse) (Solution.spatialError coarse)

              let inRegion =
                  growing shape (fun _ -> 0.0)
                  |> Exact.mapProblem (
                      Problem.withDiffusivityIn "rod" (fun p -> if abs (p.X - 0.37) < 0.004 then 0.01 else 1.0)
                  )

              meets 1e-3 [ 1.0 ] inRegion 3 (Mesh.unitInterval 4 |> Mesh.withRegion "rod" (fun _ -> true))
              |> ignore
          }

          test "finds a thin damper, as the estimate does" {
              let problem = (mode 1.8 0.5 [ 1 ]).Problem
              let inside (p: Point) = abs (p.X - 0.37) < 0.004

              let damped =
                  problem
                  |> Problem.addDamping (fun p -> if inside p then 200.0 else 0.0) (Relaxation.caputo 1.0)

              let fitted =
                  [| for x in [ 0.0; 0.18; 0.366; 0.374; 0.6; 0.8; 1.0 ] -> Point x |]
                  |> fun ends -> Mesh.ofArrays ends [| for k in 0..5 -> [| k; k + 1 |] |]

              let reference = Solver.solveTo 1e-6 (Space.lagrange 8 fitted) damped
              let error = Solution.distance Norm.maxInTime reference >> (*) (sqrt 2.0)
              atMost 1e-3 (error (Solver.solveAdaptive 1e-3 3 (Mesh.unitInterval 4) damped)) "the error"
              let coarse = Solver.solveTo 1e-4 (Space.lagrange 3 (Mesh.unitInterval 4)) damped
              withinThree (error coarse) (Solution.spatialError coarse)

              let asState =
                  problem
                  |> Problem.withStateTerm (fun p _ s -> if inside p then 200.0 * s.Velocity else 0.0)

              atMost 1e-2 (error (Solver.solveAdaptive 1e-2 3 (Mesh.unitInterval 4) asState)) "as a state term"
          }

          test "finds a flux between the points of its first mesh, as the estimate does" {
              let insulated problem side =
                  Problem.withBoundary side (Boundary.flux (fun _ _ -> 0.0)) problem

              let heated =
                  List.fold insulated (Problem.create 1.0 1.0) [ "left"; "right"; "top" ]
                  |> Problem.withBoundary
                      "bottom"
                      (Boundary.flux (fun p _ -> if abs (p.X - 0.3) < 0.005 then 100.0 else 0.0))

              let coarse = Solver.solveTo 1e-4 (Space.lagrange 2 (Mesh.unitSquare 2)) heated
              near 0.0 0.0 (Solution.integral 1.0 coarse) "the heat that the first mesh sees"
              near 0.01 1.0 (Solution.spatialError coarse) "its error"
              let solution = Solver.solveAdaptive 1e-2 2 (Mesh.unitSquare 2) heated
              near 1e-2 1.0 (Solution.integral 1.0 solution) "the heat"
          }

          test "warns where stiff parts touch at a point, and not at their other corners" {
              let solve isStiff =
                  Problem.create 1.2 1.0
                  |> Problem.withSeparableSource [ ((fun p -> p.X + p.Y), id) ]
                  |> Problem.withDiffusivity (fun p -> if isStiff (p.X < 0.5) (p.Y < 0.5) then 100.0 else 1.0)
                  |> Solver.solveAdaptive 3e-2 2 (Mesh.unitSquare 2)

              Expect.stringContains (Seq.exactlyOne (solve (=)).Warnings).Message "touch at (0.5, 0.5, 0)" "chessboard"
              expectQuiet (solve (&&))
              expectQuiet (solve (||))
          }

          test "warns of a value at a point, which fades with the cells" {
              let solution =
                  Problem.create 0.7 1.0
                  |> Problem.withSeparableSource [ ((fun _ -> 1.0), id) ]
                  |> Problem.withBoundary "centre" (Boundary.value (fun _ _ -> 0.0))
                  |> Solver.solveAdaptive 0.3 2 (TestMeshes.load "disc-2-2")

              Expect.stringContains (Seq.exactlyOne solution.Warnings).Message "'centre' holds at single" "the pin"
          }

          test "grades towards a boundary value that steps, in few solves" {
              let steps = ResizeArray<SolveProgress>()
              let options = SolverOptions.defaults |> SolverOptions.withProgress steps.Add

              let solution =
                  Problem.create 1.5 1.0
                  |> Problem.withBoundary "left" (Boundary.value (fun _ _ -> 1.0))
                  |> Solver.solveAdaptiveWith options 1e-3 3 (Mesh.interval 0.0 8.0 4)

              expectQuiet solution
              near 1e-3 0.5551654013 (Solution.at 1.0 (Point 1.0) solution) "Mainardi's u(1, 1)"
              atMost 7.0 (steps |> Seq.filter _.Stage.StartsWith("error") |> Seq.length |> float) "the steps"
          }

          test "keeps periodic sides matching" {
              let wave (p: Point) =
                  cos (2.0 * Math.PI * p.X + 1.0) * sin (Math.PI * p.Y)

              let decay (t: float) =
                  MittagLeffler.eval 1.5 1.0 (-5.0 * Math.PI * Math.PI * t ** 1.5)

              let shape = Shape.create wave (fun _ -> origin) (fun _ -> 0.0)

              let exact =
                  Problem.create 1.5 0.2
                  |> Problem.withInitialValue wave
                  |> Problem.withPeriodic "left" "right"
                  |> Exact.ofTerms [ (shape, Profile.create decay (fun _ -> 0.0)) ]

              meets 1e-3 [ 0.0; 0.2 ] exact 3 (Mesh.unitSquare 1) |> ignore
          }

          test "gives what it reached at its limit, and reports progress" {
              let reports = ResizeArray<SolveProgress>()
              let options = SolverOptions.defaults |> SolverOptions.withProgress reports.Add
              let solution = Solver.solveAdaptiveUpTo 300 options 1e-8 2 lShape corner.Problem
              Expect.equal (warningKinds solution) [ WarningKind.Tolerance ] "the warning"
              Expect.stringContains solution.Warnings[0].Message "the limit is 300" "its reason"
              atMost 300.0 (float solution.Space.Size) "the functions"
              atMost (Solution.errorEstimate solution).Value (errorOf [ 1.0 ] corner solution) "the error"
              Expect.isAscending (reports |> Seq.map _.Fraction) "the fractions"
              Expect.equal (Seq.last reports) (SolveProgress("done", 1.0)) "the last report"
          }

          test "refuses bad input, and can be cancelled" {
              refuses<ArgumentException> [ "tolerance"; "0" ] (fun () ->
                  Solver.solveAdaptive 0.0 2 lShape corner.Problem)

              refuses<ArgumentException> [ "degree"; "9" ] (fun () -> Solver.solveAdaptive 0.1 9 lShape corner.Problem)

              let options =
                  SolverOptions.defaults
                  |> SolverOptions.withCancellation (CancellationToken true)

              refuses<OperationCanceledException> [] (fun () ->
                  Solver.solveAdaptiveWith options 1e-3 2 lShape corner.Problem)
          } ]
