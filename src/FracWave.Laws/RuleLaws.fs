/// The contract of IQuadrature.
[<RequireQualifiedAccess>]
module FracWave.Laws.RuleLaws

open System
open FracWave
open FracWave.Quadrature
open MathNet.Numerics

let private law name (measure: IQuadrature -> Finding) =
    Law.create name Law.noParameters (fun () -> "") (fun () rule -> measure rule)

let private nodesOf (rule: IQuadrature) =
    Seq.zip rule.Nodes rule.Weights |> Array.ofSeq

let private barycentric dimension (p: Point) =
    Array.take (dimension + 1) [| 1.0 - p.X - p.Y - p.Z; p.X; p.Y; p.Z |]

/// Gauss rules on intervals that halve towards both ends of (0, 1), each in enough parts for the degree of the rule.
/// The weight function is taken for a power of the distance from the end: that gives the last 2^−50, and corrects for
/// the rounding of nodes near 1.
let private onInterval (refinement: int) (rule: IQuadrature) =
    [| for place in [ id; (fun distance -> 1.0 - distance) ] do
           let weightAt distance =
               rule.WeightFunction(Point(place distance))

           let last = 2.0 ** -50.0
           let observed = Math.Log2(weightAt (last / 2.0) / weightAt (last / 4.0))
           let power = if Double.IsFinite observed then observed else 0.0
           Point(place 0.0), last * weightAt last / (1.0 + power)

           for level in 2..50 do
               let start = 2.0 ** float -level
               let parts = refinement * (1 + int (float (rule.Degree + 64) * sqrt start / 8.0))

               for part in 0 .. parts - 1 do
                   for x, weight in Array.zip Nodal.nodes Nodal.weights do
                       let distance = start * (1.0 + (float part + x) / float parts)
                       let correction = (distance / place (place distance)) ** power
                       Point(place distance), weight * start / float parts * weightAt distance * correction |]

/// A product of Gauss rules, collapsed onto the triangle or the tetrahedron.
let private onSimplex (refinement: int) (rule: IQuadrature) =
    let line = Nodal.gauss (rule.Degree / 2 + 8 * refinement)

    [| for x, wx in line do
           for y, wy in line do
               for z, wz in (if rule.Dimension = 3 then line else [| 0.0, 1.0 |]) do
                   let height = (1.0 - x) * (1.0 - y)
                   let p = Point(x, (1.0 - x) * y, height * z)

                   p,
                   wx
                   * wy
                   * wz
                   * (1.0 - x)
                   * (if rule.Dimension = 3 then height else 1.0)
                   * rule.WeightFunction p |]

/// The sums of the Chebyshev polynomials of (0, 1), which are all bounded by 1.
let private chebyshevSums degree (nodes: (Point * float)[]) =
    let sums = Array.zeroCreate (degree + 1)

    for p, weight in nodes do
        let x = 2.0 * p.X - 1.0
        let mutable before, current = x, 1.0

        for k in 0..degree do
            sums[k] <- sums[k] + weight * current
            let next = 2.0 * x * current - before
            before <- current
            current <- next

    sums

let private exactOnInterval (rule: IQuadrature) =
    let sums = chebyshevSums rule.Degree

    let rough, expected, actual =
        sums (onInterval 1 rule), sums (onInterval 2 rule), sums (nodesOf rule)

    Tolerance.judge (float rule.Degree) (Field.mismatch (Array.zip expected rough)) (fun tolerance ->
        Finding.worst
            [ for k in 0 .. rule.Degree ->
                  Finding.within
                      tolerance
                      $"the relative error for the Chebyshev polynomial of degree {k}"
                      (abs ((actual[k] - expected[k]) / expected[0])) ])

/// Products of as many barycentric coordinates as the degree span all polynomials up to it.
let private exactOnSimplex (seed: int) (rule: IQuadrature) =
    let random, dimension = Random seed, rule.Dimension

    let draw _ =
        let cuts = List.sort [ for _ in 1..dimension -> random.Next(rule.Degree + 1) ]
        [| for low, high in List.pairwise (0 :: cuts @ [ rule.Degree ]) -> high - low |]

    let products =
        Array.distinct (Array.append [| Array.zeroCreate (dimension + 1) |] (Array.init 100 draw))

    let sums (nodes: (Point * float)[]) =
        let nodes = nodes |> Array.map (fun (p, weight) -> barycentric dimension p, weight)

        [| for powers in products ->
               nodes
               |> Array.sumBy (fun (x, weight) -> Array.fold2 (fun product x k -> product * pown x k) weight x powers) |]

    let closedForm (powers: int[]) =
        exp (
            Array.sumBy (fun (k: int) -> SpecialFunctions.GammaLn(float k + 1.0)) powers
            - SpecialFunctions.FactorialLn(Array.sum powers + dimension)
        )

    let expected, error =
        if rule.Nodes |> Seq.forall (fun p -> rule.WeightFunction p = 1.0) then
            Array.map closedForm products, 0.0
        else
            let fine = sums (onSimplex 2 rule)

            fine,
            Array.map2 (fun rough fine -> abs (rough / fine - 1.0)) (sums (onSimplex 1 rule)) fine
            |> Array.max

    Tolerance.judge (float rule.Degree) error (fun tolerance ->
        Finding.worst
            [ for powers, expected, actual in Array.zip3 products expected (sums (nodesOf rule)) ->
                  Finding.within
                      tolerance
                      $"the relative error for the barycentric powers %A{powers}"
                      (abs (actual / expected - 1.0)) ])

let private isWellFormed (rule: IQuadrature) =
    Finding.worst
        [ Finding.holds
              $"the dimension is {rule.Dimension}, but must be 1, 2 or 3"
              (rule.Dimension >= 1 && rule.Dimension <= 3)
          Finding.holds $"the degree is {rule.Degree}, but must be at least 0" (rule.Degree >= 0)
          Finding.holds
              $"there are {rule.Nodes.Count} nodes and {rule.Weights.Count} weights"
              (rule.Nodes.Count = rule.Weights.Count && rule.Nodes.Count > 0)
          Finding.holds "a weight is not finite" (Seq.forall Double.IsFinite rule.Weights) ]

let private hasNodesInside (rule: IQuadrature) =
    Finding.worst
        [ for p in rule.Nodes ->
              let unused = Array.skip rule.Dimension [| p.X; p.Y; p.Z |] |> Array.map abs
              let outside = barycentric rule.Dimension p |> Array.map (~-)

              Array.append unused outside
              |> Array.reduce max
              |> Finding.within Tolerance.rounding $"the distance of {p} from the simplex" ]

/// All the laws at once, for a rule in time.
let internal onUnitInterval (rule: IQuadrature) =
    Finding.worst
        [ Finding.holds $"the dimension is {rule.Dimension}, but must be 1" (rule.Dimension = 1)
          isWellFormed rule
          hasNodesInside rule
          exactOnInterval rule ]

/// The dimension is 1, 2 or 3, the degree is at least 0, and there is one finite weight for each node.
let wellFormed: Law<IQuadrature> =
    law "it has a finite weight for each node" isWellFormed

/// Every node lies in the closed unit simplex, and its unused coordinates are 0.
let nodesInside: Law<IQuadrature> =
    law "nodes lie in the unit simplex" hasNodesInside

/// Polynomials up to the stated degree are integrated exactly against the stated weight function.
let exact: Law<IQuadrature> =
    Law.create "it is exact to its degree" Generators.seed (fun _ -> "") (fun seed (rule: IQuadrature) ->
        if rule.Dimension = 1 then
            exactOnInterval rule
        else
            exactOnSimplex seed rule)

/// The laws above, which every rule must pass.
let all: Law<IQuadrature> list = [ wellFormed; nodesInside; exact ]

/// Every weight is positive, which keeps a mass matrix definite.
let positiveWeights: Law<IQuadrature> =
    law "weights are positive" (fun rule ->
        Finding.worst
            [ for p, weight in nodesOf rule -> Finding.holds $"the weight at {p} is {string weight}" (weight > 0.0) ])
