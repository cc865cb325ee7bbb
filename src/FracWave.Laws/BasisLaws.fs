/// The contract of ITemporalBasis. Expected values come from the basis's functions alone, by the laws' own quadrature.
[<RequireQualifiedAccess>]
module FracWave.Laws.BasisLaws

open System
open FracWave
open FracWave.FSharp
open FracWave.Temporal
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

/// A law of your own, measured on the basis for each γ and T that is drawn. By default, 1 < γ < 2.
let create (name: string) (measure: ITemporalBasis -> Finding) : Law<BasisRecipe> =
    Law.overOrders name Law.noParameters (fun () -> "") (fun _ gamma finalTime () recipe ->
        measure (Basis.on gamma finalTime recipe))
    |> Law.aboveOne
    |> Law.thorough

/// Finds the function whose column of misses is largest, relative to its column of values.
let private byFunction tolerance (what: int -> string) (values: Matrix<float>) (misses: Matrix<float>) =
    let sizes = Nodal.largestInColumns values

    let _, i, miss =
        Dense.largest (misses.MapIndexed(fun _ i miss -> miss / max 1e-300 sizes[i]))

    Finding.within tolerance (what i) miss

let private byEntry tolerance (name: string) (expected: Matrix<float>) (actual: Matrix<float>) =
    let j, i, miss = Dense.largest (actual - expected)
    Finding.within tolerance $"the relative error of %s{name} in row {j}, column {i}" (miss / Dense.size expected)

/// p_i(0) = 0.
let startsAtZero: Law<BasisRecipe> =
    Specimen.memberLaw "trial functions start at zero" (fun specimen ->
        Tolerance.judge 1.0 0.0 (fun tolerance ->
            Matrix<float>.Build.DenseOfRowArrays [| specimen.TrialsAt 0.0 |]
            |> byFunction
                tolerance
                (fun i -> $"the relative size of p_{i}(0)")
                (specimen.Samples.Of specimen.TrialsAt)))

/// p_i(t) − p_i(0) is the integral of the p_i′ given, so p_i is also continuous at the knots and at T.
let derivatives: Law<BasisRecipe> =
    Specimen.memberLaw "derivatives belong to their functions" (fun specimen ->
        specimen.Directly(fun tolerance ->
            let start = specimen.TrialsAt 0.0

            let changes =
                Matrix<float>.Build.DenseOfRowArrays
                    [| for t in Seq.append specimen.Samples.Times specimen.Cuts.Tail ->
                           Array.map2 (-) (specimen.TrialsAt t) start |]

            changes - specimen.Samples.Primitives specimen.Derivatives
            |> byFunction
                tolerance
                (fun i -> $"the relative difference of p_{i} from the integral of its derivative")
                changes))

/// Each p_i′ and q_j vanishes outside its slab, and a slab that says it is polynomial, or Legendre, is.
let slabs: Law<BasisRecipe> =
    let outside (specimen: Specimen) (values: Matrix<float>) =
        values.MapIndexed(fun k i value ->
            let t, slab = specimen.Samples.Times[k], specimen.SlabOf i
            if t < slab.Start || t > slab.End then value else 0.0)

    /// What interpolation at as many Chebyshev points as the slab has functions leaves of its q_j.
    let beyondDegree (specimen: Specimen) =
        let misses = Matrix<float>.Build.SameAs specimen.Tests

        for slab in specimen.Basis.Slabs |> Seq.filter _.IsPolynomial do
            let angles =
                Array.init slab.Size (fun k -> Math.PI * (float k + 0.5) / float slab.Size)

            let points =
                angles
                |> Array.map (fun angle -> slab.Start + (slab.End - slab.Start) * (1.0 - cos angle) / 2.0)

            let weights =
                angles
                |> Array.mapi (fun k angle -> if k % 2 = 0 then sin angle else -sin angle)

            let values = Array.map specimen.TestsAt points

            for j in slab.First .. slab.First + slab.Size - 1 do
                let polynomial =
                    Interpolation.Barycentric(points, values |> Array.map (Array.item j), weights)

                for k, t in Array.indexed specimen.Samples.Times do
                    if t > slab.Start && t < slab.End then
                        misses[k, j] <- specimen.Tests[k, j] - polynomial.Interpolate t

        misses

    let beyondLegendre (specimen: Specimen) (values: Matrix<float>) =
        values.MapIndexed(fun k i value ->
            let slab = specimen.SlabOf i

            let x, j =
                (specimen.Samples.Times[k] - slab.Start) / (slab.End - slab.Start), i - slab.First

            if x > 0.0 && x < 1.0 then
                value - sqrt (float (2 * j + 1)) * (Nodal.legendre j x)[j]
            else
                0.0)

    Specimen.memberLaw "slabs describe their functions" (fun specimen ->
        Tolerance.judge (float specimen.Basis.Size ** 2.0) 0.0 (fun tolerance ->
            Finding.worst
                [ outside specimen specimen.Derivatives
                  |> byFunction tolerance (fun i -> $"p_{i}′ outside its slab") specimen.Derivatives
                  outside specimen specimen.Tests
                  |> byFunction tolerance (fun j -> $"q_{j} outside its slab") specimen.Tests
                  beyondDegree specimen
                  |> byFunction
                      tolerance
                      (fun j -> $"the distance of q_{j} from a polynomial of its slab's degree")
                      specimen.Tests
                  if specimen.Basis.HasLegendreSlabs then
                      for values in [ specimen.Derivatives; specimen.Tests ] do
                          beyondLegendre specimen values
                          |> byFunction tolerance (fun i -> $"the distance of function {i} from Legendre's") values ]))

/// A rule for loads, if the basis has one, obeys `RuleLaws.all`.
let loadRule: Law<BasisRecipe> =
    Specimen.plainLaw "its rule for loads is a rule" (fun specimen ->
        specimen.Basis.LoadRule
        |> Option.ofObj
        |> Option.fold (fun _ -> RuleLaws.onUnitInterval) (Finding.holds "" true))

let private spanLaw (judge: Specimen -> (float -> Finding) -> Finding) =
    Specimen.memberLaw "test functions span the derivatives" (fun specimen ->
        judge specimen (fun tolerance ->
            let i, distance = specimen.FarthestFromTests
            Finding.within tolerance $"the relative distance of p_{i}′ from the span of the q_j" distance))

/// The q_j span the p_i′, which is all that the proof of stability uses. A Petrov–Galerkin basis fails it; in `all`, it
/// does not apply to one.
let testsSpanDerivatives: Law<BasisRecipe> =
    spanLaw (fun specimen measure -> specimen.Conditioned measure)

/// Compares the basis's matrix of an order with the laws' own.
let private isFractionalForm (order: float) (name: string) (expected: unit -> Matrix<float>) (specimen: Specimen) =
    specimen.Directly(fun tolerance ->
        let scaled matrix = specimen.Scaled(order - 1.0, matrix)
        byEntry tolerance name (scaled (expected ())) (scaled (Basis.fractionalMatrix order specimen.Basis)))

/// A_ji = (D^{γ−1} p_i′, q_j).
let fractionalMatrix: Law<BasisRecipe> =
    Specimen.memberLaw "A is the fractional form" (fun specimen ->
        isFractionalForm specimen.Basis.Gamma "A" (fun () -> specimen.Fractional) specimen)

/// The same for every order in (0, γ), as damping terms need.
let lowerOrders: Law<BasisRecipe> =
    Specimen.law
        "A is the fractional form at lower orders"
        (Generators.between 0.0 1.0)
        (fun share -> $"order = {string share}·γ")
        (fun share specimen ->
            let order = share * specimen.Basis.Gamma

            let expected () =
                specimen.Samples.Form(order - 1.0, specimen.Derivatives, specimen.Tests)

            isFractionalForm order "the matrix" expected specimen)
    |> Law.thorough

/// B_ji = (p_i, q_j).
let massMatrix: Law<BasisRecipe> =
    Specimen.memberLaw "B is the L² product" (fun specimen ->
        specimen.Directly(fun tolerance ->
            let trials = specimen.Samples.Of specimen.TrialsAt

            let rows, columns =
                specimen.Samples.Norms specimen.Tests, specimen.Samples.Norms trials

            let scaled (matrix: Matrix<float>) =
                matrix.MapIndexed(fun j i entry -> entry / rows[j] / columns[i])

            byEntry
                tolerance
                "B"
                (scaled (specimen.Samples.Products(trials, specimen.Tests)))
                (scaled (Basis.massMatrix specimen.Basis))))

/// PowerMoments gives (t^power, q_j), at the power 1 − γ that carries u1, and at higher ones.
let powerMoments: Law<BasisRecipe> =
    Specimen.law
        "moments of powers are their integrals"
        (Generators.between 0.0 1.0)
        (fun power -> $"power = {string power}")
        (fun power specimen ->
            let check tolerance power =
                // t^power = Γ(1 + power)·D^{−power} 1.
                let expected =
                    specimen.Samples.Form(-power, specimen.Samples.Of(fun _ -> [| 1.0 |]), specimen.Tests)

                let actual =
                    [| for slab in 0 .. specimen.Basis.Slabs.Count - 1 do
                           yield! specimen.Basis.PowerMoments(power, slab) |]

                let j, miss =
                    specimen.Residual(
                        -power,
                        expected,
                        Matrix<float>.Build.DenseOfColumnArrays [| actual |]
                        / SpecialFunctions.Gamma(1.0 + power),
                        1.0
                    )

                Finding.within tolerance $"the relative error of (t^%g{power}, q_{j})" miss

            specimen.Directly(fun tolerance ->
                [ -specimen.Alpha; 0.0; power ]
                |> List.filter (fun power -> power > -1.0)
                |> List.map (check tolerance)
                |> Finding.worst))
    |> Law.thorough

/// a(p, p′) > 0 for every trial function p that is not constant, by the basis's own A. At γ = 2 it may be 0.
let coercive: Law<BasisRecipe> =
    Specimen.plainLaw "a(p, p′) is positive" (fun specimen ->
        specimen.IfGalerkin(fun tolerance ->
            let sizes = specimen.DerivativeSizes specimen.Alpha

            let form =
                specimen.DerivativesInTests.TransposeThisAndMultiply(
                    Basis.fractionalMatrix specimen.Basis.Gamma specimen.Basis
                )

            let symmetric =
                (form + form.Transpose()).MapIndexed(fun j i entry -> entry / (sizes[j] * sizes[i]))

            if Seq.forall Double.IsFinite (symmetric.Enumerate()) then
                let values = symmetric.Evd(Symmetricity.Symmetric).D.Diagonal()

                Finding.within
                    tolerance
                    "the most negative a(p, p′), relative to the largest"
                    (-values.Minimum() / values.AbsoluteMaximum())
            else
                Finding.holds "A is not finite" false))

/// A law on a mode with λ·T^γ drawn from 0.01 to 1e4.
let private modeLaw name measure =
    Specimen.law
        name
        (Generators.magnitude -2 4)
        (fun stiffness -> $"λ·T^γ = {string stiffness}")
        (fun stiffness specimen ->
            let lambda = stiffness / specimen.Basis.FinalTime ** specimen.Basis.Gamma

            let solve velocity =
                Specimen.mode velocity specimen
                |> Solver.solve (Space.mode lambda) specimen.Recipe

            measure lambda solve specimen)

/// The solver's y satisfies a(y − t·y1, q) + λ(y, q) = 0 for every test function.
let galerkin: Law<BasisRecipe> =
    modeLaw "the solution satisfies the discrete equation" (fun lambda solve specimen ->
        specimen.Conditioned(fun tolerance ->
            let samples, finalTime = specimen.Samples, specimen.Basis.FinalTime
            let y1 = if specimen.Alpha > 0.0 then 1.0 / finalTime else 0.0
            let solution = solve y1

            // In a stiff mode, (y, q) is what is left of terms the size of y(0).
            let typical = max 1.0 (lambda * finalTime ** specimen.Basis.Gamma) / finalTime

            let velocities =
                samples.Of(fun t -> [| Solution.velocityAt t (Point 0.0) solution - y1 |])

            let values = samples.Of(fun t -> [| Solution.at t (Point 0.0) solution |])

            let inertia, force =
                samples.Form(specimen.Alpha, velocities, specimen.Tests),
                -lambda * samples.Products(values, specimen.Tests)

            let j, miss = specimen.Residual(specimen.Alpha, inertia, force, typical)
            Finding.within tolerance $"the relative residual against q_{j}" miss))

/// With f = 0 and u1 = 0, ‖∇U(T)‖ ≤ ‖∇U(0)‖, for each mode.
let stable: Law<BasisRecipe> =
    modeLaw "the energy does not grow" (fun _ solve specimen ->
        specimen.IfGalerkin(fun tolerance ->
            abs (Solution.at specimen.Basis.FinalTime (Point 0.0) (solve 0.0)) - 1.0
            |> Finding.within tolerance "|y(T)| − |y(0)|"))

/// The laws above, which every basis must pass.
let all: Law<BasisRecipe> list =
    [ startsAtZero
      derivatives
      slabs
      loadRule
      spanLaw (fun specimen measure -> specimen.IfGalerkin measure)
      fractionalMatrix
      lowerOrders
      massMatrix
      powerMoments
      coercive
      galerkin
      stable ]
