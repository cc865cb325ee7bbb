/// A legend outside the axes, where it can hide no data. It has room for every name, however many or long.
module internal FracWave.Plots.Legend

open ScottPlot
open SkiaSharp

type Entry =
    { Name: string
      Line: LineStyle
      Marker: MarkerStyle }

/// Each entry with its lines of text, and the corner at which it starts.
type Layout =
    { Entries: (Entry * string list * Pixel) list
      FontSize: float32
      Edge: Edge
      Width: float32
      Height: float32 }

let private symbolWidth, gap = 44f, 8f
let private lineHeight (fontSize: float32) = 1.35f * fontSize

/// Longer names are wrapped.
let private widestName = 320f

/// Fills columns from the top, as many as `columns` chooses for their width and the height of one.
let private arrange
    edge
    (fontSize: float32)
    (room: float32)
    (columns: float32 -> float32 -> int)
    (entries: Entry list)
    =
    let texts =
        [ for entry in entries -> Lettering.wrap fontSize (min widestName (room - symbolWidth - 3f * gap)) entry.Name ]

    let heights =
        [ for lines in texts -> float32 lines.Length * lineHeight fontSize + 2f ]

    let columnWidth =
        symbolWidth
        + 3f * gap
        + (texts |> List.concat |> List.map (Lettering.width fontSize) |> List.max)

    let share =
        List.sum heights / float32 (max 1 (columns columnWidth (List.sum heights)))

    let place (corner: Pixel) (height: float32) =
        let start =
            if corner.Y >= share - 0.5f then
                Pixel(corner.X + columnWidth, 0f)
            else
                corner

        start, Pixel(start.X, start.Y + height)

    let corners, last = List.mapFold place (Pixel(0f, 0f)) heights

    { Entries = List.zip3 entries texts corners
      FontSize = fontSize
      Edge = edge
      Width = last.X + columnWidth + gap
      Height =
        gap
        + (List.map2 (fun (corner: Pixel) height -> corner.Y + height) corners heights
           |> List.max) }

/// The legend, and the size of the figure with it. Without a given size, the figure grows around axes of the usual one.
/// With one, the legend goes beside or below the axes, in smaller type if need be; only if all that fails does the
/// figure grow, downwards.
let layout (fontSize: float32) (axesWidth: int, axesHeight: int) (size: (int * int) option) (entries: Entry list) =
    let beside fontSize (width: float32) (height: float32) =
        let columns columnWidth total =
            min (int (ceil (total / (height - 3f * lineHeight fontSize)))) (int (width / columnWidth))

        arrange Edge.Right fontSize width columns entries

    match size with
    | None ->
        let legend = beside fontSize (1.2f * float32 axesWidth) (float32 axesHeight)
        legend, (axesWidth + int legend.Width, max axesHeight (int (legend.Height + 2f * gap)))
    | Some(width, height) ->
        let across, down = float32 width, float32 height

        let below fontSize =
            arrange Edge.Bottom fontSize (across - 2f * gap) (fun column _ -> int ((across - gap) / column)) entries

        let fits (legend: Layout) =
            if legend.Edge = Edge.Right then
                legend.Width <= 0.4f * across && legend.Height <= down - 2f * gap
            else
                legend.Height <= 0.4f * down

        let choices =
            seq {
                for scale in [ 1f; 0.85f; 0.7f ] do
                    beside (scale * fontSize) (max 220f (0.4f * across)) down
                    below (scale * fontSize)
            }

        match Seq.tryFind fits choices with
        | Some legend -> legend, (width, height)
        | None ->
            let legend = below (0.7f * fontSize)
            legend, (width, max height (int (0.6f * down + legend.Height)))

type Panel(legend: Layout) =
    inherit Panels.PanelBase(Edge = legend.Edge)

    override _.Measure _ =
        if legend.Edge = Edge.Right then
            legend.Width
        else
            legend.Height

    override _.Render(pack, _, _) =
        let figure = pack.ScaledFigureRect

        let left, top =
            if legend.Edge = Edge.Right then
                figure.Right - legend.Width, min pack.DataRect.Top (figure.Bottom - legend.Height)
            else
                figure.Left + (figure.Width - legend.Width) / 2f, figure.Bottom - legend.Height + gap / 2f

        use ink = new SKPaint(Color = SKColors.Black, IsAntialias = true)
        let step = lineHeight legend.FontSize

        for entry, lines, corner in legend.Entries do
            let x, y = left + corner.X + gap, top + corner.Y + step / 2f
            use stroke = new SKPath()
            stroke.MoveTo(x, y)
            stroke.LineTo(x + symbolWidth, y)
            entry.Line.Render(pack.Canvas, stroke, pack.Paint)
            entry.Marker.Render(pack.Canvas, Pixel(x + symbolWidth / 2f, y), pack.Paint)

            for index, line in List.indexed lines do
                use font = Lettering.font legend.FontSize line
                let baseline = y + float32 index * step + 0.35f * legend.FontSize
                pack.Canvas.DrawText(line, x + symbolWidth + gap, baseline, font, ink)
