// dotnet fsi scripts/compare-bases.fsx
// Every basis on a smooth solution and on a singular one. The sine space leaves no spatial error.
#load "FracWave.fsx"

open FracWave
open FracWave.FSharp
open FracWave.Plots

let out = $"{__SOURCE_DIRECTORY__}/../out"

let families =
    [ "jacobi", Basis.jacobi
      "monomial", Basis.monomial
      "terminal", Basis.terminal
      "enriched", Basis.enriched
      "enrichedWith 4", Basis.enrichedWith 4
      "powers 1, 1.5, 2, …", (fun count -> Basis.powers [ for k in 1..count -> 0.5 + 0.5 * float k ])
      "piecewise, 4 parts", Basis.piecewise [ 0.0; 0.25; 0.5; 0.75; 1.0 ]
      "graded, 10 parts", Basis.graded 0.25 10 ]

let compare name slopes exact =
    let result =
        Study.ofExact exact
        |> Study.withSpace (Space.sine [ 1.0 ] 1)
        |> Study.withNamedBases families [ 4; 6; 8; 12; 16; 20; 24; 32 ]
        |> Study.run

    printfn $"\nThe {name} solution\n{result}\n"
    result.Table |> Table.save $"{out}/compare-bases-{name}.csv"

    result
    |> Figure.errors Axis.degree
    |> Figure.withSlopes slopes
    |> Figure.save $"{out}/compare-bases-{name}.png"

    result
    |> Figure.errors Axis.unknowns
    |> Figure.save $"{out}/compare-bases-{name}-unknowns.png"

// u = sin πx · sin 10t.
let wave = Profile.create (fun t -> sin (t * 10.0)) (fun t -> 10.0 * cos (t * 10.0))
compare "smooth" [] (Exact.manufactured 1.5 1.0 [ (Shape.sines [ 1 ], wave) ])

// u0 = sin πx, u1 = 0 and f = 0. The solution starts like 1 − c·t^γ, so polynomials converge like M^−2γ.
compare "singular" [ -3.0 ] (Exact.sineModes 1.5 1.0 [ ([ 1 ], 1.0, 0.0) ])
