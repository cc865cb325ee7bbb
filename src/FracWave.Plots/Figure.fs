namespace FracWave.Plots

open System
open System.IO
open FracWave
open FracWave.Analysis
open FracWave.FSharp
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
    let private grid (parts: int) (lower: float) (upper: float) =
        [ for k in 0..parts -> min upper (lower + (upper - lower) * float k / float parts) ]

    /// Times that resolve each interval of the basis.
    let private timesOf (basis: ITemporalBasis) =
        let fine =
            [ for start, finish in List.pairwise (Basis.knots basis) do
                  yield! grid 12 start finish ]

        fine @ grid 800 0.0 basis.FinalTime |> List.distinct |> List.sort

    /// The vertices of a fine mesh of the solution's domain.
    let private vertices (dimension: int) (solution: Solution) =
        if solution.Space.Dimension <> dimension then
            invalidArg
                (nameof solution)
                ($"The solution has dimension {solution.Space.Dimension}, but this figure needs {dimension}. "
                 + "Use Figure.history in 0D, Figure.profiles in 1D, Figure.field in 2D and Figure.slice in 3D.")

        match solution.Space.DisplayMesh() with
        | null ->
            invalidArg (nameof solution) $"The space ({solution.Space}) has no DisplayMesh, which gives its extent."
        | mesh -> mesh.Vertices

    let private extent (coordinate: Point -> float) (points: Point seq) =
        points |> Seq.map coordinate |> Seq.min, points |> Seq.map coordinate |> Seq.max

    /// U(·, t), with NaN outside the domain.
    let private reader (t: float) (solution: Solution) =
        let snapshot = Solution.snapshot t solution

        fun point ->
            if isNull (solution.Space.At point) then
                nan
            else
                snapshot point

    let private plane (z: float) (t: float) (points: Point seq) (solution: Solution) =
        let read = reader t solution

        let height =
            if solution.Space.Dimension = 3 then
                $", z = {Scale.label z}"
            else
                ""

        let quantity = $"u at t = {Scale.label t}{height}"

        let raster =
            Sketch.raster 600 quantity true (extent _.X points) (extent _.Y points) (fun y x -> read (Point(x, y, z)))

        Figure(Sketch.create "x" "y" (Field raster))

    /// Named curves of your own, on linear axes. Those of up to 60 points get markers.
    let curves (xLabel: string) (yLabel: string) (curves: (string * (float * float) list) list) : Figure =
        Figure(Sketch.create xLabel yLabel (Curves [ for name, points in curves -> { Name = name; Points = points } ]))

    let private ofRows (axis: Axis) yLabel (quantities: (string * (StudyRow -> float)) list) (result: StudyResult) =
        // Times scatter, so their points are joined from the coarsest case to the finest.
        let order = if axis = Axis.seconds then Axis.unknowns else axis

        let curve (series: string, rows: StudyRow list) (quantity, read) =
            let point row =
                axis.Of row |> Option.map (fun x -> x, read row)

            [ series; quantity ] |> List.filter ((<>) "") |> String.concat ", ",
            rows |> List.sortBy order.Of |> List.choose point

        let figure =
            result.Series axis
            |> List.collect (fun series -> List.map (curve series) quantities)
            |> curves axis.Name yLabel

        let xScale =
            if axis = Axis.gamma || axis = Axis.elementDegree then
                Linear
            else
                Logarithmic

        Figure
            { figure.Sketch with
                XScale = xScale
                YScale = Logarithmic }

    /// The errors in one of a study's norms against an axis such as `Axis.degree`, `Axis.unknowns` or `Axis.seconds`.
    let errorsIn (norm: Norm) (axis: Axis) (result: StudyResult) : Figure =
        match List.tryFindIndex ((=) norm.Name) result.Norms with
        | Some index -> ofRows axis $"error ({norm.Name})" [ "", (fun row -> row.Errors[index]) ] result
        | None ->
            let known = String.concat "', '" result.Norms
            invalidArg (nameof norm) $"The study did not measure '{norm}'. Its norms are '{known}'."

    /// The errors in all of a study's norms against an axis. Both axes are logarithmic, except those of γ and m.
    let errors (axis: Axis) (result: StudyResult) : Figure =
        match result.Norms with
        | [ norm ] -> ofRows axis $"error ({norm})" [ "", _.Errors.Head ] result
        | norms ->
            ofRows axis "error" (norms |> List.mapi (fun index norm -> norm, (fun row -> row.Errors[index]))) result

    /// The condition numbers of A + λB against an axis. A curve ends where they can no longer be measured.
    let conditioning (axis: Axis) (result: StudyResult) : Figure =
        ofRows axis "condition number of A + λB" [ "", (fun row -> defaultArg row.Condition nan) ] result

    /// The trial functions of a basis. Past 20 functions there is no legend.
    let basis (basis: ITemporalBasis) : Figure =
        let values = [ for t in timesOf basis -> t, Basis.trialsAt t basis ]

        let subscript (number: int) =
            string number |> String.map (fun digit -> '₀' + digit - '0')

        curves
            "t"
            "trial function"
            [ for i in 1 .. basis.Size -> "p" + subscript i, [ for t, p in values -> t, p[i - 1] ] ]

    /// The time history of a solution at each point.
    let history (points: Point list) (solution: Solution) : Figure =
        let times = timesOf solution.Basis
        let table = Table.probes points times solution

        curves "t" "u" [ for name in table.ColumnNames.Tail -> name, List.zip times (Table.numbers name table) ]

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
        plane points[0].Z t points solution

    /// A solution in 3D at a time, in the plane at the height z.
    let slice (z: float) (t: float) (solution: Solution) : Figure =
        let points = vertices 3 solution
        let lowest, highest = extent _.Z points

        if not (z >= lowest && z <= highest) then
            invalidArg
                (nameof z)
                $"z is {Scale.label z}, but must lie from {Scale.label lowest} to {Scale.label highest}."

        plane z t points solution

    /// Sets the line above the figure.
    let withTitle (title: string) (figure: Figure) : Figure =
        Figure { figure.Sketch with Title = title }

    /// Sets the labels of the two axes.
    let withLabels (xLabel: string) (yLabel: string) (figure: Figure) : Figure =
        Figure
            { figure.Sketch with
                XLabel = xLabel
                YLabel = yLabel }

    let private scaled (x: Scale) (y: Scale) (figure: Figure) =
        if figure.Sketch.Content.IsField then
            invalidArg (nameof figure) "The figure shows a field, but only curves can have logarithmic axes."

        Figure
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
        if figure.Sketch.XScale = Linear then
            invalidArg (nameof figure) "A reference slope needs two logarithmic axes. Apply Figure.logLog first."

        for slope in slopes do
            if Double.IsNaN slope || abs slope > 100.0 then
                invalidArg (nameof slopes) $"A slope is {Scale.label slope}, but must lie from -100 to 100."

        Figure { figure.Sketch with Slopes = slopes }

    /// Sets the width and height, each from 300 to 3000 points. Text keeps its size, and a PNG has 3 pixels a point.
    let withSize (width: int) (height: int) (figure: Figure) : Figure =
        if min width height < 300 || max width height > 3000 then
            invalidArg (nameof width) $"The size is {width} × {height}, but each side must be from 300 to 3000."

        Figure
            { figure.Sketch with
                Size = Some(width, height) }

    /// A new ScottPlot plot, to change further. On a logarithmic axis, its coordinates are the values' logarithms.
    let toPlot (figure: Figure) : ScottPlot.Plot = fst (Renderer.render figure.Sketch)

    /// Writes a .png or .svg file, and makes its folder. A failed write leaves an earlier file whole.
    let save (path: string) (figure: Figure) : unit =
        let bytes =
            match Path.GetExtension(path).ToLowerInvariant() with
            | ".png" -> Renderer.png figure.Sketch
            | ".svg" -> Text.Encoding.UTF8.GetBytes(Renderer.svg figure.Sketch)
            | _ -> invalidArg (nameof path) $"The path is '{path}', but must end in .png or .svg."

        AtomicFile.writeBytes path bytes
