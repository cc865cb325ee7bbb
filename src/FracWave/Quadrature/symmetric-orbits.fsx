// dotnet fsi src/FracWave/Quadrature/symmetric-orbits.fsx, after `dotnet fsi build.fsx -t Build`
// Checks the rows of SymmetricOrbits.cs against their moment equations. Given a dimension, a degree and patterns, such
// as `2 8 3 21 21 21 111`, it finds the rows of a rule with those orbits instead, by Levenberg–Marquardt from seeded
// starts. Most patterns allow several rules, so it need not find the one in the table.
#r "../../FracWave.Laws/bin/Release/net10.0/MathNet.Numerics.dll"

open System
open System.IO
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

/// How many barycentric coordinates share each value, the weight of each node, and all values but the last.
type Orbit =
    { Pattern: int list
      Weight: float
      Values: float list }

let vector (entries: float list) =
    Vector<float>.Build.DenseOfEnumerable entries

let permutations (items: int list) =
    let insert (orders: int list list) item =
        [ for order in orders do
              for place in 0 .. order.Length -> List.insertAt place item order ]

    List.fold insert [ [] ] items |> List.distinct

/// The ways to write a sum in so many rising parts: the exponents that symmetry does not make alike.
let partitions parts sum =
    let extend (lists: int list list) _ =
        [ for rest in lists do
              for first in 0 .. min rest.Head (sum - List.sum rest) -> first :: rest ]

    List.fold extend [ for last in 0..sum -> [ last ] ] [ 2..parts ]
    |> List.filter (fun exponents -> List.sum exponents = sum)

let allValues orbit =
    let used =
        Seq.map2 (fun count value -> float count * value) orbit.Pattern orbit.Values
        |> Seq.sum

    orbit.Values @ [ (1.0 - used) / float (List.last orbit.Pattern) ]

let nodes orbit =
    let values = Array.ofList (allValues orbit)

    let indices =
        List.indexed orbit.Pattern
        |> List.collect (fun (k, count) -> List.replicate count k)

    [| for order in permutations indices -> [| for k in order -> values[k] |] |]

/// ∫ ∏ λ_i^k_i over the unit simplex.
let moment (exponents: int list) =
    List.fold (fun product (k: int) -> product * SpecialFunctions.Factorial k) 1.0 exponents
    / SpecialFunctions.Factorial(List.sum exponents + exponents.Length - 1)

/// The relative error of each moment.
let residuals (monomials: int list list) orbits =
    let weighted =
        [| for orbit in orbits do
               for node in nodes orbit -> orbit.Weight, node |]

    let sum exponents =
        let powers = Array.ofList exponents

        weighted
        |> Array.sumBy (fun (weight, node) -> Array.fold2 (fun p x k -> p * pown x k) weight node powers)

    vector [ for exponents in monomials -> sum exponents / moment exponents - 1.0 ]

let isAdmissible orbits =
    orbits
    |> List.forall (fun orbit -> orbit.Weight > 0.0 && List.min (allValues orbit) > 0.0)

let unpack (patterns: int list list) (x: Vector<float>) =
    let next start (pattern: int list) =
        { Pattern = pattern
          Weight = x[start]
          Values = [ for k in 1 .. pattern.Length - 1 -> x[start + k] ] },
        start + pattern.Length

    List.mapFold next 0 patterns |> fst

/// Damped Gauss–Newton steps for as long as they lower the residual, from inside the simplex.
let descend (residual: Vector<float> -> Vector<float>) isInside (start: Vector<float>) =
    let step (x: Vector<float>, damping) _ =
        if damping > 1e6 then
            x, damping
        else
            let r = residual x

            let slope k =
                (residual (x.MapIndexed(fun i v -> if i = k then v + 1e-9 else v)) - r) / 1e-9

            let jacobian = Matrix<float>.Build.DenseOfColumnVectors(Array.init x.Count slope)
            let scales = Matrix<float>.Build.DenseOfDiagonalVector(jacobian.ColumnNorms 2.0)
            let padded = vector [ yield! r; yield! Seq.replicate x.Count 0.0 ]
            let next = x - jacobian.Stack(sqrt damping * scales).QR().Solve padded

            if isInside next && (residual next).L2Norm() < r.L2Norm() then
                next, damping / 5.0
            else
                x, max 1e-20 (10.0 * damping)

    List.fold step (start, 1e-2) [ 1..400 ] |> fst

let tolerance = 3e-14

let search dimension degree (patterns: int list list) =
    let monomials = partitions (dimension + 1) degree
    let residual = unpack patterns >> residuals monomials

    let count =
        patterns
        |> List.sumBy (fun p ->
            (nodes
                { Pattern = p
                  Weight = 0.0
                  Values = List.replicate (p.Length - 1) 0.0 })
                .Length)

    let start seed =
        let random = Random seed

        vector
            [ for pattern in patterns do
                  let shares = [ for _ in pattern -> 0.02 - log (random.NextDouble()) ]
                  yield moment (List.replicate (dimension + 1) 0) / float count
                  for k in 0 .. pattern.Length - 2 -> shares[k] / List.sum shares / float pattern[k] ]

    Seq.init 100000 (start >> descend residual (unpack patterns >> isAdmissible))
    |> Seq.find (fun x -> (residual x).InfinityNorm() < tolerance)
    |> unpack patterns

let digits (text: string) =
    [ for digit in text -> int digit - int '0' ]

let tabulated () =
    [ for line in File.ReadLines $"{__SOURCE_DIRECTORY__}/SymmetricOrbits.cs" do
          match line.Split(',', StringSplitOptions.TrimEntries) with
          | [| degree; pattern; weight; a; b; "" |] when Seq.forall Char.IsDigit degree ->
              (List.sum (digits pattern) - 1, int degree),
              { Pattern = digits pattern
                Weight = float weight
                Values = List.take (pattern.Length - 1) [ float a; float b ] }
          | _ -> () ]
    |> List.groupBy fst

match List.ofArray fsi.CommandLineArgs[1..] with
| dimension :: degree :: patterns ->
    for orbit in search (int dimension) (int degree) (List.map digits patterns) do
        let numbers = List.take 3 (orbit.Weight :: orbit.Values @ [ 0.0; 0.0 ])
        printfn $"""{degree}, {String.Concat orbit.Pattern}, {String.Join(", ", List.map string numbers)},"""
| _ ->
    for (dimension, degree), rows in tabulated () do
        let orbits = List.map snd rows

        let error = (residuals (partitions (dimension + 1) degree) orbits).InfinityNorm()

        printfn $"dimension {dimension}, degree {degree}: the moments hold to %.1e{error}"

        if not (error < tolerance && isAdmissible orbits) then
            exit 1
