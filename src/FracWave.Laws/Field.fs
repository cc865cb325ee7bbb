/// Random members of a space, and what the laws of spaces read from them.
module internal FracWave.Laws.Field

open System
open FracWave
open FracWave.Spatial
open MathNet.Numerics.LinearAlgebra

let random (seed: int) (space: ISpatialSpace) =
    let random = Random seed
    Vector<float>.Build.Dense(space.Size, fun _ -> 2.0 * random.NextDouble() - 1.0)

/// Two independent random fields.
let pair seed space =
    random seed space, random (seed + 10000) space

/// A random field whose fixed coefficients are zero.
let interior seed (space: ISpatialSpace) =
    let field = random seed space

    for node in space.Assemble(SpatialOperator.Laplace).FixedNodes do
        field[node.Function] <- 0.0

    field

let columns (fields: Vector<float> list) =
    Matrix<float>.Build.DenseOfColumnVectors fields

/// The value and the gradient by `At`, or None outside the domain.
let tryAt (space: ISpatialSpace) (field: Vector<float>) (point: Point) =
    space.At point
    |> Option.ofObj
    |> Option.map (fun basis ->
        let mutable value, gradient = 0.0, Point 0.0

        for k in 0 .. basis.Functions.Length - 1 do
            value <- value + field[basis.Functions[k]] * basis.Values[k]
            gradient <- gradient + field[basis.Functions[k]] * basis.Gradients[k]

        value, gradient)

let at space field (point: Point) =
    tryAt space field point
    |> Option.defaultWith (fun () ->
        invalidOp $"At returns null at {point}, which the space itself uses as a point of its domain.")

let valueAt space field point = fst (at space field point)

/// The members of the interface alone. The solver then takes data by `Loads`, and does not search them for fine detail.
let plain (space: ISpatialSpace) =
    { new ISpatialSpace with
        member _.Dimension = space.Dimension
        member _.Size = space.Size
        member _.Assemble form = space.Assemble form
        member _.Loads(integrand, count, fields) = space.Loads(integrand, count, fields)

        member _.Integrals(integrand, count, fields, withGradients) =
            space.Integrals(integrand, count, fields, withGradients)

        member _.At point = space.At point
        member _.EnergyLoad(form, f) = space.EnergyLoad(form, f)
        member _.FindJump f = space.FindJump f }

/// ∫ f and ∫ |f| by `Integrals`, where f takes the point and the value and gradient of two fields.
let integrate (space: ISpatialSpace) u v (f: Point -> float * Point -> float * Point -> float) =
    let integrand =
        Integrand(fun point fields results ->
            let value =
                f
                    point
                    (fields[0], Point(fields[2], fields[4], fields[6]))
                    (fields[1], Point(fields[3], fields[5], fields[7]))

            results[0] <- value
            results[1] <- abs value)

    let integrals = space.Integrals(integrand, 2, columns [ u; v ], true)
    integrals[0], max 1e-300 integrals[1]

/// Some of the points at which an integrand is called, in a fixed order, each with the values that it received.
let visits (seed: int) (call: Integrand -> unit) =
    let seen = ResizeArray()

    call (
        Integrand(fun point fields results ->
            let values = fields.ToArray()
            lock seen (fun () -> seen.Add(point, values))
            results.Clear())
    )

    let visited = seen.ToArray()
    Array.Sort(visited |> Array.map (fun (p, _) -> struct (p.X, p.Y, p.Z)), visited)
    Array.randomSampleWith (Random seed) (min 40 seen.Count) visited

/// Some points inside the domain.
let points seed (space: ISpatialSpace) =
    visits seed (fun integrand -> space.Integrals(integrand, 1) |> ignore)
    |> Array.map fst

/// A point inside the domain, and a length of about the domain's size.
let frame (space: ISpatialSpace) =
    let inside = points 1 space
    let extent = inside |> Array.map (fun p -> (p - inside[0]).Length) |> Array.max
    inside[0], (if extent > 0.0 then extent else 1.0)

/// A linear function between 1 and 3 or so on the domain, and its gradient.
let ramp space =
    let origin, extent = frame space
    let slope = (1.0 / extent) * Point(0.5, 0.3, -0.2)
    (fun (p: Point) -> 2.0 + slope.Dot(p - origin)), slope

let axes (space: ISpatialSpace) =
    List.take space.Dimension [ "x", Point 1.0; "y", Point(0.0, 1.0); "z", Point(0.0, 0.0, 1.0) ]

/// The largest difference within pairs of an expected and an actual value, relative to the largest expected one.
let mismatch (pairs: (float * float) seq) =
    let miss, size =
        pairs
        |> Seq.fold
            (fun (miss, size) (expected, actual) -> Math.Max(miss, abs (actual - expected)), max size (abs expected))
            (0.0, 1e-300)

    miss / size
