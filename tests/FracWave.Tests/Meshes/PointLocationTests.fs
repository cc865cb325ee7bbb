module FracWave.Tests.Meshes.PointLocationTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Tests
open FracWave.Tests.TestMeshes

let private holds (mesh: Mesh) (point: Point) =
    let found, _, _ = mesh.TryLocate point
    found

let private locates tolerance (mesh: Mesh) (point: Point) =
    let found, cell, r = mesh.TryLocate point
    Expect.isTrue found $"{point} is found"
    Expect.isTrue (r.X >= 0.0 && r.Y >= 0.0 && r.Z >= 0.0 && r.X + r.Y + r.Z <= 1.0 + 1e-15) "inside the cell"
    atMost tolerance (mesh.Geometry(cell).Map r - point).Length $"the miss at {point}"

[<Tests>]
let tests =
    testList
        "Point location"
        [ for dimension in 1..3 do
              test $"random points and all vertices in {dimension}D, from several threads" {
                  let mesh, random = scrambled dimension 7 1, Random 2

                  let coordinate axis =
                      if axis < dimension then random.NextDouble() else 0.0

                  [| for _ in 1..2000 -> Point(coordinate 0, coordinate 1, coordinate 2)
                     yield! mesh.Vertices |]
                  |> Array.Parallel.iter (locates 1e-14 mesh)
              }

          test "rounding on the boundary is allowed, and no more" {
              let mesh = Mesh.unitCube 3
              locates 1e-13 mesh (Point(1.0 + 1e-14, -1e-14, 0.3 - 0.1 - 0.2))

              for outside in [ 1.0 + 1e-9; -1e-9; nan; infinity; 1e300 ] do
                  Expect.isFalse (holds mesh (Point(0.5, outside, 0.5))) $"{outside}"

              locates 1e-9 (Mesh.interval 1e6 (1e6 + 0.1) 5) (Point(Math.BitIncrement(1e6 + 0.1), 0, 0))
          }

          test "a hole is outside" {
              let square = Mesh.unitSquare 3

              let ring =
                  cellsOf square
                  |> Array.removeManyAt 8 2
                  |> Mesh.ofArrays (Seq.toArray square.Vertices)

              Expect.isFalse (holds ring (Point(0.5, 0.4, 0))) "hole"
              locates 1e-14 ring (Point(0.5, 1.0 / 3.0 + 1e-15, 0))
          }

          test "an unused coordinate is 0 or the mesh's own" {
              let plate = Mesh.rectangle (Point(0, 0, 2)) (Point(1, 1, 2)) 2 2
              let rod = Mesh.ofArrays [| Point(0, 3, 2); Point(1, 3, 2) |] [| [| 0; 1 |] |]
              locates 1e-15 plate (Point(0.3, 0.6, 2))

              for other, expected in [ 0.0, true; 2.0, true; 1.0, false; nan, false ] do
                  Expect.equal (holds plate (Point(0.3, 0.6, other))) expected $"plate, z = {other}"
                  Expect.equal (holds rod (Point(0.3, 3, other))) expected $"rod, z = {other}"

              Expect.isFalse (holds (Mesh.unitInterval 2) (Point(0.5, 0.5, 0))) "off the axis"
          }

          test "a mesh graded over thirty orders of magnitude" {
              let square, random = Mesh.unitSquare 30, Random 3

              let grade (p: Point) =
                  if p.Length = 0.0 then
                      p
                  else
                      10.0 ** (30.0 * (max p.X p.Y - 1.0)) / max p.X p.Y * p

              let mesh = Mesh.ofArrays [| for p in square.Vertices -> grade p |] (cellsOf square)

              for _ in 1..2000 do
                  let point = grade (Point(random.NextDouble(), random.NextDouble(), 0))
                  locates (1e-12 * point.Length) mesh point
          } ]
