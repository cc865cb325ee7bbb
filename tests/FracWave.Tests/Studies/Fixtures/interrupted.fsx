// The study of StoreTests, in a process that stops in the middle of its fourth case and waits to be killed.
#r "MathNet.Numerics.dll"
#r "FracWave.dll"
#r "FracWave.FSharp.dll"

open FracWave.FSharp

let finished = ref 0

let hang _ =
    if finished.Value = 3 then
        printfn "waiting"
        System.Threading.Thread.Sleep 60_000
        exit 1

Exact.manufactured 1.5 1.0 [ (Shape.mode 10.0, Profile.power 8.0) ]
|> Study.ofExact
|> Study.withSpace (Space.mode 10.0)
|> Study.withBases [ Basis.jacobi ] [ 2..7 ]
|> Study.withFolder fsi.CommandLineArgs[1]
|> Study.withLog (fun _ -> finished.Value <- finished.Value + 1)
|> Study.withOptions (SolverOptions.defaults |> SolverOptions.withProgress hang)
|> Study.run
|> ignore
