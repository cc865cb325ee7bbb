namespace FracWave.Laws

open System
open System.Globalization

module internal Text =
    /// Two digits, such as 1.5e-12.
    let figure (x: float) =
        x.ToString("0.0e0", CultureInfo.InvariantCulture)

/// How a law fared.
type LawOutcome =
    /// It held in every case.
    | Passed = 0
    /// It missed by more than its tolerance, or something threw.
    | Failed = 1
    /// Rounding could hide a fault, so the law says nothing. This is not a pass.
    | Untestable = 2
    /// The law has no meaning for this subject or at this order. That does not count against it.
    | NotApplicable = 3

/// What a law found in one case.
[<Sealed; StructuredFormatDisplay("{Text}")>]
type Finding internal (outcome: LawOutcome, miss: float, tolerance: float, text: string, isShared: bool) =
    internal new(outcome, miss, tolerance, text) = Finding(outcome, miss, tolerance, text, false)

    /// Whether it is about the draw and not the law, so that other laws find the same and a report says it once.
    member internal _.IsShared = isShared

    member internal _.Shared = Finding(outcome, miss, tolerance, text, true)
    member internal _.Text = text
    member internal _.Outcome = outcome
    member internal _.Miss = miss
    member internal _.Tolerance = tolerance

    member internal _.IsAcceptable =
        outcome = LawOutcome.Passed || outcome = LawOutcome.NotApplicable

    /// Orders findings from the best to the worst.
    member internal _.Severity =
        match outcome with
        | LawOutcome.NotApplicable -> -1, 0.0
        | LawOutcome.Passed -> 0, (if miss > 0.0 then miss / tolerance else 0.0)
        | LawOutcome.Untestable -> 1, 0.0
        | _ -> 2, 0.0

    /// What was found, in words.
    override _.ToString() = text

/// Findings, for laws of your own.
[<RequireQualifiedAccess>]
module Finding =
    /// Passes if the miss is at most the tolerance; NaN fails. `what` names the quantity that should be small.
    let within (tolerance: float) (what: string) (miss: float) : Finding =
        let outcome =
            if miss <= tolerance then
                LawOutcome.Passed
            else
                LawOutcome.Failed

        Finding(outcome, miss, tolerance, $"%s{what}: %s{Text.figure miss}, where %s{Text.figure tolerance} is allowed")

    /// Passes if the condition is true. `otherwise` says what is wrong if it is not.
    let holds (otherwise: string) (condition: bool) : Finding =
        if condition then
            Finding(LawOutcome.Passed, 0.0, 0.0, "it holds")
        else
            Finding(LawOutcome.Failed, nan, nan, otherwise)

    /// Neither a pass nor a failure, for the given reason.
    let untestable (reason: string) : Finding =
        Finding(LawOutcome.Untestable, nan, nan, reason)

    /// The law has no meaning in this case, for the given reason.
    let notApplicable (reason: string) : Finding =
        Finding(LawOutcome.NotApplicable, nan, nan, reason)

    /// The first failure if there is one, and otherwise the finding that came nearest to one.
    let worst (findings: Finding seq) : Finding =
        match List.ofSeq findings with
        | [] -> holds "" true
        | all -> all |> List.maxBy _.Severity

    let internal ofException (error: exn) =
        let cause =
            match error with
            | :? AggregateException -> error.GetBaseException()
            | _ -> error

        holds $"%s{cause.GetType().Name}: %s{FracWave.FSharp.Naming.readable cause.Message}" false
