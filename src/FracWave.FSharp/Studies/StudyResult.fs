namespace FracWave.FSharp

/// The table of a study: what is swept, what was measured, and notes on what went wrong.
module internal StudyTable =
    let private values (read: StudyRow -> float option) (rows: StudyRow list) =
        [ for row in rows -> defaultArg (read row) nan ]

    let private settings (rows: StudyRow list) =
        let swept = Series.swept rows

        let has (axis: Axis) =
            rows |> List.exists (axis.Of >> Option.isSome)

        [ if List.contains Sweep.Problem swept then
              let problems = rows |> List.distinctBy (fun row -> row.Setting.Place[Sweep.Problem])

              if (List.distinctBy Axis.gamma.Of problems).Length < problems.Length then
                  Column.integers "problem" [ for row in rows -> 1 + fst row.Setting.Place[Sweep.Problem] ]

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

    /// Each remark on a row: a word for its cell, and the whole message.
    let private remarks (failures: string list) (row: StudyRow) =
        match row.Outcome with
        | Failed reason -> [ $"failed ({1 + List.findIndex ((=) reason) failures})", reason ]
        | Elsewhere -> [ "pending", row.Failure.Value ]
        | Measured _ -> [ for warning in row.Warnings -> (string warning.Kind).ToLowerInvariant(), warning.Message ]

    let create (title: string) (norms: string list) (notes: string list) (rows: StudyRow list) =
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
                  Column.scientific norm [ for row in rows -> row.Errors[index] ]
                  let name = if norms.Length = 1 then "order" else $"order {index + 1}"
                  Column.decimals 2 name (rows |> values (fun row -> row.Orders[index]))
              Column.numbers "unknowns" (values Axis.unknowns.Of rows)
              Column.scientific "condition" (values _.Condition rows)
              Column.decimals 3 "seconds" (values _.Seconds rows)
              Column("warnings", remarks |> List.map cell |> Array.ofList) ]
        |> Table.withTitle title
        |> Table.withNotes (notes @ explanations)

/// The rows of a study, with their orders and verdicts. It prints as its table.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type StudyResult
    internal (title: string, norms: string list, asked: Axis option, cases: StudyRow list, notes: string list) =
    let refinement = Series.refinement asked cases
    let rows = Series.withOrders refinement norms.Length cases
    let isPartial = rows |> List.exists _.Outcome.IsElsewhere

    let verdicts =
        if isPartial then
            []
        else
            Series.verdicts refinement norms rows

    let table = StudyTable.create title norms (List.map string verdicts @ notes) rows

    /// The names of the norms, in the order of each row's errors.
    member _.Norms: string list = norms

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
        Series.along (defaultArg axis.Sweep refinement.Sweep) rows

    member internal _.Display = table.Display
    override _.ToString() = string table
