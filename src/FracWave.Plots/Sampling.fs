/// Where and when a solution is read for a figure.
module internal FracWave.Plots.Sampling

open FracWave
open FracWave.FSharp
open FracWave.Temporal

let grid (parts: int) (lower: float) (upper: float) =
    [ for k in 0..parts -> min upper (lower + (upper - lower) * float k / float parts) ]

/// Times that resolve each interval between knots from 0 to T. One may hold several periods, so it gets four dozen,
/// unless the intervals are so many that they outnumber the pixels.
let timesOver (knots: float seq) =
    let parts = System.Math.Clamp(10000 / Seq.length knots, 12, 48)

    let fine =
        [ for start, finish in Seq.pairwise knots do
              yield! grid parts start finish ]

    fine @ grid 800 0.0 (Seq.last knots) |> List.distinct |> List.sort

let timesOf (basis: ITemporalBasis) = timesOver (Basis.knots basis)

/// The vertices of a fine mesh of the solution's domain.
let vertices (dimension: int) (solution: Solution) =
    if solution.Space.Dimension <> dimension then
        invalidArg
            (nameof solution)
            ($"The solution has dimension {solution.Space.Dimension}, but this figure needs {dimension}. "
             + "Use Figure.history in 0D, Figure.profiles in 1D, Figure.field in 2D and Figure.slice in 3D.")

    match solution.Space.DisplayMesh() with
    | null -> invalidArg (nameof solution) $"The space ({solution.Space}) has no DisplayMesh, which gives its extent."
    | mesh when mesh.Order > 1 -> (Mesh.refine mesh).Vertices // A curved rim bulges between vertices.
    | mesh -> mesh.Vertices

let extent (coordinate: Point -> float) (points: Point seq) =
    points |> Seq.map coordinate |> Seq.min, points |> Seq.map coordinate |> Seq.max

/// U(·, t), with NaN outside the domain.
let reader (t: float) (solution: Solution) =
    let field = (Solution.coefficients t solution).ToArray()

    fun point ->
        match solution.Space.At point with
        | null -> nan
        | local -> Array.fold2 (fun sum i value -> sum + field[i] * value) 0.0 local.Functions local.Values

let plane (z: float) (t: float) (points: Point seq) (solution: Solution) =
    let read = reader t solution

    let height =
        if solution.Space.Dimension = 3 then
            $", z = {Scale.label z}"
        else
            ""

    let quantity = $"u at t = {Scale.label t}{height}"

    let raster =
        Sketch.raster 600 quantity true (extent _.X points) (extent _.Y points) (fun y x -> read (Point(x, y, z)))

    Sketch.create "x" "y" (Field raster)

/// Each edge of a mesh of triangles, once.
let edges (mesh: Meshes.Mesh) =
    let at vertex =
        mesh.Vertices[vertex].X, mesh.Vertices[vertex].Y

    [ for cell in 0 .. mesh.CellCount - 1 do
          let corners = Array.sort (mesh.VerticesOf cell)
          yield! [ corners[0], corners[1]; corners[1], corners[2]; corners[0], corners[2] ] ]
    |> List.distinct
    |> List.map (fun (start, stop) -> at start, at stop)
