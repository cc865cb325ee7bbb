// dotnet fsi scripts/gallery/ultrasound.fsx
// A pulse of 1 MHz crosses fat and muscle, and echoes from bone. Lengths are in mm, and times in µs.
#load "../FracWave.fsx"

open System
open FracWave
open FracWave.FSharp
open FracWave.Plots

let mesh =
    Mesh.interval 0.0 45.0 90
    |> Mesh.withRegion "fat" (fun p -> p.X < 10.0)
    |> Mesh.withRegion "muscle" (fun p -> p.X > 10.0 && p.X < 20.0)
    |> Mesh.withRegion "bone" (fun p -> p.X > 20.0)

/// A fractional Kelvin–Voigt medium, whose attenuation grows like the frequency to the power 1 + β.
let tissue region speed viscosity beta problem =
    problem
    |> Problem.withDiffusivityIn region (fun _ -> speed * speed)
    |> Problem.addViscosityIn region (fun _ -> viscosity) (Relaxation.caputo beta)

let pulse t =
    sin (2.0 * Math.PI * t) * exp (-2.0 * (t - 3.0) ** 2.0)

/// Friction that grows from x = 30 on, so that nothing returns from the far end.
let sponge (p: Point) =
    6.0 * (max 0.0 (p.X - 30.0) / 15.0) ** 3.0

let solution =
    Problem.create 2.0 36.0
    |> tissue "fat" 1.45 0.03 0.1
    |> tissue "muscle" 1.58 0.03 0.2
    |> tissue "bone" 3.0 0.3 0.5
    |> Problem.addDamping sponge (Relaxation.caputo 1.0)
    |> Problem.withBoundary "left" (Boundary.value (fun _ t -> pulse t))
    |> Solver.solveTo 1e-5 (Space.lagrange 6 mesh)

printfn $"{solution}"
printfn $"The echo: u(5, 26) = %.5f{Solution.at 26.0 (Point 5.0) solution}"

solution
|> Figure.spaceTime
|> Figure.withColourLimits -0.4 0.4
|> Figure.withLabels "depth (mm)" "t (µs)"
|> Figure.save $"{__SOURCE_DIRECTORY__}/../../out/gallery/ultrasound.png"
