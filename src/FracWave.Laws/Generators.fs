/// FsCheck generators with shrinkers. Numbers have few digits, and shrink to fewer, so that a failing case is easy
/// to type again.
[<RequireQualifiedAccess>]
module FracWave.Laws.Generators

open System
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FsCheck
open FsCheck.FSharp

/// A generator with its shrinker, which prints as what it draws.
[<StructuredFormatDisplay("{Text}")>]
type private Described<'Value>(what: string, values: Gen<'Value>, simpler: 'Value -> 'Value seq) =
    inherit Arbitrary<'Value>()
    override _.Generator = values
    override _.Shrinker value = simpler value
    member _.Text = $"Generator of %s{what}"
    override this.ToString() = this.Text

let private generator what (values, simpler) : Arbitrary<'Value> = Described(what, values, simpler)

/// The target, then x cut towards it to 0, 1, 2, … decimals.
let internal towards (target: float) (x: float) =
    let mode =
        if x > target then
            MidpointRounding.ToNegativeInfinity
        else
            MidpointRounding.ToPositiveInfinity

    target :: [ for digits in 0..6 -> float (Math.Round(decimal x, digits, mode)) ]
    |> List.filter (fun simpler -> simpler = target && x <> target || (simpler - target) * (x - simpler) > 0.0)
    |> Seq.distinct

let internal tidy (x: float) = Math.Round(x, 12)

let private thousandths low high =
    Gen.choose (1, 999)
    |> Gen.map (fun k -> tidy (low + (high - low) * float k / 1000.0))

/// A number strictly between two bounds. Half lie within 1e-2 to 1e-6 of the width from an end.
/// It shrinks to the middle.
let between (low: float) (high: float) : Arbitrary<float> =
    if not (high - low >= 1e-5 && abs low <= 1e3 && abs high <= 1e3) then
        invalidArg
            (nameof high)
            $"The bounds are {string low} and {string high}, but must ascend by 1e-5 or more, within ±1000."

    let near bound other =
        Gen.choose (2, 6)
        |> Gen.map (fun k -> tidy (bound + (other - bound) * 10.0 ** float -k))

    let numbers =
        Gen.frequency [ 2, thousandths low high; 1, near low high; 1, near high low ]

    generator $"numbers between {string low} and {string high}" (numbers, towards (tidy ((low + high) / 2.0)))

/// The orders that people use, at which two powers such as t³ and t^{2γ} may meet: halves, quarters, thirds and tenths.
let internal roundOrders =
    [ for parts in [ 1; 2; 4; 3; 10 ] do
          for k in 1 .. 2 * parts -> float k / float parts ]
    |> List.distinct

let private orders (low: float) (highest: float) =
    let round =
        roundOrders |> List.filter (fun gamma -> gamma > low && gamma <= highest)

    let numbers =
        Gen.frequency
            [ 2, Gen.elements round
              for start in low .. 1.0 do
                  3, (between start (start + 1.0)).Generator |> Gen.map (max 0.001) ]

    generator $"orders γ above {string low}" (numbers, towards 1.5)

/// γ in (1, 2), where an equation has an initial velocity: round values, and others as near as 1e-6 to either end.
/// It shrinks to 1.5.
let gamma: Arbitrary<float> = orders 1.0 1.99

/// γ in the whole range, from 0.001 to 2, with 1 and 2 themselves. It shrinks to 1.5.
let anyGamma: Arbitrary<float> = orders 0.0 2.0

/// A positive number with two digits, spread evenly over the decades from 10^low to 10^high. It shrinks to 1.
let internal magnitude (low: int) (high: int) =
    let numbers =
        Gen.map2 (fun digits power -> float $"{digits}e{power - 1}") (Gen.choose (10, 99)) (Gen.choose (low, high - 1))

    generator $"numbers from 1e{low} to 1e{high}" (numbers, towards 1.0)

/// T from 0.01 to 100. It shrinks to 1.
let finalTime: Arbitrary<float> = magnitude -2 2

/// A degree from `lowest` to `highest`, with those two more often than the others. It shrinks to the lowest.
let degree (lowest: int) (highest: int) : Arbitrary<int> =
    if lowest > highest then
        invalidArg (nameof highest) $"The degrees run from {lowest} to {highest}, but must not descend."

    let degrees =
        Gen.frequency
            [ 4, Gen.choose (lowest, highest)
              1, Gen.constant lowest
              1, Gen.constant highest ]

    generator $"degrees from {lowest} to {highest}" (degrees, fun m -> seq { lowest .. m - 1 })

/// c0 + c1·t and one to three powers t^μ with 1.6 < μ < 8, so a function of H²(0, 1) that is not smooth at 0.
/// It shrinks to fewer terms, unit coefficients and whole exponents.
let powerSum: Arbitrary<PowerSum> =
    let coefficient =
        Gen.elements
            [ for k in -20 .. 20 do
                  if k <> 0 then
                      float k / 10.0 ]

    let power =
        Gen.zip coefficient (Gen.oneof [ thousandths 1.6 2.6; thousandths 2.0 8.0 ])

    let sums =
        gen {
            let! c0, c1 = Gen.two coefficient
            let! count = Gen.choose (1, 3)
            let! powers = Gen.listOfLength count power
            return PowerSum([ c0, 0.0; c1, 1.0 ] @ List.distinctBy snd powers)
        }

    let simpler (v: PowerSum) =
        seq {
            for k in 0 .. v.Terms.Length - 1 do
                if v.Terms.Length > 1 then
                    List.removeAt k v.Terms

            for k, (c, mu) in List.indexed v.Terms do
                if c <> 1.0 then
                    List.updateAt k (1.0, mu) v.Terms

                if mu > 1.0 then
                    for rounder in towards 2.0 mu do
                        List.updateAt k (c, rounder) v.Terms
        }
        |> Seq.map PowerSum

    generator "sums of powers" (sums, simpler)

/// A built-in recipe of up to 24 functions that suits every γ and T. It shrinks to `Basis.jacobi 2`.
let recipe: Arbitrary<Temporal.BasisRecipe> =
    let families =
        [ Basis.jacobi
          Basis.enriched
          Basis.enrichedWith 4
          Basis.uniform 3
          Basis.graded 0.25 3 ]

    let simplest = Basis.jacobi 2

    generator
        "recipes"
        (Gen.map2 id (Gen.elements families) (Gen.choose (2, 8)), fun recipe -> Seq.filter ((<>) recipe) [ simplest ])

/// A seed for random coefficients.
let internal seed = Arb.fromGen (Gen.choose (1, 9999))

let private unitBox dimension divisions =
    match dimension with
    | 1 -> Mesh.unitInterval divisions
    | 2 -> Mesh.unitSquare divisions
    | _ -> Mesh.unitCube divisions

/// Moves each coordinate by up to an eighth of a division, which folds no cell, and shuffles every numbering.
let private scramble dimension divisions (seed: int) =
    let random = Random seed
    let grid = unitBox dimension divisions

    let move axis x =
        if axis < dimension then
            x + (random.NextDouble() - 0.5) / float (4 * divisions)
        else
            x

    let shuffled items = Array.randomShuffleWith random items
    let order = shuffled [| 0 .. grid.VertexCount - 1 |]

    let vertices =
        [| for p in grid.Vertices -> Point(move 0 p.X, move 1 p.Y, move 2 p.Z) |]

    let cells =
        Array.init grid.CellCount (grid.VerticesOf >> Array.map (Array.get order) >> shuffled)

    Mesh.ofArrays (Array.permute (Array.get order) vertices) (shuffled cells)

/// The unit interval, square or cube in up to `divisions` parts a side, with every vertex moved, those on the boundary
/// too, and with the vertices, the cells and the corners of each cell in random order. The whole boundary is named
/// "boundary". It shrinks to the coarsest such meshes, and then to the regular one.
let mesh (dimension: int) (divisions: int) : Arbitrary<Mesh> =
    if dimension < 1 || dimension > 3 || divisions < 1 then
        invalidArg
            (nameof dimension)
            $"The dimension is {dimension} with {divisions} divisions, but must be 1, 2 or 3, with at least 1."

    let named = Mesh.withBoundary "boundary" (fun _ -> true)

    let simpler (mesh: Mesh) =
        seq {
            for n in 1..divisions do
                let regular = unitBox dimension n

                if regular.CellCount < mesh.CellCount then
                    named regular
                    named (scramble dimension n 1)
                elif
                    regular.CellCount = mesh.CellCount
                    && List.ofSeq regular.Vertices <> List.ofSeq mesh.Vertices
                then
                    named regular
        }

    let meshes =
        Gen.map2 (scramble dimension) (degree 1 divisions).Generator seed.Generator

    generator $"meshes of dimension {dimension}" (Gen.map named meshes, simpler)
