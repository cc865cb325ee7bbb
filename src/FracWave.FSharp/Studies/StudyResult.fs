namespace FracWave.FSharp

open FracWave

/// The table of a study: what is swept, what was measured, and notes on what went wrong.
module internal StudyTable =
    let private values (read: StudyRow -> float option) (rows: StudyRow list) =
        [ for row in rows -> defaultArg (read row) nan ]

    let private settings (rows: StudyRow list) =
        let swept = Series.swept rows

        let has (axis: Axis) =
            rows |> List.exists (axis.Of >> Option.isSome)

        let parameters = List.map fst rows.Head.Setting.Parameters

        let problem (row: StudyRow) =
            1 + fst row.Setting.Place[Sweep.Problem]

        let differ (read: StudyRow -> obj) = (List.distinctBy read rows).Length

        [ for name in parameters do
              Column.numbers name (values (Axis.parameter name).Of rows)
          if differ (fun row -> box (problem row, row.Gamma)) > differ (fun row -> box row.Gamma) then
              Column.integers "problem" (List.map problem rows)
          if
              (List.contains Sweep.Problem swept || differ (fun row -> box row.Gamma) > 1)
              && not (List.contains "gamma" parameters || List.contains "γ" parameters)
          then
              Column.numbers "gamma" (values Axis.gamma.Of rows)
          if List.contains Sweep.Space swept then
              Column.text "space" (rows |> List.map _.Space)
          if has Axis.meshSize then
              Column.numbers "m" (values Axis.elementDegree.Of rows)
              Column.numbers "h" (values Axis.meshSize.Of rows)
          Column.text "basis" (rows |> List.map _.Basis)
          if has Axis.degree then
              Column.numbers "M" (values Axis.degree.Of rows)
          if has Axis.tolerance then
              Column.numbers "tolerance" (values Axis.tolerance.Of rows) ]

    /// A study in h or m has coarse meshes on purpose, so they share one word and one note.
    let private word (warning: Warning) =
        if warning.IsSpatial then
            "coarse"
        else
            (string warning.Kind).ToLowerInvariant()

    /// Each remark on a row: a word for its cell, and the whole message.
    let private remarks (failures: string list) (row: StudyRow) =
        match row.Outcome with
        | Failed reason -> [ $"failed ({1 + List.findIndex ((=) reason) failures})", reason ]
        | Elsewhere -> [ "pending", row.Failure.Value ]
        | Measured _ -> [ for warning in row.Warnings -> word warning, warning.Message ]

    let create
        (title: string)
        (norms: string list)
        (quantities: string list)
        (notes: string list)
        (rows: StudyRow list)
        =
        let failures =
            rows |> List.filter _.Outcome.IsFailed |> List.choose _.Failure |> List.distinct

        let remarks = rows |> List.map (remarks failures)

        let cell (own: (string * string) list) =
            Words(own |> List.map fst |> List.distinct |> String.concat ", ", own |> List.map snd |> String.concat " ")

        let explanations =
            [ if rows |> List.exists (fun row -> row.Condition = Some infinity) then
                  "inf: beyond what double precision can measure."
              for word, alike in remarks |> List.concat |> List.groupBy fst do
                  let varies = (List.distinct alike).Length > 1
                  $"""{word}{if varies then ", in its first row" else ""}: {snd alike.Head}""" ]

        Table.create
            [ yield! settings rows
              for index, norm in List.indexed norms do
                  let notation (row: StudyRow) =
                      if row.Resolved[index] then Scientific else Unresolved

                  Column(norm, [| for row in rows -> Number(row.Errors[index], notation row) |])
                  let name = if norms.Length = 1 then "order" else $"order {index + 1}"
                  Column.decimals 2 name (rows |> values (fun row -> row.Orders[index]))
              for name in quantities do
                  Column.numbers name [ for row in rows -> row.Quantity name ]
              Column.numbers "unknowns" (values Axis.unknowns.Of rows)
              Column.scientific "condition" (values _.Condition rows)
              Column.scientific "seconds" (values _.Seconds rows)
              Column("warnings", remarks |> List.map cell |> Array.ofList) ]
        |> Table.withTitle title
        |> Table.withNotes (notes @ explanations)

/// The rows of a study, with their orders and verdicts. It prints as its table.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type StudyResult
    internal
    (
        title: string,
        norms: string list,
        quantities: string list,
        asked: Axis option,
        cases: StudyRow list,
        notes: string list
    ) =
    let refinement = Series.refinement asked cases
    let rows = Series.withOrders refinement norms.Length cases
    let isPartial = rows |> List.exists _.Outcome.IsElsewhere

    let verdicts =
        if isPartial then
            []
        else
            Series.verdicts refinement norms rows

    let table =
        StudyTable.create title norms quantities (List.map string verdicts @ notes) rows

    /// The names of the norms, in the order of each row's errors.
    member _.Norms: string list = norms

    /// The names of the parameters of `Study.sweep`, from the outermost.
    member _.Parameters: string list = List.map fst rows.Head.Setting.Parameters

    /// The names of the quantities of `Study.withQuantities`.
    member _.Quantities: string list = quantities

    /// A row for each case, series after series.
    member _.Rows: StudyRow list = rows

    /// How each series converges, in each norm.
    member _.Verdicts: Verdict list = verdicts

    /// The rows as a table, with the verdicts, warnings and failures as its notes.
    member _.Table: Table = table

    /// Whether this is one task's share of a job array, whose other rows are pending.
    member _.IsPartial: bool = isPartial

    /// The named series of rows that differ only along an axis.
    /// For the unknowns and the time, they are the series of the orders.
    member _.Series(axis: Axis) : (string * StudyRow list) list =
        let varies (_, series: StudyRow list) =
            (List.distinctBy axis.Of series).Length > 1

        // A parameter of the user's may be what changes γ or h.
        let own = Series.along (defaultArg axis.Sweep refinement.Sweep) rows

        own
        :: [ for name, _ in rows.Head.Setting.Parameters -> Series.along (Sweep.Parameter name) rows ]
        |> List.tryFind (List.exists varies)
        |> Option.defaultValue own

    member internal _.Display = table.Display
    override _.ToString() = string table
