/// The laws of Q_M, where a(p, q) = (D^{γ−1} p′, q) and γ0 = (γ − 1)/2.
[<RequireQualifiedAccess>]
module FracWave.Laws.InterpolationLaws

open System
open FracWave
open FracWave.FSharp
open FracWave.Temporal
open MathNet.Numerics.LinearAlgebra

let private interpolant (v: PowerSum) basis =
    Basis.interpolant [ v.Value, v.Derivative ] basis

let private interpolate (v: PowerSum) basis =
    Basis.interpolate v.Value v.Derivative basis

/// A law for a function v, drawn on (0, 1) and stretched to (0, T), that may examine further bases.
let private lawOfRecipe name measure =
    Law.overOrders name Generators.powerSum (fun v -> $"v(T·t) = {v}") (fun work gamma finalTime v recipe ->
        Specimen.examine work gamma finalTime recipe (fun specimen ->
            specimen.Conditioned(fun tolerance -> measure work recipe tolerance (v.Stretch finalTime) specimen)))

let private law name measure = lawOfRecipe name (fun _ _ -> measure)

let private sizeOf (v: PowerSum) (specimen: Specimen) =
    specimen.Times |> List.map (v.Value >> abs) |> List.max

/// Compares two columns of products with the test functions.
let private againstTests tolerance what (specimen: Specimen) (v: PowerSum) (qv: Interpolant) (expected, actual) =
    // A basis that suits v poorly makes (Q_M v)′ much larger than v′, and the errors of quadrature grow with it.
    let slopes = specimen.Samples.Of(fun t -> [| qv.Derivative t |])
    let slope = specimen.Samples.Norms(slopes).Maximum() / sqrt specimen.Basis.FinalTime
    let typical = max slope (sizeOf v specimen / specimen.Basis.FinalTime)
    let j, miss = specimen.Residual(specimen.Alpha, expected, actual, typical)
    Finding.within tolerance $"%s{what}, relative, for q_{j}" miss

/// (Q_M v)(0) = v(0).
let keepsInitialValue: Law<BasisRecipe> =
    law "Q_M keeps the initial value" (fun tolerance v specimen ->
        Finding.within
            tolerance
            "(Q_M v − v)(0), relative"
            (abs (interpolate v specimen.Basis 0.0 - v.Value 0.0) / sizeOf v specimen))

/// a(v − Q_M v, q) = 0 for every test function, by the laws' own quadrature.
let orthogonal: Law<BasisRecipe> =
    law "a(v − Q_M v, q) = 0" (fun _ v specimen ->
        let samples = specimen.Resolve(specimen.Alpha, fun t -> [| v.Derivative t |])

        specimen.Conditioned(
            samples,
            fun tolerance ->
                let qv = interpolant v specimen.Basis

                let forms =
                    samples.Form(
                        specimen.Alpha,
                        samples.Of(fun t -> [| v.Derivative t; qv.Derivative t |]),
                        samples.Of specimen.TestsAt
                    )

                againstTests tolerance "a(v − Q_M v, q)" specimen v qv (forms.RemoveColumn 1, forms.RemoveColumn 0)
        ))

/// a(v − t·v′(0), q) = (D^γ(v − v(0) − t·v′(0)), q). The left side is A times the coefficients of Q_M, and the right
/// side integrates the closed form. For γ ≤ 1, neither side has v′(0).
let caputo: Law<BasisRecipe> =
    law "a(v − t·v′(0), q) is the Caputo derivative" (fun _ v specimen ->
        let derivative t = [| v.Caputo(specimen.Basis.Gamma, t) |]
        let samples = specimen.Resolve(min 0.0 specimen.Alpha, derivative)

        specimen.Conditioned(
            samples,
            fun tolerance ->
                let qv =
                    interpolant
                        (PowerSum(v.Terms |> List.filter (fun (_, mu) -> mu <> 1.0 || specimen.Alpha <= 0.0)))
                        specimen.Basis

                let actual =
                    Basis.fractionalMatrix specimen.Basis.Gamma specimen.Basis * qv.Coefficients

                let expected = samples.Products(samples.Of derivative, samples.Of specimen.TestsAt)

                againstTests tolerance "the difference of the two sides" specimen v qv (expected, actual)
        ))

/// Q_M(2v − 3w) = 2·Q_M v − 3·Q_M w, whether v and w are interpolated apart or as components of one function.
let linear: Law<BasisRecipe> =
    law "Q_M is linear" (fun tolerance v specimen ->
        let rate = 3.0 / specimen.Basis.FinalTime
        let w, w' = (fun t -> sin (rate * t)), (fun t -> rate * cos (rate * t))
        let apart = Basis.interpolant [ v.Value, v.Derivative; w, w' ] specimen.Basis

        Basis.interpolate
            (fun t -> 2.0 * v.Value t - 3.0 * w t)
            (fun t -> 2.0 * v.Derivative t - 3.0 * w' t)
            specimen.Basis
        |> Specimen.distance specimen (fun t -> 2.0 * apart.Value(t, 0) - 3.0 * apart.Value(t, 1))
        |> Finding.within tolerance "the relative difference, with w = sin(3t/T)")

/// Q_M Q_M v = Q_M v.
let idempotent: Law<BasisRecipe> =
    law "Q_M is idempotent" (fun tolerance v specimen ->
        let once = interpolant v specimen.Basis

        Basis.interpolate (fun t -> once.Value(t, 0)) (fun t -> once.Derivative(t, 0)) specimen.Basis
        |> Specimen.distance specimen (fun t -> once.Value(t, 0))
        |> Finding.within tolerance "Q_M Q_M v − Q_M v, relative")

/// Q_M p = p for every trial function.
let fixesTrialSpace: Law<BasisRecipe> =
    Specimen.law
        "Q_M fixes the trial space"
        Generators.seed
        (fun seed -> $"random combination {seed}")
        (fun seed specimen ->
            specimen.Conditioned(fun tolerance ->
                let random = Random seed

                let weights =
                    [| for size in specimen.DerivativeSizes specimen.Alpha -> (random.NextDouble() - 0.5) / size |]

                let combine values =
                    Array.fold2 (fun sum weight value -> sum + weight * value) 0.0 weights values

                let p = specimen.TrialsAt >> combine

                Basis.interpolate p (specimen.DerivativesAt >> combine) specimen.Basis
                |> Specimen.distance specimen p
                |> Finding.within tolerance "Q_M p − p, relative"))

let private sameAfterStretching tolerance factor (stretched: ITemporalBasis) (v: PowerSum) (specimen: Specimen) =
    let other = interpolate (v.Stretch factor) stretched

    Specimen.distance specimen (interpolate v specimen.Basis) (fun t -> other (factor * t))
    |> Finding.within tolerance $"the relative change of Q_M v when time is stretched by {string factor}"

/// Stretching the functions of the basis and v alike stretches Q_M v.
let commutesWithScaling: Law<BasisRecipe> =
    law "Q_M commutes with scaling time" (fun tolerance v specimen ->
        // A power of two moves the knots without rounding.
        let basis, factor = specimen.Basis, 4.0

        let slabs =
            [| for s in basis.Slabs -> TimeSlab(factor * s.Start, factor * s.End, s.First, s.Size, s.IsPolynomial) |]

        let stretched =
            { new ITemporalBasis with
                member _.Gamma = basis.Gamma
                member _.FinalTime = factor * basis.FinalTime
                member _.Size = basis.Size
                member _.Slabs = slabs
                member _.Breakpoints = [| for t in basis.Breakpoints -> factor * t |]

                member _.Trial(t, values) =
                    (specimen.TrialsAt(t / factor) |> Array.map ((*) factor)).CopyTo values

                member _.Derivative(t, values) = basis.Derivative(t / factor, values)
                member _.Test(t, values) = basis.Test(t / factor, values) }

        sameAfterStretching tolerance factor stretched v specimen)

/// Q_M R_h u = R_h Q_M u, where R_h is the Ritz projection on quadratic elements.
let commutesWithRitz: Law<BasisRecipe> =
    law "Q_M R_h = R_h Q_M" (fun tolerance v specimen ->
        let gamma, finalTime = specimen.Basis.Gamma, specimen.Basis.FinalTime
        let space, time = Space.lagrange 2 (Mesh.unitInterval 3), 0.6 * finalTime
        let terms = [ 1, v; 2, PowerSum([ 1.0, 2.5 ]).Stretch finalTime ]

        let ritzFirst =
            Exact.manufactured
                gamma
                finalTime
                [ for k, v in terms -> Shape.sines [ k ], Profile.create v.Value v.Derivative ]
            |> Exact.interpolate space specimen.Recipe
            |> Solution.coefficients time

        let amplitudes =
            [ for k, v in terms -> float k * Math.PI, interpolate v specimen.Basis time ]

        let ritzLast =
            Problem.create gamma 1.0
            |> Problem.withInitialValue (fun p ->
                amplitudes |> List.sumBy (fun (k, amplitude) -> amplitude * sin (k * p.X)))
            |> Problem.withInitialProjection InitialProjection.Ritz
            |> Solver.solve space (Basis.jacobi 2)
            |> Solution.coefficients 0.0

        Finding.within
            tolerance
            "the relative difference at 0.6·T"
            ((ritzFirst - ritzLast).L2Norm() / (1.0 + sizeOf v specimen)))

/// In the norm √a(w, w′), ‖v − Q_M v‖ ≤ ‖v − p‖ / cos(πγ0) for the best trial function p, and so for all.
let nearBest: Law<BasisRecipe> =
    let measure (v: PowerSum) (specimen: Specimen) =
        let samples = specimen.Resolve(specimen.Alpha, fun t -> [| v.Derivative t |])

        specimen.Conditioned(
            samples,
            fun tolerance ->
                let qv, n, sizes =
                    interpolant v specimen.Basis, specimen.Basis.Size, specimen.DerivativeSizes specimen.Alpha

                let error = samples.Of(fun t -> [| v.Derivative t - qv.Derivative t |])

                let columns =
                    (samples.Of specimen.DerivativesAt).MapIndexed(fun _ i value -> value / sizes[i]).Append error

                let form = samples.Form(specimen.Alpha, columns, columns)
                let gram = (form + form.Transpose()) / 2.0
                let shift = gram.SubMatrix(0, n, 0, n).Solve(gram.Column(n, 0, n))

                let best =
                    Vector<float>.Build.Dense(n + 1, fun i -> if i < n then -shift[i] else 1.0)

                let excess =
                    cos (Math.PI * specimen.Alpha / 2.0) * sqrt (abs gram[n, n])
                    - sqrt (abs (best * gram * best))

                let scale =
                    sizeOf v specimen * specimen.Basis.FinalTime ** (-specimen.Basis.Gamma / 2.0)

                Finding.within tolerance "cos(πγ0)·‖v − Q_M v‖ − ‖v − p‖, relative" (excess / scale)
        )

    law "Q_M v is within 1/cos(πγ0) of the best" (fun _ v specimen ->
        if specimen.Alpha = 1.0 then
            Finding.notApplicable "cos(πγ0) is 0 there"
        else
            specimen.IfGalerkin(fun _ -> measure v specimen))

/// The laws above, which hold for every basis.
let all: Law<BasisRecipe> list =
    [ keepsInitialValue
      orthogonal
      caputo
      linear
      idempotent
      fixesTrialSpace
      commutesWithScaling
      commutesWithRitz
      nearBest ]

/// (Q_M v)(T) = v(T). It holds if the test space has (T − t)^{γ−1}, as that of `Basis.terminal` does.
let exactAtFinalTime: Law<BasisRecipe> =
    law "Q_M is exact at T" (fun tolerance v specimen ->
        let t = specimen.Basis.FinalTime

        Finding.within
            tolerance
            "(Q_M v − v)(T), relative"
            (abs (interpolate v specimen.Basis t - v.Value t) / sizeOf v specimen))

/// The recipe bound to 2T spans the stretched functions of the recipe bound to T: it has no time scale of its own.
let stretchesWithFinalTime: Law<BasisRecipe> =
    lawOfRecipe "the recipe stretches with T" (fun _ recipe tolerance v specimen ->
        sameAfterStretching
            tolerance
            2.0
            (Basis.on specimen.Basis.Gamma (2.0 * specimen.Basis.FinalTime) recipe)
            v
            specimen)

/// The recipe gives the same Q_M and the same solution as another, as it must if the two have the same span.
let sameSpanAs (other: BasisRecipe) : Law<BasisRecipe> =
    lawOfRecipe $"Q_M and U are those of %s{other.Name}" (fun work _ tolerance v specimen ->
        let gamma, finalTime = specimen.Basis.Gamma, specimen.Basis.FinalTime

        let solve recipe =
            let solution =
                Specimen.mode (1.0 / finalTime) specimen
                |> Problem.withSource (fun _ t -> v.Caputo(gamma, t))
                |> Solver.solve (Space.mode (20.0 / finalTime ** gamma)) recipe

            fun t -> Solution.at t (Point 0.0) solution

        let compare (twin: Specimen) further =
            Finding.worst
                [ Specimen.distance specimen (interpolate v twin.Basis) (interpolate v specimen.Basis)
                  |> Finding.within (max tolerance further) "the relative difference of the two Q_M v"
                  Specimen.distance specimen (solve twin.Recipe) (solve specimen.Recipe)
                  |> Finding.within (max tolerance further) "the relative difference of the two solutions" ]

        Specimen.examine work gamma finalTime other (fun twin -> twin.Conditioned(compare twin)))

/// For a family whose member M holds P_M: if v″ has j derivatives in L², the error of Q_M falls at least like
/// M^{γ0−1−j} in H^{1+γ0}, M^{−2−j} in L² and M^{−1.5−j} in C[0, T]. It compares M = 16 with M = 32.
let rates: Law<int -> BasisRecipe> =
    let measure (j: int) (coarse: ITemporalBasis) (fine: Specimen) =
        let gamma, finalTime = coarse.Gamma, coarse.FinalTime
        let mu = float j + 1.75
        let offset t = t / finalTime - 0.5
        let v t = abs (offset t) ** mu

        let v' t =
            Math.CopySign(mu / finalTime * abs (offset t) ** (mu - 1.0), offset t)

        fine.Conditioned(fun tolerance ->
            let before, after =
                Basis.interpolant [ v, v' ] coarse, Basis.interpolant [ v, v' ] fine.Basis

            let check (norm: string) (order: float) (error: Interpolant -> float) =
                let allowed = error before * 2.0 ** (Tolerance.orderSlack - order)

                Finding.within
                    (max tolerance allowed)
                    $"the error in %s{norm} at M = 32, for order %.3g{order} from M = 16"
                    (error after)

            Finding.worst
                [ check "H^{1+γ0}" (float j + 1.0 - (gamma - 1.0) / 2.0) _.FractionalError()
                  check "L²" (float j + 2.0) _.L2Error()
                  check "C[0, T]" (float j + 1.5) _.MaxError() ])

    Law.overOrders
        "Q_M converges at the proven rates"
        (Generators.degree 0 2)
        (fun j -> $"v = |t/T − 1/2|^{string (float j + 1.75)}")
        (fun work gamma finalTime j (family: int -> BasisRecipe) ->
            if gamma > 1.0 && gamma < 2.0 then
                Specimen.examine work gamma finalTime (family 32) (measure j (Basis.on gamma finalTime (family 16)))
            else
                Finding.notApplicable "the rates are proven for 1 < γ < 2")
