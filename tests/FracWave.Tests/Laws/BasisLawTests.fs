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

let private petrov =
    Basis.jacobi 3
    |> Basis.withTests (fun _ finalTime -> [ for k in 0..2 -> fun t -> exp (t / finalTime) * pown (t / finalTime) k ])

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
          for gamma in [ 0.3; 1.0; 2.0 ] do
              testList
                  $"at γ = {gamma}"
                  [ passes (at gamma) (Basis.enriched 3)
                    passes (at gamma) (Basis.gradedHp 0.3 [ 1; 2; 3 ]) ]
          testList
              "as tests of their own"
              [ for name, check in Verify.checks (cases 2) Verify.basisLaws petrov -> testCase name check ]
          property 10 "as a property of FsCheck" (Law.toProperty cosines BasisLaws.fractionalMatrix)
          obeys "terminal is exact at T" (cases 3) InterpolationLaws.exactAtFinalTime (Basis.terminal 5)
          obeys "graded stretches" (cases 3) InterpolationLaws.stretchesWithFinalTime (Basis.graded 0.3 3 2)
          obeys
              "jacobi spans the monomials"
              (cases 3)
              (InterpolationLaws.sameSpanAs (Basis.monomial 5))
              (Basis.jacobi 5)
          obeys "jacobi has the proven rates" (cases 4) InterpolationLaws.rates Basis.jacobi ]

let private resultOf settings law subject =
    (Verify.laws settings [ law ] subject).Results.Head

[<Tests>]
let broken =
    let fails (fault: string) recipe (law: Law<_>) =
        test $"{fault}: {law}" {
            let result = resultOf (cases 4) law recipe
            Expect.equal result.Outcome LawOutcome.Failed (string result)
            Expect.isTrue (Double.IsFinite result.Miss) $"a measured miss, not an exception: {result}"
        }

    let altered (rows: Matrix<float> -> Matrix<float>) (mass: Matrix<float> -> Matrix<float>) =
        Basis.recipe "altered" (fun gamma finalTime ->
            let basis = Basis.on gamma finalTime (Basis.jacobi 4)

            { new ITemporalBasis with
                member _.Gamma = gamma
                member _.FinalTime = finalTime
                member _.Size = basis.Size
                member _.Trial(t, values) = basis.Trial(t, values)
                member _.Derivative(t, values) = basis.Derivative(t, values)
                member _.Test(t, values) = basis.Test(t, values)

                member _.FractionalRows(order, slab) =
                    rows (basis.FractionalRows(order, slab))

                member _.MassBlock slab = mass (basis.MassBlock slab) })

    testList
        "each law can fail"
        [ for law in [ BasisLaws.galerkin; InterpolationLaws.orthogonal; InterpolationLaws.nearBest ] do
              fails "a transposed A" (altered _.Transpose() id) law
          for law in
              [ InterpolationLaws.idempotent
                InterpolationLaws.fixesTrialSpace
                InterpolationLaws.commutesWithScaling ] do
              fails "A off by 1e-6" (altered ((*) 1.000001) id) law
          fails "a negated A" (altered (~-) id) BasisLaws.coercive
          fails "a negated B" (altered id (~-)) BasisLaws.stable
          fails "other tests" petrov BasisLaws.testsSpanDerivatives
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
          test "one bad draw is reported once" {
              let meeting =
                  Basis.custom "meeting" (fun gamma _ ->
                      [ for mu in [ 3.0; (if gamma = 1.5 then 3.0 else 1.0) ] ->
                            (fun t -> t ** mu), (fun t -> mu * t ** (mu - 1.0)) ])

              let report = Verify.basisWith (cases 2) meeting

              let faults =
                  report.Results
                  |> List.filter (fun result -> result.Outcome <> LawOutcome.Passed)

              Expect.equal (faults |> List.map _.Outcome) [ LawOutcome.Failed ] (string report)
              Expect.stringContains (string faults.Head) "dependent: derivative 2" "the reason"
          }
          test "laws without meaning do not apply, and do not count against a basis" {
              let idle settings recipe =
                  let report = Verify.basisWith settings recipe
                  Report.require report

                  [ for result in report.Results do
                        if result.Outcome = LawOutcome.NotApplicable then
                            result.Name ]

              Expect.equal (idle (at 2.0) (Basis.jacobi 3)) [ InterpolationLaws.nearBest.Name ] "at γ = 2"
              Expect.hasLength (idle (cases 2) petrov) 4 "for other test functions"

              let galerkinAtOne =
                  Basis.byOrder "t^γ" (fun gamma -> Basis.fractonomial gamma 2)
                  |> Basis.withTests (fun _ _ -> [ (fun _ -> 1.0); id ])

              let stable = resultOf (cases 7) BasisLaws.stable galerkinAtOne
              Expect.equal stable.Outcome LawOutcome.NotApplicable "where it applies at one order"
              Expect.stringContains $"{stable}" "only at γ = 1" "that order"
          }
          test "a basis that was written for 1 < γ < 2 passes, unless other orders are asked for" {
              let narrow =
                  Basis.recipe "narrow" (fun gamma finalTime ->
                      if gamma <= 1.0 || gamma >= 2.0 then
                          failwith "only for waves"

                      Basis.on gamma finalTime (Basis.jacobi 2))

              let report = Verify.basisWith (cases 7) narrow
              Report.require report

              Expect.equal
                  report.Notes
                  [ "not every law was checked at γ = 0.5, 1, 2: Exception: only for waves" ]
                  "the note"

              Expect.isFalse (Verify.basisWith (at 0.5) narrow).Passed "at γ = 1/2"
          }
          test "the default draws cover the range evenly, with its ends and round values" {
              for seed in 1..20 do
                  let drawn = List.init 45 (fun index -> Orders.item index seed Whole)

                  Expect.containsAll
                      drawn
                      [ 0.05
                        0.5
                        2.0 / 3.0
                        1.0
                        1.000001
                        1.1
                        1.25
                        4.0 / 3.0
                        1.5
                        1.999999
                        2.0 ]
                      "the orders"

                  for low, high in List.pairwise (List.sort drawn) do
                      atMost (if low >= 1.0 then 0.0701 else 0.101) (high - low) $"the gap after {low}"
          }
          test "a check sees a value that has changed since the last, and tells its progress" {
              let factor, lines = ref 2.0, ResizeArray()

              let recipe =
                  Basis.custom "square" (fun _ _ -> [ (fun t -> t * t), (fun t -> factor.Value * t) ])

              let passes () =
                  (Verify.laws (LawSettings.withLog lines.Add (cases 2)) [ BasisLaws.derivatives ] recipe).Passed

              Expect.isTrue (passes ()) "before"
              Expect.sequenceEqual lines [ "[1/2] checking square"; "[2/2] checking square" ] "the progress"
              factor.Value <- 2.1
              Expect.isFalse (passes ()) "after"
          }
          test "FsCheck falsifies a broken law, with its case" {
              refuses<exn> [ "Falsifiable"; "late, at γ = 1.9" ] (fun () ->
                  let config =
                      FsCheck.Config.QuickThrowOnFailure.WithReplay(Some { Rnd = FsCheck.Rnd 1UL; Size = None })

                  box (FsCheck.Check.One(config, Law.toProperty (Basis.jacobi 2) late)))
          }
          test "a subject without a name is described" {
              let midpoint =
                  { new FracWave.Quadrature.IQuadrature with
                      member _.Dimension = 1
                      member _.Degree = 1
                      member _.Nodes = [| FracWave.Point 0.5 |]
                      member _.Weights = [| 1.0 |] }

              Expect.equal (Verify.rule midpoint).Subject "a rule of degree 1 in 1D" "the subject"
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
