/// The look of each curve.
module internal FracWave.Plots.Strokes

open ScottPlot

/// Colour, dash and marker all change from one curve to the next, and their cycles differ in length.
let private colours =
    [| "#000000"
       "#0072B2"
       "#D55E00"
       "#009E73"
       "#B0559A"
       "#C98A00"
       "#56A0D3" |]

let private dashes =
    [| [||]
       [| 8f; 4f |]
       [| 2f; 3f |]
       [| 10f; 3f; 2f; 3f |]
       [| 4f; 4f |]
       [| 9f; 3f; 2f; 3f; 2f; 3f |] |]

let private markers =
    [| MarkerShape.FilledCircle
       MarkerShape.OpenSquare
       MarkerShape.FilledTriangleUp
       MarkerShape.OpenDiamond
       MarkerShape.FilledSquare
       MarkerShape.OpenCircle
       MarkerShape.FilledTriangleDown
       MarkerShape.Eks |]

/// A curve with more points than this is a sampled function, and gets no markers.
let mostMarkers = 60

/// ScottPlot leaves the dash of a line on the paint that fills its markers, and Skia's SVG complains of that.
let private undashed (shape: MarkerShape) =
    let marker = shape.GetMarker()

    { new IMarker with
        member _.Render(canvas, paint, centre, size, style) =
            paint.SKPathEffect <- null
            marker.Render(canvas, paint, centre, size, style) }

let add (plot: Plot) (index: int) (curve: Curve) (points: (float * float) list) : Legend.Entry =
    let xs, ys = Array.unzip (Array.ofList points)
    let line = plot.Add.Scatter(xs, ys, Color.FromHex colours[index % colours.Length])
    let dash = dashes[index % dashes.Length]

    line.LinePattern <-
        if dash.Length = 0 then
            LinePattern.Solid
        else
            LinePattern(dash, 0f, $"dash {index}")

    line.LineWidth <- 1.7f

    line.MarkerShape <-
        if points.Length > mostMarkers then
            MarkerShape.None
        else
            markers[index % markers.Length]

    if points.Length <= mostMarkers then
        line.MarkerStyle.CustomRenderer <- undashed line.MarkerShape

    line.MarkerSize <- 8f
    line.MarkerLineWidth <- 1.5f
    line.LegendText <- curve.Name

    { Name =
        if points.IsEmpty && curve.Name <> "" then
            $"{curve.Name} (no points)"
        else
            curve.Name
      Line = line.LineStyle
      Marker = line.MarkerStyle }
