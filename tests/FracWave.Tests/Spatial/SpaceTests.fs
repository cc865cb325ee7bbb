module FracWave.Tests.SpaceTests

open System
open Expecto
open FracWave
open FracWave.FSharp
open FracWave.Laws
open FracWave.Sparse
open FracWave.Spatial

let private cases n =
    LawSettings.defaults |> LawSettings.withCases n

[<Tests>]
let sound =
    testList
        "spaces pass the laws"
        [ for dimension, highest in [ 1, 8; 2, 8; 3, 6 ] do
              for m in 1..highest do
                  test $"P{m} in {dimension}D" {
                      let meshes =
                          Generators.mesh
                              dimension
                              (if dimension < 3 then 3
                               elif m < 4 then 2
                               else 1)

                      let laws =
                          SpaceLaws.all
                          @ [ SpaceLaws.coefficients
                              SpaceLaws.robinBoundary "boundary"
                              SpaceLaws.holdsPolynomials m ]

                      Verify.laws
                          (cases (if dimension = 1 then 2 else 1))
                          (List.map (Law.over meshes string) laws)
                          (Space.lagrange m)
                      |> Report.require
                  }
          test "a family in one call" { Verify.spaceFamily 2 (Space.lagrange 2) |> Report.require }
          for lengths, modes in [ [ 3.0 ], 12; [ 1.0; 2.0 ], 4; [ 1.0; 0.5; 2.0 ], 2 ] do
              test $"sines in {lengths.Length}D" {
                  Verify.laws (cases 1) (SpaceLaws.coefficients :: SpaceLaws.all) (Space.sine lengths modes)
                  |> Report.require
              }
          test "a mode" { Verify.space (Space.mode 20.0) |> Report.require } ]

let private square = Space.lagrange 2 (Mesh.unitSquare 2)

let private altered (system: SpatialSystem -> SpatialSystem) (at: PointBasis -> PointBasis) (loadFactor: float) =
    { new ISpatialSpace with
        member _.Dimension = square.Dimension
        member _.Size = square.Size
        member _.Assemble form = system (square.Assemble form)

        member _.Loads(integrand, count, fields) =
            loadFactor * square.Loads(integrand, count, fields)

        member _.Integrals(integrand, count, fields, gradients) =
            square.Integrals(integrand, count, fields, gradients)

        member _.At point =
            square.At point |> Option.ofObj |> Option.map at |> Option.toObj }

[<Tests>]
let broken =
    let outcome law space =
        (Verify.laws (cases 2) [ law ] space).Results.Head.Outcome

    let fails (fault: string) (law: Law<_>) space =
        test $"{fault}: {law}" { Expect.equal (outcome law space) LawOutcome.Failed "the outcome" }

    let withSystem change = altered change id 1.0

    let withNodes change =
        withSystem (fun s -> SpatialSystem(s.Mass, s.Stiffness, FixedNodes = change (Array.ofSeq s.FixedNodes)))

    let lumped (matrix: SymmetricMatrix) =
        SymmetricMatrix.FromDiagonal(matrix.ToDense().RowAbsoluteSums())

    let swapped =
        altered id (fun b -> PointBasis(b.Functions, b.Values, [| for g in b.Gradients -> Point(g.Y, g.X) |])) 1.0

    testList
        "broken spaces fail"
        [ test "the wrapper alone passes" { Verify.laws (cases 2) SpaceLaws.all (withSystem id) |> Report.require }
          fails "swapped gradients" SpaceLaws.gradients swapped
          fails "swapped gradients" SpaceLaws.evaluation swapped
          fails "a lumped mass" SpaceLaws.mass (withSystem (fun s -> SpatialSystem(lumped s.Mass, s.Stiffness)))
          fails
              "a wrong stiffness"
              SpaceLaws.stiffness
              (withSystem (fun s -> SpatialSystem(s.Mass, lumped s.Stiffness)))
          fails "loads off by 1e-6" SpaceLaws.loads (altered id id 1.000001)
          fails "loads off by 1e-6" SpaceLaws.projections (altered id id 1.000001)
          fails "a boundary node left free" SpaceLaws.conforming (withNodes (fun nodes -> nodes[1..]))
          withNodes (fun nodes -> Array.updateAt 0 (FixedNode(nodes[0].Function, nodes[1].Point, null)) nodes)
          |> fails "a misplaced node" SpaceLaws.fixedNodes
          fails "too weak a rule" SpaceLaws.mass (Space.lagrangeWith (Quadrature.simplex 2 2) 2 (Mesh.unitSquare 2))
          fails "too low a degree" (SpaceLaws.holdsPolynomials 3) square ]

[<Tests>]
let refusals =
    test "spaces refuse by name" {
        refuses<ArgumentException> [ "degree"; "9" ] (fun () -> Space.lagrange 9 (Mesh.unitSquare 1))
        refuses<ArgumentException> [ "degree"; "7" ] (fun () -> Space.lagrange 7 (Mesh.unitCube 1))

        refuses<ArgumentException> [ "dimension 1" ] (fun () ->
            Space.lagrangeWith (Quadrature.gaussLegendre 3) 1 (Mesh.unitSquare 1))

        refuses<ArgumentException> [ "side length"; "-1" ] (fun () -> Space.sine [ -1.0 ] 3)
        refuses<ArgumentException> [ "lambda"; "NaN" ] (fun () -> Space.mode nan)
    }
