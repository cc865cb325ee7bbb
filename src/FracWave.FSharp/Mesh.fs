/// Meshes of intervals, triangles and tetrahedra, with named regions and boundaries.
[<RequireQualifiedAccess>]
module FracWave.FSharp.Mesh

open FracWave
open FracWave.Meshes

/// (0, 1) in n equal cells, with the ends "left" and "right".
let unitInterval (n: int) : Mesh = Mesh.UnitInterval n

/// (0, 1)² in n × n squares of two triangles. The sides are "left" and "right" in x, "bottom" and "top" in y.
let unitSquare (n: int) : Mesh = Mesh.UnitSquare n

/// (0, 1)³ in n × n × n cubes of six tetrahedra. The sides are those of the square, and "back" and "front" in z.
let unitCube (n: int) : Mesh = Mesh.UnitCube n

/// (lower, upper) in n equal cells, with the ends "left" and "right".
let interval (lower: float) (upper: float) (n: int) : Mesh = Mesh.Interval(lower, upper, n)

/// The rectangle between two corners in nx × ny parts, cut and named like the unit square.
let rectangle (lower: Point) (upper: Point) (nx: int) (ny: int) : Mesh = Mesh.Rectangle(lower, upper, nx, ny)

/// The box between two corners in nx × ny × nz parts, cut and named like the unit cube.
let box (lower: Point) (upper: Point) (nx: int) (ny: int) (nz: int) : Mesh = Mesh.Box(lower, upper, nx, ny, nz)

/// A mesh of the given cells: each is two, three or four indices of vertices, counted from 0, in any order.
let ofArrays (vertices: Point[]) (cells: int[][]) : Mesh = Mesh.FromArrays(vertices, cells)

/// Reads a Gmsh file (MSH 2.2, 4.0 or 4.1, text or binary). Its physical groups become regions and boundaries.
let load (path: string) : Mesh = Mesh.Load path

/// Names the boundary facets whose centres pass the test.
let withBoundary (name: string) (contains: Point -> bool) (mesh: Mesh) : Mesh = mesh.WithBoundary(name, contains)

/// Names the cells whose centres pass the test.
let withRegion (name: string) (contains: Point -> bool) (mesh: Mesh) : Mesh = mesh.WithRegion(name, contains)

/// The same mesh with every cell read by its corners.
let straighten (mesh: Mesh) : Mesh = mesh.Straighten()

/// Halves every edge. Names, curvature and warnings carry over.
let refine (mesh: Mesh) : Mesh = mesh.Refine()
