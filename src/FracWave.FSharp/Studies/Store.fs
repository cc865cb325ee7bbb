namespace FracWave.FSharp

open System
open System.IO
open System.Security.Cryptography
open System.Text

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
        [ for file in Directory.CreateDirectory(folder).GetFiles "*.case" |> Array.sortBy _.Name ->
              file.Name, CaseFile.read file.FullName ]

    let stored =
        files
        |> List.choose (snd >> Result.toOption)
        |> List.sortByDescending _.Version
        |> List.groupBy _.Identity.Description
        |> Map

    /// The names of the data that differ. A datum may have several sums, such as one for each term of a source.
    let differences (first: Identity) (second: Identity) =
        let sums name (identity: Identity) =
            identity.Fingerprint |> List.filter (fun (key, _, _) -> key = name)

        let agree (_, one: float, scale) (_, other, _) = abs (one - other) <= tolerance * scale

        [ for name in List.distinct [ for name, _, _ in first.Fingerprint @ second.Fingerprint -> name ] do
              let ones, others = sums name first, sums name second

              if ones.Length <> others.Length || not (List.forall2 agree ones others) then
                  name ]

    /// A note on each file that is passed over.
    member _.Unreadable =
        [ for name, contents in files do
              match contents with
              | Error fault -> $"'{name}' in '{folder}' {fault}, and is not used. It can be removed."
              | Ok _ -> () ]

    /// `upgrade` brings a stored case to the present version.
    member _.Find(identity: Identity, upgrade: StoredCase -> StoredCase) =
        match stored.TryFind identity.Description with
        | None -> Missing
        | Some candidates ->
            let changes (other: StoredCase) = differences identity other.Identity

            match candidates |> List.map upgrade |> List.minBy (changes >> List.length) with
            | nearest when (changes nearest).IsEmpty -> Found nearest.Measurement
            | nearest -> Changed(changes nearest)

    member _.Add (identity: Identity) (measurement: Measurement) =
        let text = CaseFile.print identity measurement

        let name =
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes text), 0, 10)

        AtomicFile.write (Path.Combine(folder, name + ".case")) text
