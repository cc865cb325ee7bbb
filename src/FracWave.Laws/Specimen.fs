namespace FracWave.Laws

open System
open System.Collections.Concurrent
open FracWave.FSharp
open FracWave.Temporal
open FsCheck
open MathNet.Numerics.LinearAlgebra

module internal Dense =
    /// The entry of largest size, or a NaN, with its row and column counted from 1.
    let largest (matrix: Matrix<float>) =
        let struct (row, column, entry) =
            matrix.EnumerateIndexed()
            |> Seq.maxBy (fun (struct (_, _, entry)) -> if Double.IsNaN entry then infinity else abs entry)

        row + 1, column + 1, abs entry

    let size matrix =
        let _, _, entry = largest matrix
        entry

/// A basis as the laws see it: nothing but the values of its functions, and what follows from them.
type internal Specimen(name: string, basis: ITemporalBasis) =
    /// Functions nearer than this to dependent, relative to their size, are so but for rounding.
    static let dependence = 1e-14

    let alpha = basis.Gamma - 1.0

    /// A value that the basis does not write stays NaN.
    let read (what: string) (write: float -> float[] -> unit) (t: float) =
        let values = Array.create basis.Size nan
        write t values

        match Array.tryFindIndex (Double.IsFinite >> not) values with
        | Some i ->
            invalidOp
                $"%s{what} {i + 1} is {string values[i]} at t = {string t}, but each value must be written, and finite."
        | None -> values

    let trialsAt = read "Trial function" (fun t values -> basis.Trial(t, values))
    let derivativesAt = read "Derivative" (fun t values -> basis.Derivative(t, values))
    let testsAt = read "Test function" (fun t values -> basis.Test(t, values))

    let cuts =
        Basis.knots basis @ List.ofSeq basis.Breakpoints |> List.distinct |> List.sort

    /// The laws sample the same times again and again.
    let remembered (read: float -> float[]) =
        let known = ConcurrentDictionary<float, float[]>()
        fun t -> known.GetOrAdd(t, read)

    let trialsAt, derivativesAt, testsAt =
        remembered trialsAt, remembered derivativesAt, remembered testsAt

    let resolve alpha (further: float -> float[]) =
        Samples.Resolve(alpha, cuts, fun t -> Array.concat [ derivativesAt t; testsAt t; further t ])

    let samples = resolve alpha (fun _ -> [||])
    let derivatives, tests = samples.Of derivativesAt, samples.Of testsAt

    let slabs =
        [| for slab in basis.Slabs do
               yield! Array.create slab.Size slab |]

    /// The L² norm of each function, times the length of its slab to the power −α/2.
    let sizes alpha values =
        (samples.Norms values).MapIndexed(fun i norm -> norm * (slabs[i].End - slabs[i].Start) ** (-alpha / 2.0))

    let scaled alpha (matrix: Matrix<float>) =
        let rows, columns = sizes alpha tests, sizes alpha derivatives
        matrix.MapIndexed(fun j i entry -> entry / rows[j] / columns[i])

    let fractional = lazy (samples.Form(alpha, derivatives, tests))

    /// That of A, scaled. It does not rest on the basis's own matrix, so a wrong one cannot excuse itself.
    let condition =
        lazy
            (let matrix = scaled alpha fractional.Value

             if Seq.forall Double.IsFinite (matrix.Enumerate()) then
                 matrix.ConditionNumber()
             else
                 infinity)

    /// Says which function is a combination of those before it, if one is.
    let firstDependent (what: string) (values: Matrix<float>) =
        let weighted = samples.Weighted values

        let distances =
            if weighted.RowCount < basis.Size then
                weighted.Stack(Matrix<float>.Build.Dense(basis.Size, basis.Size))
            else
                weighted
            |> _.NormalizeColumns(2.0).QR().R.Diagonal()

        distances
        |> Seq.tryFindIndex (fun distance -> abs distance < dependence)
        |> Option.map (fun i ->
            $"the functions are dependent: %s{what} {i + 1} is zero, or a combination of earlier ones")

    let judge condition error measure =
        match Tolerance.judge condition error measure with
        | finding when finding.Outcome = LawOutcome.Untestable -> finding.Shared
        | finding -> finding

    /// Dependent functions make A singular, so they are looked for only where its condition is hopeless.
    let dependent =
        lazy
            (if condition.Value < 1e10 then
                 None
             else
                 firstDependent "derivative" derivatives
                 |> Option.orElseWith (fun () -> firstDependent "test function" tests))

    let inTests =
        lazy
            (let norms = samples.Norms tests

             (samples.Weighted tests)
                 .NormalizeColumns(2.0)
                 .QR()
                 .Solve(samples.Weighted derivatives)
                 .MapIndexed(fun j _ entry -> entry / norms[j]))

    /// The same basis for the solver, which then shares its matrices among the laws.
    member val Recipe = Basis.recipe name (fun _ _ -> basis)

    /// The ends of the slabs, and the breakpoints.
    member _.Cuts = cuts

    /// The coefficients of the p_i′ in the q_j that fit best.
    member _.DerivativesInTests: Matrix<float> =
        if tests.Equals derivatives then
            Matrix<float>.Build.DenseIdentity basis.Size
        else
            inTests.Value

    member _.Basis = basis
    member _.Alpha = alpha
    member _.Samples = samples
    member _.Derivatives = derivatives
    member _.Tests = tests
    member _.TrialsAt t = trialsAt t
    member _.DerivativesAt t = derivativesAt t
    member _.TestsAt t = testsAt t
    member _.SlabOf(index: int) = slabs[index]

    /// A, by the laws' own quadrature.
    member _.Fractional = fractional.Value

    /// Samples that resolve further functions too, for a form of order α.
    member _.Resolve(alpha, further) = resolve alpha further

    /// The worst j and its miss, between two columns of (D^α u, q_j). The miss is relative to the largest entry, or to
    /// what a u of the typical size may give.
    member _.Residual(alpha: float, expected: Matrix<float>, actual: Matrix<float>, typical: float) =
        let sizes = sizes alpha tests

        let scaled (column: Matrix<float>) =
            column.MapIndexed(fun j _ entry -> entry / sizes[j])

        let j, _, miss = Dense.largest (scaled (actual - expected))

        j,
        miss
        / max (Dense.size (scaled expected)) (typical * basis.FinalTime ** ((1.0 - alpha) / 2.0))

    /// The size of each p_i′ in a form of order α.
    member _.DerivativeSizes alpha = sizes alpha derivatives

    /// A matrix of order α between the p_i′ and the q_j, as if each had unit size.
    member _.Scaled(alpha, matrix) = scaled alpha matrix

    /// For a law that solves no system.
    member _.Directly measure = judge 1.0 samples.Error measure

    /// For a law that solves with A, and integrates on the given samples.
    member _.Conditioned(on: Samples, measure: float -> Finding) =
        match dependent.Value with
        | Some fault -> (Finding.holds fault false).Shared
        | None -> judge condition.Value on.Error measure

    /// For a law that solves with A.
    member this.Conditioned(measure: float -> Finding) = this.Conditioned(samples, measure)

    /// The p_i′ that lies farthest from the span of the q_j, counted from 1, and its relative distance.
    member this.FarthestFromTests =
        let distances =
            samples.Norms(derivatives - tests * this.DerivativesInTests).PointwiseDivide(samples.Norms derivatives)

        distances.MaximumIndex() + 1, distances.Maximum()

    /// For a law that rests on testing with V = U′, which a Petrov–Galerkin basis does not.
    member this.IfGalerkin(measure: float -> Finding) =
        this.Conditioned(fun tolerance ->
            if snd this.FarthestFromTests <= tolerance then
                measure tolerance
            else
                Finding.notApplicable "the basis is Petrov–Galerkin, as its test functions do not span the derivatives")

    /// Times in [0, T] at which to compare two functions: the knots, and some of every panel.
    member _.Times =
        let stride = 1 + 2 * (samples.Times.Length / 200)

        cuts @ [ for k in 0..stride .. samples.Times.Length - 1 -> samples.Times[k] ]

module internal Specimen =
    /// The laws of one check draw the same γ and T, and so share their specimens, and a failure to make one.
    let examine
        (work: SharedWork)
        (gamma: float)
        (finalTime: float)
        (recipe: BasisRecipe)
        (measure: Specimen -> Finding)
        =
        let make () =
            try
                Ok(Specimen(recipe.Name, Basis.on gamma finalTime recipe))
            with error ->
                Error (Finding.ofException error).Shared

        match work.Get((recipe, gamma, finalTime), make) with
        | Ok specimen -> measure specimen
        | Error finding -> finding

    /// A law for every γ and T, with further parameters of its own.
    let law name (parameters: Arbitrary<'P>) (words: 'P -> string) (measure: 'P -> Specimen -> Finding) =
        Law.overOrders name parameters words (fun work gamma finalTime own recipe ->
            examine work gamma finalTime recipe (measure own))

    /// A law with no parameters but γ and T.
    let plainLaw name measure =
        law name Law.noParameters (fun () -> "") (fun () -> measure)

    /// A law of the basis's own members, which is checked at many orders.
    let memberLaw name measure = plainLaw name measure |> Law.thorough

    /// The mode with y(0) = 1 and, where the equation has one, the given initial velocity.
    let mode (velocity: float) (specimen: Specimen) =
        let problem =
            Problem.create specimen.Basis.Gamma specimen.Basis.FinalTime
            |> Problem.withInitialValue (fun _ -> 1.0)

        if specimen.Basis.Gamma > 1.0 then
            Problem.withInitialVelocity (fun _ -> velocity) problem
        else
            problem

    /// The largest difference of two functions, relative to the largest value of the first.
    let distance (specimen: Specimen) (expected: float -> float) (actual: float -> float) =
        let values =
            Matrix<float>.Build.DenseOfRowArrays [| for t in specimen.Times -> [| expected t; actual t |] |]

        Dense.size ((values.Column 0 - values.Column 1).ToColumnMatrix())
        / max 1e-300 (values.Column(0).InfinityNorm())
