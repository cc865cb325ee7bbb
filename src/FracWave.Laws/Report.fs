namespace FracWave.Laws

open System

/// How one law fared.
[<Sealed; StructuredFormatDisplay("{Text}")>]
type LawResult internal (name: string, finding: Finding, parameters: string, seed: int, cases: int) =
    /// The name of the law.
    member _.Name: string = name

    /// Whether it passed, failed or could not be tested.
    member _.Outcome: LawOutcome = finding.Outcome

    /// The simplest case that did not pass or, if all did, the one that came nearest to failing.
    member _.Parameters: string = parameters

    /// The miss in that case. It is NaN where there is no figure, as after an exception.
    member _.Miss: float = finding.Miss

    /// What was allowed in that case, or NaN.
    member _.Tolerance: float = finding.Tolerance

    /// `LawSettings.withSeed` with this seed draws the same cases again.
    member _.Seed: int = seed

    /// The number of cases drawn. The law stops at its first failure.
    member _.Cases: int = cases

    member private this.Text = this.ToString()

    /// One line for a pass; for a failure also the parameters, the miss and the seed.
    override _.ToString() =
        let details (outcome: string) =
            [ $"%-10s{outcome} %s{name}"
              if parameters <> "" then
                  $"at %s{parameters}"
              string finding
              if finding.Outcome = LawOutcome.Failed then
                  $"replay with LawSettings.withSeed %d{seed}; it was shrunk from case %d{cases}" ]
            |> String.concat "\n             "

        match finding.Outcome with
        | LawOutcome.Passed when finding.Miss > 0.0 ->
            $"passed     %-58s{name} %s{Text.figure finding.Miss} ≤ %s{Text.figure finding.Tolerance}"
        | LawOutcome.Passed -> $"passed     %s{name}"
        | LawOutcome.Failed -> details "FAILED"
        | _ -> details "UNTESTABLE"

/// How a basis, a space or a rule fared under a list of laws.
[<Sealed; StructuredFormatDisplay("{Text}")>]
type Report internal (subject: string, results: LawResult list) =
    /// What was checked.
    member _.Subject: string = subject

    /// A result for each law, in order.
    member _.Results: LawResult list = results

    /// Whether every law passed. One that could not be tested has not.
    member _.Passed: bool =
        results |> List.forall (fun result -> result.Outcome = LawOutcome.Passed)

    /// One line, with the counts.
    member _.Summary: string =
        let count outcome =
            results |> List.filter (fun result -> result.Outcome = outcome) |> List.length

        [ $"%s{subject}: %d{count LawOutcome.Passed} of %d{results.Length} laws passed"
          for outcome, word in [ LawOutcome.Failed, "failed"; LawOutcome.Untestable, "could not be tested" ] do
              if count outcome > 0 then
                  $"%d{count outcome} %s{word}" ]
        |> String.concat ", "

    member private this.Text = this.ToString()

    /// The summary, and every result.
    override this.ToString() =
        this.Summary :: List.map string results |> String.concat "\n  "

/// Thrown by `Report.require`.
[<Sealed>]
type LawException internal (report: Report) =
    inherit Exception(string report)

    /// The report that did not pass.
    member _.Report: Report = report

/// Acting on a report.
[<RequireQualifiedAccess>]
module Report =
    /// Throws a LawException, with the report as its message, unless every law passed. That fails a test in any
    /// framework, and ends a script with a nonzero exit code.
    let require (report: Report) : unit =
        if not report.Passed then
            raise (LawException report)
