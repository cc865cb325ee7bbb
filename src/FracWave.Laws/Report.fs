namespace FracWave.Laws

open System

/// How one law fared.
[<Sealed; StructuredFormatDisplay("{Text}")>]
type LawResult
    internal (name: string, finding: Finding, parameters: string, seed: int, cases: int, remark: string option) =
    /// The name of the law.
    member _.Name: string = name

    /// Whether it passed, failed, could not be tested or does not apply.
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

    member internal _.Finding = finding
    member private this.Text = this.ToString()

    /// One line for a pass; for a failure also the parameters, the miss and the seed.
    override _.ToString() =
        let details (outcome: string) =
            [ $"%-10s{outcome} %s{name}"
              if parameters <> "" then
                  $"at %s{parameters}"
              string finding
              if finding.Outcome = LawOutcome.Failed then
                  $"replay with LawSettings.withSeed %d{seed}; it came from case %d{cases}" ]

        match finding.Outcome with
        | LawOutcome.Passed when finding.Miss > 0.0 ->
            [ $"passed     %-58s{name} %s{Text.figure finding.Miss} ≤ %s{Text.figure finding.Tolerance}" ]
        | LawOutcome.Passed -> [ $"passed     %s{name}" ]
        | LawOutcome.NotApplicable -> [ $"-          %s{name}"; $"does not apply: %s{finding.Text}" ]
        | LawOutcome.Failed -> details "FAILED"
        | _ -> details "UNTESTABLE"
        |> fun lines -> lines @ Option.toList remark |> String.concat "\n             "

/// How a basis, a space or a rule fared under a list of laws.
[<Sealed; StructuredFormatDisplay("{Text}")>]
type Report internal (subject: string, laws: LawResult list, draws: LawResult list, notes: string list) =
    /// What was checked.
    member _.Subject: string = subject

    /// A result for each law, in order. If some draws were of no use to the laws, one more result says so.
    member _.Results: LawResult list = laws @ draws

    /// What was left unchecked, such as the orders that a basis was evidently not made for.
    member _.Notes: string list = notes

    /// Whether every law that applies has passed. One that could not be tested has not.
    member this.Passed: bool = this.Results |> List.forall _.Finding.IsAcceptable

    /// One line, with the counts.
    member _.Summary: string =
        let count outcome =
            laws |> List.filter (fun result -> result.Outcome = outcome) |> List.length

        [ $"%s{subject}: %d{count LawOutcome.Passed} of %d{laws.Length} laws passed"
          for outcome, word in
              [ LawOutcome.Failed, "failed"
                LawOutcome.Untestable, "could not be tested"
                LawOutcome.NotApplicable, "do not apply" ] do
              if count outcome > 0 then
                  $"%d{count outcome} %s{word}"
          for result in draws do
              let verb =
                  if result.Outcome = LawOutcome.Failed then
                      "FAILED"
                  else
                      "was UNTESTABLE"

              $"but it %s{verb} at %s{result.Parameters}" ]
        |> String.concat ", "

    member private this.Text = this.ToString()

    /// The summary, every result, and the notes. What stops several laws is said once.
    override this.ToString() =
        let stopped, others =
            laws
            |> List.partition (fun result -> result.Finding.IsShared && not result.Finding.IsAcceptable)

        let cause (index, result: LawResult) =
            if result.Finding.IsAcceptable then
                string index
            else
                result.Finding.Text

        [ this.Summary
          yield! List.map string draws
          if not stopped.IsEmpty then
              $"           that left no case for %d{stopped.Length} laws"
          for _, alike in others |> List.indexed |> List.groupBy cause do
              string (snd alike.Head)

              for _, twin in alike.Tail do
                  $"           likewise: %s{twin.Name}"
          yield! notes ]
        |> String.concat "\n  "

/// Thrown by `Report.require`.
[<Sealed>]
type LawException internal (report: Report) =
    inherit Exception(string report)

    /// The report that did not pass.
    member _.Report: Report = report

/// Acting on a report.
[<RequireQualifiedAccess>]
module Report =
    /// Throws a LawException, with the report as its message, unless it passed. That fails a test in any
    /// framework, and ends a script with a nonzero exit code.
    let require (report: Report) : unit =
        if not report.Passed then
            raise (LawException report)
