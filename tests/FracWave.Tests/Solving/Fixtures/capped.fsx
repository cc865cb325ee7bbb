// Run by a test under a limit on the heap, with the built libraries on its path.
#r "MathNet.Numerics.dll"
#r "FracWave.dll"
#r "FracWave.FSharp.dll"

open FracWave
open FracWave.FSharp

let exact = Exact.sineModes 1.5 1.0 [ ([ 1; 1 ], 1.0, 0.0) ]

for cells in [ 60; 220 ] do
    try
        let centre = Point(0.5, 0.5)

        let solution =
            exact.Problem |> Solver.solveTo 1e-7 (Mesh.unitSquare cells |> Space.lagrange 2)

        let error = abs (Solution.at 1.0 centre solution - Exact.at 1.0 centre exact)

        printfn
            "%s"
            (if error < 1e-6 then
                 "within the tolerance"
             else
                 $"off by {error}")
    with :? System.InsufficientMemoryException as refusal ->
        printfn $"refused: {refusal.Message}"
