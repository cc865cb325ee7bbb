/// The rows of a study as curves.
module internal FracWave.Plots.StudySketch

open FracWave.FSharp

/// A parameter of the user's gets a logarithmic axis if it is positive and spans this factor.
let private wideRange = 8.0

let private scaleOf (axis: Axis) (values: float list) =
    let resolutions =
        [ Axis.degree; Axis.tolerance; Axis.meshSize; Axis.unknowns; Axis.seconds ]

    if List.contains axis resolutions then
        Logarithmic
    elif axis = Axis.gamma || axis = Axis.elementDegree || values.IsEmpty then
        Linear
    elif List.min values > 0.0 && List.max values >= wideRange * List.min values then
        Logarithmic
    else
        Linear

let private varies (axis: Axis) (rows: StudyRow list) =
    (rows |> List.choose axis.Of |> List.distinct).Length > 1

/// Why the axis shows no curve, and which would.
let private notSwept (axis: Axis) (result: StudyResult) =
    let others =
        [ "degree", Axis.degree
          "tolerance", Axis.tolerance
          "meshSize", Axis.meshSize
          "elementDegree", Axis.elementDegree
          "gamma", Axis.gamma
          "unknowns", Axis.unknowns ]
        |> List.filter (fun (_, other) -> other <> axis && varies other result.Rows)
        |> List.map fst

    let parameters = [ for name in result.Parameters -> $"parameter \"{name}\"" ]

    match List.truncate 2 (parameters @ others) with
    | [] -> $"The study does not sweep the {axis.Name}."
    | names -> $"""The study does not sweep the {axis.Name}. Try Axis.{String.concat " or Axis." names}."""

/// A curve for each series and each named reading of a row.
let create (axis: Axis) yLabel (readings: (string * (StudyRow -> float)) list) (result: StudyResult) =
    // Times scatter, so their points are joined from the coarsest case to the finest.
    let order = if axis = Axis.seconds then Axis.unknowns else axis
    let series = result.Series axis

    let curves =
        [ for name, rows in series do
              for reading, read in readings ->
                  { Name = [ name; reading ] |> List.filter ((<>) "") |> String.concat ", "
                    Points =
                      [ for row in List.sortBy order.Of rows do
                            for x in Option.toList (axis.Of row) -> x, read row ] } ]

    let isMeasured = axis = Axis.seconds || axis = Axis.unknowns

    { Sketch.create axis.Name yLabel (Curves curves) with
        XScale = scaleOf axis (List.choose axis.Of result.Rows)
        YScale = Logarithmic
        Note =
            if isMeasured || varies axis result.Rows then
                None
            else
                Some(notSwept axis result) }
