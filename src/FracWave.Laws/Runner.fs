/// Draws the cases of some laws, shrinks their failures, and reports.
module internal FracWave.Laws.Runner

open FsCheck
open FsCheck.FSharp

/// The most cases that are tried in search of a simpler failure.
let private mostShrinks = 40

/// After a failure the verdict is in, and the other laws need only so many cases, unless the settings name a number.
let private casesAfterFailure = 3

/// What a case found, and its number.
type private Run<'Subject> =
    { Case: Case<'Subject>
      Finding: Finding
      Number: int }

let private fails (run: Run<_>) = run.Finding.Outcome = LawOutcome.Failed

let private breaksLaw (run: Run<_>) = fails run && not run.Finding.IsShared

[<TailCall>]
let rec private shrink (subject: 'Subject) budget (run: Run<'Subject>) =
    let simpler =
        run.Case.Simpler
        |> Seq.truncate budget
        |> Seq.map (fun case ->
            { run with
                Case = case
                Finding = case.Measure subject })
        |> Seq.indexed
        |> Seq.tryFind (snd >> breaksLaw)

    match simpler with
    | Some(tried, simpler) -> shrink subject (budget - tried - 1) simpler
    | None -> run

let private attempt (choices: Choices) work (subject: 'Subject) (number: int) (law: Law<'Subject>) =
    let case =
        law.Cases
            { Choices = choices
              Index = number - 1
              Work = work }
        |> Gen.sampleWithSeed (Rnd((uint64 (uint32 choices.Seed) <<< 32) + uint64 number)) 100 1
        |> Array.head

    let run =
        { Case = case
          Finding = case.Measure subject
          Number = number }

    if breaksLaw run then
        shrink subject mostShrinks run
    else
        run

/// The runs of each law, up to the first that breaks it. All laws take a case before any takes the next, so that
/// they share the work on it, and that can then be let go.
let private runs title (choices: Choices) (workFor: unit -> SharedWork) (laws: Law<'Subject> list) subject =
    let casesOf (law: Law<_>) = defaultArg choices.Cases law.UsualCases
    let most = laws |> List.map casesOf |> List.max
    let found = [ for _ in laws -> ResizeArray() ]
    use progress = new Progress(choices.Log, title, most)

    let isSettled number =
        choices.Cases.IsNone
        && number > casesAfterFailure
        && List.exists (Seq.exists fails) found

    for number in Seq.takeWhile (isSettled >> not) (seq { 1..most }) do
        progress.Start number
        let work = workFor ()

        for law, own in List.zip laws found do
            if number <= casesOf law && not (Seq.exists breaksLaw own) then
                own.Add(attempt choices work subject number law)

    List.map List.ofSeq found

let private worst (runs: Run<_> list) = runs |> List.maxBy _.Finding.Severity

/// "γ = 0.5, 2", or the number of the cases if they have no γ.
let private places (runs: Run<_> list) =
    let show (gamma: float) = string (System.Math.Round(gamma, 7))

    match runs |> List.choose _.Case.Gamma |> List.distinct |> List.sort with
    | [] -> $"{runs.Length} cases"
    | gammas when gammas.Length > 8 -> $"{gammas.Length} orders from {show gammas.Head} to {show (List.last gammas)}"
    | gammas -> "γ = " + String.concat ", " (List.map show gammas)

/// A law is judged by the draws that it could use, if there are any. It has not passed if it applies to only a few, as
/// stability does to a Petrov–Galerkin basis whose test functions happen to span the derivatives at γ = 1.
let private result (seed: int) (name: string) (runs: Run<_> list) =
    let usable = runs |> List.filter (_.Finding.IsShared >> not)

    let idle, applying =
        usable
        |> List.partition (fun run -> run.Finding.Outcome = LawOutcome.NotApplicable)

    let deciding, remark =
        match idle, worst (if usable.IsEmpty then runs else usable) with
        | first :: _, nearest when nearest.Finding.Outcome = LawOutcome.Passed ->
            if idle.Length > applying.Length then
                first, Some $"it applies, and holds, only at %s{places applying}"
            else
                nearest, Some $"does not apply at %s{places idle}: %s{first.Finding.Text}"
        | _, nearest -> nearest, None

    LawResult(name, deciding.Finding, deciding.Case.Parameters, seed, runs.Length, remark)

/// The draws that no law could use, as one result.
let private unusable (seed: int) (runs: Run<_> list) =
    [ if not runs.IsEmpty then
          let { Case = case; Finding = finding } as deciding = worst runs

          let remark =
              $"the laws that need it passed over %s{places runs}"
              + (if case.Gamma.IsSome then
                     ". LawSettings.withGammaBetween and withFinalTime narrow γ and T; Basis.withKnots declares kinks."
                 else
                     "")

          let own = Finding(finding.Outcome, finding.Miss, finding.Tolerance, finding.Text)
          LawResult("every draw can be tested", own, case.Parameters, seed, deciding.Number, Some remark) ]

/// A note for each kind of reason that a basis was not made for some orders.
let private excused (runs: Run<_> list) =
    [ for _, alike in runs |> List.groupBy (fun run -> run.Finding.Text.Split(':')[0]) ->
          $"not every law was checked at %s{places alike}: %s{alike.Head.Finding.Text}" ]

let report (title: string) (settings: LawSettings) workFor (laws: Law<'Subject> list) (subject: 'Subject) =
    let choices = settings.Choices
    let byLaw = runs title choices workFor laws subject

    let passedOver, bad =
        byLaw
        |> List.concat
        |> List.filter _.Finding.IsShared
        |> List.partition _.Finding.IsAcceptable

    let results =
        [ for law, runs in List.zip laws byLaw -> result choices.Seed law.Name runs ]

    let cutShort =
        [ if choices.Cases.IsNone && laws.Length > 1 && List.exists (List.exists fails) byLaw then
              $"the failure ended the check after %d{byLaw |> List.map List.length |> List.max} cases" ]

    Report(title, results, unusable choices.Seed bad, excused passedOver @ cutShort)
