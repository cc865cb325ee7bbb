namespace FracWave.FSharp

/// What the errors of a series do. It is a reading of a few points, not a proof.
type internal Trend =
    {
        Order: float option
        Rate: float option
        /// The orders between the points that were read.
        Steps: float list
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

    /// Closer points show more of the parity of M than of the trend.
    let private leastStep = 1.18

    /// Errors that stall before they have fallen by this factor may not have begun to converge.
    let private leastFall = 10.0

    /// By how much, as a logarithm, the last two orders may differ if they have settled. Where they might still
    /// be growing without bound, they must agree more closely.
    let private settled mayBeExponential = if mayBeExponential then 0.08 else 0.15

    /// The last four points that lie well apart or, where there are too few, simply the last four.
    let private tail (points: (float * float) array) =
        let keep (x, error) kept =
            match kept with
            | (next, _) :: _ when next < leastStep * x -> kept
            | _ -> (x, error) :: kept

        let apart = Array.foldBack keep points [] |> Array.ofList
        let chosen = if apart.Length >= 4 then apart else points
        List.ofArray chosen[max 0 (chosen.Length - 4) ..]

    let private spread (values: float list) = log (List.max values / List.min values)

    /// Algebraic convergence has a constant order from step to step, and exponential convergence a constant or rising
    /// rate. The two differ by the spread of x over the steps, and the points must lie much nearer to one of them.
    let read (mayBeExponential: bool) (points: (float * float) array) =
        let floor = floor points

        let points =
            match floor with
            | Some k when k >= 3 -> tail points[.. k - 1]
            | Some k -> tail points[..k]
            | None -> tail points

        let rate (x1: float, e1: float) (x2: float, e2: float) = log (e1 / e2) / (x2 - x1)

        let steps measure =
            [ for coarse, fine in List.pairwise points -> measure coarse fine ]

        let orders, rates = steps order, steps rate

        let unclear =
            { Order = None
              Rate = None
              Steps = orders
              Floor = floor }

        if
            orders.Length < 2
            || List.min orders <= 0.0
            || floor.IsSome && snd points.Head < leastFall * snd (List.last points)
        then
            unclear
        else
            let overLastTwo measure =
                Some(measure points[points.Length - 3] (List.last points))

            // Two steps agree by chance more easily than three.
            let margin =
                spread (List.map2 (/) orders rates) / (if orders.Length = 2 then 10.0 else 3.0)

            let fall =
                List.map2 (fun best next -> log (best / next)) (List.scan max 0.0 rates).Tail rates

            let hasSettled = spread orders[orders.Length - 2 ..] < settled mayBeExponential

            if hasSettled && (not mayBeExponential || spread orders < margin) then
                { unclear with
                    Order = overLastTwo order }
            elif
                mayBeExponential
                && (if orders.Length = 2 then spread rates else List.max fall) < margin
            then
                { unclear with Rate = overLastTwo rate }
            else
                unclear

/// How the errors of one series converge in one norm. Where the points cannot tell, it has no order and no rate.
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
              if trend.Order.IsNone && trend.Rate.IsNone && trend.Steps.Length > 1 then
                  let orders = trend.Steps |> List.map (Cell.format "0.0") |> String.concat ", "
                  $"unclear, with the last orders {orders} in {variable}"
              for k in Option.toList trend.Floor do
                  let place, error = points[k]
                  $"""hits a floor near {Cell.format "0e+00" error} at {place}"""

                  if snd (Array.last points) > 100.0 * error then
                      "then grows" ]

        let subject = if series = "" then norm else $"{series}, {norm}"

        let finding =
            if findings.IsEmpty then
                "unclear, from too few falling errors"
            else
                String.concat "; " findings

        $"{subject}: {finding}"
