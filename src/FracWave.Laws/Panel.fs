/// The calculus of a polynomial given by its values at the Gauss points of (0, 1). It shares no code with the solver,
/// and no method: fractional integrals are taken over the correlation of two polynomials, with the kernel itself.
module internal FracWave.Laws.Panel

open System
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

let order = 20

let dense rows columns (entry: int -> int -> float) =
    Matrix<float>.Build.Dense(rows, columns, entry)

/// P_0 … P_degree at 2x − 1.
let private legendre degree x =
    let p = Array.create (degree + 1) 1.0

    for k in 1..degree do
        p[k] <-
            (float (2 * k - 1) * (2.0 * x - 1.0) * p[k - 1]
             - float (k - 1) * p[max 0 (k - 2)])
            / float k

    p

/// The nodes and weights of Gauss–Legendre on (0, 1), by Newton's method.
let gauss n =
    let slope x =
        let p = legendre n x
        float n * (p[n - 1] - (2.0 * x - 1.0) * p[n]) / (2.0 * x * (1.0 - x))

    Array.init n (fun k ->
        let guess = sin (Math.PI * (float k + 0.75) / (2.0 * float n + 1.0)) ** 2.0
        let x = Seq.fold (fun x _ -> x - (legendre n x)[n] / slope x) guess (seq { 1..6 })
        x, 1.0 / (x * (1.0 - x) * slope x ** 2.0))

let nodes, weights = Array.unzip (gauss order)

let private legendreAt (points: float[]) =
    Matrix<float>.Build.DenseOfRowArrays(Array.map (legendre (order - 1)) points)

/// From values at the nodes to Legendre coefficients.
let private analysis = (legendreAt nodes).Inverse()

/// From values at the nodes to the last two coefficients, which tell how far a function is from a polynomial.
let tail = analysis.SubMatrix(order - 2, 2, 0, order)

/// From values at the nodes to values at other points.
let private valuesAt points = legendreAt points * analysis

let private restriction start length =
    valuesAt (nodes |> Array.map (fun x -> start + length * x))

/// From values at the nodes to the integrals from 0 to each node.
let primitive =
    Matrix<float>.Build.DenseOfRowVectors
        [| for x in nodes -> x * Vector<float>.Build.Dense weights * restriction 0.0 x |]

/// C(r) = ∫ q(x + shift)·u(x) dx over the x that keep both in (0, 1), as a matrix between values of q and of u.
let private correlation shift =
    let length = 1.0 - abs shift

    let weighted =
        Matrix<float>.Build.DenseOfDiagonalArray weights
        * restriction (max 0.0 -shift) length

    length * (restriction (max 0.0 shift) length).TransposeThisAndMultiply weighted

/// A correlation is a polynomial of twice the degree, so this rule on (0, 1) holds all of it.
let private lags = gauss (2 * order)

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

/// (D^α u, q), −1 < α < 1, for polynomials u and q that each live on one panel, as a matrix between their values.
/// It is the finite part of ∫ C(r)·r^{−1−α} dr / Γ(−α), where C is their correlation at the lag r.
type Form(alpha: float) =
    let scale = 1.0 / SpecialFunctions.Gamma(1.0 - alpha)
    let singular = powerWeights -alpha

    let sum (term: int -> _ -> Matrix<float>) =
        lags |> Array.mapi term |> Array.reduce (+)

    let own =
        let atZero = correlation 0.0

        scale
        * (atZero
           - alpha * sum (fun k (r, _) -> singular[k] / r * (ownCorrelations[k] - atZero)))

    let neighbour =
        -alpha
        * scale
        * sum (fun k (r, weight) ->
            singular[k] / r * nearCorrelations[k]
            + weight * (1.0 + r) ** (-1.0 - alpha) * ownCorrelations[k])

    /// Both on one panel.
    member _.Within(length: float) = length ** (1.0 - alpha) * own

    /// The panel of u ends `gap` before that of q. The longer is cut until they are equal neighbours, or far apart.
    member this.Between(source: float, gap: float, test: float) : Matrix<float> =
        let longer = max source test
        let near = if gap = 0.0 then min source test else longer / 2.0
        let share = near / longer

        if gap = 0.0 && source = test then
            source ** (1.0 - alpha) * neighbour
        elif gap >= 0.45 * longer then
            dense order order (fun j i ->
                let lag = gap + test * nodes[j] + source * (1.0 - nodes[i])

                -alpha
                * scale
                * (test * weights[j])
                * (source * weights[i] / lag)
                * lag ** -alpha)
        elif source > test then
            this.Between(near, gap, test) * restriction (1.0 - share) share
            + this.Between(source - near, gap + near, test) * restriction 0.0 (1.0 - share)
        else
            (restriction 0.0 share).TransposeThisAndMultiply(this.Between(source, gap, near))
            + (restriction share (1.0 - share)).TransposeThisAndMultiply(this.Between(source, gap + near, test - near))
