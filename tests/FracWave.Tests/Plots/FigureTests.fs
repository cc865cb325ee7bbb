module FracWave.Tests.Plots.FigureTests

open System
open System.IO
open System.Xml.Linq
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Plots
open FracWave.Tests

let private texts (figure: Figure) =
    [ for element in XDocument.Parse(Renderer.svg figure.Sketch).Descendants() do
          if element.Name.LocalName = "text" then
              element.Value.Trim() ]

let private solveOn dimension mesh =
    (Exact.manufactured 1.5 1.0 [ (Shape.bubble dimension, Profile.power 2.0) ]).Problem
    |> Solver.solve (Space.lagrange 4 mesh) (Basis.jacobi 2)

let private result () =
    Study.ofExact (Exact.mode 1.5 1.0 10.0 1.0 0.0)
    |> Study.withSpace (Space.mode 10.0)
    |> Study.withNamedBases [ ("<a & b>", Basis.jacobi); ("monomial", Basis.monomial) ] [ 1; 4; 8; 14 ]
    |> Study.withRepeats 1
    |> Study.withLog ignore
    |> Study.run

[<Tests>]
let tests =
    testSequenced
    <| testList
        "figures"
        [ test "a study's figure has its labels, legend and slope, and survives a failed case" {
              let shown =
                  result () |> Figure.errors Axis.degree |> Figure.withSlopes [ -3.0 ] |> texts

              Expect.containsAll
                  shown
                  [ "temporal degree M"; "error (max in time)"; "<a & b>"; "10⁻³"; "14"; "−3" ]
                  "the texts"

              Expect.contains (result () |> Figure.conditioning Axis.unknowns |> texts) "unknowns" "conditioning"
          }

          test "ticks have a decimal point in every culture" {
              let shown =
                  withDecimalComma (fun () -> solveOn 1 (Mesh.unitInterval 2) |> Figure.profiles [ 0.5 ] |> texts)

              Expect.containsAll shown [ "0.2"; "t = 0.5" ] "the texts"
          }

          test "a field has the solution's values, and is empty outside the domain" {
              let triangle =
                  Mesh.ofArrays [| Point(0.0, 0.0); Point(1.0, 0.0); Point(0.0, 0.5) |] [| [| 0; 1; 2 |] |]

              match (solveOn 2 triangle |> Figure.field 1.0).Sketch.Content with
              | Field raster ->
                  Expect.isTrue (Double.IsNaN raster.Values[10, 500]) "the top right"
                  let x, y = 100.5 / 600.0, 0.5 - 250.5 / 600.0
                  near 1e-10 (x * (1.0 - x) * y * (1.0 - y)) raster.Values[250, 100] "a pixel"
              | Curves _ -> failtest "expected a field"
          }

          test "a mesh is drawn over a field, each edge once" {
              let mesh = Mesh.unitSquare 2
              let figure = solveOn 2 mesh |> Figure.field 1.0 |> Figure.withMesh mesh
              Expect.hasLength figure.Sketch.Edges 16 "the edges"
              refuses<ArgumentException> [ "Figure.field" ] (fun () -> Figure.withMesh mesh (Figure.curves "x" "y" []))
          }

          test "a slope lies beside the curve that has it" {
              let line slope =
                  [ for x in 0.0..0.25..1.0 -> x, slope * x ]

              let triangle = (Slopes.place [ line -1.0; line -4.0; line -8.0 ] -4.0).Value
              let (x1, y1), (x2, y2) = triangle.Start, triangle.End
              near 1e-12 -4.0 ((y2 - y1) / (x2 - x1)) "the slope"
              near 0.3 (-4.0 * x1) y1 "the place"
          }

          test "empty, constant and undefined data are drawn" {
              inTemporaryFolder (fun folder ->
                  for points in
                      [ []
                        [ (1.0, 0.0) ]
                        [ 1.0, 2.0; 2.0, 2.0 ]
                        [ 1.0, nan; 2.0, infinity; 3.0, 1e-300 ] ] do
                      let figure = Figure.curves "x" "y" [ ("a", points) ]
                      Expect.contains (texts figure) "x" "linear"

                      Expect.contains (figure |> Figure.logLog |> Figure.withSlopes [ 1.0 ] |> texts) "x" "logarithmic"

                  let path = Path.Combine(folder, "new", "basis.png")

                  Basis.jacobi 3
                  |> Basis.on 1.5 1.0
                  |> Figure.basis
                  |> Figure.withSize 300 300
                  |> Figure.save path

                  Expect.equal (File.ReadAllBytes path).[1..3] "PNG"B "the signature")
          }

          test "a legend holds every name, inside the figure, at any size" {
              let long = String.replicate 12 "a rather long name "

              for count, name, size in
                  [ 45, "curve", None
                    3, long, None
                    12, "curve", Some(300, 300)
                    8, long, Some(700, 400) ] do
                  let entries: Legend.Entry list =
                      [ for k in 1..count ->
                            { Name = $"{name}{k}"
                              Line = ScottPlot.LineStyle()
                              Marker = ScottPlot.MarkerStyle() } ]

                  let legend, (width, height) = Legend.layout 14f (600, 440) size entries
                  Expect.isTrue (legend.Width <= float32 width && legend.Height <= float32 height) "the legend fits"

                  for entry, lines, corner in legend.Entries do
                      Expect.equal (String.concat " " lines) entry.Name "the whole name"
                      let widest = lines |> List.map (Lettering.width legend.FontSize) |> List.max
                      Expect.isLessThan (corner.X + 60f + widest) legend.Width "its right end"

              let shown =
                  Figure.curves "x" "y" [ for k in 1..30 -> $"c{k}", [ 0.0, 0.0; 1.0, float k ] ]
                  |> texts

              Expect.containsAll shown [ for k in 1..30 -> $"c{k}" ] "the names drawn"
          }

          test "limits are kept, and a PDF is written" {
              let figure =
                  result ()
                  |> Figure.errors Axis.degree
                  |> Figure.withYLimits 1e-6 0.1
                  |> Figure.withXLimits 2.0 20.0

              let limits = using (Figure.toPlot figure) _.Axes.GetLimits()

              for expected, actual in
                  [ -6.0, limits.Bottom
                    -1.0, limits.Top
                    log10 2.0, limits.Left
                    log10 20.0, limits.Right ] do
                  near 1e-12 expected actual "a limit"

              Expect.equal (Renderer.pdf figure.Sketch).[..3] "%PDF"B "the signature"
              refuses<ArgumentException> [ "positive" ] (fun () -> Figure.withYLimits 0.0 1.0 figure)
              refuses<ArgumentException> [ "ascend" ] (fun () -> Figure.withXLimits 2.0 1.0 figure)
          }

          test "the phase portrait of a rotation is a circle" {
              let solution =
                  Ode.create [ 1.0; 1.0 ] 7.0 (fun _ y -> [| -y[1]; y[0] |])
                  |> Ode.withInitialValues [ 1.0; 0.0 ]
                  |> Ode.solveTo 1e-7

              match (Figure.phasePortrait 0 1 solution).Sketch.Content with
              | Curves [ path ] -> Expect.all path.Points (fun (x, y) -> abs (x * x + y * y - 1.0) < 1e-6) "the radius"
              | _ -> failtest "expected one curve"

              Expect.containsAll (texts (Figure.components solution)) [ "y[0]"; "y[1]" ] "the legend"
          }

          test "the history of a mode follows many periods, and names no place" {
              let solution =
                  (Exact.mode 2.0 600.0 1.0 1.0 0.0).Problem
                  |> Solver.solve (Space.mode 1.0) (Basis.uniform 60 20)

              match (Figure.history [ Point 0.0 ] solution).Sketch.Content with
              | Curves [ { Name = ""; Points = points } ] ->
                  for (t, y), (next, z) in List.pairwise points do
                      near 0.01 (cos ((t + next) / 2.0)) ((y + z) / 2.0) "the middle of a chord"
              | _ -> failtest "expected one curve without a name"
          }

          test "an axis that is not swept gets a note" {
              for axis in [ Axis.meshSize; Axis.gamma ] do
                  let shown = result () |> Figure.errors axis |> texts |> String.concat " "
                  Expect.stringContains shown $"does not sweep the {axis.Name}. Try Axis.degree" "the note"
          }

          test "mathematical characters survive" {
              let name = "ℓ² ⁻ ∫ ϕ"
              let shown = Figure.curves name "y" [ $"{name} γ", [ 0.0, 0.0; 1.0, 1.0 ] ] |> texts
              Expect.containsAll shown [ name; $"{name} γ" ] "a label and the legend"
          }

          test "mistakes are named" {
              let figure = Figure.curves "x" "y" []
              refuses<ArgumentException> [ ".png or .svg" ] (fun () -> box (Figure.save "figure.eps" figure))
              refuses<ArgumentException> [ "Figure.logLog" ] (fun () -> Figure.withSlopes [ 1.0 ] figure)

              refuses<ArgumentException> [ "Figure.logLog" ] (fun () ->
                  result ()
                  |> Figure.quantity "y" Axis.meshSize
                  |> Figure.withSlopes [ 1.0 ]
                  |> box)

              refuses<ArgumentException> [ "Figure.profiles" ] (fun () ->
                  solveOn 1 (Mesh.unitInterval 2) |> Figure.field 1.0 |> box)
          } ]
