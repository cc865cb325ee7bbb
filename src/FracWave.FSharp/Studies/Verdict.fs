namespace FracWave.FSharp

/// What the errors of a series do. It is a reading of a few points, not a proof.
type internal Trend =
    {
        Order: float option
        Rate: float option
        /// The index of the point from which the errors no longer fall.
        Floor: int option
    }

/// Reads points (x, error), where x is a resolution such as M or 1/h that ascends, and the errors are positive.
module internal Trend =
    /// Errors below this may be rounding, which scatters far more than a discretisation error does.
    let private roundingLevel = 1e-12

    /// The p for which error ∝ x^−p between two points.
    let order (x1: float, e1: float) (x2: float, e2: float) = log (e1 / e2) / log (x2 / x1)

    /// The first point after which little is gained, at a small fraction of the earlier order.
    let private floor (points: (float * float) array) =
        let last = points.Length - 1

        let isFloor k =
            let error = snd points[k]
            let best = points[k + 1 ..] |> Array.map snd |> Array.min
            let mayBeRounding = error < roundingLevel
            let later = order points[k] (fst points[last], best)

            // One step up can be an effect of parity, so it takes two, unless the error has all but stopped.
            let confirmed = k + 1 < last || mayBeRounding || abs (log (error / best)) < 0.1
            let stalled = later < (if k = 0 then 0.05 else 0.2 * order points[0] points[k])
            confirmed && stalled && error / best < (if mayBeRounding then 30.0 else 3.0)

        [ 0 .. last - 1 ] |> List.tryFind isFloor

    /// The observed order is constant if convergence is algebraic, and grows like x if it is exponential.
    /// So compare the orders over the two halves of the last five points before the floor.
    let read (mayBeExponential: bool) (points: (float * float) array) =
        let floor = floor points

        let falling =
            match floor with
            | Some k when k >= 3 -> points[.. k - 1]
            | Some k -> points[..k]
            | None -> points

        let tail = falling[max 0 (falling.Length - 5) ..]

        let unknown =
            { Order = None
              Rate = None
              Floor = floor }

        if tail.Length < 3 then
            unknown
        else
            let first, middle, last = tail[0], tail[tail.Length / 2], Array.last tail
            let early, late = order first middle, order middle last
            let growth = log (late / early) / log (sqrt (fst last / fst first))

            if late <= 0.0 then
                unknown
            elif mayBeExponential && early > 0.0 && growth > 0.6 then
                { unknown with
                    Rate = Some(log (snd middle / snd last) / (fst last - fst middle)) }
            else
                { unknown with Order = Some late }

/// How the errors of one series converge in one norm. It takes three falling points to tell.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type Verdict internal (series: string, norm: string, variable: string, trend: Trend, points: (string * float) array) =
    /// What sets the series apart from the others, such as the name of its basis.
    member _.Series: string = series

    /// The name of the norm.
    member _.Norm: string = norm

    /// If convergence looks algebraic, the p of M^−p or h^p.
    member _.AlgebraicOrder: float option = trend.Order

    /// If convergence looks exponential, the r of exp(−r·M).
    member _.ExponentialRate: float option = trend.Rate

    /// If the errors stop falling, the error at which they do.
    member _.Floor: float option = trend.Floor |> Option.map (fun k -> snd points[k])

    member internal verdict.Display = verdict.ToString()

    override _.ToString() =
        let findings =
            [ for order in Option.toList trend.Order do
                  $"""looks algebraic, of order {Cell.format "0.0" order} in {variable}"""
              for rate in Option.toList trend.Rate do
                  $"""looks exponential, like exp(-{Cell.format "G2" rate} {variable})"""
              for k in Option.toList trend.Floor do
                  let place, error = points[k]
                  $"""hits a floor near {Cell.format "0e+00" error} at {place}"""

                  if snd (Array.last points) > 100.0 * error then
                      "then grows" ]

        let subject = if series = "" then norm else $"{series}, {norm}"

        let finding =
            if findings.IsEmpty then
                "too few falling errors to tell"
            else
                String.concat "; " findings

        $"{subject}: {finding}"
