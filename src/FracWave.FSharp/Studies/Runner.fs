/// Runs the cases of a plan that fall to this process, and that are not stored yet.
module internal FracWave.FSharp.Runner

/// The place of a case in the directions that are swept.
let private label (swept: Sweep list) (case: Case) =
    [ for KeyValue(sweep, (_, name)) in case.Setting.Place do
          if name <> "" && (sweep = Sweep.Family || List.contains sweep swept) then
              name ]
    |> String.concat ", "

let private title (plan: Plan) (bench: Bench) =
    let against =
        try
            bench.Against
        with _ ->
            "a basis that was refused"

    let subject =
        if plan.Interpolates then
            "Errors of Q_M R_h u"
        else
            "Errors"

    $"{subject} against {against}; condition of A + λB for λ = {Plan.number plan.Lambda}"

/// Which cases this process computes, and what it says about that.
let private division (plan: Plan) (task: ArrayTask option) =
    match task, plan.Folder with
    | Some task, Some folder ->
        let share = JobArray.share folder task

        let message =
            $"Task {task.Id} of the job array computes share {share + 1} of {task.Count}."

        (fun case -> JobArray.shareOf task case = share), Some message
    | Some _, None ->
        (fun _ -> true), Some "This task computes every case. To split them over the job array, use Study.withFolder."
    | None, _ -> (fun _ -> true), None

let run (task: ArrayTask option) (plan: Plan) =
    let cases = Plan.cases plan
    let bench = Bench(plan, Plan.reference plan cases)
    let store = plan.Folder |> Option.map Store
    let isOwn, announcement = division plan task

    let row (case: Case) outcome =
        StudyRow(case.Setting, outcome, plan.Norms.Length, [])

    let label = label (Series.swept [ for case in cases -> row case Elsewhere ])

    use reporter =
        new Reporter(plan.Log, Seq.init cases.Length id |> Seq.filter isOwn |> Seq.length)

    let notes = ResizeArray()

    let note message =
        if not (notes.Contains message) then
            notes.Add message
            reporter.Say message

    let attempt (work: unit -> 'Value) =
        try
            Ok(work ())
        with error when not plan.Options.Cancellation.IsCancellationRequested ->
            Error error.Message

    let measure case =
        attempt (fun () -> bench.Measure(case, fun fraction -> reporter.Advance(label case, fraction)))

    let computed (measurement: Measurement) =
        measurement, $"""computed in {Cell.format "0.000" measurement.Seconds} s"""

    // A failure to write is not caught: a long run that stores nothing should stop at its first case.
    let recall (store: Store) case identity =
        match store.Find identity with
        | Found measurement when measurement.Errors.Length = plan.Norms.Length -> Ok(measurement, "stored")
        | lookup ->
            match lookup with
            | Changed data ->
                note (
                    $"""'{plan.Folder.Value}' holds results from before a change in: {String.concat ", " data}. """
                    + "They are kept, but not used."
                )
            | _ -> ()

            let result = measure case
            result |> Result.iter (fun measurement -> store.Add(identity, measurement))
            Result.map computed result

    let settle case =
        plan.Options.Cancellation.ThrowIfCancellationRequested()
        reporter.Advance(label case, 0.0)

        let result =
            match store with
            | Some store -> attempt (fun () -> bench.Identify case) |> Result.bind (recall store case)
            | None -> measure case |> Result.map computed

        match result with
        | Ok(measurement, status) ->
            reporter.Finish(label case, status)
            Measured measurement
        | Error reason ->
            reporter.Finish(label case, $"failed: {reason}")
            Failed reason

    Option.iter reporter.Say announcement

    for name in store |> Option.map _.Damaged |> Option.defaultValue [] do
        note $"'{name}' in '{plan.Folder.Value}' is damaged, and is not used. It can be removed."

    let rows =
        cases
        |> List.mapi (fun index case -> row case (if isOwn index then settle case else Elsewhere))

    StudyResult(title plan bench, plan.Norms |> List.map _.Name, plan.OrdersIn, rows, List.ofSeq notes)
