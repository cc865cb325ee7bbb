module FracWave.Tests.KernelTests

#nowarn "9" // pinning arrays for the kernels that take pointers

open System
open Expecto
open FracWave.Kernels
open FracWave.Tests

/// The kernels at one register width. Widths that the machine lacks run in software.
type private Width =
    { Name: string
      Product: float * Block * bool * Block * bool * Block -> unit
      Dot: float[] -> float[] -> float
      AddScaled: float -> float[] -> float[] -> unit
      Scale: float -> float[] -> unit
      SparseRows: int[] -> int[] -> float[] -> float[] -> float[] }

let private width<'T when 'T: struct and 'T: (new: unit -> 'T) and 'T :> ValueType and 'T :> ILanes<'T>> () =
    { Name = typeof<'T>.Name
      Product = Gemm<'T>.Add
      Dot = fun x y -> Vectors<'T>.Dot(ReadOnlySpan x, ReadOnlySpan y)
      AddScaled = fun a x y -> Vectors<'T>.AddScaled(a, ReadOnlySpan x, Span y)
      Scale = fun a x -> Vectors<'T>.Scale(a, Span x)
      SparseRows =
        fun starts columns values x ->
            let result = Array.zeroCreate (8 * (starts.Length - 1))
            use startsAt = fixed starts
            use columnsAt = fixed columns
            use valuesAt = fixed values
            use xAt = fixed x
            use resultAt = fixed result
            SparseRows.Multiply<'T>(starts.Length - 1, startsAt, columnsAt, valuesAt, xAt, resultAt)
            result }

/// Small whole numbers, so that every order of summation gives exactly the same result.
let private integers (random: Random) count =
    Array.init count (fun _ -> float (random.Next(-9, 10)))

/// A view with other numbers around each column.
let private view random rows columns =
    Block(integers random ((rows + 3) * columns + 2), 1, rows, columns, rows + 3)

let private checkProduct kernels (rows, columns, depth) (transposeLeft, transposeRight) =
    let random = Random(rows + 31 * columns + 977 * depth)

    let operand transposed height length =
        let block =
            if transposed then
                view random length height
            else
                view random height length

        block, (if transposed then (block.Stride, 1) else (1, block.Stride))

    let left, (leftDown, leftAcross) = operand transposeLeft rows depth
    let right, (rightDown, rightAcross) = operand transposeRight depth columns
    let result = view random rows columns
    let x, y, expected = left.Data, right.Data, Array.copy result.Data

    for i in 0 .. rows - 1 do
        for j in 0 .. columns - 1 do
            let mutable sum = 0.0

            for k in 0 .. depth - 1 do
                sum <-
                    sum
                    + x[1 + i * leftDown + k * leftAcross] * y[1 + k * rightDown + j * rightAcross]

            expected[1 + i + j * result.Stride] <- expected[1 + i + j * result.Stride] - 0.5 * sum

    kernels.Product(-0.5, left, transposeLeft, right, transposeRight, result)
    Expect.isTrue (result.Data = expected) $"{rows} × {columns} × {depth}, {transposeLeft}, {transposeRight}"

let private transpositions = List.allPairs [ false; true ] [ false; true ]

let private atWidth kernels =
    testList
        kernels.Name
        [ test "small products match a plain loop, and touch nothing around the result" {
              for rows in [ 0; 1; 2; 3; 5; 8; 11; 12; 17; 24; 35; 43 ] do
                  for columns in 0..7 do
                      for depth in [ 0; 1; 5; 37 ] do
                          List.iter (checkProduct kernels (rows, columns, depth)) transpositions
          }

          test "tall, deep, wide and square products match a plain loop" {
              for shape in
                  [ 5003, 1, 37
                    2501, 7, 41
                    13, 2, 20011
                    9, 53, 2101
                    7, 1201, 101
                    131, 59, 263 ] do
                  List.iter (checkProduct kernels shape) transpositions
          }

          test "sparse rows match a plain loop" {
              let starts, columns = [| 0; 3; 3; 5 |], [| 0; 2; 3; 1; 2 |]
              let values, x = integers (Random 1) 5, integers (Random 2) 32

              let expected =
                  [| for row in 0..2 do
                         for lane in 0..7 ->
                             List.sum
                                 [ for k in starts[row] .. starts[row + 1] - 1 -> values[k] * x[8 * columns[k] + lane] ] |]

              Expect.equal (kernels.SparseRows starts columns values x) expected "the products"
          }

          test "vector operations match a plain loop at every length" {
              for length in 0..70 do
                  let random = Random length
                  let x, y = integers random length, integers random length
                  near 0.0 (Array.sum (Array.map2 (*) x y)) (kernels.Dot x y) "the dot product"
                  let sum = Array.append y [| 7.0 |]
                  kernels.AddScaled 3.0 x sum
                  Expect.equal sum (Array.append (Array.map2 (fun a b -> 3.0 * a + b) x y) [| 7.0 |]) "the sum"
                  let scaled = Array.copy x
                  kernels.Scale -2.0 scaled
                  Expect.equal scaled (Array.map ((*) -2.0) x) "the multiple"
          } ]

[<Tests>]
let tests =
    testList
        "Kernels"
        [ atWidth (width<Lanes512>())
          atWidth (width<Lanes256>())
          atWidth (width<Lanes128>())

          test "a product of mismatched shapes is refused" {
              refuses<ArgumentException> [ "2 × 3"; "4 × 2" ] (fun () ->
                  Gemm.Add(1.0, Block(2, 3), false, Block(4, 2), false, Block(2, 2))
                  null)
          }

          test "indices are ranked, sorted and found at every length" {
              for count in [ 0..40 ] @ [ 128; 129; 600 ] do
                  let sorted = Array.init count (fun i -> 3 * i)
                  let shuffled = Array.randomShuffleWith (Random count) sorted
                  let padded = Array.append shuffled (Array.zeroCreate Indices.Slack)
                  let ranks, target = Array.zeroCreate padded.Length, Array.zeroCreate count
                  Indices.Rank(ReadOnlySpan padded, count, Span ranks)
                  Indices.SortDistinct(Span padded, Span target)
                  Expect.equal (Array.take count ranks) (shuffled |> Array.map (fun value -> value / 3)) "the ranks"
                  Expect.equal target sorted "the sorted values"

                  let places =
                      sorted |> Array.map (fun value -> Indices.Locate(sorted, 0, count, value))

                  Expect.equal places (Array.init count id) "the places"
          } ]
