namespace FracWave.Laws

open System.Collections.Generic
open MathNet.Numerics.LinearAlgebra

/// A panel, with the length of its slab and the mean size of each function there.
type private Piece =
    { Panel: float * float
      Span: float
      Scales: float[]
      Error: float
      IsSettled: bool }

/// Panels of (0, T) on which some functions are polynomials, to within an estimated error. A function is a column of
/// its values at the Gauss points of all panels.
type internal Samples(alpha: float, knots: float list, panels: (float * float)[], error: float) =
    let count = Nodal.nodeCount
    let lengths = panels |> Array.map (fun (start, stop) -> stop - start)
    let times = panels |> Array.collect Samples.TimesOn

    let weights =
        [| for length in lengths do
               for weight in Nodal.weights -> length * weight |]

    let roots =
        let spans = Array.ofList (List.pairwise knots)

        [| for (start, stop), length in Array.zip panels lengths do
               let first, last = spans |> Array.find (fun (_, last) -> stop <= last)

               for x, weight in Array.zip Nodal.nodes Nodal.weights do
                   let before, after = start - first + length * x, last - stop + length * (1.0 - x)

                   sqrt (length * weight)
                   * (4.0 * (before / (last - first)) * (after / (last - first)))
                     ** (max 0.0 -alpha / 2.0) |]

    let onPanel k (values: Matrix<float>) =
        values.SubMatrix(k * count, count, 0, values.ColumnCount)

    let stack (blocks: Matrix<float>[]) =
        Nodal.dense times.Length blocks[0].ColumnCount (fun k c -> blocks[k / count][k % count, c])

    static member private TimesOn(start: float, stop: float) =
        Nodal.nodes |> Array.map (fun x -> start + (stop - start) * x)

    /// Halves the worst panel until the functions are resolved well enough for a derivative of order α in weak form.
    static member Resolve(alpha: float, knots: float list, functions: float -> float[]) =
        let shortestShare = 1e-120
        let mostPanels = knots.Length + 500

        let valuesOn panel =
            Matrix<float>.Build.DenseOfRowArrays(Array.map functions (Samples.TimesOn panel))

        let queue = PriorityQueue<Piece, float>()
        let settled = List<Piece>()

        let examine (start, stop as panel) span (scales: float[]) =
            let values = valuesOn panel
            let tails = Nodal.tail * values

            let relative (matrix: Matrix<float>) =
                Array.map2 (/) (Nodal.largestInColumns matrix) scales

            let tails, sizes = relative tails, relative values
            let share = (stop - start) / span
            let withOthers, withItself = share ** (1.0 - max 0.0 alpha), share ** (1.0 - alpha)

            // An unbounded function meets itself in the form, so its error counts by its own size too.
            let error =
                Array.max (Array.map2 (fun tail size -> tail * max withOthers (withItself * size)) tails sizes)

            let isRounding =
                Array.forall2 (fun tail size -> tail <= Tolerance.rounding * max 1.0 size) tails sizes

            { Panel = panel
              Span = span
              Scales = scales
              Error = error
              IsSettled =
                error <= 10.0 * Tolerance.rounding
                || isRounding
                || stop - start < 1e-13 * stop
                || share < shortestShare }

        let place isNoise piece =
            if isNoise || piece.IsSettled then
                settled.Add piece
            else
                queue.Enqueue(piece, -piece.Error)

        for start, stop in List.pairwise knots do
            // Not the Gauss points, at all of which a Legendre polynomial may vanish.
            let spread =
                Array.init 32 (fun k -> functions (start + (stop - start) * (float k + 0.382) / 32.0))

            let means = Array.transpose spread |> Array.map (Array.averageBy abs)

            examine (start, stop) (stop - start) [| for mean in means -> if mean > 0.0 then mean else 1.0 |]
            |> place false

        while queue.Count > 0 && queue.Count + settled.Count < mostPanels do
            let { Panel = start, stop
                  Span = span
                  Scales = scales
                  Error = error } =
                queue.Dequeue()

            // Singularities are most often at t = 0, which quarters approach twice as fast.
            let middle =
                if start = 0.0 then stop / 4.0
                elif stop = 4.0 * start then stop / 2.0
                else (start + stop) / 2.0

            let halves =
                [ examine (start, middle) span scales; examine (middle, stop) span scales ]

            // A singularity stays in one half. A small error that stays in both is the noise of the functions.
            let isNoise =
                error < 1e3 * Tolerance.rounding
                && halves |> List.forall (fun half -> half.Error > error / 30.0)

            halves |> List.iter (place isNoise)

        settled.AddRange [ for struct (piece, _) in queue.UnorderedItems -> piece ]

        Samples(
            alpha,
            knots,
            settled |> Seq.map _.Panel |> Seq.sort |> Array.ofSeq,
            settled |> Seq.map _.Error |> Seq.max
        )

    member _.Error = error
    member _.Times = times

    /// A column for each of the values that the function returns.
    member _.Of(functions: float -> float[]) =
        Matrix<float>.Build.DenseOfRowArrays(Array.map functions times)

    /// The values, scaled so that Euclidean norms are those of L². For α < 0 the functions need not lie in L², and the
    /// norm has the weight distance^−α towards the knots, under which they do.
    member _.Weighted(values: Matrix<float>) =
        values.MapIndexed((fun k _ value -> roots[k] * value), Zeros.AllowSkip)

    member this.Norms(values: Matrix<float>) = this.Weighted(values).ColumnNorms 2.0

    /// (u_i, q_j) in row j and column i.
    member _.Products(u: Matrix<float>, q: Matrix<float>) =
        q.TransposeThisAndMultiply(u.MapIndexed(fun k _ value -> weights[k] * value))

    /// The integrals from 0 to each time, and then to each knot after 0.
    member _.Primitives(values: Matrix<float>) =
        let integrate (before: Vector<float>) k =
            let local = lengths[k] * onPanel k values

            let after = before + Vector<float>.Build.Dense Nodal.weights * local
            ((Nodal.primitive * local).MapIndexed(fun _ c value -> before[c] + value), after), after

        let inside, atEnds =
            [| 0 .. panels.Length - 1 |]
            |> Array.mapFold integrate (Vector<float>.Build.Dense values.ColumnCount)
            |> fst
            |> Array.unzip

        let atKnots =
            [ for knot in knots.Tail -> atEnds[Array.findIndex (snd >> (=) knot) panels] ]

        (stack inside).Stack(Matrix<float>.Build.DenseOfRowVectors atKnots)

    /// (D^α u_i, q_j) in row j and column i.
    member _.Form(alpha: float, u: Matrix<float>, q: Matrix<float>) =
        let parts: WeakForm.Part[] =
            [| for k, (start, stop) in Array.indexed panels ->
                   { Start = start
                     Stop = stop
                     Values = onPanel k u } |]

        q.TransposeThisAndMultiply(stack (WeakForm.Form(alpha).Apply parts))
