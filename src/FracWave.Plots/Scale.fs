namespace FracWave.Plots

open System
open System.Globalization

type internal Scale =
    | Linear
    | Logarithmic

/// The limits and ticks of an axis, in drawn coordinates. A minor tick has no label.
type internal Ruler =
    { Lower: float
      Upper: float
      Ticks: (float * string option) list }

/// Axes whose labels are the same in every culture.
module internal Scale =
    let canShow scale (value: float) =
        Double.IsFinite value && (scale = Linear || value > 0.0)

    /// The drawn coordinate of a value.
    let position scale (value: float) =
        if scale = Linear then value else log10 value

    let label (value: float) =
        Text.RegularExpressions.Regex
            .Replace(value.ToString("G10", CultureInfo.InvariantCulture), @"E\+?(-?)0*", "e$1")
            .Replace('-', '−')

    let private power (exponent: int) =
        "10"
        + (exponent.ToString CultureInfo.InvariantCulture
           |> String.map (fun c -> "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".IndexOf c]))

    /// Three to seven multiples of 1, 2 or 5 times a power of ten.
    let private roundValues (lower: float) (upper: float) =
        let rough = (upper - lower) / 7.0
        let decade = 10.0 ** floor (log10 rough)

        let step =
            [ 1.0; 2.0; 5.0; 10.0 ]
            |> List.map ((*) decade)
            |> List.find (fun step -> step >= 0.999 * rough)

        [ for k in int64 (ceil (lower / step - 1e-9)) .. int64 (floor (upper / step + 1e-9)) -> float k * step ]

    /// Powers of ten. A short axis has too few, and is labelled at 1, 2 and 5 times them.
    let private decades (lower: float) (upper: float) =
        let every = int (ceil ((upper - lower) / 9.0))

        let tick k digit =
            let value = float digit * 10.0 ** float k

            if upper - lower < 1.7 && List.contains digit [ 1; 2; 5 ] then
                log10 value, Some(label value)
            elif digit = 1 && k % every = 0 then
                float k, Some(power k)
            else
                float k + log10 (float digit), None

        List.allPairs [ int (floor lower) .. int (ceil upper) ] (if every = 1 then [ 1..9 ] else [ 1 ])
        |> List.map (fun (k, digit) -> tick k digit)

    /// Ticks at the values themselves, labelled where there is room.
    let private atValues scale (width: float) (values: float list) =
        values
        |> List.mapFold
            (fun previous value ->
                let place = position scale value

                if place - previous > 0.055 * width then
                    (place, Some(label value)), place
                else
                    (place, None), previous)
            -infinity
        |> fst

    let isWithin (limits: (float * float) option) (value: float) =
        limits |> Option.forall (fun (lower, upper) -> value >= lower && value <= upper)

    /// An axis for values that the scale can show: between the limits, or else with a margin on each side as a share
    /// of their range.
    let ruler scale (limits: (float * float) option) (margin: float) (values: float list) =
        let ends =
            [ for lower, upper in Option.toList limits do
                  yield! [ lower; upper ] ]

        let values =
            match ends @ List.filter (isWithin limits) values with
            | [] -> [ 1.0 ]
            | shown -> shown |> List.distinct |> List.sort

        let least, most = position scale values.Head, position scale (List.last values)
        let isFlat = most - least <= 1e-8 * abs most

        let room =
            if limits.IsSome then 0.0
            elif not isFlat then margin * (most - least)
            elif scale = Linear && most <> 0.0 then 0.1 * abs most
            else 0.5

        let lower, upper = least - room, most + room
        let areWhole = values |> List.forall Double.IsInteger

        let ticks =
            match scale with
            | _ when
                areWhole
                && values.Length <= 12
                && margin > 0.0
                && values.Length > ends.Length
                && values.Head > 0.0
                && List.last values < 1000.0
                ->
                atValues scale (upper - lower) values
            | Linear -> [ for value in roundValues lower upper -> value, Some(label value) ]
            | Logarithmic when upper - lower < 1.0 ->
                atValues scale (upper - lower) (roundValues (10.0 ** lower) (10.0 ** upper))
            | Logarithmic -> decades lower upper

        let slack = 1e-9 * (upper - lower)

        { Lower = lower
          Upper = upper
          Ticks =
            ticks
            |> List.filter (fun (place, _) -> place >= lower - slack && place <= upper + slack) }
