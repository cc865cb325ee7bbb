namespace FracWave.Plots

open System
open System.IO
open FracWave
open FracWave.Analysis
open FracWave.FSharp
open FracWave.Plots.Sampling
open FracWave.Temporal

/// A figure that is ready to be saved.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type Figure internal (sketch: Sketch) =
    member internal _.Sketch = sketch
    member internal figure.Display = figure.ToString()

    override _.ToString() =
        match sketch.Content with
        | Curves curves -> $"Figure of {sketch.YLabel} against {sketch.XLabel}, curves: {curves.Length}"
        | Field raster -> $"Figure of {raster.Quantity} over {sketch.XLabel} and {sketch.YLabel}"

/// Figures of studies, bases and solutions. Points that an axis cannot show, such as a failed case, are left out.
[<RequireQualifiedAccess>]
module Figure =
    /// Named curves of your own, on linear axes. Those of up to 60 points get markers.
    let curves (xLabel: string) (yLabel: string) (curves: (string * (float * float) list) list) : Figure =
        Figure(Sketch.create xLabel yLabel (Curves [ for name, points in curves -> { Name = name; Points = points } ]))

    let private ofRows axis yLabel readings result =
        Figure(StudySketch.create axis yLabel readings result)

    /// An error that the reference cannot resolve is no point of a curve.
    let private errorIn (norm: int) (row: StudyRow) =
        if row.Resolved[norm] then row.Errors[norm] else nan

    /// The errors in one of a study's norms against an axis such as `Axis.degree`, `Axis.unknowns` or `Axis.seconds`.
    let errorsIn (norm: Norm) (axis: Axis) (result: StudyResult) : Figure =
        match List.tryFindIndex ((=) norm.Name) result.Norms with
        | Some index -> ofRows axis $"error ({norm.Name})" [ "", errorIn index ] result
        | None ->
            let known = String.concat "', '" result.Norms
            invalidArg (nameof norm) $"The study did not measure '{norm}'. Its norms are '{known}'."

    /// The errors in all of a study's norms against an axis. Both axes are logarithmic, except those of γ and m.
    let errors (axis: Axis) (result: StudyResult) : Figure =
        match result.Norms with
        | [ norm ] -> ofRows axis $"error ({norm})" [ "", errorIn 0 ] result
        | norms -> ofRows axis "error" (norms |> List.mapi (fun index norm -> norm, errorIn index)) result

    /// The errors against the time of a solve, which is the least of several that are warm.
    let workPrecision (result: StudyResult) : Figure = errors Axis.seconds result

    /// A quantity of `Study.withQuantities` against an axis. The vertical axis is linear.
    let quantity (name: string) (axis: Axis) (result: StudyResult) : Figure =
        Figure
            { StudySketch.create axis name [ "", _.Quantity(name) ] result with
                YScale = Linear }

    /// Columns of a table against one of them, on linear axes.
    let columns (x: string) (ys: string list) (table: Table) : Figure =
        let xs = Table.numbers x table

        [ for name in ys -> name, List.zip xs (Table.numbers name table) ]
        |> curves x (if ys.Length = 1 then ys.Head else "")

    /// The condition numbers of A + λB against an axis. A curve ends where they can no longer be measured.
    let conditioning (axis: Axis) (result: StudyResult) : Figure =
        ofRows axis "condition number of A + λB" [ "", (fun row -> defaultArg row.Condition nan) ] result

    /// The trial functions of a basis.
    let basis (basis: ITemporalBasis) : Figure =
        let values = [ for t in timesOf basis -> t, Basis.trialsAt t basis ]

        let subscript (number: int) =
            string number |> String.map (fun digit -> '₀' + digit - '0')

        curves
            "t"
            "trial function"
            [ for i in 1 .. basis.Size -> "p" + subscript i, [ for t, p in values -> t, p[i - 1] ] ]

    let private overTime (yLabel: string) (table: Table) =
        Figure
            { (columns "t" table.ColumnNames.Tail table).Sketch with
                YLabel = yLabel }

    /// The time history of a solution at each point.
    let history (points: Point list) (solution: Solution) : Figure =
        let table = Table.probes points (timesOf solution.Basis) solution

        // A mode has no places to tell apart, and "u(0)" would read as its initial value.
        if solution.Space.Dimension = 0 then
            overTime "u" (Table.rename [ for name in table.ColumnNames.Tail -> name, "" ] table)
        else
            overTime "u" table

    /// Each component of the solution of a system of ODEs, over time.
    let components (solution: OdeSolution) : Figure =
        overTime "y" (Table.components (timesOver solution.Knots) solution)

    /// The path of a system of ODEs in the plane of two components, which count from 0.
    let phasePortrait (first: int) (second: int) (solution: OdeSolution) : Figure =
        let table = Table.components (timesOver solution.Knots) solution
        let x, y = $"y[{first}]", $"y[{second}]"
        curves x y [ ("", List.zip (Table.numbers x table) (Table.numbers y table)) ]

    /// A solution on an interval, at each time.
    let profiles (times: float list) (solution: Solution) : Figure =
        let points = vertices 1 solution

        let xs =
            [ for point in points -> point.X ] @ (extent _.X points ||> grid 800)
            |> List.distinct
            |> List.sort

        curves
            "x"
            "u"
            [ for t in times do
                  let read = reader t solution
                  $"t = {Scale.label t}", [ for x in xs -> x, read (Point(x, points[0].Y, points[0].Z)) ] ]

    /// A solution on an interval over x and t, with a colour bar.
    let spaceTime (solution: Solution) : Figure =
        let points = vertices 1 solution

        let rowAt t =
            let read = reader t solution
            fun x -> read (Point(x, points[0].Y, points[0].Z))

        let raster =
            Sketch.raster 500 "solution u" false (extent _.X points) (0.0, solution.Problem.FinalTime) rowAt

        Figure(Sketch.create "x" "t" (Field raster))

    /// A solution in 2D at a time, with a colour bar. What is outside the domain stays empty.
    let field (t: float) (solution: Solution) : Figure =
        let points = vertices 2 solution
        Figure(plane points[0].Z t points solution)

    /// A solution in 3D at a time, in the plane at the height z.
    let slice (z: float) (t: float) (solution: Solution) : Figure =
        let points = vertices 3 solution
        let lowest, highest = extent _.Z points

        if not (z >= lowest && z <= highest) then
            invalidArg
                (nameof z)
                $"z is {Scale.label z}, but must lie from {Scale.label lowest} to {Scale.label highest}."

        Figure(plane z t points solution)

    /// Sets the line above the figure.
    let withTitle (title: string) (figure: Figure) : Figure =
        Figure { figure.Sketch with Title = title }

    /// Sets the labels of the two axes.
    let withLabels (xLabel: string) (yLabel: string) (figure: Figure) : Figure =
        Figure
            { figure.Sketch with
                XLabel = xLabel
                YLabel = yLabel }

    /// Draws the edges of a 2D mesh, such as `Solution.mesh`, over a `field`. A curved edge is drawn as its chord.
    let withMesh (mesh: Meshes.Mesh) (figure: Figure) : Figure =
        match figure.Sketch.Content with
        | Field raster when raster.IsToScale && mesh.Dimension = 2 ->
            Figure
                { figure.Sketch with
                    Edges = edges mesh }
        | _ ->
            invalidArg
                (nameof mesh)
                $"The mesh has dimension {mesh.Dimension}, but must be 2D and go over a Figure.field."

    let private limits (lower: float) (upper: float) =
        if not (Double.IsFinite(upper - lower) && upper - lower > 1e-8 * abs upper) then
            invalidArg
                (nameof upper)
                $"The limits are {Scale.label lower} and {Scale.label upper}, but must be finite and ascend."

        Some(lower, upper)

    let private showingLimits (sketch: Sketch) =
        for scale, range in [ sketch.XScale, sketch.XLimits; sketch.YScale, sketch.YLimits ] do
            for lower, _ in Option.toList range do
                if not (Scale.canShow scale lower) then
                    invalidArg
                        (nameof lower)
                        $"The lower limit is {Scale.label lower}, but must be positive on a logarithmic axis."

        Figure sketch

    /// Sets the ends of the horizontal axis, as values and not as their logarithms.
    let withXLimits (lower: float) (upper: float) (figure: Figure) : Figure =
        showingLimits
            { figure.Sketch with
                XLimits = limits lower upper }

    /// Sets the ends of the vertical axis, as values and not as their logarithms.
    let withYLimits (lower: float) (upper: float) (figure: Figure) : Figure =
        showingLimits
            { figure.Sketch with
                YLimits = limits lower upper }

    /// Sets the ends of a field's colour bar, so that several figures share one scale.
    let withColourLimits (lower: float) (upper: float) (figure: Figure) : Figure =
        if not figure.Sketch.Content.IsField then
            invalidArg (nameof figure) "The figure shows curves, but only a field has colours. Use Figure.withYLimits."

        Figure
            { figure.Sketch with
                ColourLimits = limits lower upper }

    let private scaled (x: Scale) (y: Scale) (figure: Figure) =
        if figure.Sketch.Content.IsField then
            invalidArg (nameof figure) "The figure shows a field, but only curves can have logarithmic axes."

        showingLimits
            { figure.Sketch with
                XScale = x
                YScale = y
                Slopes = (if x = Linear then [] else figure.Sketch.Slopes) }

    /// Makes both axes logarithmic, so that algebraic convergence is a straight line.
    let logLog (figure: Figure) : Figure = scaled Logarithmic Logarithmic figure

    /// Makes only the vertical axis logarithmic, so that exponential convergence is a straight line.
    let semiLog (figure: Figure) : Figure = scaled Linear Logarithmic figure

    /// Sets reference slopes, such as -3.0 for M^−3 and 2.0 for h². Each is drawn beside the curve it fits best.
    let withSlopes (slopes: float list) (figure: Figure) : Figure =
        if figure.Sketch.XScale = Linear || figure.Sketch.YScale = Linear then
            invalidArg (nameof figure) "A reference slope needs two logarithmic axes. Apply Figure.logLog first."

        for slope in slopes do
            if Double.IsNaN slope || abs slope > 100.0 then
                invalidArg (nameof slopes) $"A slope is {Scale.label slope}, but must lie from -100 to 100."

        Figure { figure.Sketch with Slopes = slopes }

    /// Sets the width and height, each from 300 to 3000 points. Text keeps its size, and a PNG has 3 pixels a point.
    /// The height grows only if the legend fits in no other way.
    let withSize (width: int) (height: int) (figure: Figure) : Figure =
        if min width height < 300 || max width height > 3000 then
            invalidArg (nameof width) $"The size is {width} × {height}, but each side must be from 300 to 3000."

        Figure
            { figure.Sketch with
                Size = Some(width, height) }

    /// A new ScottPlot plot, to change further. On a logarithmic axis, its coordinates are the values' logarithms.
    let toPlot (figure: Figure) : ScottPlot.Plot = fst (Renderer.render figure.Sketch)

    /// Writes a .png, .svg or .pdf file, and makes its folder. A failed write leaves an earlier file whole.
    let save (path: string) (figure: Figure) : unit =
        let bytes =
            match Path.GetExtension(path).ToLowerInvariant() with
            | ".png" -> Renderer.png figure.Sketch
            | ".pdf" -> Renderer.pdf figure.Sketch
            | ".svg" -> Text.Encoding.UTF8.GetBytes(Renderer.svg figure.Sketch)
            | _ -> invalidArg (nameof path) $"The path is '{path}', but must end in .pdf, .png or .svg."

        AtomicFile.writeBytes path bytes
