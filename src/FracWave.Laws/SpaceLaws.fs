/// The contract of ISpatialSpace. Nothing here assumes a mesh: each law checks one member against others, or against
/// calculus, on random fields.
[<RequireQualifiedAccess>]
module FracWave.Laws.SpaceLaws

open System
open FracWave
open FracWave.FSharp
open FracWave.Spatial
open MathNet.Numerics.LinearAlgebra

let private lawWith (condition: ISpatialSpace -> float) name measure =
    Law.create name Generators.seed (fun seed -> $"random field {seed}") (fun seed space ->
        Tolerance.judge (condition space) 0.0 (fun tolerance -> measure tolerance seed space))

/// For a law that only sums over the functions.
let private law name measure =
    lawWith (fun space -> float space.Size) name measure

/// For a law that solves. The condition of a stiffness matrix grows like the square of the functions on a line.
let private solvingLaw name measure =
    lawWith (fun space -> 10.0 * float space.Size ** (2.0 / float (max 1 space.Dimension))) name measure

let private isForm tolerance (what: string) seed (space: ISpatialSpace) (matrix: Sparse.SymmetricMatrix) form =
    let u, v = Field.pair seed space
    let expected, size = Field.integrate space u v form

    Finding.within
        tolerance
        $"the relative difference of uᵀ·%s{what} from its integral"
        (abs (u * matrix.Multiply v - expected) / size)

let private unitProblem = Problem.create 1.5 1.0

/// `Integrals` and `Loads` hand an integrand the values and gradients that `At` gives.
let evaluation: Law<ISpatialSpace> =
    law "integrands receive the values that At gives" (fun tolerance seed space ->
        let u, v = Field.pair seed space
        let fields = Field.columns [ u; v ]

        let inIntegrals =
            Field.visits seed (fun integrand -> space.Integrals(integrand, 1, fields, true) |> ignore)

        let withoutGradients =
            Field.visits seed (fun integrand -> space.Integrals(integrand, 1, fields) |> ignore)

        let inLoads =
            Field.visits seed (fun integrand -> space.Loads(integrand, 1, fields) |> ignore)

        let compare what (visits: (Point * float[])[]) (slots: (float * Point -> float) list) first =
            [ for point, received in visits do
                  for k, field in List.indexed [ u; v ] do
                      let expected = Field.at space field point
                      for slot, read in List.indexed slots -> read expected, received[2 * (first + slot) + k] ]
            |> Field.mismatch
            |> Finding.within tolerance $"the relative difference of the %s{what}"

        Finding.worst
            [ compare "values in Integrals" inIntegrals [ fst ] 0
              compare "values in Integrals without gradients" withoutGradients [ fst ] 0
              compare "gradients in Integrals" inIntegrals [ snd >> _.X; snd >> _.Y; snd >> _.Z ] 1
              compare "values in Loads" inLoads [ fst ] 0 ])

/// The gradients of `At` are the derivatives of its values.
let gradients: Law<ISpatialSpace> =
    lawWith (fun _ -> Tolerance.differenceCondition) "gradients belong to their functions" (fun tolerance seed space ->
        let u = Field.random seed space
        let origin, extent = Field.frame space
        let step = Tolerance.differenceStep * max extent origin.Length

        // One side may cross a kink or leave the domain, so the better one counts.
        [ for point in Field.points seed space do
              let value, gradient = Field.at space u point

              for _, axis in Field.axes space do
                  let difference (h: float) =
                      (Field.tryAt space u (point + h * axis), Field.tryAt space u (point + 2.0 * h * axis))
                      ||> Option.map2 (fun (near, _) (far, _) -> (4.0 * near - far - 3.0 * value) / (2.0 * h))

                  let nearest =
                      List.choose difference [ step; -step ]
                      |> List.minBy (fun slope -> abs (slope - gradient.Dot axis))

                  nearest, gradient.Dot axis ]
        |> Field.mismatch
        |> Finding.within tolerance "the relative difference of a gradient from a difference quotient")

/// Mass holds (φ_i, φ_j).
let mass: Law<ISpatialSpace> =
    law "Mass is the L² product" (fun tolerance seed space ->
        isForm tolerance "Mass·v" seed space (space.Assemble SpatialOperator.Laplace).Mass (fun _ (u, _) (v, _) ->
            u * v))

/// For −Δ, Stiffness holds (∇φ_i, ∇φ_j). A space of dimension 0 has no gradients, and may choose its own.
let stiffness: Law<ISpatialSpace> =
    law "Stiffness is the product of gradients" (fun tolerance seed space ->
        let matrix = (space.Assemble SpatialOperator.Laplace).Stiffness

        if space.Dimension = 0 then
            Finding.holds $"Stiffness has size {matrix.Size}, but the space {space.Size}" (matrix.Size = space.Size)
        else
            isForm tolerance "Stiffness·v" seed space matrix (fun _ (_, u) (_, v) -> u.Dot v))

/// `Loads` gives ∫ f_k·φ_i in column k, for functions of the point and of fields. So does `LoadsWithGradients`, if
/// the space offers it.
let loads: Law<ISpatialSpace> =
    law "loads are integrals against the functions" (fun tolerance seed space ->
        let u, v = Field.pair seed space
        let ramp, _ = Field.ramp space

        let integrand =
            Integrand(fun point fields results ->
                results[0] <- ramp point
                results[1] <- fields[0])

        let actual = v * space.Loads(integrand, 2, Field.columns [ u ])

        let ofGradient =
            let integrand =
                Integrand(fun _ fields results -> results[0] <- fields[1] - 2.0 * fields[2] + 3.0 * fields[3])

            space.LoadsWithGradients(integrand, 1, Field.columns [ u ]) |> Option.ofObj

        let check (actual: float) (what: string) form =
            let expected, size = Field.integrate space u v form

            Finding.within tolerance $"the relative error of the load of %s{what}" (abs (actual - expected) / size)

        Finding.worst
            [ check actual[0] "a linear function" (fun point _ (v, _) -> ramp point * v)
              check actual[1] "a field" (fun _ (u, _) (v, _) -> u * v)
              for loads in Option.toList ofGradient do
                  let weights = Point(1.0, -2.0, 3.0)
                  check (v * loads.Column 0) "a gradient" (fun _ (_, gradient) (v, _) -> weights.Dot gradient * v) ])

/// ∫ ∇(g·u) = 0 for a linear g, if the fixed coefficients of u are zero. So u has no jumps, and vanishes on the
/// boundary.
let conforming: Law<ISpatialSpace> =
    law "free functions are continuous and vanish on the boundary" (fun tolerance seed space ->
        let u = Field.interior seed space
        let ramp, slope = Field.ramp space

        Finding.worst
            [ for name, axis in Field.axes space do
                  let integral, size =
                      Field.integrate space u u (fun p (u, gradient) _ -> (ramp p * gradient + u * slope).Dot axis)

                  Finding.within tolerance $"∫ ∂(g·u)/∂%s{name}, relative" (abs integral / size) ])

/// Each fixed coefficient is listed once, and is the value of the field at its point.
let fixedNodes: Law<ISpatialSpace> =
    law "fixed coefficients are values at their points" (fun tolerance seed space ->
        let u, nodes =
            Field.random seed space, (space.Assemble SpatialOperator.Laplace).FixedNodes

        Finding.worst
            [ Finding.holds
                  "a function is fixed twice"
                  (Seq.length (Seq.distinctBy (fun (node: FixedNode) -> node.Function) nodes) = nodes.Count)
              for node in nodes do
                  abs (Field.valueAt space u node.Point - u[node.Function])
                  |> Finding.within
                      tolerance
                      $"the difference of coefficient {node.Function} from the value at {node.Point}" ])

/// `At` is null far outside the domain, and is not at any vertex of the display mesh.
let domain: Law<ISpatialSpace> =
    law "At knows the domain" (fun _ seed space ->
        let origin, extent = Field.frame space

        let vertices =
            space.DisplayMesh()
            |> Option.ofObj
            |> Option.map (_.Vertices >> Array.ofSeq)
            |> Option.defaultValue [||]

        Finding.worst
            [ for _, axis in Field.axes space do
                  for far in [ origin + 1e3 * extent * axis; origin - 1e3 * extent * axis ] do
                      Finding.holds $"At is not null at {far}, far outside the domain" (isNull (space.At far))
              for vertex in Array.randomSampleWith (Random seed) (min 200 vertices.Length) vertices do
                  Finding.holds
                      $"At is null at {vertex}, a vertex of the display mesh"
                      (not (isNull (space.At vertex))) ])

/// The Ritz and L² projections of a member of the space give it back.
let projections: Law<ISpatialSpace> =
    solvingLaw "projections fix the space" (fun tolerance seed space ->
        let u = Field.interior seed space

        Finding.worst
            [ for projection in [ InitialProjection.Ritz; InitialProjection.L2 ] do
                  unitProblem
                  |> Problem.withInitialValue (Field.valueAt space u)
                  |> Problem.withInitialProjection projection
                  |> Solver.solve (Field.plain space) (Basis.jacobi 2)
                  |> Solution.coefficients 0.0
                  |> Seq.zip u
                  |> Field.mismatch
                  |> Finding.within tolerance $"the relative change under the {projection} projection" ])

/// With f = 0 and u1 = 0, ‖∇U(T)‖ ≤ ‖∇U(0)‖.
let stable: Law<ISpatialSpace> =
    solvingLaw "the energy does not grow" (fun tolerance seed space ->
        let solution =
            unitProblem
            |> Problem.withInitialValue (Field.valueAt space (Field.interior seed space))
            |> Problem.withInitialProjection InitialProjection.L2
            |> Solver.solve (Field.plain space) (Basis.jacobi 4)

        let matrix = (space.Assemble SpatialOperator.Laplace).Stiffness

        let energy t =
            let u = Solution.coefficients t solution
            u * matrix.Multiply u

        Finding.within
            tolerance
            "the relative growth of ‖∇U‖²"
            ((energy 1.0 - energy 0.0) / max 1e-300 (abs (energy 0.0))))

/// A space may refuse a diffusivity or a reaction, but must not ignore one. It may read them at few points of a cell.
let heedsCoefficients: Law<ISpatialSpace> =
    law "coefficients are heeded or refused" (fun tolerance seed space ->
        let u, ramp = Field.random seed space, fst (Field.ramp space)
        let plain = space.Assemble SpatialOperator.Laplace
        let square (matrix: Sparse.SymmetricMatrix) = u * matrix.Multiply u
        let energy, mass = square plain.Stiffness, square plain.Mass
        let reaction = max 1.0 (abs energy / mass)

        let check (what: string) tolerance (change: Problem -> Problem) (expected: float) =
            try
                abs (square (space.Assemble (change unitProblem).Operator).Stiffness / expected - 1.0)
                |> Finding.within tolerance $"the relative error of uᵀ·Stiffness·u with %s{what}"
            with _ ->
                Finding.holds "" true

        Finding.worst
            [ check
                  "a reaction"
                  tolerance
                  (Problem.withReaction (fun _ -> 2.0 * reaction))
                  (energy + 2.0 * reaction * mass)
              if energy <> 0.0 then
                  check "a diffusivity of 3" tolerance (Problem.withDiffusivity (fun _ -> 3.0)) (3.0 * energy)
              if space.Dimension > 0 then
                  fst (Field.integrate space u u (fun p (_, gradient) _ -> ramp p * gradient.Dot gradient))
                  |> check "a linear diffusivity" Tolerance.coarseCoefficient (Problem.withDiffusivity ramp) ])

/// The laws above, which every space must pass.
let all: Law<ISpatialSpace> list =
    [ evaluation
      gradients
      mass
      stiffness
      loads
      conforming
      fixedNodes
      domain
      projections
      stable
      heedsCoefficients ]

/// Stiffness holds (a∇φ_i, ∇φ_j) + (cφ_i, φ_j) for linear a and c. For a space that accepts coefficients.
let coefficients: Law<ISpatialSpace> =
    law "Stiffness carries the diffusivity and the reaction" (fun tolerance seed space ->
        let ramp, slope = Field.ramp space

        let reaction p =
            slope.Dot slope * (30.0 - 10.0 * ramp p)

        let problem =
            unitProblem |> Problem.withDiffusivity ramp |> Problem.withReaction reaction

        isForm
            tolerance
            "Stiffness·v"
            seed
            space
            (space.Assemble problem.Operator).Stiffness
            (fun p (u, gradU) (v, gradV) -> ramp p * gradU.Dot gradV + reaction p * u * v))

/// On the named boundary, the weights of each flux node are proportional to the values of the functions there, and a
/// Robin condition adds k·∫ φ_i·φ_j by that rule to Stiffness.
let robinBoundary (name: string) : Law<ISpatialSpace> =
    law $"a Robin condition on '%s{name}' adds its boundary integral" (fun tolerance seed space ->
        let assemble k =
            space.Assemble (unitProblem |> Problem.withBoundary name (Boundary.robin k (fun _ _ -> 0.0))).Operator

        let free, robin = assemble 0.0, assemble 3.0
        let u, v = Field.pair seed space

        let terms =
            [ for node in robin.FluxNodes ->
                  3.0
                  * Field.valueAt space u node.Point
                  * (Array.map2 (fun i weight -> v[i] * weight) node.Functions node.Weights
                     |> Array.sum) ]

        let actual = u * (robin.Stiffness.Multiply v - free.Stiffness.Multiply v)

        Finding.worst
            [ Finding.holds "there is no flux node" (not terms.IsEmpty)
              Finding.within
                  tolerance
                  "the relative error of the Robin term"
                  (abs (actual - List.sum terms) / List.sumBy abs terms) ])

/// The space, with its fixed functions, holds every polynomial of the given total degree. It solves a dense system, so
/// a space of more than 2000 functions is untestable.
let holdsPolynomials (degree: int) : Law<ISpatialSpace> =
    solvingLaw $"it holds the polynomials of degree {degree}" (fun tolerance seed space ->
        if space.Size > 2000 then
            Finding.untestable $"{space.Size} functions are too many for a dense solve; use at most 2000"
        else
            let origin, extent = Field.frame space
            let factors = Matrix<float>.Build.Random(degree, 4, seed).ToRowArrays()

            let polynomial (p: Point) =
                factors
                |> Array.fold
                    (fun product c -> product * (c[3] + Point(c[0], c[1], c[2]).Dot(p - origin) / extent))
                    1.0

            let load =
                space.Loads(Integrand(fun p _ results -> results[0] <- polynomial p), 1).Column 0

            let field =
                (space.Assemble SpatialOperator.Laplace).Mass.ToDense().Cholesky().Solve load

            [ for p in Field.points seed space -> polynomial p, Field.valueAt space field p ]
            |> Field.mismatch
            |> Finding.within tolerance "the relative distance of a polynomial from its L² projection")
