/// Bases, spaces and rules with one deliberate fault each. The default settings must catch every one.
module FracWave.Tests.Laws.BrokenTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Laws
open FracWave.Quadrature
open FracWave.Sparse
open FracWave.Spatial
open FracWave.Temporal
open MathNet.Numerics.LinearAlgebra

/// The report fails, and among what failed is a law with the given words in its name.
let private caught (verify: 'Subject -> Report) (fault: string, words: string, subject: 'Subject) =
    test fault {
        let report = verify subject
        Expect.isFalse report.Passed (string report)

        Expect.exists
            report.Results
            (fun result -> result.Outcome = LawOutcome.Failed && result.Name.Contains words)
            (string report)
    }

/// A basis that passes everything on to another. A fault overrides one member.
type Copy(inner: ITemporalBasis) =
    abstract Slabs: TimeSlab[]
    abstract Rule: IQuadrature
    abstract IsLegendre: bool
    abstract Trial: float * float[] -> float[]
    abstract Derivative: float * float[] -> float[]
    abstract Test: float * float[] -> float[]
    abstract Rows: float * int -> Matrix<float>
    abstract Mass: int -> Matrix<float>
    abstract Moments: float * int -> Vector<float>
    default _.Slabs = Array.ofSeq inner.Slabs
    default _.Rule = null
    default _.IsLegendre = false
    default _.Trial(_, values) = values
    default _.Derivative(_, values) = values
    default _.Test(_, values) = values
    default _.Rows(order, slab) = inner.FractionalRows(order, slab)
    default _.Mass slab = inner.MassBlock slab
    default _.Moments(power, slab) = inner.PowerMoments(power, slab)

    interface ITemporalBasis with
        member _.Gamma = inner.Gamma
        member _.FinalTime = inner.FinalTime
        member _.Size = inner.Size
        member copy.Slabs = copy.Slabs
        member copy.LoadRule = copy.Rule
        member copy.HasLegendreSlabs = copy.IsLegendre

        member copy.Trial(t, values) =
            copy.Trial(t, Basis.trialsAt t inner).CopyTo values

        member copy.Derivative(t, values) =
            copy.Derivative(t, Basis.derivativesAt t inner).CopyTo values

        member copy.Test(t, values) =
            copy.Test(t, Basis.testsAt t inner).CopyTo values

        member copy.FractionalRows(order, slab) = copy.Rows(order, slab)
        member copy.MassBlock slab = copy.Mass slab
        member copy.PowerMoments(power, slab) = copy.Moments(power, slab)

let private copyOf (recipe: BasisRecipe) (fault: ITemporalBasis -> Copy) =
    Basis.recipe "broken" (fun gamma finalTime -> fault (Basis.on gamma finalTime recipe))

let private smooth = copyOf (Basis.jacobi 3)
let private pieces = copyOf (Basis.uniform 2 2)

let private last change (values: float[]) =
    Array.updateAt (values.Length - 1) (change (Array.last values)) values

let private powers (exponents: float -> float list) =
    Basis.custom "powers" (fun gamma _ ->
        [ for mu in exponents gamma -> (fun t -> t ** mu), (fun t -> mu * t ** (mu - 1.0)) ])

/// Powers that are not whole are costly to check, so a polynomial basis stands in for them at the lower orders.
let private onlyAbove order recipe =
    Basis.byOrder "broken" (fun gamma -> if gamma > order then recipe else Basis.jacobi 2)

/// t and t², whose derivative is wrong by a factor that depends on γ and T.
let private slip (factor: float -> float -> float) =
    Basis.custom "slip" (fun gamma finalTime ->
        [ id, (fun _ -> 1.0)
          (fun t -> t * t), (fun t -> 2.0 * t * factor gamma finalTime) ])

let private wrongIf (condition: float -> bool) =
    slip (fun gamma _ -> if condition gamma then 1.1 else 1.0)

let private rule dimension degree (nodes: Point seq) (weights: float seq) (weight: Point -> float) =
    let nodes, weights = Array.ofSeq nodes, Array.ofSeq weights

    { new IQuadrature with
        member _.Dimension = dimension
        member _.Degree = degree
        member _.Nodes = nodes
        member _.Weights = weights
        member _.WeightFunction p = weight p }

let private one _ = 1.0

let private bases =
    [ "a derivative that is wrong for γ from 1,45 to 1,7", "derivatives", wrongIf (fun g -> g > 1.45 && g < 1.7)
      "a derivative that is wrong between two round orders", "derivatives", wrongIf (fun g -> g > 1.81 && g < 1.89)
      "a derivative that is wrong beside γ = 2", "derivatives", wrongIf (fun g -> g > 1.9999 && g < 2.0)
      "a derivative that is wrong in subdiffusion", "derivatives", wrongIf (fun g -> g < 0.7)
      "a derivative without its 1/T", "derivatives", slip (fun _ finalTime -> finalTime)
      "functions that meet at γ = 3/2", "every draw", onlyAbove 1.45 (powers (fun g -> [ 1.0; 3.0; 2.0 * g ]))
      "infinite energy", "every draw", onlyAbove 1.3 (powers (fun _ -> [ 1.0; 0.6 ]))
      "a value that is NaN",
      "every draw",
      smooth (fun b ->
          { new Copy(b) with
              override _.Test(_, v) = last (fun _ -> nan) v })
      "a repeated test function",
      "A is",
      smooth (fun b ->
          { new Copy(b) with
              override _.Test(_, v) = last (fun _ -> v[0]) v })
      "an offset",
      "start at zero",
      smooth (fun b ->
          { new Copy(b) with
              override _.Trial(_, v) = last ((+) 1e-6) v })
      "a half-open last interval",
      "derivatives",
      pieces (fun b ->
          { new Copy(b) with
              override _.Trial(t, v) =
                  if t < b.FinalTime then v else Array.zeroCreate v.Length })
      "a jump at a knot",
      "derivatives",
      pieces (fun b ->
          { new Copy(b) with
              override _.Trial(t, v) =
                  if t > b.FinalTime / 2.0 then Array.updateAt 0 0.0 v else v })
      "a test function outside its slab",
      "slabs",
      pieces (fun b ->
          { new Copy(b) with
              override _.Test(_, v) = last ((+) 1e-3) v })
      "a slab that is not polynomial",
      "slabs",
      copyOf (Basis.powers [ 1.0; 2.5 ]) (fun b ->
          { new Copy(b) with
              override _.Slabs = [| TimeSlab(0.0, b.FinalTime, 0, 2, true) |] })
      "a false promise of Legendre slabs",
      "slabs",
      smooth (fun b ->
          { new Copy(b) with
              override _.IsLegendre = true })
      "slabs that stop short",
      "every draw",
      smooth (fun b ->
          { new Copy(b) with
              override _.Slabs = [| TimeSlab(0.0, b.FinalTime / 2.0, 0, 3) |] })
      "a transposed A",
      "A is",
      smooth (fun b ->
          { new Copy(b) with
              override _.Rows(order, k) = b.FractionalRows(order, k).Transpose() })
      "an A that ignores its order",
      "lower orders",
      smooth (fun b ->
          { new Copy(b) with
              override _.Rows(_, k) = b.FractionalRows(b.Gamma, k) })
      "an A without memory",
      "A is",
      pieces (fun b ->
          { new Copy(b) with
              override _.Rows(order, k) =
                  b.FractionalRows(order, k).MapIndexed(fun _ i x -> if i < 2 * k then 0.0 else x) })
      "a B in single precision",
      "B is",
      smooth (fun b ->
          { new Copy(b) with
              override _.Mass k =
                  b.MassBlock(k).Map(fun x -> float (float32 x)) })
      "moments of the opposite power",
      "moments",
      smooth (fun b ->
          { new Copy(b) with
              override _.Moments(power, k) = b.PowerMoments(-power, k) })
      "a rule for loads on (−1, 1)",
      "rule for loads",
      smooth (fun b ->
          { new Copy(b) with
              override _.Rule = rule 1 1 [ Point 0.0 ] [ 2.0 ] one }) ]

let private square = Space.lagrange 2 (Mesh.unitSquare 2)

/// A space that passes everything on to P2 on a square.
type Square() =
    abstract Assemble: SpatialOperator -> SpatialSystem
    abstract Loads: Integrand * int * Matrix<float> -> Matrix<float>
    abstract Integrals: Integrand * int * Matrix<float> * bool -> Vector<float>
    abstract At: Point -> PointBasis
    abstract Energy: Vector<float> -> Vector<float>
    default _.Assemble form = square.Assemble form
    default _.Loads(f, count, fields) = square.Loads(f, count, fields)

    default _.Integrals(f, count, fields, gradients) =
        square.Integrals(f, count, fields, gradients)

    default _.At point = square.At point
    default _.Energy load = load

    interface ISpatialSpace with
        member _.Dimension = 2
        member _.Size = square.Size
        member space.Assemble form = space.Assemble form
        member space.Loads(f, count, fields) = space.Loads(f, count, fields)

        member space.Integrals(f, count, fields, gradients) =
            space.Integrals(f, count, fields, gradients)

        member space.At point = space.At point

        member space.EnergyLoad(form, f) =
            space.Energy(square.EnergyLoad(form, f))

let private system (change: SpatialSystem -> SpatialSystem) =
    { new Square() with
        override _.Assemble form = change (square.Assemble form) }

let private matrices mass stiffness =
    system (fun s -> SpatialSystem(mass s.Mass, stiffness s.Stiffness, FixedNodes = s.FixedNodes))

let private nodes change =
    system (fun s -> SpatialSystem(s.Mass, s.Stiffness, FixedNodes = change (Array.ofSeq s.FixedNodes)))

let private scaled factor (matrix: SymmetricMatrix) =
    SymmetricMatrix.FromDense(matrix.ToDense().Multiply(factor: float))

let private local (change: PointBasis -> PointBasis) =
    { new Square() with
        override _.At p =
            square.At p |> Option.ofObj |> Option.map change |> Option.toObj }

let private spaces: (string * string * Square) list =
    [ "a lumped mass", "Mass", matrices (fun m -> SymmetricMatrix.FromDiagonal(m.ToDense().RowAbsoluteSums())) id
      "a stiffness off by 1e-6", "Stiffness", matrices id (scaled 1.000001)
      "a boundary node left free", "vanish", nodes Array.tail
      "a node fixed twice", "fixed", nodes (fun all -> Array.append all all[..0])
      "a misplaced node",
      "fixed",
      nodes (fun all -> Array.updateAt 0 (FixedNode(all[0].Function, all[1].Point, null)) all)
      "swapped gradients",
      "gradients",
      local (fun b -> PointBasis(b.Functions, b.Values, [| for g in b.Gradients -> Point(g.Y, g.X) |]))
      "functions in another order", "receive", local (fun b -> PointBasis(Array.rev b.Functions, b.Values, b.Gradients))
      "a domain without an end",
      "domain",
      { new Square() with
          override _.At p =
              square.At(Point(Math.Clamp(p.X, 0.0, 1.0), Math.Clamp(p.Y, 0.0, 1.0))) }
      "an ignored operator",
      "coefficients",
      { new Square() with
          override _.Assemble _ = square.Assemble SpatialOperator.Laplace }
      "loads of the first column alone",
      "loads",
      { new Square() with
          override _.Loads(f, count, fields) =
              square.Loads(f, count, fields).MapIndexed(fun _ k x -> if k = 0 then x else 0.0) }
      "integrals without their Jacobian",
      "Mass",
      { new Square() with
          override _.Integrals(f, count, fields, gradients) =
              4.0 * square.Integrals(f, count, fields, gradients) }
      "an energy load of the wrong sign",
      "projections",
      { new Square() with
          override _.Energy load = -load } ]

let private rules =
    let line, triangle, weighted =
        Quadrature.gaussLegendre 4, Quadrature.simplex 2 5, Quadrature.gaussJacobi 4 0.5 0.0

    let rounded (p: Point) =
        Point(Math.Round(p.X, 7), Math.Round(p.Y, 7))

    [ "an overstated degree", "exact", rule 1 8 line.Nodes line.Weights one
      "nodes on (−1, 1)", "nodes", rule 1 7 [ for p in line.Nodes -> Point(2.0 * p.X - 1.0) ] line.Weights one
      "a mirrored weight function", "exact", rule 1 7 weighted.Nodes weighted.Weights (fun p -> sqrt p.X)
      "a missing weight", "finite weight", rule 1 7 line.Nodes (Seq.tail line.Weights) one
      "an infinite weight", "finite weight", rule 1 0 [ Point 0.5 ] [ infinity ] one
      "weights that sum to 1 on the triangle", "exact", rule 2 5 triangle.Nodes (Seq.map ((*) 2.0) triangle.Weights) one
      "nodes copied to seven digits", "exact", rule 2 5 (Seq.map rounded triangle.Nodes) triangle.Weights one
      "a triangle's rule on the tetrahedron", "exact", rule 3 5 triangle.Nodes triangle.Weights one ]

[<Tests>]
let tests =
    testList
        "the default settings catch"
        [ test "nothing in the copies themselves" {
              Verify.basisWith (LawSettings.withCases 2 LawSettings.defaults) (pieces Copy)
              |> Report.require

              Verify.space (Square()) |> Report.require
          }
          yield! List.map (caught Verify.basis) bases
          for fault, words, space in spaces do
              caught Verify.space (fault, words, space :> ISpatialSpace)
          yield! List.map (caught Verify.rule) rules ]
