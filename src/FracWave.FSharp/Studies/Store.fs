namespace FracWave.FSharp

open System
open System.Globalization
open System.IO
open System.Security.Cryptography
open System.Text
open FracWave

/// What decides the numbers of a case: its description, and weighted sums of its data, each with its scale.
type internal Identity =
    { Description: string list
      Fingerprint: (string * float * float) list }

/// The text of a stored case: a line with the version, lines of tab-separated fields, and "end".
module internal CaseFile =
    let version = 1

    let private heading = "fracwave-case"
    let private exact = Cell.format "R"

    let private number (text: string) =
        if text = "inf" then
            infinity
        else
            Double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture)

    let private escape (text: string) =
        text.Replace("%", "%25").Replace("\t", "%09").Replace("\n", "%0A").Replace("\r", "%0D")

    let print (identity: Identity) (measurement: Measurement) =
        [ [ heading; string version ]
          "case" :: identity.Description
          for name, sum, scale in identity.Fingerprint do
              [ "datum"; name; exact sum; exact scale ]
          "errors" :: List.map exact measurement.Errors
          [ "unknowns"; string measurement.Unknowns ]
          "condition" :: List.map exact (Option.toList measurement.Condition)
          [ "seconds"; exact measurement.Seconds ]
          for warning in measurement.Warnings do
              [ "warning"; string warning.Kind; warning.Message ]
          [ "end" ] ]
        |> List.map (fun fields -> String.concat "\t" (List.map escape fields) + "\n")
        |> String.concat ""

    let private contents (lines: string list list) =
        let all key =
            lines |> List.filter (List.head >> (=) key) |> List.map List.tail

        let one key = List.exactlyOne (all key)

        { Description = one "case"
          Fingerprint = [ for datum in all "datum" -> datum[0], number datum[1], number datum[2] ] },
        { Errors = List.map number (one "errors")
          Unknowns = int64 (List.exactlyOne (one "unknowns"))
          Condition = List.tryHead (one "condition") |> Option.map number
          Seconds = number (List.exactlyOne (one "seconds"))
          Warnings = [ for warning in all "warning" -> Warning(Enum.Parse<WarningKind> warning[0], warning[1]) ] }

    /// None if the file is damaged. A newer version is an error.
    let read (path: string) =
        let lines =
            [ for line in File.ReadAllLines path -> [ for field in line.Split '\t' -> Uri.UnescapeDataString field ] ]

        match lines with
        | (first :: written :: _) :: _ when first = heading ->
            match Int32.TryParse written with
            | true, newer when newer > version ->
                raise (
                    InvalidDataException(
                        $"'{path}' has format version {newer}, but this FracWave reads up to version {version}. "
                        + "Update FracWave, or give the study another folder. Nothing was changed."
                    )
                )
            | true, _ when List.last lines = [ "end" ] ->
                try
                    Some(contents lines)
                with
                | :? ArgumentException
                | :? FormatException
                | :? OverflowException -> None
            | _ -> None
        | _ -> None

type internal Lookup =
    | Found of Measurement
    /// The case is stored, but for other values of these data.
    | Changed of data: string list
    | Missing

/// A folder with a file for each finished case. Results for other data lie beside each other, and none is removed.
type internal Store(folder: string) =
    /// Machines round differently, so sums are compared and not hashed.
    static let tolerance = 1e-12

    let files =
        [ for file in Directory.CreateDirectory(folder).GetFiles "*.case" -> file.Name, CaseFile.read file.FullName ]

    let stored = files |> List.choose snd |> List.groupBy (fst >> _.Description) |> Map

    /// The names of the data that differ. A datum may have several sums, such as one for each term of a source.
    let differences (first: Identity) (second: Identity) =
        let sums name (identity: Identity) =
            identity.Fingerprint |> List.filter (fun (key, _, _) -> key = name)

        let agree (_, one: float, scale) (_, other, _) = abs (one - other) <= tolerance * scale

        [ for name in List.distinct [ for name, _, _ in first.Fingerprint @ second.Fingerprint -> name ] do
              let ones, others = sums name first, sums name second

              if ones.Length <> others.Length || not (List.forall2 agree ones others) then
                  name ]

    /// The names of the files that could not be read.
    member _.Damaged = files |> List.filter (snd >> Option.isNone) |> List.map fst

    member _.Find(identity: Identity) =
        match stored.TryFind identity.Description with
        | None -> Missing
        | Some candidates ->
            match candidates |> List.minBy (fst >> differences identity >> List.length) with
            | other, measurement when (differences identity other).IsEmpty -> Found measurement
            | other, _ -> Changed(differences identity other)

    member _.Add(identity: Identity, measurement: Measurement) =
        let text = CaseFile.print identity measurement

        let name =
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes text), 0, 10)

        AtomicFile.write (Path.Combine(folder, name + ".case")) text
