namespace FracWave.FSharp

open System

/// The variable in which a study's cases are refined.
type internal Refinement =
    {
        Sweep: Sweep
        /// The variable's name in a row, and a resolution that grows as the case gets finer.
        Resolution: StudyRow -> (string * float) option
        /// Whether it is a step such as h, in which no convergence is exponential.
        IsStep: bool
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

    /// A parameter of the user's is a step, and not a count, if it is not whole and the error grows with it.
    let private isStep (name: string) (rows: StudyRow list) =
        let measured =
            [ for row in rows do
                  if List.tryHead row.Resolved = Some true then
                      row.Parameter name, row.Errors.Head ]
            |> List.sortBy fst

        List.exists (fst >> Double.IsInteger >> not) measured
        && snd measured.Head < snd (List.last measured)

    /// In the direction of the axis asked for, or else the first swept of M, h, m and the space.
    let refinement (asked: Axis option) (rows: StudyRow list) =
        let swept = swept rows
        let resolutions = [ Sweep.Level; Sweep.Mesh; Sweep.ElementDegree; Sweep.Space ]

        let sweep =
            [ yield! asked |> Option.bind _.Sweep |> Option.toList
              yield! List.filter (fun own -> List.contains own swept) resolutions
              if asked = Some Axis.unknowns then
                  yield! List.filter (fun (own: Sweep) -> own.IsParameter) swept
              Sweep.Level ]
            |> List.head

        let countsUnknowns = asked = Some Axis.unknowns || sweep = Sweep.Space

        let isStep =
            match sweep with
            | _ when countsUnknowns -> false
            | Sweep.Parameter name -> isStep name rows
            | _ -> sweep = Sweep.Mesh

        let resolution (row: StudyRow) =
            match sweep, row.Tolerance with
            | _ when countsUnknowns -> row.Unknowns |> Option.map (fun count -> "unknowns", float count)
            | Sweep.Parameter name, _ -> Some(name, row.Parameter name ** (if isStep then -1.0 else 1.0))
            | Sweep.Mesh, _ -> row.MeshSize |> Option.map (fun h -> "h", 1.0 / h)
            | Sweep.ElementDegree, _ -> row.ElementDegree |> Option.map (fun m -> "m", float m)
            | _, Some tolerance -> Some("tolerance", 1.0 / tolerance)
            | _, None -> row.Degree |> Option.map (fun degree -> "M", float degree)

        { Sweep = sweep
          Resolution = resolution
          IsStep = isStep }

    /// The rows that have a resolution and a positive, resolved error in the norm, from coarse to fine.
    let private points (refinement: Refinement) (norm: int) (series: StudyRow list) =
        let isUsable value = value > 0.0 && Double.IsFinite value

        [ for row in series do
              match refinement.Resolution row with
              | Some(_, x) when isUsable x && row.Resolved[norm] && isUsable row.Errors[norm] ->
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
                          Trend.read (not refinement.IsStep && variable <> "tolerance") (Array.map snd found)

                      let places = [| for row, (_, error) in found -> place refinement.Sweep row, error |]

                      Verdict(name, norm, variable, trend, places) ]
