namespace FracWave.Laws

open FsCheck
open FsCheck.FSharp

/// How cases are drawn. Start from `LawSettings.defaults`.
[<Sealed>]
type LawSettings internal (seed: int, cases: int, gamma: Arbitrary<float>, finalTime: Arbitrary<float>) =
    member internal _.Seed = seed
    member internal _.Cases = cases
    member internal _.Gamma = gamma
    member internal _.FinalTime = finalTime

    /// The seed and the number of cases.
    override _.ToString() = $"%d{cases} cases from seed %d{seed}"

/// Settings of a check. The same settings always draw the same cases.
[<RequireQualifiedAccess>]
module LawSettings =
    /// Twelve cases for each law from seed 1, with γ anywhere in (1, 2) and T from 0.01 to 100.
    let defaults: LawSettings =
        LawSettings(1, 12, Generators.gamma, Generators.finalTime)

    /// Draws other cases, or replays those of a report.
    let withSeed (seed: int) (settings: LawSettings) : LawSettings =
        LawSettings(seed, settings.Cases, settings.Gamma, settings.FinalTime)

    /// Sets the number of cases for each law. More cases begin with the same ones as fewer.
    let withCases (cases: int) (settings: LawSettings) : LawSettings =
        if cases < 1 then
            invalidArg (nameof cases) $"The number of cases is {cases}, but must be at least 1."

        LawSettings(settings.Seed, cases, settings.Gamma, settings.FinalTime)

    /// Keeps γ strictly between two bounds, for a basis that is not meant for every order.
    let withGammaBetween (low: float) (high: float) (settings: LawSettings) : LawSettings =
        if not (low >= 1.0 && high <= 2.0) then
            invalidArg (nameof low) $"The bounds of gamma are {string low} and {string high}, but must lie in [1, 2]."

        LawSettings(settings.Seed, settings.Cases, Generators.between low high, settings.FinalTime)

    /// Fixes γ.
    let withGamma (gamma: float) (settings: LawSettings) : LawSettings =
        if not (gamma > 1.0 && gamma < 2.0) then
            invalidArg (nameof gamma) $"gamma is {string gamma}, but must lie strictly between 1 and 2."

        LawSettings(settings.Seed, settings.Cases, Arb.fromGen (Gen.constant gamma), settings.FinalTime)

    /// Fixes T, for a recipe such as `Basis.piecewise`, whose knots end there.
    let withFinalTime (finalTime: float) (settings: LawSettings) : LawSettings =
        if not (finalTime > 0.0 && finalTime < infinity) then
            invalidArg (nameof finalTime) $"The final time is {string finalTime}, but must be positive and finite."

        LawSettings(settings.Seed, settings.Cases, settings.Gamma, Arb.fromGen (Gen.constant finalTime))
