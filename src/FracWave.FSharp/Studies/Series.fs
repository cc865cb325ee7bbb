namespace FracWave.FSharp

open System

/// The variable in which a study's cases are refined.
type internal Refinement =
    {
        Sweep: Sweep
        /// The variable's name in a row, and a resolution that grows as the case gets finer.
        Resolution: StudyRow -> (string * float) option
    }

/// Rows that differ in one direction only, with their orders and verdicts.
module internal Series =
    let private index (sweep: Sweep) (row: StudyRow) =
        row.Setting.Place.TryFind sweep |> Option.map fst

    /// What a legend calls the place of a row in a direction.
    let place (sweep: Sweep) (row: StudyRow) =
        row.Setting.Place.TryFind sweep |> Option.fold (fun _ -> snd) ""

    /// The directions in which the rows differ.
    let swept (rows: StudyRow list) =
        [ for sweep in rows |> Seq.collect _.Setting.Place.Keys |> Set do
              if (List.distinctBy (index sweep) rows).Length > 1 then
                  sweep ]

    /// The series in a direction, each named by its place in the others.
    let along (sweep: Sweep) (rows: StudyRow list) =
        let others = swept rows |> List.except [ sweep ]

        [ for _, members in rows |> List.groupBy (fun row -> [ for other in others -> index other row ]) do
              let names = [ for other in others -> place other members.Head ]
              names |> List.filter ((<>) "") |> String.concat ", ", members ]

    /// In the direction of the axis asked for, or else the first swept of M, h, m and the space.
    let refinement (asked: Axis option) (rows: StudyRow list) =
        let sweep =
            [ Sweep.Level; Sweep.Mesh; Sweep.ElementDegree; Sweep.Space ]
            |> List.tryFind (fun sweep -> List.contains sweep (swept rows))
            |> fun found ->
                asked
                |> Option.bind _.Sweep
                |> Option.orElse found
                |> Option.defaultValue Sweep.Level

        let resolution (row: StudyRow) =
            match sweep, row.Tolerance with
            | _ when asked = Some Axis.unknowns || sweep = Sweep.Space ->
                row.Unknowns |> Option.map (fun count -> "unknowns", float count)
            | Sweep.Parameter name, _ -> Some(name, row.Parameter name)
            | Sweep.Mesh, _ -> row.MeshSize |> Option.map (fun h -> "h", 1.0 / h)
            | Sweep.ElementDegree, _ -> row.ElementDegree |> Option.map (fun m -> "m", float m)
            | _, Some tolerance -> Some("tolerance", 1.0 / tolerance)
            | _, None -> row.Degree |> Option.map (fun degree -> "M", float degree)

        { Sweep = sweep
          Resolution = resolution }

    /// The rows that have a resolution and a positive, resolved error in the norm, from coarse to fine.
    let private points (refinement: Refinement) (norm: int) (series: StudyRow list) =
        [ for row in series do
              match refinement.Resolution row with
              | Some(_, x) when
                  x > 0.0
                  && row.Resolved[norm]
                  && row.Errors[norm] > 0.0
                  && Double.IsFinite row.Errors[norm]
                  ->
                  row, (x, row.Errors[norm])
              | _ -> () ]
        |> List.sortBy (snd >> fst)
        |> List.distinctBy (snd >> fst)

    /// The same rows with their orders, series after series.
    let withOrders (refinement: Refinement) (norms: int) (rows: StudyRow list) =
        [ for _, series in along refinement.Sweep rows do
              let orders =
                  List.init norms (fun norm ->
                      [ for (_, coarse), (row, fine) in List.pairwise (points refinement norm series) ->
                            row, Trend.order coarse fine ])

              for row in series do
                  let own = orders |> List.map (List.tryFind (fst >> (=) row) >> Option.map snd)
                  StudyRow(row.Setting, row.Outcome, norms, own) ]

    /// A verdict for each series and norm with more than one error.
    let verdicts (refinement: Refinement) (norms: string list) (rows: StudyRow list) =
        [ for name, series in along refinement.Sweep rows do
              for index, norm in List.indexed norms do
                  let found = points refinement index series |> Array.ofList

                  if found.Length > 1 then
                      let variable = found[0] |> fst |> refinement.Resolution |> Option.get |> fst

                      let trend =
                          Trend.read (variable <> "h" && variable <> "tolerance") (Array.map snd found)

                      let places = [| for row, (_, error) in found -> place refinement.Sweep row, error |]

                      Verdict(name, norm, variable, trend, places) ]
