namespace FracWave.Laws

open System
open System.Collections.Concurrent
open System.Runtime.CompilerServices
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
type internal Specimen(basis: ITemporalBasis) =
    let alpha = basis.Gamma - 1.0

    /// A value that the basis does not write stays NaN.
    let read (what: string) (write: float -> float[] -> unit) (t: float) =
        let values = Array.create basis.Size nan
        write t values

        match Array.tryFindIndex (Double.IsFinite >> not) values with
        | Some i ->
            invalidOp
                $"%s{what} {i + 1} is {string values[i]} at t = {string t}, but every value must be written, and finite."
        | None -> values

    let trialsAt = read "Trial function" (fun t values -> basis.Trial(t, values))
    let derivativesAt = read "Derivative" (fun t values -> basis.Derivative(t, values))
    let testsAt = read "Test function" (fun t values -> basis.Test(t, values))

    let resolve alpha (further: float -> float[]) =
        Samples.Resolve(alpha, Basis.knots basis, fun t -> Array.concat [ derivativesAt t; testsAt t; further t ])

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

    let condition =
        lazy
            (let matrix = scaled alpha fractional.Value

             if Seq.forall Double.IsFinite (matrix.Enumerate()) then
                 matrix.ConditionNumber()
             else
                 infinity)

    static let known =
        ConditionalWeakTable<BasisRecipe, ConcurrentDictionary<float * float, Specimen>>()

    /// The laws of one check draw the same γ and T, and so share their specimens.
    static member Of(recipe: BasisRecipe, gamma: float, finalTime: float) =
        known.GetOrCreateValue(recipe).GetOrAdd((gamma, finalTime), fun _ -> Specimen(Basis.on gamma finalTime recipe))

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

    /// That of A, scaled. It does not rest on the basis's own matrix, so a wrong one cannot excuse itself.
    member _.Condition = condition.Value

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
    member _.Directly measure =
        Tolerance.judge 1.0 samples.Error measure

    /// For a law that solves with A.
    member _.Conditioned measure =
        Tolerance.judge condition.Value samples.Error measure

    /// Times in [0, T] at which to compare two functions: the knots, and some of every panel.
    member _.Times =
        let stride = 1 + 2 * (samples.Times.Length / 200)

        Basis.knots basis
        @ [ for k in 0..stride .. samples.Times.Length - 1 -> samples.Times[k] ]

module internal Specimen =
    let describe (gamma: float, finalTime: float) =
        $"γ = {string gamma}, T = {string finalTime}"

    /// A law for every γ and T, with further parameters of its own.
    let law name (parameters: Arbitrary<'P>) (words: 'P -> string) (measure: 'P -> BasisRecipe -> Specimen -> Finding) =
        Law.ofSettings
            name
            (fun settings -> Law.pair (Law.pair settings.Gamma settings.FinalTime) parameters)
            (fun (setting, own) -> Law.joined [ describe setting; words own ])
            (fun ((gamma, finalTime), own) recipe -> measure own recipe (Specimen.Of(recipe, gamma, finalTime)))

    let plainLaw name measure =
        law name Law.noParameters (fun () -> "") (fun () _ specimen -> measure specimen)

    /// The largest difference of two functions, relative to the largest value of the first.
    let distance (specimen: Specimen) (expected: float -> float) (actual: float -> float) =
        let values =
            Matrix<float>.Build.DenseOfRowArrays [| for t in specimen.Times -> [| expected t; actual t |] |]

        Dense.size ((values.Column 0 - values.Column 1).ToColumnMatrix())
        / max 1e-300 (values.Column(0).InfinityNorm())
