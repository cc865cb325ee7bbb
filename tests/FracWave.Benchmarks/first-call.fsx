// The README's example, timed from the end of loading. FirstCallSuite.cs runs it.
#load "../../scripts/FracWave.fsx"

open FracWave
open FracWave.FSharp

let clock = System.Diagnostics.Stopwatch.StartNew()

let value =
    Problem.create 1.5 1.0
    |> Problem.withInitialValue (fun p -> p.X * (1.0 - p.X) * p.Y * (1.0 - p.Y))
    |> Solver.solve (Mesh.unitSquare 16 |> Space.lagrange 4) (Basis.enriched 16)
    |> Solution.at 1.0 (Point(0.5, 0.5, 0.0))

let seconds = clock.Elapsed.TotalSeconds
printfn $"seconds %.4f{seconds} centre %.12f{value}"
