/// The calculus of a polynomial given by its values at the Gauss points of (0, 1). It shares no code with the solver.
module internal FracWave.Laws.Nodal

open System
open MathNet.Numerics.LinearAlgebra

/// The polynomials have one degree less.
let nodeCount = 20

let dense rows columns (entry: int -> int -> float) =
    Matrix<float>.Build.Dense(rows, columns, entry)

/// The largest size in each column. Math.NET's norms start a parallel loop for each, which costs far more than they do.
let largestInColumns (matrix: Matrix<float>) =
    Array.init matrix.ColumnCount (fun c ->
        let mutable largest = 0.0

        for row in 0 .. matrix.RowCount - 1 do
            largest <- Math.Max(largest, abs (matrix.At(row, c)))

        largest)

/// P_0 … P_degree at 2x − 1.
let legendre degree x =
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

let nodes, weights = Array.unzip (gauss nodeCount)

let private legendreAt (points: float[]) =
    Matrix<float>.Build.DenseOfRowArrays(Array.map (legendre (nodeCount - 1)) points)

/// From values at the nodes to Legendre coefficients.
let analysis = (legendreAt nodes).Inverse()

/// From values at the nodes to the last two coefficients, which tell how far a function is from a polynomial.
let tail = analysis.SubMatrix(nodeCount - 2, 2, 0, nodeCount)

/// From values at the nodes to values at other points.
let private valuesAt points = legendreAt points * analysis

/// From values at the nodes to values at the nodes of a part of (0, 1).
let restriction start length =
    valuesAt (nodes |> Array.map (fun x -> start + length * x))

/// From values at the nodes to the integrals from 0 to each node.
let primitive =
    Matrix<float>.Build.DenseOfRowVectors
        [| for x in nodes -> x * Vector<float>.Build.Dense weights * restriction 0.0 x |]
