/// Draws with ScottPlot, in one style that survives printing in grey.
module internal FracWave.Plots.Renderer

open System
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
let private mostMarkers = 60

/// More names than this would not fit beside the axes.
let private mostNames = 20

let private fontSize = 15f

/// A font of this machine that has the superscripts of the tick labels.
let private font = lazy (Fonts.Detect "10⁻⁴ γ")

let private setLabel (style: LabelStyle) (size: float32) (text: string) =
    style.Text <- text
    style.FontName <- font.Value
    style.FontSize <- size
    style.Bold <- false

let private setTicks (axis: IAxis) (ruler: Ruler) =
    let ticks = TickGenerators.NumericManual()

    for place, label in ruler.Ticks do
        match label with
        | Some text -> ticks.AddMajor(place, text)
        | None -> ticks.AddMinor place

    axis.TickGenerator <- ticks
    setLabel axis.TickLabelStyle fontSize ""

let private setAxes (plot: Plot) (x: Ruler) (y: Ruler) =
    setTicks plot.Axes.Bottom x
    setTicks plot.Axes.Left y
    plot.Axes.SetLimits(x.Lower, x.Upper, y.Lower, y.Upper)

let private addTriangle (plot: Plot) (triangle: Slopes.Triangle) =
    let corners = [| triangle.Start; triangle.End; triangle.Corner; triangle.Start |]

    let outline =
        plot.Add.ScatterLine(Array.map fst corners, Array.map snd corners, Color.FromHex "#555555")

    outline.LineWidth <- 1f
    let onRight = fst triangle.Corner = fst triangle.End
    let middle = (snd triangle.Start + snd triangle.End) / 2.0
    let text = plot.Add.Text("", fst triangle.Corner, middle)
    setLabel text.LabelStyle (fontSize - 1f) (Scale.label (Math.Round(triangle.Slope, 2)))

    text.Alignment <-
        if onRight then
            Alignment.MiddleLeft
        else
            Alignment.MiddleRight

    text.OffsetX <- if onRight then 4f else -4f

let private addCurves (plot: Plot) (sketch: Sketch) (curves: Curve list) =
    let shown =
        [ for curve in curves ->
              curve.Points
              |> List.filter (fun (x, y) -> Scale.canShow sketch.XScale x && Scale.canShow sketch.YScale y) ]

    let drawn =
        shown
        |> List.map (List.map (fun (x, y) -> Scale.position sketch.XScale x, Scale.position sketch.YScale y))

    let hasLegend =
        curves.Length <= mostNames
        && List.exists2 (fun (curve: Curve) points -> curve.Name <> "" && points <> []) curves drawn

    for index, (curve, points) in List.indexed (List.zip curves drawn) do
        if not points.IsEmpty then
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

            line.MarkerSize <- 8f
            line.MarkerLineWidth <- 1.5f
            line.LegendText <- if hasLegend then curve.Name else ""

    let triangles = sketch.Slopes |> List.choose (Slopes.place drawn)
    List.iter (addTriangle plot) triangles
    let xs, ys = List.unzip (List.concat shown)

    let reach =
        [ for triangle in triangles do
              for _, y in [ triangle.Start; triangle.End ] -> 10.0 ** y ]

    let xMargin =
        if shown |> List.forall (fun points -> points.Length > mostMarkers) then
            0.0
        else
            0.04

    setAxes plot (Scale.ruler sketch.XScale xMargin xs) (Scale.ruler sketch.YScale 0.05 (ys @ reach))
    plot.Grid.MajorLineColor <- Color.FromHex "#E4E4E4"
    plot.Axes.Left.MinimumSize <- 84f
    plot.Axes.Right.MinimumSize <- 18f

    if hasLegend then
        // Outside the axes, it can hide no data.
        plot.ShowLegend Edge.Right |> ignore
        plot.Legend.FontName <- font.Value
        plot.Legend.FontSize <- Nullable(fontSize - 1f)
        plot.Legend.SymbolWidth <- 44f
        plot.Legend.OutlineWidth <- 0f
        plot.Legend.ShadowColor <- Colors.Transparent

    let longest =
        if hasLegend then
            curves |> List.map _.Name.Length |> List.max
        else
            0

    defaultArg sketch.Size (620 + 8 * min 60 longest, 440)

let private addField (plot: Plot) (sketch: Sketch) (raster: Raster) =
    let finite =
        raster.Values |> Seq.cast<float> |> Seq.filter Double.IsFinite |> Array.ofSeq

    let range =
        Scale.ruler
            Linear
            0.0
            (if finite.Length = 0 then
                 []
             else
                 [ Array.min finite; Array.max finite ])

    let map = plot.Add.Heatmap raster.Values
    map.Colormap <- Colormaps.Viridis()
    map.ManualRange <- Nullable(Range(range.Lower, range.Upper))
    map.CellAlignment <- Alignment.LowerLeft
    map.Rectangle <- Nullable(CoordinateRect(raster.Left, raster.Right, raster.Bottom, raster.Top))
    let bar = plot.Add.ColorBar map
    setLabel bar.LabelStyle (fontSize + 1f) raster.Quantity
    setTicks bar.Axis range

    setAxes
        plot
        (Scale.ruler Linear 0.0 [ raster.Left; raster.Right ])
        (Scale.ruler Linear 0.0 [ raster.Bottom; raster.Top ])

    plot.HideGrid() |> ignore

    // Fixed margins, so that the frame has the shape of the domain.
    let width, height = defaultArg sketch.Size (680, 520)
    let roomX, roomY = float width - 220.0, float height - 100.0

    let aspect =
        if raster.IsToScale then
            (raster.Top - raster.Bottom) / (raster.Right - raster.Left)
        else
            roomY / roomX

    let frameX = min roomX (roomY / Math.Clamp(aspect, 0.2, 5.0))
    let frameY = frameX * Math.Clamp(aspect, 0.2, 5.0)
    let width, height = defaultArg sketch.Size (int frameX + 220, int frameY + 100)

    let spareX, spareY =
        float32 (float width - 220.0 - frameX) / 2f, float32 (float height - 100.0 - frameY) / 2f

    plot.Layout.Fixed(PixelPadding(80f + spareX, 140f + spareX, 60f + spareY, 40f + spareY))
    width, height

/// A new plot, with its width and height.
let render (sketch: Sketch) : Plot * (int * int) =
    let plot = new Plot()
    setLabel plot.Axes.Bottom.Label (fontSize + 1f) sketch.XLabel
    setLabel plot.Axes.Left.Label (fontSize + 1f) sketch.YLabel
    setLabel plot.Axes.Title.Label (fontSize + 1f) sketch.Title

    match sketch.Content with
    | Curves curves -> plot, addCurves plot sketch curves
    | Field raster -> plot, addField plot sketch raster

let svg (sketch: Sketch) : string =
    let plot, (width, height) = render sketch
    using plot (fun plot -> plot.GetSvgXml(width, height))

/// At three pixels to the point, which prints at some 600 dpi across a column.
let png (sketch: Sketch) : byte array =
    let plot, (width, height) = render sketch
    plot.ScaleFactor <- 3.0
    using plot (fun plot -> plot.GetImageBytes(3 * width, 3 * height, ImageFormat.Png))
