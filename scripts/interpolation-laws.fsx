// dotnet fsi scripts/interpolation-laws.fsx
// Runs the laws of Q_M over every kind of basis, and exits with 1 unless all pass.
#load "FracWave.fsx"

open FracWave.FSharp
open FracWave.Laws

let settings = LawSettings.defaults |> LawSettings.withCases 4

let check further recipe =
    Verify.laws settings (InterpolationLaws.all @ further) recipe

let reports =
    [ check [ InterpolationLaws.stretchesWithFinalTime ] (Basis.jacobi 12)
      check [ InterpolationLaws.sameSpanAs (Basis.jacobi 5) ] (Basis.monomial 5)
      check [] (Basis.enriched 8)
      check [] (Basis.enrichedWith 4 8)
      check [] (Basis.powers [ 1.0; 1.7; 2.0; 3.4 ])
      check [ InterpolationLaws.exactAtFinalTime ] (Basis.terminal 8)
      check [] (Basis.graded 0.2 5 4)
      Basis.piecewise [ 0.0; 0.001; 1.0; 2.0 ] 4
      |> Verify.laws (LawSettings.withFinalTime 2.0 settings) InterpolationLaws.all
      Verify.laws settings [ InterpolationLaws.rates ] Basis.jacobi ]

reports |> List.iter (printfn "%O\n")
exit (if reports |> List.forall _.Passed then 0 else 1)
