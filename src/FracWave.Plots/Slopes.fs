/// Places the triangles that show reference slopes on logarithmic axes. All points are drawn coordinates.
module internal FracWave.Plots.Slopes

/// The hypotenuse runs from Start to End. The slope is written beside the upright side.
type Triangle =
    { Slope: float
      Start: float * float
      End: float * float
      Corner: float * float }

let private heightAt (x: float) (curve: (float * float) list) =
    List.pairwise curve
    |> List.tryFind (fun ((x1, _), (x2, _)) -> x1 <= x && x <= x2 && x1 < x2)
    |> Option.map (fun ((x1, y1), (x2, y2)) -> y1 + (y2 - y1) * (x - x1) / (x2 - x1))

/// The triangle lies along the stretch of a curve whose slope is nearest, on a side where it crosses no curve.
let place (curves: (float * float) list list) (slope: float) : Triangle option =
    let curves =
        curves |> List.filter (fun curve -> curve.Length > 1) |> List.map List.sort

    let extent part =
        curves
        |> List.concat
        |> List.map part
        |> fun values -> List.max values - List.min values

    let candidates =
        [ for curve in curves do
              let first, last = fst curve.Head, fst (List.last curve)
              let width, gap = min (0.2 * extent fst) (0.9 * (last - first)), 0.03 * extent snd

              for step in 1..10 do
                  let right = last - (last - first - width) * float step / 11.0
                  let left = right - width
                  let xs = [ for k in 0..8 -> left + width * float k / 8.0 ]

                  let offsets =
                      [ for x in xs do
                            for y in Option.toList (heightAt x curve) -> y - slope * (x - left) ]

                  if offsets.Length = xs.Length then
                      for isAbove in [ false; true ] do
                          let start =
                              if isAbove then
                                  List.max offsets + gap
                              else
                                  List.min offsets - gap

                          let finish = start + slope * width
                          let level = if isAbove then max start finish else min start finish

                          let crosses other x =
                              let edge = start + slope * (x - left)

                              let inside y =
                                  y > min edge level - 0.9 * gap && y < max edge level + 0.9 * gap

                              heightAt x other |> Option.exists inside

                          let crossings =
                              [ for other in curves do
                                    yield! List.filter (crosses other) xs ]

                          let misfit = (List.max offsets - List.min offsets) / width / max 1.0 (abs slope)

                          misfit
                          + 0.01 * float step
                          + 0.2 * float crossings.Length
                          + (if isAbove then 0.005 else 0.0),
                          { Slope = slope
                            Start = left, start
                            End = right, finish
                            Corner = (if level = start then right else left), level } ]

    candidates |> List.sortBy fst |> List.tryHead |> Option.map snd
