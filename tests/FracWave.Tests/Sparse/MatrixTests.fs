module FracWave.Tests.SparseMatrixTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open FracWave
open FracWave.Kernels
open FracWave.Sparse
open FracWave.Tests

let private randomDense seed size =
    let random = Random seed

    let entry _ _ =
        if random.Next 4 = 0 then
            float (random.Next(-9, 10))
        else
            0.0

    let half = CreateMatrix.Dense<float>(size, size, Func<_, _, _> entry)
    half + half.Transpose()

let private checkAssembly size cellCount perCell =
    let random = Random size

    let cells =
        Array.init cellCount (fun _ -> Array.randomSampleWith random perCell [| 1 .. size - 1 |])

    let centres =
        cells
        |> Array.map (fun _ -> Point(random.NextDouble(), random.NextDouble(), 0.0))

    let pattern = SparsityPattern.FromCells(size, Array.concat cells, perCell, centres)

    let local matrix cell i j =
        sin (float (matrix + 2 * cell + (i + 1) * (j + 1)))

    let worker =
        LocalMatrices(fun cell entries ->
            for k in 0 .. entries.Length - 1 do
                entries[k] <- local (k / perCell / perCell) cell (k / perCell % perCell) (k % perCell))

    for matrix, values in CellAssembly.Sum(pattern, 2, fun () -> worker) |> Array.indexed do
        let expected = Array.zeroCreate<float>(size * size)

        for cell, unknowns in Array.indexed cells do
            for i in 0 .. perCell - 1 do
                for j in 0 .. perCell - 1 do
                    let place = unknowns[i] + size * unknowns[j]
                    expected[place] <- expected[place] + local matrix cell i j

        let actual = SymmetricMatrix(pattern, values).ToDense().ToColumnMajorArray()
        Expect.isTrue (actual = expected) "the same bits as a serial loop"
        let nonzeros = expected |> Array.sumBy (fun value -> if value = 0.0 then 0 else 1)
        let unused = size - (Array.concat cells |> Array.distinct).Length
        Expect.equal values.Length (nonzeros + unused) "no entry but those of the cells and the diagonal"

[<Tests>]
let tests =
    testList
        "Sparse matrices"
        [ test "a dense matrix survives the round trip, and multiplies alike" {
              for size in [ 0; 1; 2; 17; 230 ] do
                  let dense = randomDense size size
                  let sparse = SymmetricMatrix.FromDense dense
                  Expect.equal (sparse.ToDense()) dense "the entries"
                  Expect.equal (sparse.Diagonal()) (Array.init size (fun i -> dense[i, i])) "the diagonal"
                  let x = Block.Create(size, 7, fun i j -> float ((i * j + i) % 11))
                  let result = Block.Create(size, 7, fun _ _ -> nan)
                  sparse.Multiply(x, result)
                  Expect.equal (result.AsMatrix()) (dense * x.AsMatrix()) "the product with a block"
                  let vector = CreateVector.DenseOfArray(Array.init size float)
                  Expect.equal (sparse.Multiply vector) (dense * vector) "the product with a vector"
          }

          test "products of any width, alone, in pairs and summed, match dense ones" {
              for size, columns in List.allPairs [ 0; 3; 230 ] [ 0..35 ] do
                  let a, b = randomDense 1 size, randomDense 2 size

                  let struct (first, second) =
                      SymmetricMatrix.OnCommonPattern(SymmetricMatrix.FromDense a, SymmetricMatrix.FromDense b)

                  let x = Block.Create(size, columns, fun i j -> float ((i * j + i) % 11))
                  let y = Block.Create(size, columns, fun i j -> float ((i + 3 * j) % 7))

                  let term matrix given =
                      SparseProduct.Term(matrix, given, Block.Create(size, columns, fun _ _ -> nan))

                  let expect (expected: Matrix<float>) (found: SparseProduct.Term) =
                      Expect.isTrue (found.Result.Data = expected.ToColumnMajorArray()) $"{size} × {columns}"

                  let ax, bx, by = a * x.AsMatrix(), b * x.AsMatrix(), b * y.AsMatrix()

                  let alone, left, right, sum =
                      term first x, term first x, term second x, term first x

                  first.Multiply(x, alone.Result)
                  SparseProduct.Both(left, right)
                  SparseProduct.Sum(sum, SparseProduct.Term(second, y, sum.Result))
                  List.iter2 expect [ ax; ax; bx; ax + by ] [ alone; left; right; sum ]
          }

          test "a product survives the collector" {
              let dense = randomDense 1 12
              let sparse = SymmetricMatrix.FromDense dense
              let x = Block.Create(12, 8, fun i j -> 1.25 + float (i + j))
              let result, expected = Block(12, 8), (dense * x.AsMatrix()).AsColumnMajorArray()

              whileCollecting (fun () ->
                  for _ in 1..200 do
                      sparse.Multiply(x, result)

                  Expect.isTrue (result.Data = expected) "the product")
          }

          test "entries at one place are summed, and rounding between mirror images is averaged" {
              let entries = [ struct (0, 1, 0.1); struct (0, 1, 0.2); struct (1, 0, 0.3) ]
              let dense = SymmetricMatrix.FromEntries(2, entries).ToDense()
              near 1e-16 0.3 dense[0, 1] "the sum"
              near 0.0 dense[1, 0] dense[0, 1] "the mirror image"
          }

          test "bad entries are refused by place" {
              let build (entries: struct (int * int * float) list) () =
                  box (SymmetricMatrix.FromEntries(2, entries))

              refuses<ArgumentException> [ "(1, 0)"; "symmetric" ] (build [ struct (1, 0, 1.0) ])
              refuses<ArgumentException> [ "(1, 1)"; "NaN" ] (build [ struct (1, 1, nan) ])
              refuses<ArgumentException> [ "(0, 0)"; "finite" ] (build [ struct (0, 0, 1e308); struct (0, 0, 1e308) ])
              refuses<ArgumentException> [ "(2, 0)"; "outside" ] (build [ struct (2, 0, 1.0) ])
              refuses<ArgumentException> [ "square" ] (fun () -> SymmetricMatrix.FromDense(CreateMatrix.Dense(2, 3)))

              refuses<ArgumentException> [ "3 entries" ] (fun () ->
                  SymmetricMatrix.FromDiagonal([ 1.0 ]).Multiply(CreateVector.Dense 3))
          }

          test "two matrices keep their values on a common pattern" {
              let a, b =
                  SymmetricMatrix.FromDense(randomDense 1 20), SymmetricMatrix.FromDense(randomDense 2 20)

              let struct (wideA, wideB) = SymmetricMatrix.OnCommonPattern(a, b)
              Expect.isTrue (obj.ReferenceEquals(wideA.Pattern, wideB.Pattern)) "one pattern"
              Expect.equal (wideA.ToDense(), wideB.ToDense()) (a.ToDense(), b.ToDense()) "the values"
              Expect.isFalse a.IsDiagonal "a full pattern"
              Expect.isTrue (SymmetricMatrix.FromDiagonal [ 1.0; 0.0 ]).IsDiagonal "a diagonal one"
          }

          test "assembly matches a serial loop" {
              checkAssembly 5 0 3
              checkAssembly 9 4 3
              checkAssembly 700 900 10
              checkAssembly 300 5 84
          } ]
