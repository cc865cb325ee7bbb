/// Draws with ScottPlot, in one style that survives printing in grey.
module internal FracWave.Plots.Renderer

open System
open System.IO
open ScottPlot
open SkiaSharp

let private fontSize = 15f

/// The width and height of a figure of curves, without its legend.
let private usualSize = 600, 440

let private setLabel (style: LabelStyle) (size: float32) (text: string) =
    style.Text <- text
    style.FontName <- Lettering.family text
    style.FontSize <- size
    style.Bold <- false

let private wrapped (size: float32) (room: int) (text: string) =
    Lettering.wrap size (float32 room) text |> String.concat "\n"

let private setTicks (axis: IAxis) (ruler: Ruler) =
    let ticks = TickGenerators.NumericManual()

    for place, label in ruler.Ticks do
        match label with
        | Some text -> ticks.AddMajor(place, text)
        | None -> ticks.AddMinor place

    axis.TickGenerator <- ticks
    setLabel axis.TickLabelStyle fontSize (ruler.Ticks |> List.choose snd |> String.concat "")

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

let private addNote (plot: Plot) (room: int) (alignment: Alignment) (text: string) =
    let note = plot.Add.Annotation("", alignment)
    setLabel note.LabelStyle (fontSize - 1f) (wrapped (fontSize - 1f) room text)
    note.LabelBackgroundColor <- Colors.White.WithAlpha 0.85
    note.LabelBorderWidth <- 0f
    note.LabelShadowColor <- Colors.Transparent

/// The size of the figure, and the width that is left beside the legend.
let private addLegend (plot: Plot) (sketch: Sketch) (entries: Legend.Entry list) =
    plot.HideLegend() |> ignore

    match entries |> List.filter (fun entry -> entry.Name <> "") with
    | [] ->
        let size = defaultArg sketch.Size usualSize
        size, fst size
    | named ->
        let legend, size = Legend.layout (fontSize - 1f) usualSize sketch.Size named
        plot.Axes.AddPanel(Legend.Panel legend)
        size, fst size - (if legend.Edge = Edge.Right then int legend.Width else 0)

let private addCurves (plot: Plot) (sketch: Sketch) (curves: Curve list) =
    let shown =
        [ for curve in curves ->
              curve.Points
              |> List.filter (fun (x, y) -> Scale.canShow sketch.XScale x && Scale.canShow sketch.YScale y) ]

    let drawn =
        List.map (fun (x, y) -> Scale.position sketch.XScale x, Scale.position sketch.YScale y)

    let visible =
        shown
        |> List.map (List.filter (fun (x, y) -> Scale.isWithin sketch.XLimits x && Scale.isWithin sketch.YLimits y))

    let entries =
        List.mapi2 (fun index curve -> drawn >> Strokes.add plot index curve) curves shown

    let triangles = sketch.Slopes |> List.choose (Slopes.place (List.map drawn visible))
    List.iter (addTriangle plot) triangles
    let xs, ys = List.unzip (List.concat visible)

    let reach =
        [ for triangle in triangles do
              for _, y in [ triangle.Start; triangle.End ] -> 10.0 ** y ]

    // The graph of a function fills its axis.
    let xMargin =
        if
            shown
            |> List.forall (fun points -> points.Length > Strokes.mostMarkers && points = List.sortBy fst points)
        then
            0.0
        else
            0.04

    let isBlank = List.forall List.isEmpty shown

    let marked (ruler: Ruler) =
        if isBlank then { ruler with Ticks = [] } else ruler

    setAxes
        plot
        (marked (Scale.ruler sketch.XScale sketch.XLimits xMargin xs))
        (marked (Scale.ruler sketch.YScale sketch.YLimits 0.05 (ys @ reach)))

    plot.Grid.MajorLineColor <- Color.FromHex "#E4E4E4"
    plot.Axes.Left.MinimumSize <- 84f
    plot.Axes.Right.MinimumSize <- 18f
    let size, width = addLegend plot sketch (if isBlank then [] else entries)

    if isBlank then
        defaultArg sketch.Note "There is no point that these axes can show."
        |> addNote plot (width - 160) Alignment.MiddleCenter
    else
        sketch.Note |> Option.iter (addNote plot (width - 160) Alignment.UpperCenter)

    size, width - 110

/// One line, which NaN breaks after each edge.
let private addEdges (plot: Plot) (edges: ((float * float) * (float * float)) list) =
    let xs, ys =
        Array.unzip
            [| for start, stop in edges do
                   yield! [ start; stop; nan, nan ] |]

    plot.Add.ScatterLine(xs, ys, Colors.White.WithAlpha 0.7).LineWidth <- 0.5f

let private addField (plot: Plot) (sketch: Sketch) (raster: Raster) =
    let finite =
        raster.Values |> Seq.cast<float> |> Seq.filter Double.IsFinite |> Array.ofSeq

    let range =
        Scale.ruler
            Linear
            sketch.ColourLimits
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

    let x = Scale.ruler Linear sketch.XLimits 0.0 [ raster.Left; raster.Right ]
    let y = Scale.ruler Linear sketch.YLimits 0.0 [ raster.Bottom; raster.Top ]
    setAxes plot x y

    plot.HideGrid() |> ignore

    if not sketch.Edges.IsEmpty then
        addEdges plot sketch.Edges

    // Fixed margins, so that the frame has the shape of the domain.
    let width, height = defaultArg sketch.Size (680, 520)
    let roomX, roomY = float width - 220.0, float height - 100.0

    let aspect =
        if raster.IsToScale then
            (y.Upper - y.Lower) / (x.Upper - x.Lower)
        else
            roomY / roomX

    let frameX = min roomX (roomY / Math.Clamp(aspect, 0.2, 5.0))
    let frameY = frameX * Math.Clamp(aspect, 0.2, 5.0)
    let width, height = defaultArg sketch.Size (int frameX + 220, int frameY + 100)

    let spareX, spareY =
        float32 (float width - 220.0 - frameX) / 2f, float32 (float height - 100.0 - frameY) / 2f

    plot.Layout.Fixed(PixelPadding(80f + spareX, 140f + spareX, 60f + spareY, 40f + spareY))
    (width, height), width - 80

/// A new plot, with its width and height.
let render (sketch: Sketch) : Plot * (int * int) =
    let plot = new Plot()

    let size, room =
        match sketch.Content with
        | Curves curves -> addCurves plot sketch curves
        | Field raster -> addField plot sketch raster

    let write (style: LabelStyle) room text =
        setLabel style (fontSize + 1f) (wrapped (fontSize + 1f) room text)

    write plot.Axes.Bottom.Label room sketch.XLabel
    write plot.Axes.Left.Label (snd size - 60) sketch.YLabel
    write plot.Axes.Title.Label room sketch.Title
    plot, size

let svg (sketch: Sketch) : string =
    let plot, (width, height) = render sketch
    using plot (fun plot -> plot.GetSvgXml(width, height))

/// At three pixels to the point, which prints at some 600 dpi across a column.
let png (sketch: Sketch) : byte array =
    let plot, (width, height) = render sketch
    plot.ScaleFactor <- 3.0
    using plot (fun plot -> plot.GetImageBytes(3 * width, 3 * height, ImageFormat.Png))

/// One page of the figure's size in points, with its fonts embedded.
let pdf (sketch: Sketch) : byte array =
    let plot, (width, height) = render sketch
    use plot = plot
    use stream = new MemoryStream()

    using (SKDocument.CreatePdf stream) (fun document ->
        plot.Render(document.BeginPage(float32 width, float32 height), width, height)
        document.EndPage()
        document.Close())

    stream.ToArray()
