/// Fractional derivatives in weak form, by another method than the solver's: they are taken over the correlation of two
/// polynomials, with the kernel itself.
module internal FracWave.Laws.WeakForm

open System
open System.Collections.Generic
open FracWave.Laws.Nodal
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

/// C(r) = ∫ q(x + shift)·u(x) dx over the x that keep both in (0, 1), as a matrix between values of q and of u.
let private correlation shift =
    let length = 1.0 - abs shift

    let weighted =
        Matrix<float>.Build.DenseOfDiagonalArray weights
        * restriction (max 0.0 -shift) length

    length * (restriction (max 0.0 shift) length).TransposeThisAndMultiply weighted

/// A correlation is a polynomial of twice the degree, so this rule on (0, 1) holds all of it.
let private lags = gauss (2 * nodeCount)

let private ownCorrelations = lags |> Array.map (fun (r, _) -> correlation r)

let private nearCorrelations =
    lags |> Array.map (fun (r, _) -> correlation (r - 1.0))

/// Weights at the lags for ∫₀¹ r^power·f, from the moments of the Legendre polynomials.
let private powerWeights power =
    let moments =
        [| 1 .. lags.Length - 1 |]
        |> Array.scan (fun moment k -> moment * (power - float k + 1.0) / (power + float k + 1.0)) (1.0 / (power + 1.0))

    [| for r, weight in lags ->
           weight
           * (legendre (lags.Length - 1) r
              |> Array.mapi (fun k p -> float (2 * k + 1) * p * moments[k])
              |> Array.sum) |]

/// A form given between the Legendre polynomials P_i of u and P_j of q.
let private ofLegendre (entry: int -> int -> float) =
    analysis.TransposeThisAndMultiply(dense nodeCount nodeCount entry) * analysis

let private sign k = if k % 2 = 0 then 1.0 else -1.0

/// Halved panels meet in few proportions, so the matrices of each are kept. This is a proportion as a key.
let private rounded (ratio: float) =
    BitConverter.DoubleToInt64Bits ratio + 512L >>> 10

let private remembered (known: Dictionary<'Key, 'Value>) key (make: unit -> 'Value) =
    match known.TryGetValue key with
    | true, value -> value
    | _ ->
        let value = make ()
        known[key] <- value
        value

/// A polynomial for each function on a part of time, as its values at the nodes.
type Part =
    { Start: float
      Stop: float
      Values: Matrix<float> }

    member part.Length = part.Stop - part.Start

/// (D^α u, q), −1 < α ≤ 1, for piecewise polynomials u and q. Between two panels it is the finite part of
/// ∫ C(r)·r^{−1−α} dr / Γ(−α), where C is the correlation at the lag r. Its limit at α = 1 is (u′, q) + Σ [u]·q(t+).
/// Not for several threads.
type Form(alpha: float) =
    let scale =
        if alpha = 1.0 then
            0.0
        else
            1.0 / SpecialFunctions.Gamma(1.0 - alpha)

    let own, neighbour =
        if alpha = 1.0 then
            ofLegendre (fun j i -> sign (i + j) + (if i > j && sign (i - j) < 0.0 then 2.0 else 0.0)),
            ofLegendre (fun j _ -> -(sign j))
        else
            let singular, atZero = powerWeights -alpha, correlation 0.0

            let sum (weight: int -> float -> float -> float) (correlations: Matrix<float>[]) =
                let factors = lags |> Array.mapi (fun k (r, mass) -> weight k r mass)

                dense nodeCount nodeCount (fun j i ->
                    Array.fold2
                        (fun sum factor (c: Matrix<float>) -> sum + factor * c.At(j, i))
                        0.0
                        factors
                        correlations)

            let singularAt k r _ = singular[k] / r

            scale
            * (atZero
               - alpha * sum singularAt (ownCorrelations |> Array.map (fun c -> c - atZero))),
            -alpha
            * scale
            * (sum singularAt nearCorrelations
               + sum (fun _ r mass -> mass * (1.0 + r) ** (-1.0 - alpha)) ownCorrelations)

    let proportions, restrictions = Dictionary(), Dictionary()

    let onto start length =
        remembered restrictions (rounded start, rounded length) (fun () -> restriction start length)

    /// Two neighbours as one polynomial with the same moments, which a smooth kernel cannot tell from them.
    let merged (first: Part) (second: Part) =
        let share = first.Length / (second.Stop - first.Start)

        let moments start length (part: Part) =
            (onto start length)
                .TransposeThisAndMultiply(part.Values.MapIndexed(fun k _ value -> length * weights[k] * value))

        let sum =
            moments 0.0 share first
            + moments share (second.Length / (second.Stop - first.Start)) second

        { Start = first.Start
          Stop = second.Stop
          Values = sum.MapIndexed(fun k _ value -> value / weights[k]) }

    /// The past, latest first, with neighbours merged that lie further from the present than they are long.
    let coarsened (now: float) (past: Part list) =
        let add (earlier: Part) later =
            match later with
            | (oldest: Part) :: rest when now - earlier.Stop >= earlier.Stop - oldest.Start ->
                merged oldest earlier :: rest
            | _ -> earlier :: later

        List.foldBack add past []

    /// The panel of u ends `gap` before that of q. The longer is cut until they are equal neighbours, or far apart.
    member private this.Between(source: float, gap: float, test: float) : Matrix<float> =
        let source, gap = source / test, gap / test

        test ** (1.0 - alpha)
        * remembered proportions (rounded source, rounded gap) (fun () -> this.BeforeUnit(source, gap))

    member private this.BeforeUnit(source: float, gap: float) =
        let longer = max source 1.0
        let near = if gap = 0.0 then min source 1.0 else longer / 2.0
        let share = near / longer

        if gap = 0.0 && source = 1.0 then
            neighbour
        elif gap >= 0.45 * longer then
            dense nodeCount nodeCount (fun j i ->
                let lag = gap + nodes[j] + source * (1.0 - nodes[i])
                -alpha * scale * weights[j] * (source * weights[i] / lag) * lag ** -alpha)
        elif source > 1.0 then
            this.Between(near, gap, 1.0) * onto (1.0 - share) share
            + this.Between(source - near, gap + near, 1.0) * onto 0.0 (1.0 - share)
        else
            (onto 0.0 share).TransposeThisAndMultiply(this.Between(source, gap, near))
            + (onto share (1.0 - share)).TransposeThisAndMultiply(this.Between(source, gap + near, 1.0 - near))

    /// For each of the consecutive parts, D^α u in weak form: its transposed product with values of q is (D^α u, q).
    member this.Apply(parts: Part[]) =
        let march (past: Part list) (part: Part) =
            let past = coarsened part.Start past
            let sum = part.Length ** (1.0 - alpha) * (own * part.Values)

            for earlier in past do
                sum.Add(
                    this.Between(earlier.Length, part.Start - earlier.Stop, part.Length)
                    * earlier.Values,
                    sum
                )

            sum, part :: past

        Array.mapFold march [] parts |> fst
