/// Problems and meshes that several tests use.
[<AutoOpen>]
module FracWave.Tests.Problems

open System
open FracWave
open FracWave.FSharp

let origin = Point(0.0, 0.0, 0.0)

/// The scalar problem with f = 0, for Space.mode. Up to γ = 1 it has no velocity.
let scalarProblem gamma finalTime y0 y1 =
    Problem.create gamma finalTime
    |> Problem.withInitialValue (fun _ -> y0)
    |> if gamma > 1.0 then
           Problem.withInitialVelocity (fun _ -> y1)
       else
           id

/// The equation of a problem on a space, for tests of the solver's parts.
let internal equationOf space problem =
    Solving.Equations.DiscreteProblem.Of(problem, space, Solving.SolveContext null).Equation

/// The Caputo derivative of t^power, for a power above the order or an integer below it.
let caputoOfPower (order: float) (power: float) (t: float) =
    if power < order && power = floor power then
        0.0
    else
        MathNet.Numerics.SpecialFunctions.Gamma(power + 1.0)
        / MathNet.Numerics.SpecialFunctions.Gamma(power + 1.0 - order)
        * t ** (power - order)

let unitBox dimension n =
    match dimension with
    | 1 -> Mesh.unitInterval n
    | 2 -> Mesh.unitSquare n
    | _ -> Mesh.unitCube n

/// The unit box with its inner vertices moved at random, and its vertices and each cell's corners shuffled.
let scrambledBox seed dimension n =
    let random, mesh = Random seed, unitBox dimension n

    let shake x =
        if x = 0.0 || x = 1.0 then
            x
        else
            x + 0.3 * (random.NextDouble() - 0.5) / float n

    let order = Array.init mesh.VertexCount id |> Array.randomShuffleWith random
    let vertices = Array.zeroCreate order.Length

    mesh.Vertices
    |> Seq.iteri (fun k p -> vertices[order[k]] <- Point(shake p.X, shake p.Y, shake p.Z))

    let corners cell =
        [ for v in mesh.VerticesOf cell -> order[v] ] |> List.randomShuffleWith random

    Meshes.Mesh.FromArrays(vertices, [| for cell in 0 .. mesh.CellCount - 1 -> Array.ofList (corners cell) |])

let warningKinds (solution: Solution) =
    [ for warning in solution.Warnings -> warning.Kind ]

let expectQuiet (solution: Solution) =
    Expecto.Expect.isEmpty solution.Warnings $"no warnings, but got %A{List.ofSeq solution.Warnings}"

let routed route =
    SolverOptions.defaults |> SolverOptions.withRoute route
