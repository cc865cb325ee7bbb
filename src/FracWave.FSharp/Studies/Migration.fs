/// Reads a case of an earlier format as one of the present. The file stays as it is.
module internal FracWave.FSharp.Migration

open FracWave

/// Version 1 has no sums of the matrices, but it has their condition number, whose inverse is good to 1e-13.
let private hasSameMatrices (bench: Bench) (case: Case) (stored: StoredCase) =
    match stored.Measurement.Condition, bench.Condition case with
    | Some before, Some now -> abs (1.0 / before - 1.0 / now) <= 1e-8 / now + 1e-13
    | _ -> true

/// Version 1 never sharpened its reference, which in a norm of ∂e/∂t is good to about the root of its tolerance.
let private withDoubts (bench: Bench) (measurement: Measurement) =
    let unresolved =
        match bench.Reference with
        | Some { With = Adaptive tolerance
                 Scrutiny = Checked | Sharpened } ->
            [ for index, (norm, error) in Seq.indexed (Seq.zip bench.Plan.Norms measurement.Errors) do
                  if Sharpening.seesVelocity norm && error < 10.0 * sqrt tolerance then
                      index ]
        | _ -> []

    let warning =
        Warning(
            WarningKind.Reference,
            "The error in parentheses was stored by FracWave 1.0.0, and may be that of its reference. "
            + "Give the study a new folder to measure it against a sharper one."
        )

    { measurement with
        Unresolved = unresolved
        Warnings = measurement.Warnings @ (if unresolved.IsEmpty then [] else [ warning ]) }

let upgrade (bench: Bench) (case: Case) (wanted: Identity) (stored: StoredCase) =
    if stored.Version > 1 then
        stored
    else
        let matrices =
            wanted.Fingerprint
            |> List.filter (fun (name, _, _) -> name.EndsWith("matrices of the basis", System.StringComparison.Ordinal))

        { Version = 2
          Identity =
            { stored.Identity with
                Fingerprint =
                    stored.Identity.Fingerprint
                    @ (if hasSameMatrices bench case stored then matrices else []) }
          Measurement = withDoubts bench stored.Measurement }
