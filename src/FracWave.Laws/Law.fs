// The recursions here are local, where [<TailCall>] cannot be applied, and lazy.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions
namespace FracWave.Laws

open System.Collections.Concurrent
open FsCheck
open FsCheck.FSharp

/// The work that the laws of one check share. It does not outlive it, so the next sees whatever has changed.
type internal SharedWork() =
    let known = ConcurrentDictionary<obj, Lazy<obj>>()

    member _.Get(key: obj, make: unit -> 'Value) : 'Value =
        unbox (known.GetOrAdd(key, fun _ -> lazy (box (make ()))).Value)

/// What a law draws one case from.
type internal Draw =
    {
        Choices: Choices
        /// The place of γ in the sequence of orders.
        Index: int
        Work: SharedWork
    }

/// One choice of a law's parameters, and the simpler ones to try if it fails.
[<StructuredFormatDisplay("{Parameters}")>]
type internal Case<'Subject> =
    { Parameters: string
      Gamma: float option
      Measure: 'Subject -> Finding
      Simpler: Case<'Subject> seq }

/// A named property of a basis recipe, a space, a rule or a family of them.
[<Sealed; StructuredFormatDisplay("{Name}")>]
type Law<'Subject> internal (name: string, usualCases: int, cases: Draw -> Gen<Case<'Subject>>) =
    /// What reports call it.
    member _.Name: string = name

    member internal _.UsualCases = usualCases
    member internal _.Cases draw = cases draw

    /// The name.
    override _.ToString() = name

/// Writing laws, and handing them to FsCheck.
[<RequireQualifiedAccess>]
module Law =
    let private usualCases = 12

    /// So many leave no gap above 0.07 in (1, 2), and have every round order.
    let private thoroughCases = 45

    /// A property picks its γ from so many.
    let private ordersOfProperty = 200

    let internal joined (parts: string list) =
        parts |> List.filter ((<>) "") |> String.concat ", "

    /// Pairs that shrink one side at a time. The first side is drawn alike whatever the second is.
    let private pair (first: Arbitrary<'A>) (second: Arbitrary<'B>) =
        let simpler (a, b) =
            Seq.append (first.Shrinker a |> Seq.map (fun a -> a, b)) (second.Shrinker b |> Seq.map (fun b -> a, b))

        Arb.fromGenShrink (Gen.zip first.Generator second.Generator, simpler)

    let internal noParameters = Arb.fromGen (Gen.constant ())

    let private attempt (measure: unit -> Finding) =
        try
            measure ()
        with error ->
            Finding.ofException error

    let private casesOf (parameters: Arbitrary<'P>) describe gammaOf (measure: 'P -> 'Subject -> Finding) =
        let rec case value =
            { Parameters = describe value
              Gamma = gammaOf value
              Measure = fun subject -> attempt (fun () -> measure value subject)
              Simpler = Seq.delay (fun () -> parameters.Shrinker value |> Seq.map case) }

        Gen.map case parameters.Generator

    /// A law that `measure parameters subject` tests, for parameters from a generator, which `describe` puts in words.
    let create
        (name: string)
        (parameters: Arbitrary<'Parameters>)
        (describe: 'Parameters -> string)
        (measure: 'Parameters -> 'Subject -> Finding)
        : Law<'Subject> =
        Law(name, usualCases, fun _ -> casesOf parameters describe (fun _ -> None) measure)

    /// A law for every γ and T, with further parameters of its own.
    let internal overOrders name (parameters: Arbitrary<'P>) (words: 'P -> string) measure : Law<'Subject> =
        let cases (draw: Draw) =
            let { Seed = seed; Orders = orders } = draw.Choices

            let gammas =
                Arb.fromGenShrink (Gen.constant (Orders.item draw.Index seed orders), Orders.simpler orders)

            let describe ((gamma: float, finalTime: float), own) =
                joined [ $"γ = {string gamma}, T = {string finalTime}"; words own ]

            let judge ((gamma, finalTime), own) subject =
                match attempt (fun () -> measure draw.Work gamma finalTime own subject) with
                | finding when Orders.excuses orders gamma finding -> (Finding.notApplicable finding.Text).Shared
                | finding -> finding

            casesOf (pair (pair gammas draw.Choices.FinalTime) parameters) describe (fst >> fst >> Some) judge

        Law(name, usualCases, cases)

    /// The same law with enough cases to find a fault that shows at few orders.
    let internal thorough (law: Law<'Subject>) = Law(law.Name, thoroughCases, law.Cases)

    /// The same law, for 1 < γ < 2 unless the settings name other orders.
    let internal aboveOne (law: Law<'Subject>) =
        let narrowed (draw: Draw) =
            match draw.Choices.Orders with
            | Whole ->
                { draw with
                    Draw.Choices.Orders = Between(1.0, 2.0) }
            | _ -> draw

        Law(law.Name, law.UsualCases, narrowed >> law.Cases)

    /// The same law for each member of a family, such as `Basis.jacobi` over degrees or `Space.lagrange 3` over meshes.
    let over
        (members: Arbitrary<'Member>)
        (describe: 'Member -> string)
        (law: Law<'Subject>)
        : Law<'Member -> 'Subject> =
        let rec lift index (case: Case<'Subject>) =
            { Parameters = joined [ describe index; case.Parameters ]
              Gamma = case.Gamma
              Measure = fun family -> attempt (fun () -> case.Measure(family index))
              Simpler =
                seq {
                    for simpler in members.Shrinker index -> lift simpler case
                    for simpler in case.Simpler -> lift index simpler
                } }

        Law(law.Name, law.UsualCases, fun draw -> Gen.map2 lift members.Generator (law.Cases draw))

    /// `toProperty`, with the γ and T of the settings. The seed and the number of cases are those of FsCheck.
    let toPropertyWith (settings: LawSettings) (subject: 'Subject) (law: Law<'Subject>) : Property =
        let draw index =
            law.Cases
                { Choices = settings.Choices
                  Index = index
                  Work = SharedWork() }

        let cases = Gen.choose (0, ordersOfProperty - 1) |> Gen.bind draw

        Prop.forAll (Arb.fromGenShrink (cases, _.Simpler)) (fun case ->
            let finding = case.Measure subject

            finding.IsAcceptable
            |> Prop.classify (finding.Outcome = LawOutcome.NotApplicable) "does not apply"
            |> Prop.label $"%s{law.Name}, at %s{case.Parameters}: %s{finding.Text}")

    /// The law on a subject as an FsCheck property, which shrinks. A case that cannot be tested falsifies it.
    let toProperty (subject: 'Subject) (law: Law<'Subject>) : Property =
        toPropertyWith LawSettings.defaults subject law
