namespace FracWave.Laws

open FsCheck
open FsCheck.FSharp

type internal Choices =
    {
        Seed: int
        /// None leaves it to each law.
        Cases: int option
        Orders: Orders
        FinalTime: Arbitrary<float>
        Log: (string -> unit) option
    }

/// How cases are drawn. Start from `LawSettings.defaults`.
[<Sealed; StructuredFormatDisplay("{Text}")>]
type LawSettings internal (choices: Choices) =
    member internal _.Choices = choices
    member private this.Text = this.ToString()

    /// The number of cases, the seed and the orders.
    override _.ToString() =
        let cases = choices.Cases |> Option.fold (fun _ -> string) "the usual"

        let orders =
            match choices.Orders with
            | Whole -> "0 < γ ≤ 2"
            | Between(low, high) -> $"{string low} < γ < {string high}"
            | Exactly gamma -> $"γ = {string gamma}"

        $"%s{cases} cases from seed %d{choices.Seed}, with %s{orders}"

/// Settings of a check. The same settings always draw the same cases.
[<RequireQualifiedAccess>]
module LawSettings =
    /// Seed 1, T from 0.01 to 100, and γ spread evenly over (0, 2], with its ends and its round values. The laws of a
    /// basis's own members draw 45 cases, and all others 12. Outside 1 < γ < 2 a basis may be unusable, but not wrong.
    let defaults: LawSettings =
        LawSettings
            { Seed = 1
              Cases = None
              Orders = Whole
              FinalTime = Generators.finalTime
              Log = None }

    /// Draws other cases, or replays those of a report.
    let withSeed (seed: int) (settings: LawSettings) : LawSettings =
        LawSettings { settings.Choices with Seed = seed }

    /// Sets the number of cases for each law. More cases begin with the same ones as fewer.
    let withCases (cases: int) (settings: LawSettings) : LawSettings =
        if cases < 1 then
            invalidArg (nameof cases) $"The number of cases is {cases}, but must be at least 1."

        LawSettings
            { settings.Choices with
                Cases = Some cases }

    /// Keeps γ strictly between two bounds, for a basis that is meant for just those orders. It must work at them all.
    let withGammaBetween (low: float) (high: float) (settings: LawSettings) : LawSettings =
        if not (low >= 0.0 && high <= 2.0 && high - low >= 1e-5) then
            invalidArg
                (nameof low)
                $"The bounds of gamma are {string low} and {string high}, but must ascend by 1e-5 or more in [0, 2]."

        LawSettings
            { settings.Choices with
                Orders = Between(low, high) }

    /// Fixes γ.
    let withGamma (gamma: float) (settings: LawSettings) : LawSettings =
        if not (gamma > 0.0 && gamma <= 2.0) then
            invalidArg (nameof gamma) $"gamma is {string gamma}, but must be above 0 and at most 2."

        LawSettings
            { settings.Choices with
                Orders = Exactly gamma }

    /// Fixes T, for a recipe such as `Basis.piecewise`, whose knots end there.
    let withFinalTime (finalTime: float) (settings: LawSettings) : LawSettings =
        if not (finalTime > 0.0 && finalTime < infinity) then
            invalidArg (nameof finalTime) $"The final time is {string finalTime}, but must be positive and finite."

        LawSettings
            { settings.Choices with
                FinalTime = Arb.fromGen (Gen.constant finalTime) }

    /// Sends a line to a function as each case starts, in place of the progress that a long check writes to standard
    /// error. `ignore` silences it.
    let withLog (log: string -> unit) (settings: LawSettings) : LawSettings =
        LawSettings { settings.Choices with Log = Some log }
