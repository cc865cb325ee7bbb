namespace FracWave.FSharp

open System
open System.Globalization

/// How a number is shown. CSV ignores it, and keeps every digit.
type internal Notation =
    | General
    | Scientific
    /// Scientific, in parentheses: the measurement cannot resolve it.
    | Unresolved
    | Decimals of int

type internal Cell =
    /// What a page shows, and the longer form that CSV keeps.
    | Words of brief: string * full: string
    | Number of float * Notation

module internal Cell =
    /// A number in a .NET format, the same in every culture.
    let format (pattern: string) (value: float) =
        if Double.IsInfinity value then
            (if value > 0.0 then "inf" else "-inf")
        else
            value.ToString(pattern, CultureInfo.InvariantCulture).Replace('E', 'e')

    let oneLine (text: string) =
        text
        |> String.map (fun c ->
            if Char.IsControl c || c = '\u2028' || c = '\u2029' then
                ' '
            else
                c)

    let show cell =
        match cell with
        | Words(brief, _) -> oneLine brief
        | Number(value, _) when Double.IsNaN value -> ""
        | Number(value, General) when Double.IsInteger value && abs value < 1e15 -> format "0" value
        | Number(value, General) -> format "G6" value
        | Number(value, Scientific) -> format "0.00e+00" value
        | Number(value, Unresolved) -> "(" + format "0.00e+00" value + ")"
        | Number(value, Decimals count) -> format $"F{count}" value

/// A named column of a table.
[<Sealed>]
type Column internal (group: string option, heading: string, cells: Cell array) =
    let name = Option.toList group @ [ heading ] |> String.concat ", "

    internal new(heading: string, cells: Cell array) = Column(None, heading, cells)

    /// Its heading, after that of its group if a pivot gave it one.
    member _.Name = name

    /// The heading that it shares with its neighbours.
    member internal _.Group = group

    member internal _.Heading = heading
    member internal _.Cells = cells
    member internal _.IsText = cells |> Array.exists _.IsWords

    override _.ToString() =
        $"column '{name}' of {cells.Length} rows"

/// Columns for `Table.create`. NaN is a missing number, and leaves its cell empty.
[<RequireQualifiedAccess>]
module Column =
    let private ofNumbers notation name (values: float seq) =
        Column(name, [| for value in values -> Number(value, notation) |])

    /// Labels. They stay text in every format.
    let text (name: string) (values: string seq) : Column =
        let words (value: string) =
            if isNull value then Words("", "") else Words(value, value)

        Column(name, values |> Seq.map words |> Array.ofSeq)

    /// Whole numbers.
    let integers (name: string) (values: int seq) : Column =
        ofNumbers General name (Seq.map float values)

    /// Numbers, shown with up to six digits.
    let numbers (name: string) (values: float seq) : Column = ofNumbers General name values

    /// Numbers, shown like 1.23e-04.
    let scientific (name: string) (values: float seq) : Column = ofNumbers Scientific name values

    /// Numbers, shown with 0 to 17 digits after the point.
    let decimals (digits: int) (name: string) (values: float seq) : Column =
        if digits < 0 || digits > 17 then
            invalidArg (nameof digits) $"The number of digits is {digits}, but must be from 0 to 17."

        ofNumbers (Decimals digits) name values
