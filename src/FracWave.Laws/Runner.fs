/// Draws the cases of some laws, shrinks their failures, and reports.
module internal FracWave.Laws.Runner

open FsCheck
open FsCheck.FSharp

/// The most cases that are tried in search of a simpler failure.
let private mostShrinks = 40

/// After a failure the verdict is in, and the other laws need only so many cases, unless the settings name a number.
let private casesAfterFailure = 3

/// What a case found, and its number.
type private Trial<'Subject> =
    { Case: Case<'Subject>
      Finding: Finding
      Number: int }

let private fails (trial: Trial<_>) =
    trial.Finding.Outcome = LawOutcome.Failed

let private breaksLaw (trial: Trial<_>) =
    fails trial && not trial.Finding.IsShared

[<TailCall>]
let rec private shrink (subject: 'Subject) budget (trial: Trial<'Subject>) =
    let simpler =
        trial.Case.Simpler
        |> Seq.truncate budget
        |> Seq.map (fun case ->
            { trial with
                Case = case
                Finding = case.Measure subject })
        |> Seq.indexed
        |> Seq.tryFind (snd >> breaksLaw)

    match simpler with
    | Some(tried, simpler) -> shrink subject (budget - tried - 1) simpler
    | None -> trial

let private attempt (choices: Choices) work (subject: 'Subject) (number: int) (law: Law<'Subject>) =
    let case =
        law.Cases
            { Choices = choices
              Index = number - 1
              Work = work }
        |> Gen.sampleWithSeed (Rnd((uint64 (uint32 choices.Seed) <<< 32) + uint64 number)) 100 1
        |> Array.head

    let trial =
        { Case = case
          Finding = case.Measure subject
          Number = number }

    if breaksLaw trial then
        shrink subject mostShrinks trial
    else
        trial

/// The trials of each law, up to the first that breaks it. All laws take a case before any takes the next, so that
/// they share the work on it, and that can then be let go.
let private trials title (choices: Choices) (workFor: unit -> SharedWork) (laws: Law<'Subject> list) subject =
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

let private worst (trials: Trial<_> list) = trials |> List.maxBy _.Finding.Severity

/// "γ = 0.5, 2", or the number of the cases if they have no γ.
let private places (trials: Trial<_> list) =
    let show (gamma: float) = string (System.Math.Round(gamma, 7))

    match trials |> List.choose _.Case.Gamma |> List.distinct |> List.sort with
    | [] -> $"{trials.Length} cases"
    | gammas when gammas.Length > 8 -> $"{gammas.Length} orders from {show gammas.Head} to {show (List.last gammas)}"
    | gammas -> "γ = " + String.concat ", " (List.map show gammas)

/// A law is judged by the draws that it could use, if there are any.
let private result (seed: int) (name: string) (trials: Trial<_> list) =
    let usable = trials |> List.filter (_.Finding.IsShared >> not)
    let deciding = worst (if usable.IsEmpty then trials else usable)

    let remark =
        match
            usable
            |> List.filter (fun trial -> trial.Finding.Outcome = LawOutcome.NotApplicable)
        with
        | first :: _ as meaningless when deciding.Finding.Outcome = LawOutcome.Passed ->
            Some $"does not apply at %s{places meaningless}: %s{first.Finding.Text}"
        | _ -> None

    LawResult(name, deciding.Finding, deciding.Case.Parameters, seed, trials.Length, remark)

/// The draws that no law could use, as one result.
let private unusable (seed: int) (trials: Trial<_> list) =
    [ if not trials.IsEmpty then
          let { Case = case; Finding = finding } as deciding = worst trials

          let remark =
              $"the laws that need it passed over %s{places trials}"
              + (if case.Gamma.IsSome then
                     ". LawSettings.withGammaBetween narrows the orders, and Basis.withKnots declares kinks."
                 else
                     "")

          let own = Finding(finding.Outcome, finding.Miss, finding.Tolerance, finding.Text)
          LawResult("every draw can be tested", own, case.Parameters, seed, deciding.Number, Some remark) ]

/// A note for each kind of reason that a basis was not made for some orders.
let private excused (trials: Trial<_> list) =
    [ for _, alike in trials |> List.groupBy (fun trial -> trial.Finding.Text.Split(':')[0]) ->
          $"not every law was checked at %s{places alike}: %s{alike.Head.Finding.Text}" ]

let report (title: string) (settings: LawSettings) workFor (laws: Law<'Subject> list) (subject: 'Subject) =
    let choices = settings.Choices
    let byLaw = trials title choices workFor laws subject

    let passedOver, bad =
        byLaw
        |> List.concat
        |> List.filter _.Finding.IsShared
        |> List.partition _.Finding.IsAcceptable

    let results =
        [ for law, trials in List.zip laws byLaw -> result choices.Seed law.Name trials ]

    let cutShort =
        [ if choices.Cases.IsNone && laws.Length > 1 && List.exists (List.exists fails) byLaw then
              $"the failure ended the check after %d{byLaw |> List.map List.length |> List.max} cases" ]

    Report(title, results, unusable choices.Seed bad, excused passedOver @ cutShort)
