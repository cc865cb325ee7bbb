/// The contract of ITemporalBasis. Expected values come from the basis's functions alone, by the laws' own quadrature.
[<RequireQualifiedAccess>]
module FracWave.Laws.BasisLaws

open System
open FracWave
open FracWave.FSharp
open FracWave.Temporal
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

/// A law of your own, measured on the basis for each γ and T that is drawn.
let create (name: string) (measure: ITemporalBasis -> Finding) : Law<BasisRecipe> =
    Law.ofSettings
        name
        (fun settings -> Law.pair settings.Gamma settings.FinalTime)
        Specimen.describe
        (fun (gamma, finalTime) recipe -> measure (Basis.on gamma finalTime recipe))

/// Finds the function whose column of misses is largest, relative to its column of values.
let private byFunction tolerance (what: int -> string) (values: Matrix<float>) (misses: Matrix<float>) =
    let sizes = values.ColumnNorms infinity

    let _, i, miss =
        Dense.largest (misses.MapIndexed(fun _ i miss -> miss / max 1e-300 sizes[i]))

    Finding.within tolerance (what i) miss

let private byEntry tolerance (name: string) (expected: Matrix<float>) (actual: Matrix<float>) =
    let j, i, miss = Dense.largest (actual - expected)
    Finding.within tolerance $"the relative error of %s{name} in row {j}, column {i}" (miss / Dense.size expected)

/// The coefficients of the p_i′ in the q_j that fit best in L².
let private inTests (specimen: Specimen) =
    let tests, norms =
        specimen.Samples.Weighted specimen.Tests, specimen.Samples.Norms specimen.Tests

    let fit =
        tests.NormalizeColumns(2.0).QR().Solve(specimen.Samples.Weighted specimen.Derivatives)

    fit.MapIndexed(fun j _ entry -> entry / norms[j])

/// p_i(0) = 0.
let startsAtZero: Law<BasisRecipe> =
    Specimen.plainLaw "trial functions start at zero" (fun specimen ->
        Tolerance.judge 1.0 0.0 (fun tolerance ->
            Matrix<float>.Build.DenseOfRowArrays [| specimen.TrialsAt 0.0 |]
            |> byFunction
                tolerance
                (fun i -> $"the relative size of p_{i}(0)")
                (specimen.Samples.Of specimen.TrialsAt)))

/// p_i(t) − p_i(0) is the integral of the p_i′ given, so p_i is also continuous at the knots.
let derivatives: Law<BasisRecipe> =
    Specimen.plainLaw "derivatives belong to their functions" (fun specimen ->
        specimen.Directly(fun tolerance ->
            let start = specimen.TrialsAt 0.0

            let changes =
                specimen.Samples.Of(fun t -> Array.map2 (-) (specimen.TrialsAt t) start)

            changes - specimen.Samples.Primitives specimen.Derivatives
            |> byFunction
                tolerance
                (fun i -> $"the relative difference of p_{i} from the integral of its derivative")
                changes))

/// Each p_i′ and q_j vanishes outside its slab, and a slab that says it is polynomial is.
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

    Specimen.plainLaw "slabs describe their functions" (fun specimen ->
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
                      specimen.Tests ]))

/// The q_j span the p_i′, which is all that the proof of stability uses.
let testsSpanDerivatives: Law<BasisRecipe> =
    Specimen.plainLaw "test functions span the derivatives" (fun specimen ->
        specimen.Conditioned(fun tolerance ->
            specimen.Samples.Weighted(specimen.Derivatives - specimen.Tests * inTests specimen)
            |> byFunction
                tolerance
                (fun i -> $"the relative distance of p_{i}′ from the span of the q_j")
                (specimen.Samples.Weighted specimen.Derivatives)))

/// A_ji = (D^{γ−1} p_i′, q_j).
let fractionalMatrix: Law<BasisRecipe> =
    Specimen.plainLaw "A is the fractional form" (fun specimen ->
        specimen.Directly(fun tolerance ->
            let actual = Basis.fractionalMatrix specimen.Basis.Gamma specimen.Basis

            byEntry
                tolerance
                "A"
                (specimen.Scaled(specimen.Alpha, specimen.Fractional))
                (specimen.Scaled(specimen.Alpha, actual))))

/// The same for every order in (0, γ), as damping terms need.
let lowerOrders: Law<BasisRecipe> =
    Specimen.law
        "A is the fractional form at lower orders"
        (Generators.between 0.0 1.0)
        (fun share -> $"order = {string share}·γ")
        (fun share _ specimen ->
            specimen.Directly(fun tolerance ->
                let order = share * specimen.Basis.Gamma

                let expected =
                    specimen.Samples.Form(order - 1.0, specimen.Derivatives, specimen.Tests)

                let actual = Basis.fractionalMatrix order specimen.Basis

                byEntry
                    tolerance
                    "the matrix"
                    (specimen.Scaled(order - 1.0, expected))
                    (specimen.Scaled(order - 1.0, actual))))

/// B_ji = (p_i, q_j).
let massMatrix: Law<BasisRecipe> =
    Specimen.plainLaw "B is the L² product" (fun specimen ->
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
        (fun power _ specimen ->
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
                Finding.worst (List.map (check tolerance) [ -specimen.Alpha; 0.0; power ])))

/// a(p, p′) > 0 for every trial function p that is not constant, by the basis's own A.
let coercive: Law<BasisRecipe> =
    Specimen.plainLaw "a(p, p′) is positive" (fun specimen ->
        specimen.Conditioned(fun tolerance ->
            let sizes = specimen.DerivativeSizes specimen.Alpha

            let form =
                (inTests specimen)
                    .TransposeThisAndMultiply(Basis.fractionalMatrix specimen.Basis.Gamma specimen.Basis)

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

/// A law on the mode with y(0) = 1, and with λ·T^γ drawn from 0.01 to 1e4.
let private modeLaw name velocity measure =
    Specimen.law
        name
        (Generators.magnitude -2 4)
        (fun stiffness -> $"λ·T^γ = {string stiffness}")
        (fun stiffness recipe specimen ->
            specimen.Conditioned(fun tolerance ->
                let gamma, finalTime = specimen.Basis.Gamma, specimen.Basis.FinalTime
                let lambda = stiffness / finalTime ** gamma

                Problem.create gamma finalTime
                |> Problem.withInitialValue (fun _ -> 1.0)
                |> Problem.withInitialVelocity (fun _ -> velocity / finalTime)
                |> Solver.solve (Space.mode lambda) recipe
                |> measure tolerance lambda specimen))

/// The solver's y satisfies a(y − t·y1, q) + λ(y, q) = 0 for every test function.
let galerkin: Law<BasisRecipe> =
    modeLaw "the solution satisfies the discrete equation" 1.0 (fun tolerance lambda specimen solution ->
        let samples, y1 = specimen.Samples, 1.0 / specimen.Basis.FinalTime

        let velocities =
            samples.Of(fun t -> [| Solution.velocityAt t (Point 0.0) solution - y1 |])

        let values = samples.Of(fun t -> [| Solution.at t (Point 0.0) solution |])

        let inertia, force =
            samples.Form(specimen.Alpha, velocities, specimen.Tests),
            -lambda * samples.Products(values, specimen.Tests)

        let j, miss = specimen.Residual(specimen.Alpha, inertia, force, y1)
        Finding.within tolerance $"the relative residual against q_{j}" miss)

/// With f = 0 and u1 = 0, ‖∇U(T)‖ ≤ ‖∇U(0)‖, for each mode.
let stable: Law<BasisRecipe> =
    modeLaw "the energy does not grow" 0.0 (fun tolerance _ specimen solution ->
        Finding.within
            tolerance
            "|y(T)| − |y(0)|"
            (abs (Solution.at specimen.Basis.FinalTime (Point 0.0) solution) - 1.0))

/// The laws above, which every basis must pass.
let all: Law<BasisRecipe> list =
    [ startsAtZero
      derivatives
      slabs
      testsSpanDerivatives
      fractionalMatrix
      lowerOrders
      massMatrix
      powerMoments
      coercive
      galerkin
      stable ]
