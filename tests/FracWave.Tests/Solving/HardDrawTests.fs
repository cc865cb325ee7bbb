/// Scalar problems that are hard to solve to a tolerance, each with values by a route that shares nothing with the solver.
module FracWave.Tests.Solving.HardDrawTests

open System
open System.Numerics
open Expecto
open FsCheck.FSharp
open FracWave
open FracWave.FSharp
open FracWave.Tests

type private Case =
    {
        Name: string
        Problem: Problem
        Lambda: float
        Tolerance: float
        /// Pairs of a time and the true value, made when asked for.
        Values: Lazy<(float * float) list>
    }

let private timesTo (finalTime: float) =
    [ for k in 1..120 do
          finalTime * float k / 120.0
          finalTime * 0.8 ** float k ]

let private case name (problem: Problem) lambda tolerance exact =
    { Name = $"{name} at {tolerance:e0}"
      Problem = problem
      Lambda = lambda
      Tolerance = tolerance
      Values = lazy [ for t in timesTo problem.FinalTime -> t, exact t ] }

let private between low high =
    Gen.choose (0, 10000)
    |> Gen.map (fun k -> low + (high - low) * float k / 10000.0)

let private decades low high =
    between low high |> Gen.map (fun x -> 10.0 ** x)

let private tolerances = Gen.elements [ for k in 3..10 -> 10.0 ** float -k ]

let private orders =
    Gen.oneof [ between 0.2 2.0; Gen.elements [ 0.999; 1.0; 1.001; 1.01; 1.99; 1.999; 2.0 ] ]

/// The solution of D^γ y + λy = sin ωt from rest, for γ > 1: the residues of its Laplace transform, and its branch cut.
let private forced (gamma: float) (lambda: float) (omega: float) (t: float) =
    let steady =
        (Complex.Exp(Complex(0.0, omega * t))
         / (Complex.Pow(Complex(0.0, omega), gamma) + lambda))
            .Imaginary

    let pole = Complex.FromPolarCoordinates(lambda ** (1.0 / gamma), Math.PI / gamma)

    let ringing =
        2.0
        * (omega / (pole * pole + omega * omega) * Complex.Exp(pole * t)
           / (gamma * Complex.Pow(pole, gamma - 1.0)))
            .Real

    let onCut r =
        let power = r ** gamma

        exp (-r * t) * omega / (r * r + omega * omega) * power * Double.SinPi gamma
        / (power * power + 2.0 * lambda * power * Double.CosPi gamma + lambda * lambda)

    steady
    + ringing
    + 0.2 / Math.PI
      * List.sum [ for k in -80 .. 80 -> exp (0.2 * float k) * onCut (exp (0.2 * float k)) ]

/// y″ + y + a·min(y − b, 0) = 0 from y = 1, at rest: an arc of the free circle, and then one against the wall.
let private contact (a: float) (b: float) (t: float) =
    let entry, stiff, centre = acos b, sqrt (1.0 + a), a * b / (1.0 + a)
    let radius = Double.Hypot(b - centre, sin entry / stiff)
    let half = entry + acos ((centre - b) / radius) / stiff
    let phase = half - abs (t % (2.0 * half) - half)

    if phase < entry then
        cos phase
    else
        centre - radius * cos (stiff * (half - phase))

/// y″ + y + a·sign(y′) = 0 from y = 1: each half period is an arc about ±a, and 2a smaller than the last.
let private friction (a: float) (t: float) =
    let swing = floor (t / Math.PI)
    (if swing % 2.0 = 0.0 then a else -a) + (1.0 - (2.0 * swing + 1.0) * a) * cos t

/// D^γ(y − 1) + λy + g(y) = 0 on equal steps, by the product trapezoidal rule.
let private trapezoidal gamma finalTime (force: float -> float) steps =
    let power (k: int) = float k ** (gamma + 1.0)

    let scale =
        (finalTime / float steps) ** gamma
        / MathNet.Numerics.SpecialFunctions.Gamma(gamma + 2.0)

    let weights =
        Array.init steps (fun i -> power (steps - i + 1) - 2.0 * power (steps - i) + power (steps - i - 1))

    let values, forces =
        Array.create (steps + 1) 1.0, Array.create (steps + 1) (force 1.0)

    for n in 1..steps do
        let first = power (n - 1) - (float n - 1.0 - gamma) * float n ** gamma

        let earlier =
            Kernels.Vectors.Dot(ReadOnlySpan(forces, 1, n - 1), ReadOnlySpan(weights, steps - n + 1, n - 1))

        values[n] <- values[n - 1]

        for _ in 1..6 do
            values[n] <- 1.0 - scale * (first * forces[0] + earlier + force values[n])

        forces[n] <- force values[n]

    values

let private modes =
    gen {
        let! gamma = orders
        let! tolerance = tolerances
        let! finalTime = Gen.elements [ 0.1; 1.0; 30.0 ]

        let! radians =
            Gen.oneof [ decades -1.0 (if gamma > 1.9 then 2.5 else 5.0); between -30.0 0.0 ]

        let! velocity = Gen.elements [ 0.0; -1.0 ]
        let lambda = Math.CopySign((abs radians / finalTime) ** gamma, radians)

        let exact =
            Exact.mode gamma finalTime lambda 1.0 (if gamma > 1.0 then velocity else 0.0)

        return
            case $"mode {gamma} {finalTime} {lambda} {velocity}" exact.Problem lambda tolerance (fun t ->
                Exact.at t (Point 0.0) exact)
    }

let private resonances =
    gen {
        let! gamma = Gen.oneof [ between 1.6 2.0; Gen.elements [ 1.99; 1.999 ] ]
        let! tolerance = tolerances
        let! finalTime = between 10.0 60.0
        let! detuning = Gen.elements [ 1.001; 1.02 ]
        let! amplitude = decades -6.0 0.0

        let lambda, slow, fast =
            (2.0 * Math.PI) ** gamma, 3.0 / finalTime, 2.0 * Math.PI * detuning

        let problem =
            Problem.create gamma finalTime
            |> Problem.withSource (fun _ t -> sin (slow * t) + amplitude * sin (fast * t))

        return
            case $"resonance {gamma} {finalTime} {detuning} {amplitude}" problem lambda tolerance (fun t ->
                forced gamma lambda slow t + amplitude * forced gamma lambda fast t)
    }

let private contactCase a b finalTime tolerance =
    let problem =
        scalarProblem 2.0 finalTime 1.0 0.0
        |> Problem.withNonlinearTerm (fun _ _ y -> a * min (y - b) 0.0)

    case $"contact {a} {b} {finalTime}" problem 1.0 tolerance (contact a b)

let private frictionCase a finalTime tolerance =
    let problem =
        scalarProblem 2.0 finalTime 1.0 0.0
        |> Problem.withStateTerm (fun _ _ s -> a * float (sign s.Velocity))

    case $"friction {a} {finalTime}" problem 1.0 tolerance (friction a)

let private contacts =
    let walls =
        Gen.oneof [ between -0.9 0.0; decades -4.0 -1.0 |> Gen.map (fun depth -> depth - 1.0) ]

    Gen.map4 contactCase (decades 0.0 4.0) walls (between 4.0 12.0) tolerances

let private frictions =
    Gen.map3 frictionCase (decades -4.0 -1.1) (between 4.0 10.0) tolerances

let private fractionalKinks =
    gen {
        let! gamma = Gen.oneof [ between 1.3 2.0; Gen.constant 1.99 ]
        let! tolerance = Gen.elements [ 1e-3; 1e-4 ]
        let! a, b = Gen.zip (between 1.0 30.0) (between -0.5 0.5)

        let! name, term =
            Gen.elements
                [ "min", (fun y -> a * min (y - b) 0.0)
                  "drag", (fun y -> a / 3.0 * abs (y - b) * (y - b))
                  "tanh", (fun y -> a / 30.0 * tanh (100.0 * (y - b))) ]

        let fine = lazy (trapezoidal gamma 2.0 (fun y -> 20.0 * y + term y) 6000)

        let problem =
            scalarProblem gamma 2.0 1.0 0.0 |> Problem.withNonlinearTerm (fun _ _ -> term)

        return
            { case $"{name} {gamma} {a} {b}" problem 20.0 tolerance id with
                Values = lazy [ for k in 0..50..6000 -> float k / 3000.0, fine.Value[k] ] }
    }

let private cases =
    Gen.frequency [ 3, modes; 2, resonances; 2, contacts; 1, frictions; 2, fractionalKinks ]

/// The relative error, and the solution.
let private solve case =
    let solution = Solver.solveTo case.Tolerance (Space.mode case.Lambda) case.Problem
    let size = case.Values.Value |> List.map (snd >> abs) |> List.max

    List.max [ for t, y in case.Values.Value -> abs (Solution.at t origin solution - y) / size ], solution

/// FRACWAVE_HARD_DRAWS asks for a longer run, which ends with a summary.
let private draws =
    Environment.GetEnvironmentVariable "FRACWAVE_HARD_DRAWS"
    |> Option.ofObj
    |> Option.map int

[<Tests>]
let knownHardCases =
    testList
        "hard cases meet their tolerance in silence"
        [ for name, case in
              [ "a kink midway between two nodes", contactCase 3435.5794789987463 -0.9191648962609933 11.7296 1e-3
                "a jump at the first iterate", frictionCase 0.0011683650060971818 7.422297449513477 1e-10 ] do
              test name {
                  let error, solution = solve case
                  atMost solution.ErrorEstimate.Value error "the error, against its estimate"
                  Expect.isEmpty solution.Warnings "the warnings"
              } ]

[<Tests>]
let tests =
    test "hard draws meet their tolerance, or warn with a figure that bounds the error" {
        let results =
            [| for case in Gen.sampleWithSeed (FsCheck.Rnd 42UL) 10 (defaultArg draws 40) cases -> case, solve case |]

        let warned, quiet =
            results
            |> Array.partition (fun (_, (_, solution)) -> solution.Warnings.Count > 0)

        if draws.IsSome then
            let ratio, name =
                Array.max [| for case, (error, _) in quiet -> error / case.Tolerance, case.Name |]

            eprintfn $"The worst error over its tolerance is {ratio:G2}, for {name}. {warned.Length} warned."

            for case, (error, solution) in warned do
                eprintfn $"{case.Name}: error {error:e1}, estimate {solution.ErrorEstimate.Value:e1}"

        for case, (error, _) in quiet do
            atMost case.Tolerance error case.Name

        for case, (error, solution) in warned do
            atMost solution.ErrorEstimate.Value error $"the warning of {case.Name}"
            atMost 1e-9 case.Tolerance $"the tolerance at which {case.Name} warns"
    }
