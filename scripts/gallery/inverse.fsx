// dotnet fsi scripts/gallery/inverse.fsx
// The order γ and the stiffness a of a plucked string are recovered from the noisy record of one probe.
#load "../FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Optimization

let pi, probe = System.Math.PI, Point 0.3
let vector (entries: float list) = CreateVector.DenseOfEnumerable entries
let times = vector [ for k in 1..60 -> float k / 40.0 ]

// The record comes from the closed form for γ = 1.6 and a = 2, so it owes nothing to the solver.
let mode k t =
    sin (k * pi * probe.X)
    * MittagLeffler.eval 1.6 1.0 (-2.0 * (k * pi) ** 2.0 * t ** 1.6)

let noise = Normal(0.0, 0.02, System.Random 1)
let record = times.Map(fun t -> mode 1.0 t + 0.5 * mode 2.0 t + noise.Sample())

// A fixed basis keeps the model smooth in its parameters, for the optimiser's difference quotients.
let solve (parameters: Vector<float>) =
    Problem.create parameters[0] 1.5
    |> Problem.withDiffusivity (fun _ -> parameters[1])
    |> Problem.withInitialValue (fun p -> sin (pi * p.X) + 0.5 * sin (2.0 * pi * p.X))
    |> Solver.solve (Mesh.unitInterval 4 |> Space.lagrange 6) (Basis.enriched 40)

let model parameters (times: Vector<float>) =
    let solution = solve parameters
    times.Map(fun t -> Solution.at t probe solution)

let fit =
    let misfit = ObjectiveFunction.NonlinearModel(model, times, record)
    LevenbergMarquardtMinimizer().FindMinimum(misfit, vector [ 1.3; 1.0 ], vector [ 1.05; 0.1 ], vector [ 1.95; 5.0 ])

let best, spread = fit.MinimizingPoint, fit.StandardErrors
printfn $"γ = %.3f{best[0]} ± %.3f{spread[0]}, a = %.3f{best[1]} ± %.3f{spread[1]}"

let fine = vector [ for k in 0..300 -> float k / 200.0 ]

[ "record", List.ofSeq (Seq.zip times record)
  "fit", List.ofSeq (Seq.zip fine (model best fine)) ]
|> Figure.curves "t" "u at the probe"
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/inverse.png"
