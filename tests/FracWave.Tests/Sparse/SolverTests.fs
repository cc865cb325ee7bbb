module FracWave.Tests.SparseSolverTests

open System
open System.Numerics
open System.Threading
open Expecto
open MathNet.Numerics.LinearAlgebra
open FracWave
open FracWave.Kernels
open FracWave.Sparse
open FracWave.Tests

let private never = CancellationToken.None

/// Cubical cells with unknowns at their corners, numbered at random, and centres moved by up to the jitter.
let private grid dimension n (jitter: float) =
    let random = Random n
    let numbers = Array.randomShuffleWith random [| 0 .. pown (n + 1) dimension - 1 |]

    let digit cell axis =
        if axis < dimension then cell / pown n axis % n else 0

    let corner cell bits =
        numbers[List.sumBy
                    (fun axis -> (digit cell axis + (bits >>> axis) % 2) * pown (n + 1) axis)
                    [ 0 .. dimension - 1 ]]

    let centre cell =
        let at axis =
            if axis < dimension then
                float (digit cell axis) + jitter * random.NextDouble()
            else
                0.0

        Point(at 0, at 1, at 2)

    let cells, perCell = pown n dimension, pown 2 dimension

    let unknowns =
        Array.init (cells * perCell) (fun k -> corner (k / perCell) (k % perCell))

    SparsityPattern.FromCells(numbers.Length, unknowns, perCell, Array.init cells centre)

let private withoutCells (pattern: SparsityPattern) =
    SparsityPattern(pattern.RowStarts, pattern.Columns)

let private graph size edges =
    SymmetricMatrix
        .FromEntries(size, edges |> Seq.collect (fun (i, j) -> [ struct (i, j, 1.0); struct (j, i, 1.0) ]))
        .Pattern

/// Random entries, and a dominant diagonal of the given signs, so that no pivoting is needed.
let private dominant (seed: int) (sign: int -> float) (pattern: SparsityPattern) =
    let values = Array.zeroCreate pattern.Columns.Length

    for row in 0 .. pattern.Size - 1 do
        let first, last = pattern.RowStarts[row], pattern.RowStarts[row + 1] - 1
        let mutable sum = 0.1

        for entry in first..last do
            let column = pattern.Columns[entry]
            values[entry] <- sin (float seed + float (row + 1) * float (column + 1))
            sum <- sum + abs values[entry]

        values[pattern.Find(row, row)] <- sign row * sum

    SymmetricMatrix(pattern, values)

let private analyse (pattern: SparsityPattern) =
    Elimination.Analyse(pattern, [| 0 .. pattern.Size - 1 |], never)

let private rightSides rows columns shift =
    Block.Create(rows, columns, fun i j -> cos (shift + float (i * (j + 2))))

/// Compares with Math.NET's pivoted LU of the kept rows and columns of the original matrices.
let private checkAgainstDense (pattern: SparsityPattern) (kept: int[]) columns =
    let elimination = Elimination.Analyse(pattern, kept, never)
    let order, size = elimination.Order, kept.Length
    Expect.equal (Array.sort order) kept "the order is a permutation"
    let sign row = if row % 3 = 0 then -1.0 else 1.0
    let first, second = dominant 1 sign pattern, dominant 2 sign pattern
    let x, y = first.ToDense(), second.ToDense()

    let check (a: Complex) (b: Complex) shift (solve: Block -> Block -> unit) =
        let real, imaginary =
            rightSides size columns 0.0, Block(size, columns).Add(shift, rightSides size columns 1.0)

        let join () =
            CreateMatrix.Dense<Complex>(
                size,
                columns,
                fun i j -> Complex(real.Data[i + j * size], imaginary.Data[i + j * size])
            )

        let entry i j =
            a * Complex(x[order[i], order[j]], 0.0)
            + b * Complex(y[order[i], order[j]], 0.0)

        let given = join ()
        solve real imaginary

        if size > 0 then
            let expected =
                CreateMatrix.Dense<Complex>(size, size, Func<_, _, _> entry).LU().Solve given

            atMost 1e-13 ((join () - expected).FrobeniusNorm() / expected.FrobeniusNorm()) "the error"

    let first, second = elimination.Restrict first, elimination.Restrict second
    use real = elimination.Factor(2.0, first, 0.5, second, never)
    check (Complex(2.0, 0.0)) (Complex(0.5, 0.0)) 0.0 (fun sides _ -> real.Solve sides)
    let a, b = Complex(1.0, 0.5), Complex(0.3, -2.0)
    use complex = elimination.Factor(a, first, b, second, never)
    check a b 1.0 (fun re im -> complex.Solve(re, im))

/// For systems too large for a dense solver: recovers known solutions, twice, the second time in used storage.
let private checkKnownSolution (pattern: SparsityPattern) columns =
    let elimination = analyse pattern

    let restricted seed =
        elimination.Restrict(dominant seed (fun _ -> 1.0) pattern)

    let first, second = restricted 1, restricted 2
    let u, v = rightSides pattern.Size columns 0.0, rightSides pattern.Size columns 1.0

    let times (matrix: SymmetricMatrix) x =
        let result = Block(pattern.Size, columns)
        matrix.Multiply(x, result)
        result

    let solveBoth () =
        use real = elimination.Factor(1.0, first, 0.0, second, never)

        use complex =
            elimination.Factor(Complex.One, first, Complex.ImaginaryOne, second, never)

        let x, re, im =
            times first u, (times first u).Add(-1.0, times second v), (times first v).Add(1.0, times second u)

        real.Solve x
        complex.Solve(re, im)
        let error (found: Block) exact = found.Copy().Add(-1.0, exact).Norm()
        atMost 1e-13 ((error x u + error re u + error im v) / u.Norm()) "the error"
        x.Data, re.Data, im.Data

    Expect.isTrue (solveBoth () = solveBoth ()) "the same bits each time"

let private factorOf (rows: float list list) =
    let matrix =
        SymmetricMatrix.FromDense(CreateMatrix.DenseOfRowArrays(List.map Array.ofList rows))

    let elimination = analyse matrix.Pattern
    let restricted = elimination.Restrict matrix
    elimination.Factor(1.0, restricted, 0.0, restricted, never)

let private small =
    [ "no unknowns", lazy (graph 0 [])
      "one unknown", lazy (graph 1 [])
      "a diagonal", lazy (graph 60 [])
      "a full matrix", lazy (graph 101 (List.allPairs [ 0..100 ] [ 0..100 ]))
      "a star", lazy (graph 90 [ for i in 1..89 -> 0, i ])
      "three separate paths", lazy (graph 120 [ for i in 3..119 -> i - 3, i ])
      "an interval", lazy (grid 1 100 0.0)
      "a square", lazy (grid 2 11 0.0)
      "a cube", lazy (grid 3 4 0.0)
      "a cube with misleading centres", lazy (grid 3 4 50.0)
      "a cube with centres that are not numbers", lazy (grid 3 3 nan)
      "a cube without its cells", lazy (withoutCells (grid 3 4 0.0)) ]

let private large =
    [ "an interval", 1, lazy (grid 1 5000 0.0)
      "a square", 35, lazy (grid 2 50 0.0)
      "a square without its cells", 2, lazy (withoutCells (grid 2 60 0.0))
      "a cube with jagged cuts", 3, lazy (grid 3 19 1.5)
      "a diagonal", 1, lazy (graph 3000 [])
      "a star", 1, lazy (graph 3000 [ for i in 1..2999 -> 0, i ])
      "a random graph", 5, lazy (graph 1600 [ for i in 0..7999 -> i % 1600, (i * i + i / 7) % 1597 ]) ]

[<Tests>]
let tests =
    testList
        "Sparse solver"
        [ for name, pattern in small do
              test $"matches a dense solver on {name}" {
                  checkAgainstDense pattern.Value [| 0 .. pattern.Value.Size - 1 |] 3
              }

          for name, columns, pattern in large do
              test $"recovers a known solution on {name}" { checkKnownSolution pattern.Value columns }

          property 40 "matches a dense solver on random submatrices" (fun (FsCheck.DoNotSize(seed: int)) ->
              let random = Random seed
              let size = random.Next(1, 90)

              let pattern =
                  if seed % 2 = 0 then
                      graph size [ for _ in 1 .. random.Next(4 * size) -> random.Next size, random.Next size ]
                  else
                      grid 2 (random.Next(1, 10)) (random.NextDouble())

              let kept = [| 0 .. pattern.Size - 1 |] |> Array.filter (fun _ -> random.Next 5 > 0)
              checkAgainstDense pattern kept (random.Next(1, 10)))

          test "the fill on a grid is within George's 31/4 n log₂ √n, with the cells or without" {
              let pattern = grid 2 63 0.0

              for given in [ pattern; withoutCells pattern ] do
                  atMost (7.75 * 4096.0 * 6.0) (float (analyse given).EntryCount) "the entries"
          }

          test "refinement straightens jagged cuts" {
              let flops jitter =
                  (analyse (grid 3 19 jitter)).FactorFlops

              atMost 1.5 (flops 1.5 / flops 0.0) "the extra work"
          }

          test "the pivot ratio tells definite from indefinite" {
              near 1e-15 0.75 (factorOf [ [ 2.0; 1.0 ]; [ 1.0; 2.0 ] ]).SmallestPivotRatio "definite"
              near 1e-15 -3.0 (factorOf [ [ 1.0; 2.0 ]; [ 2.0; 1.0 ] ]).SmallestPivotRatio "indefinite"
          }

          test "a zero or overflowing pivot is reported" {
              refuses<SingularMatrixException> [] (fun () -> factorOf [ [ 1.0; 1.0 ]; [ 1.0; 1.0 ] ])
              refuses<SingularMatrixException> [] (fun () -> factorOf [ [ 1e-200; 1e200 ]; [ 1e200; 1.0 ] ])
          }

          test "analysis and factorisation can be cancelled" {
              let pattern, cancelled = grid 2 5 0.0, CancellationToken true
              let elimination = analyse pattern
              let matrix = elimination.Restrict(dominant 1 (fun _ -> 1.0) pattern)
              refuses<OperationCanceledException> [] (fun () -> Elimination.Analyse(pattern, [| 0; 1 |], cancelled))

              refuses<OperationCanceledException> [] (fun () -> elimination.Factor(1.0, matrix, 1.0, matrix, cancelled))
          }

          test "a solve survives the collector moving its arrays" {
              let pattern = grid 2 50 0.0
              let elimination = analyse pattern
              let matrix = elimination.Restrict(dominant 1 (fun _ -> 1.0) pattern)
              use factor = elimination.Factor(1.0, matrix, 1.0, matrix, never)
              let given = rightSides pattern.Size 1 0.0

              let solve () =
                  let sides = given.Copy()
                  factor.Solve sides
                  sides.Data

              let expected = solve ()
              whileCollecting (fun () -> Expect.isTrue (solve () = expected) "the same solution")
          }

          test "threads can share a factor, until it is disposed" {
              let pattern = grid 2 50 0.0
              let elimination = analyse pattern
              let matrix = elimination.Restrict(dominant 1 (fun _ -> 1.0) pattern)
              let factor = elimination.Factor(1.0, matrix, 1.0, matrix, never)

              let solve shift =
                  let sides = rightSides pattern.Size 8 (float shift)
                  factor.Solve sides
                  sides.Data

              Expect.isTrue (Array.Parallel.init 8 solve = Array.init 8 solve) "the same solutions"
              factor.Dispose()
              refuses<ObjectDisposedException> [] (fun () -> solve 0)
          } ]
