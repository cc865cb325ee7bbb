module FracWave.Tests.KernelTests

#nowarn "9" // pinning arrays for the kernels that take pointers

open System
open Expecto
open FracWave.Kernels
open FracWave.Tests

/// The kernels at one register width. Widths that the machine lacks run in software.
type private Width =
    { Name: string
      Count: int
      Product: Gemm.Product -> unit
      Dot: float[] -> float[] -> float
      AddScaled: float -> float[] -> float[] -> unit
      Scale: float -> float[] -> unit
      SparseRows: int[] -> SparseRows.Job -> float[] }

let private width<'T when 'T: struct and 'T: (new: unit -> 'T) and 'T :> ValueType and 'T :> ILanes<'T>> () =
    { Name = typeof<'T>.Name
      Count = sizeof<'T> / sizeof<float>
      Product = fun product -> BlockedProduct<'T>.Run &product
      Dot = fun x y -> Vectors<'T>.Dot(ReadOnlySpan x, ReadOnlySpan y)
      AddScaled = fun a x y -> Vectors<'T>.AddScaled(a, ReadOnlySpan x, Span y)
      Scale = fun a x -> Vectors<'T>.Scale(a, Span x)
      SparseRows =
        fun starts job ->
            let result = Array.zeroCreate (2 * job.Width * (starts.Length - 1))
            use startsAt = fixed starts
            use resultAt = fixed result
            SparseRows.Multiply<'T>(starts.Length - 1, startsAt, resultAt, &job)
            result }

/// Small whole numbers, so that every order of summation gives exactly the same result.
let private integers (random: Random) count =
    Array.init count (fun _ -> float (random.Next(-9, 10)))

/// A view with other numbers around each column.
let private view random rows columns =
    Block(integers random ((rows + 3) * columns + 2), 1, rows, columns, rows + 3)

let private checkProduct kernels (rows, columns, depth) (transposeLeft, transposeRight, overwrites) =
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

            let place = 1 + i + j * result.Stride
            expected[place] <- (if overwrites then 0.0 else expected[place]) - 0.5 * sum

    kernels.Product(Gemm.Product(-0.5, left, transposeLeft, right, transposeRight, result, overwrites))

    Expect.isTrue
        (result.Data = expected)
        $"{rows} × {columns} × {depth}, {transposeLeft}, {transposeRight}, {overwrites}"

let private forms =
    [ for bits in 0..7 -> bits % 2 = 1, bits / 2 % 2 = 1, bits / 4 = 1 ]

let private atWidth kernels =
    testList
        kernels.Name
        [ test "small products match a plain loop, and touch nothing around the result" {
              for rows in [ 0; 1; 2; 3; 5; 8; 11; 12; 17; 24; 35; 43 ] do
                  for columns in 0..7 do
                      for depth in [ 0; 1; 5; 37 ] do
                          List.iter (checkProduct kernels (rows, columns, depth)) forms
          }

          test "tall, deep, wide and square products match a plain loop" {
              for shape in
                  [ 5003, 1, 37
                    2501, 7, 41
                    13, 2, 20011
                    9, 53, 2101
                    7, 1201, 101
                    131, 59, 263 ] do
                  List.iter (checkProduct kernels shape) forms
          }

          testCase "sparse rows match a plain loop" (fun () ->
              let starts, columns = [| 0; 3; 3; 5 |], [| 0; 2; 3; 1; 2 |]
              let first, second = integers (Random 1) 5, integers (Random 2) 5
              let lines = integers (Random 3) 256
              use columnsAt = fixed columns
              use firstAt = fixed first
              use secondAt = fixed second
              use linesAt = fixed lines

              for registers, halves in List.allPairs [ 1..4 ] [ 1; 2 ] do
                  let width = registers * kernels.Count
                  let offset = (halves - 1) * width

                  let product (values: float[]) row place =
                      [ starts[row] .. starts[row + 1] - 1 ]
                      |> List.sumBy (fun k -> values[k] * lines[halves * width * columns[k] + place])

                  let expected =
                      [| for row in 0..2 do
                             yield! Array.init width (product first row)
                             yield! Array.init width (fun lane -> product second row (offset + lane)) |]

                  let job = SparseRows.Job(columnsAt, firstAt, secondAt, linesAt, width, offset)
                  Expect.equal (kernels.SparseRows starts job) expected "the products")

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
