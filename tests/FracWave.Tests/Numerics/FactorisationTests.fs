module FracWave.Tests.FactorisationTests

open System
open Expecto
open FracWave.Kernels
open FracWave.Numerics

let private create rows columns (entry: int -> int -> float) = Block.Create(rows, columns, entry)

let private ofRows (rows: float list list) =
    create rows.Length rows.Head.Length (fun i j -> rows[i][j])

let private random seed rows columns =
    let source = Random(seed)
    create rows columns (fun _ _ -> source.NextDouble() - 0.5)

let private times (factor: float) (a: Block) = Block(a.Rows, a.Columns).Add(factor, a)
let private product (a: Block) (b: Block) = a.Transpose().TransposeTimes b
let private distance (a: Block) (b: Block) = a.Copy().Add(-1.0, b).Norm()
let private scales = [ 1.0; 1e-250; 1e250 ]

/// Entries of −1, 0 and 1 make for repeated and defective eigenvalues, and for shifts that cycle.
let private awkward =
    let source = Random 7

    [ for trial in 0..599 do
          let size = 2 + trial % 7

          create size size (fun _ _ ->
              if source.Next 2 = 0 then
                  0.0
              else
                  float (source.Next(-1, 2))) ]

let private checkOrthonormal (q: Block) =
    atMost (2e-15 * float q.Columns) (distance (q.TransposeTimes q) (Block.Identity q.Columns)) "QᵀQ − I"

let private checkSchur scale (a: Block) =
    let struct (q, scaled) = RealSchur.Of(times scale a)
    let t = times (1.0 / scale) scaled
    checkOrthonormal q
    atMost (2e-15 * float a.Rows * a.Norm()) (distance (product a q) (product q t)) "AQ − QT"

    for k in 0 .. a.Rows - 2 do
        Expect.isTrue (seq { k + 2 .. a.Rows - 1 } |> Seq.forall (fun row -> t[row, k] = 0.0)) "zeros below"

        if t[k + 1, k] <> 0.0 then
            Expect.isTrue (t[k, k] = t[k + 1, k + 1] && t[k, k + 1] * t[k + 1, k] < 0.0) "a standard block"
            Expect.isTrue (k = 0 || t[k, k - 1] = 0.0) "blocks do not overlap"

    t

let private checkEigen scale (a: Block) =
    let struct (values, v) = SymmetricEigen.Of(times scale a)
    let stretched = create a.Rows a.Rows (fun i j -> v[i, j] * values[j] / scale)
    checkOrthonormal v
    atMost (2e-15 * float a.Rows * a.Norm()) (distance (product a v) stretched) "AV − VΛ"
    Expect.equal values (Array.sort values) "ascending"
    values

[<Tests>]
let tests =
    testList
        "dense factorisations"
        [ test "Schur forms at any size and scale" {
              for size in [ 0; 1; 2; 3; 10; 67 ] do
                  for scale in scales do
                      checkSchur scale (random size size size) |> ignore
          }
          test "Schur forms of awkward matrices and cyclic shifts" {
              let cycle n =
                  create n n (fun i j -> if i = (j + 1) % n then 1.0 else 0.0)

              for a in awkward @ List.map cycle [ 2..12 ] do
                  checkSchur 1.0 a |> ignore
          }
          test "two blocks with the eigenvalues ±1.5 are split" {
              let t =
                  create 4 4 (fun i j ->
                      if i / 2 <> j / 2 || i = j then 0.0
                      elif i < j then 1.0
                      else 2.25)
                  |> checkSchur 1.0

              for expected, actual in List.zip [ -1.5; -1.5; 1.5; 1.5 ] (List.sort [ for k in 0..3 -> t[k, k] ]) do
                  near 1e-15 expected actual "an eigenvalue"
          }
          test "symmetric eigenproblems at any size and scale, also graded" {
              let graded = create 40 40 (fun i j -> 0.1 ** float (80 - i - j) / float (1 + i + j))

              for a in graded :: awkward @ [ for size in [ 0; 1; 2; 67 ] -> random size size size ] do
                  for scale in scales do
                      checkEigen scale (a.Transpose().Add(1.0, a)) |> ignore
          }
          test "the eigenvalues of the second difference" {
              let a =
                  create 50 50 (fun i j ->
                      if i = j then 2.0
                      elif abs (i - j) = 1 then -1.0
                      else 0.0)

              for k, value in Array.indexed (checkEigen 1.0 a) do
                  near 1e-14 (2.0 - 2.0 * cos (float (k + 1) * Math.PI / 51.0)) value "an eigenvalue"
          }
          test "LU solves, whatever the units of the equations" {
              for size in [ 0; 1; 5; 33; 131 ] do
                  let a = random size size size

                  let inUnits (b: Block) =
                      create size b.Columns (fun i j -> scales[i % 3] * b[i, j])

                  for x in [ random 1 size 1; random 2 size 7 ] do
                      atMost 1e-11 (distance x (DenseLu(inUnits a).Solve(inUnits (product a x)))) "the solution"

                  atMost 1e-11 (distance (product a (DenseLu(a).Inverse())) (Block.Identity size)) "the inverse"
          }
          test "singular and non-finite matrices are recognised" {
              for corner in [ 4.0; nan; infinity ] do
                  let a = ofRows [ [ 1.0; 2.0 ]; [ 2.0; corner ] ]
                  Expect.isTrue (DenseLu a).IsSingular "singular"
                  Expect.equal (Conditioning.Of a) infinity "the condition number"
                  refuses<ArithmeticException> [ "singular" ] (fun () -> DenseLu(a).Inverse())

              let bad = create 9 9 (fun i j -> if i = 2 && j = 1 then nan else 1.0)
              refuses<ArithmeticException> [ "NaN" ] (fun () -> RealSchur.Of bad)
              refuses<ArithmeticException> [ "NaN" ] (fun () -> SymmetricEigen.Of bad)
              refuses<ArithmeticException> [ "NaN" ] (fun () -> PivotedQr.Of(bad, 0.0))
          }
          test "pivoted QR finds the rank, down to tiny singular values" {
              for rows, columns, rank in [ 30, 12, 5; 6, 40, 6; 9, 9, 0; 0, 3, 0; 3, 0, 0; 50, 20, 11 ] do
                  let right = random 2 rank columns

                  let a =
                      product (random 1 rows rank) (create rank columns (fun i j -> 0.1 ** float i * right[i, j]))

                  for scale in scales do
                      let struct (q, r, pivots) = PivotedQr.Of(times scale a, 1e-13)
                      Expect.equal (q.Rows, q.Columns, r.Columns, pivots.Length) (rows, rank, columns, rank) "sizes"
                      checkOrthonormal q
                      atMost (1e-14 * a.Norm()) (distance a (product q (times (1.0 / scale) r))) "A − QR"

                      for k in 1 .. rank - 1 do
                          near 0.0 0.0 r[k, pivots[k - 1]] "below the triangle"
                          atMost (abs r[k - 1, pivots[k - 1]]) (abs r[k, pivots[k]]) "the next pivot"
          }
          test "the condition number does not depend on scale" {
              for scale in scales do
                  let shear = times scale (ofRows [ [ 1.0; 1.0 ]; [ 0.0; 1.0 ] ])
                  near 1e-14 ((3.0 + sqrt 5.0) / 2.0) (Conditioning.Of shear) "a shear"
                  let hilbert = create 8 8 (fun i j -> scale / float (i + j + 1))
                  near 1e-5 1.0 (Conditioning.Of hilbert / 1.5257576e10) "the Hilbert matrix"
          } ]
