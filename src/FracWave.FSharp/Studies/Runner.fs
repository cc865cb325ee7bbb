/// Runs the cases of a study that fall to this process, and that are not stored yet.
module internal FracWave.FSharp.Runner

/// The place of a case in the directions that are swept.
let private label (swept: Sweep list) (case: Case) =
    [ for KeyValue(sweep, (_, name)) in case.Setting.Place do
          if name <> "" && (sweep = Sweep.Family || List.contains sweep swept) then
              name ]
    |> String.concat ", "

let private title (benches: Bench list) =
    let plan = benches.Head.Plan

    let against (bench: Bench) =
        try
            match bench.Reference with
            | Some { Scrutiny = Sharpened } -> bench.Against(_.Name) + ", sharpened where needed"
            | _ -> bench.Against _.Name
        with _ ->
            "a basis that was refused"

    let subject =
        match benches |> List.map against |> List.distinct with
        | _ when plan.Norms.IsEmpty -> "No errors measured"
        | references ->
            (if plan.Interpolates then
                 "Errors of Q_M R_h u"
             else
                 "Errors")
            + $" against {references.Head}"
            + (if references.Length > 1 then
                   ", and the like for later parameters"
               else
                   "")

    let lambdas = benches |> List.map (_.Plan.Lambda >> Plan.number) |> List.distinct
    $"""{subject}; condition of A + λB for λ = {String.concat ", " lambdas}"""

/// Which cases this process computes, and what it says about that.
let private division (plans: Plan list) (task: ArrayTask option) =
    match task with
    | Some task when plans |> List.forall _.Splits ->
        if plans |> List.forall _.Folder.IsSome then
            let share = JobArray.share plans.Head.Folder.Value task

            let message =
                $"Task {task.Id} of the job array computes share {share + 1} of {task.Count}. "
                + "If each task has a study of its own, use Study.withoutSplitting."

            (fun case -> JobArray.shareOf task case = share), Some message
        else
            (fun _ -> true),
            Some "This task computes every case. To split them over the job array, use Study.withFolder."
    | _ -> (fun _ -> true), None

/// The outcome of a case, and how it was come by. A failure to write is not caught: a long run that stores nothing
/// should stop at its first case.
let private settle (store: Store option) (note: string -> unit) (report: float -> unit) (bench: Bench) (case: Case) =
    let attempt (work: unit -> 'Value) =
        try
            Ok(work ())
        with error when not bench.Plan.Options.Cancellation.IsCancellationRequested ->
            Error(Naming.readable error.Message)

    let compute (keep: Measurement -> unit) =
        attempt (fun () -> bench.Measure(case, report))
        |> Result.map (fun measurement ->
            keep measurement
            measurement, $"""computed in {Cell.format "G3" measurement.Seconds} s""")

    let look (store: Store) () =
        let identity = bench.Identify case
        identity, store.Find(identity, Migration.upgrade bench case identity)

    let recall (store: Store) (identity, lookup) =
        match lookup with
        | Found measurement when
            measurement.Errors.Length = bench.Plan.Norms.Length
            && List.map fst measurement.Quantities = List.map fst bench.Plan.Quantities
            ->
            Ok(measurement, "stored")
        | Changed data ->
            note (
                $"'{bench.Plan.Folder.Value}' holds results from before a change in: "
                + $"""{String.concat ", " data}. They are kept, but not used."""
            )

            compute (store.Add identity)
        | _ -> compute (store.Add identity)

    let result =
        match store with
        | Some store -> attempt (look store) |> Result.bind (recall store)
        | None -> compute ignore

    match result with
    | Ok(measurement, status) -> Measured measurement, status
    | Error reason -> Failed reason, $"failed: {reason}"

let run (task: ArrayTask option) (plans: Plan list) =
    let first = plans.Head

    let parts =
        [ for plan in plans do
              let cases = Plan.cases plan
              Bench(plan, Plan.reference plan cases), cases ]

    let cases =
        [ for bench, cases in parts do
              for case in cases -> bench, case ]

    let stores =
        dict [ for folder in plans |> List.choose _.Folder |> List.distinct -> folder, Store folder ]

    let isOwn, announcement = division plans task

    let row (case: Case) outcome =
        StudyRow(case.Setting, outcome, first.Norms.Length, [])

    let label = label (Series.swept [ for _, case in cases -> row case Elsewhere ])

    use reporter =
        new Reporter(first.Log, Seq.init cases.Length id |> Seq.filter isOwn |> Seq.length)

    let notes = ResizeArray()

    let note message =
        if not (notes.Contains message) then
            notes.Add message
            reporter.Say message

    let outcome (bench: Bench) case =
        let report fraction = reporter.Advance(label case, fraction)
        bench.Plan.Options.Cancellation.ThrowIfCancellationRequested()
        report 0.0
        let store = bench.Plan.Folder |> Option.map (fun folder -> stores[folder])
        let outcome, status = settle store note report bench case
        reporter.Finish(label case, status)
        outcome

    Option.iter reporter.Say announcement
    stores.Values |> Seq.collect _.Unreadable |> Seq.iter note

    let rows =
        cases
        |> List.mapi (fun index (bench, case) -> row case (if isOwn index then outcome bench case else Elsewhere))

    let norms, quantities = List.map string first.Norms, List.map fst first.Quantities
    StudyResult(title (List.map fst parts), norms, quantities, first.OrdersIn, rows, List.ofSeq notes)
