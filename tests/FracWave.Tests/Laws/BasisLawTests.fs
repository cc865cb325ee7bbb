module FracWave.Tests.BasisLawTests

open System
open Expecto
open FracWave.FSharp
open FracWave.Laws
open FracWave.Temporal
open MathNet.Numerics.LinearAlgebra

let private cases n =
    LawSettings.defaults |> LawSettings.withCases n

let private at gamma = cases 1 |> LawSettings.withGamma gamma

let private cosines =
    Basis.custom "cosines" (fun _ finalTime ->
        [ id, (fun _ -> 1.0)
          for k in 1..3 do
              let w = float k * Math.PI / finalTime
              (fun t -> cos (w * t)), (fun t -> -w * sin (w * t)) ])

[<Tests>]
let sound =
    let passes settings (recipe: BasisRecipe) =
        test recipe.Name { Verify.basisWith settings recipe |> Report.require }

    let obeys name settings law subject =
        test name { Verify.laws settings [ law ] subject |> Report.require }

    testList
        "bases pass the laws"
        [ test "jacobi" { Verify.basisFamilyWith (cases 6) 2 12 Basis.jacobi |> Report.require }
          passes (cases 3) (Basis.monomial 5)
          passes (at 1.999999) (Basis.enriched 6)
          passes (at 1.000001) (Basis.enriched 3)
          passes (at 1.4) (Basis.enrichedWith 4 6)
          passes (at 1.1) (Basis.powers [ 0.95; 1.0; 2.7 ])
          passes (at 1.99999) (Basis.terminal 4)
          passes (cases 4 |> LawSettings.withFinalTime 2.0) (Basis.piecewise [ 0.0; 0.001; 1.0; 1.001; 2.0 ] 3)
          passes (cases 4) (Basis.graded 0.2 4 3)
          passes (cases 4) cosines
          obeys "terminal is exact at T" (cases 3) InterpolationLaws.exactAtFinalTime (Basis.terminal 5)
          obeys "graded stretches" (cases 3) InterpolationLaws.stretchesWithFinalTime (Basis.graded 0.3 3 2)
          obeys
              "jacobi spans the monomials"
              (cases 3)
              (InterpolationLaws.sameSpanAs (Basis.monomial 5))
              (Basis.jacobi 5)
          obeys "jacobi has the proven rates" (cases 4) InterpolationLaws.rates Basis.jacobi ]

/// The members of a basis that a fault can change.
type private Parts =
    { Trial: float[] -> float[]
      Derivative: float[] -> float[]
      Test: float -> float[] -> float[]
      Rows: float -> Matrix<float> -> Matrix<float>
      Mass: Matrix<float> -> Matrix<float>
      Moments: Vector<float> -> Vector<float> }

let private intact =
    { Trial = id
      Derivative = id
      Test = fun _ -> id
      Rows = fun _ -> id
      Mass = id
      Moments = id }

let private altered parts =
    Basis.recipe "altered" (fun gamma finalTime ->
        let basis = Basis.on gamma finalTime (Basis.jacobi 4)

        { new ITemporalBasis with
            member _.Gamma = gamma
            member _.FinalTime = finalTime
            member _.Size = basis.Size
            member _.Slabs = basis.Slabs

            member _.Trial(t, values) =
                (parts.Trial(Basis.trialsAt t basis)).CopyTo values

            member _.Derivative(t, values) =
                (parts.Derivative(Basis.derivativesAt t basis)).CopyTo values

            member _.Test(t, values) =
                (parts.Test (t / finalTime) (Basis.testsAt t basis)).CopyTo values

            member _.FractionalRows(order, slab) =
                parts.Rows (order / gamma) (basis.FractionalRows(order, slab))

            member _.MassBlock slab = parts.Mass(basis.MassBlock slab)

            member _.PowerMoments(power, slab) =
                parts.Moments(basis.PowerMoments(power, slab)) })

let private resultOf settings law subject =
    (Verify.laws settings [ law ] subject).Results.Head

[<Tests>]
let broken =
    let third change (values: float[]) =
        Array.updateAt 2 (change values[2]) values

    let transposed =
        altered
            { intact with
                Rows = fun _ a -> a.Transpose() }

    let slightly =
        altered
            { intact with
                Rows = fun _ a -> 1.000001 * a }

    let otherTests =
        altered
            { intact with
                Test = fun s -> third ((+) (s ** 6.0)) }

    let fails (fault: string) recipe (law: Law<_>) =
        test $"{fault}: {law}" {
            let result = resultOf (cases 4) law recipe
            Expect.equal result.Outcome LawOutcome.Failed (string result)
            Expect.isTrue (Double.IsFinite result.Miss) $"a measured miss, not an exception: {result}"
        }

    testList
        "broken bases fail"
        [ test "the wrapper alone passes" { Verify.basisWith (cases 1) (altered intact) |> Report.require }
          fails "an offset" (altered { intact with Trial = third ((+) 1e-6) }) BasisLaws.startsAtZero
          fails
              "a wrong derivative"
              (altered
                  { intact with
                      Derivative = third ((*) 1.000001) })
              BasisLaws.derivatives
          fails "other tests" otherTests BasisLaws.testsSpanDerivatives
          fails "other tests" otherTests BasisLaws.slabs
          for law in
              [ BasisLaws.fractionalMatrix
                BasisLaws.galerkin
                InterpolationLaws.orthogonal
                InterpolationLaws.nearBest ] do
              fails "a transposed A" transposed law
          for law in
              [ BasisLaws.fractionalMatrix
                InterpolationLaws.idempotent
                InterpolationLaws.fixesTrialSpace
                InterpolationLaws.commutesWithScaling ] do
              fails "A off by 1e-6" slightly law
          fails "a negated A" (altered { intact with Rows = fun _ a -> -a }) BasisLaws.coercive
          fails
              "A right at γ alone"
              (altered
                  { intact with
                      Rows = fun share a -> share * a })
              BasisLaws.lowerOrders
          fails "a transposed B" (altered { intact with Mass = _.Transpose() }) BasisLaws.massMatrix
          fails "a negated B" (altered { intact with Mass = fun b -> -b }) BasisLaws.stable
          fails
              "wrong moments"
              (altered
                  { intact with
                      Moments = fun m -> 1.000001 * m })
              BasisLaws.powerMoments
          fails "plain polynomials" (Basis.jacobi 4) InterpolationLaws.exactAtFinalTime
          fails "another span" (Basis.jacobi 4) (InterpolationLaws.sameSpanAs (Basis.jacobi 5))
          fails "a stalled family" (fun _ -> Basis.jacobi 6) InterpolationLaws.rates ]

[<Tests>]
let reports =
    let late = BasisLaws.create "late" (fun basis -> Finding.within 1.9 "γ" basis.Gamma)

    testList
        "reports"
        [ test "a failure is shrunk, says all in any culture, and replays" {
              let run seed =
                  resultOf (cases 30 |> LawSettings.withSeed seed) late (Basis.jacobi 2)

              let result = withDecimalComma (fun () -> run 5)

              for words in [ "FAILED"; "late"; "γ = 1.9"; "T = 1\n"; "1.9e0 is allowed"; "withSeed 5" ] do
                  Expect.stringContains (string result) words "the report"

              Expect.equal (string (run result.Seed)) (string result) "the replay"
          }
          test "a family shrinks to the least degree that fails" {
              let small =
                  BasisLaws.create "small" (fun basis -> Finding.holds "large" (basis.Size < 7))

              let result =
                  resultOf (cases 12) (Law.over (Generators.degree 2 30) (sprintf "M = %d") small) Basis.jacobi

              Expect.equal result.Parameters "M = 7, γ = 1.5, T = 1" "the case"
          }
          test "an exception or a NaN is a failure" {
              let report =
                  Verify.basisWith (cases 1) (Basis.custom "throws" (fun _ _ -> failwith "no functions"))

              Expect.all report.Results (fun result -> result.Outcome = LawOutcome.Failed) "every law"
              refuses<LawException> [ "no functions" ] (fun () -> Report.require report)

              Expect.equal
                  (resultOf (cases 1) (BasisLaws.create "NaN" (fun _ -> Finding.within 1.0 "x" nan)) cosines).Outcome
                  LawOutcome.Failed
                  "NaN"
          }
          test "an ill-conditioned basis is untestable, and has not passed" {
              let report = Verify.basisWith (cases 2) (Basis.monomial 14)
              Expect.isFalse report.Passed "passed"
              Expect.all report.Results (fun result -> result.Outcome <> LawOutcome.Failed) "no failure"
              Expect.stringContains (string report) "too ill-conditioned to test" "the reason"
          }
          test "a report prints as its text" {
              let report = Verify.laws (cases 1) [ BasisLaws.startsAtZero ] cosines
              Expect.equal $"%A{report}" (string report) "the text"
          }
          test "γ comes near both ends, and shrinks within them" {
              let drawn =
                  FsCheck.FSharp.Gen.sampleWithSeed (FsCheck.Rnd 1UL) 10 200 Generators.gamma.Generator

              Expect.equal (Array.min drawn, Array.max drawn) (1.000001, 1.999999) "the extremes"

              for gamma in drawn do
                  Expect.all
                      (Generators.gamma.Shrinker gamma)
                      (fun simpler -> abs (simpler - 1.5) < abs (gamma - 1.5))
                      "nearer to 1.5"
          } ]
