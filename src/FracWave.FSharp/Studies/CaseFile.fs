namespace FracWave.FSharp

open System
open System.Globalization
open System.IO
open FracWave

/// What decides the numbers of a case: its description, and weighted sums of its data, each with its scale.
type internal Identity =
    { Description: string list
      Fingerprint: (string * float * float) list }

type internal StoredCase =
    { Version: int
      Identity: Identity
      Measurement: Measurement }

/// The text of a stored case: a line with the version, lines of tab-separated fields, and "end".
/// Version 1 has no unresolved errors, no quantities, and no sums of the matrices of the basis.
module internal CaseFile =
    let version = 2

    let private heading = "fracwave-case"
    let private exact = Cell.format "R"

    let private number (text: string) =
        Double.Parse(text.Replace("inf", "Infinity"), NumberStyles.Float, CultureInfo.InvariantCulture)

    let private escape (text: string) =
        text.Replace("%", "%25").Replace("\t", "%09").Replace("\n", "%0A").Replace("\r", "%0D")

    let print (identity: Identity) (measurement: Measurement) =
        [ [ heading; string version ]
          "case" :: identity.Description
          for name, sum, scale in identity.Fingerprint do
              [ "datum"; name; exact sum; exact scale ]
          "errors" :: List.map exact measurement.Errors
          "unresolved" :: List.map string measurement.Unresolved
          for name, value in measurement.Quantities do
              [ "quantity"; name; exact value ]
          [ "unknowns"; string measurement.Unknowns ]
          "condition" :: List.map exact (Option.toList measurement.Condition)
          [ "seconds"; exact measurement.Seconds ]
          for warning in measurement.Warnings do
              [ "warning"; string warning.Kind; warning.Message ]
          [ "end" ] ]
        |> List.map (fun fields -> String.concat "\t" (List.map escape fields) + "\n")
        |> String.concat ""

    let private contents (written: int) (lines: string list list) =
        let all key =
            lines |> List.filter (List.head >> (=) key) |> List.map List.tail

        let one key = List.exactlyOne (all key)

        { Version = written
          Identity =
            { Description = one "case"
              Fingerprint = [ for datum in all "datum" -> datum[0], number datum[1], number datum[2] ] }
          Measurement =
            { Errors = List.map number (one "errors")
              Unresolved = all "unresolved" |> List.concat |> List.map int
              Quantities = [ for quantity in all "quantity" -> quantity[0], number quantity[1] ]
              Unknowns = int64 (List.exactlyOne (one "unknowns"))
              Condition = List.tryHead (one "condition") |> Option.map number
              Seconds = number (List.exactlyOne (one "seconds"))
              Warnings = [ for warning in all "warning" -> Warning(Enum.Parse<WarningKind> warning[0], warning[1]) ] } }

    /// The case, or what is wrong with the file. A newer version is an exception.
    let read (path: string) : Result<StoredCase, string> =
        let damaged = Error "is damaged"

        try
            let lines =
                [ for line in File.ReadLines path -> [ for field in line.Split '\t' -> Uri.UnescapeDataString field ] ]

            match lines with
            | (first :: written :: _) :: _ when first = heading ->
                match int written with
                | newer when newer > version ->
                    raise (
                        InvalidDataException(
                            $"'{path}' has format version {newer}, but this FracWave reads up to version {version}. "
                            + "Update FracWave, or give the study another folder. Nothing was changed."
                        )
                    )
                | known when known >= 1 && List.last lines = [ "end" ] -> Ok(contents known lines)
                | _ -> damaged
            | _ -> damaged
        with
        | :? ArgumentException
        | :? FormatException
        | :? OverflowException -> damaged
        | :? IOException
        | :? UnauthorizedAccessException as error -> Error $"cannot be read ({error.Message.TrimEnd '.'})"
