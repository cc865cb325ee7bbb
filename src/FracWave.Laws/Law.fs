// The recursions here are local, where [<TailCall>] cannot be applied, and bounded by the number of cases.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions
namespace FracWave.Laws

open FsCheck
open FsCheck.FSharp

/// One choice of a law's parameters, and the simpler ones to try if it fails.
type internal Case<'Subject> =
    { Parameters: string
      Measure: 'Subject -> Finding
      Simpler: Case<'Subject> seq }

/// A named property of a basis recipe, a space, a rule or a family of them.
[<Sealed>]
type Law<'Subject> internal (name: string, cases: LawSettings -> Gen<Case<'Subject>>) =
    /// What reports call it.
    member _.Name: string = name

    member internal _.Cases settings = cases settings

    /// The name.
    override _.ToString() = name

/// Writing laws.
[<RequireQualifiedAccess>]
module Law =
    /// The most cases that are tried in search of a simpler failure.
    let private mostShrinks = 40

    let internal joined (parts: string list) =
        parts |> List.filter ((<>) "") |> String.concat ", "

    /// Pairs that shrink one side at a time. The first side is drawn alike whatever the second is.
    let internal pair (first: Arbitrary<'A>) (second: Arbitrary<'B>) =
        let simpler (a, b) =
            Seq.append (first.Shrinker a |> Seq.map (fun a -> a, b)) (second.Shrinker b |> Seq.map (fun b -> a, b))

        Arb.fromGenShrink (Gen.zip first.Generator second.Generator, simpler)

    let internal noParameters = Arb.fromGen (Gen.constant ())

    let internal ofSettings
        name
        (parameters: LawSettings -> Arbitrary<'P>)
        describe
        (measure: 'P -> 'Subject -> Finding)
        =
        let cases settings =
            let arbitrary = parameters settings

            let rec case value =
                { Parameters = describe value
                  Measure = fun subject -> measure value subject
                  Simpler = Seq.delay (fun () -> arbitrary.Shrinker value |> Seq.map case) }

            Gen.map case arbitrary.Generator

        Law(name, cases)

    /// A law that `measure parameters subject` tests, for parameters from a generator, which `describe` puts in words.
    let create
        (name: string)
        (parameters: Arbitrary<'Parameters>)
        (describe: 'Parameters -> string)
        (measure: 'Parameters -> 'Subject -> Finding)
        : Law<'Subject> =
        ofSettings name (fun _ -> parameters) describe measure

    /// The same law for every member of a family, such as `Basis.jacobi` over degrees or `Space.lagrange 3` over meshes.
    let over
        (members: Arbitrary<'Member>)
        (describe: 'Member -> string)
        (law: Law<'Subject>)
        : Law<'Member -> 'Subject> =
        let rec lift index (case: Case<'Subject>) =
            { Parameters = joined [ describe index; case.Parameters ]
              Measure = fun family -> case.Measure(family index)
              Simpler =
                seq {
                    for simpler in members.Shrinker index -> lift simpler case
                    for simpler in case.Simpler -> lift index simpler
                } }

        Law(law.Name, fun settings -> Gen.map2 lift members.Generator (law.Cases settings))

    let internal run (settings: LawSettings) (subject: 'Subject) (law: Law<'Subject>) =
        let attempt (case: Case<'Subject>) =
            try
                case, case.Measure subject
            with error ->
                case, Finding.ofException error

        let failed (_, finding: Finding) = finding.Outcome = LawOutcome.Failed

        let rec shrink budget (case: Case<'Subject>, finding) =
            case.Simpler
            |> Seq.truncate budget
            |> Seq.map attempt
            |> Seq.indexed
            |> Seq.tryFind (snd >> failed)
            |> Option.map (fun (tried, simpler) -> shrink (budget - tried - 1) simpler)
            |> Option.defaultValue (case, finding)

        let draw number =
            let random = Rnd((uint64 (uint32 settings.Seed) <<< 32) + uint64 number)
            law.Cases settings |> Gen.sampleWithSeed random 100 1 |> Array.head |> attempt

        let rec search number worst =
            if failed worst then
                shrink mostShrinks worst, number
            elif number = settings.Cases then
                worst, number
            else
                search
                    (number + 1)
                    (List.maxBy (fun (_, finding: Finding) -> finding.Severity) [ worst; draw (number + 1) ])

        let (case, finding), drawn = search 1 (draw 1)
        LawResult(law.Name, finding, case.Parameters, settings.Seed, drawn)
