namespace FracWave.FSharp

open System
open System.Collections.Concurrent
open System.Collections.Generic
open FracWave
open FracWave.Analysis
open FracWave.Spatial
open FracWave.Temporal

/// Keeps the value, or the exception, of the latest key. Cases that share work are adjacent.
type internal Latest<'Value>() =
    let mutable latest: (obj list * Lazy<'Value>) option = None

    member _.Get(key: obj list, compute: unit -> 'Value) =
        match latest with
        | Some(known, _) when List.forall2 LanguagePrimitives.PhysicalEquality key known -> ()
        | _ -> latest <- Some(key, lazy (compute ()))

        (snd latest.Value).Value

/// Solves, measures and identifies the cases of one plan, and does the work that they share once. Nothing outlives it,
/// so another run sees whatever has changed in the user's functions.
type internal Bench(plan: Plan, reference: ReferenceChoice option) =
    /// The cost of a condition number is cubic in this, and would soon exceed that of the solve.
    static let mostMeasuredFunctions = 500

    let references = Latest<Reference>()
    let dataSums, referenceSums = Latest(), Latest()
    let conditions = ConcurrentDictionary<obj * float * float, float option>()

    /// The problem whose matrices this run last assembled in each space. Only those are reused.
    let assembled = Dictionary<ISpatialSpace, Problem>(HashIdentity.Reference)

    let prepare (space: ISpatialSpace) (problem: Problem) =
        if not (obj.ReferenceEquals(assembled.GetValueOrDefault space, problem)) then
            assembled.Remove space |> ignore
            Preparation.Assemble(problem, space, plan.Options.Cancellation) |> ignore
            assembled[space] <- problem

    let options (progress: Action<SolveProgress>) isRepeat =
        SolverOptions(
            Route = plan.Options.Route,
            Cancellation = plan.Options.Cancellation,
            Progress = progress,
            ReuseMatrices = true,
            SkipsChecks = isRepeat
        )

    /// A repeat is for its time alone: it reports nothing, and leaves out the checks, whose warnings are known.
    let repeating = options null true

    let reporting (report: float -> unit) =
        let follow (progress: SolveProgress) =
            report progress.Fraction
            plan.Options.Progress |> Option.ofObj |> Option.iter _.Invoke(progress)

        options (Action<_> follow) false

    let solve (options: SolverOptions) (space: ISpatialSpace) (problem: Problem) scheme =
        prepare space problem

        match scheme with
        | Fixed recipe -> Solver.solveWith options space recipe.Value problem
        | Adaptive tolerance -> Solver.solveToWith options tolerance space problem

    let approximate (report: float -> unit) (case: Case) =
        let space = case.Space.Space.Value

        let run options () =
            match case.Exact, case.Scheme with
            | Some exact, Fixed recipe when plan.Interpolates ->
                plan.Options.Cancellation.ThrowIfCancellationRequested()
                Exact.interpolate space recipe.Value exact
            | _ -> solve options space case.Problem case.Scheme

        let kind (solution: Solution) =
            box (solution.Basis.GetType(), case.Scheme.IsFixed, plan.Interpolates)

        if not plan.Interpolates then
            prepare space case.Problem

        Timing.least plan.Repeats kind (run (reporting report)) (run repeating)

    let condition scheme (basis: ITemporalBasis) =
        let measure () =
            if basis.Size <= mostMeasuredFunctions then
                Some(Basis.condition plan.Lambda basis)
            else
                None

        match scheme with
        | Adaptive _ -> measure ()
        | Fixed recipe -> conditions.GetOrAdd((box recipe, basis.Gamma, basis.FinalTime), fun _ -> measure ())

    let readings (case: Case) (solution: Solution) =
        match reference with
        | Some choice ->
            let solveFiner scheme =
                solve (reporting ignore) choice.In.Space.Value case.Problem scheme

            let finer =
                references.Get([ case.Problem ], fun () -> Reference(choice, solveFiner))

            [ for norm in plan.Norms do
                  let reading = finer.Measure(norm, solution)

                  if Plan.sharesPolygon plan case then
                      { reading with
                          Doubt = Some "the meshes differ in their domains, and the reference has this one's" }
                  else
                      reading ]
        | None ->
            [ for norm in plan.Norms ->
                  { Error = Solution.error norm case.Exact.Value solution
                    Against = solution
                    Doubt = None } ]

    let quantity (solution: Solution) (name: string, read: Solution -> float) =
        try
            name, read solution
        with error when not (error :? OperationCanceledException) ->
            raise (InvalidOperationException($"The quantity '{name}' failed: {error.Message}", error))

    let sums (prefix: string) (parts: struct (string * float * float) seq) =
        [ for name, sum, scale in parts -> prefix + name, sum, scale ]

    let sumsOfData prefix (space: SpaceChoice) (problem: Problem) exact =
        let space = space.Space.Value
        assembled.Remove space |> ignore
        let parts = Fingerprint.Of(problem, space, Option.toObj exact)
        assembled[space] <- problem
        sums prefix parts

    let basisOf scheme (problem: Problem) =
        match scheme with
        | Fixed recipe -> Some(Basis.on problem.Gamma problem.FinalTime recipe.Value)
        | Adaptive _ -> None

    let sumsOfBasis prefix scheme problem =
        [ for basis in Option.toList (basisOf scheme problem) do
              yield! sums prefix (Fingerprint.Of basis)
              yield! sums prefix (Fingerprint.OfMatrices basis) ]

    member _.Plan = plan
    member _.Reference = reference

    /// What the errors are measured against, before any sharpening.
    member _.Against(nameOf: SpaceChoice -> string) =
        match reference with
        | Some choice -> $"{Plan.schemeName choice.With} with {nameOf choice.In}"
        | None when plan.Norms.IsEmpty -> "nothing"
        | None -> "the exact solution"

    member _.Condition(case: Case) =
        basisOf case.Scheme case.Problem |> Option.bind (condition case.Scheme)

    member _.Measure(case: Case, report: float -> unit) : Measurement =
        let solution, seconds = approximate report case
        let readings = readings case solution

        { Errors = readings |> List.map _.Error
          Unresolved =
            [ for index, reading in List.indexed readings do
                  if reading.Doubt.IsSome then
                      index ]
          Quantities = List.map (quantity solution) plan.Quantities
          Unknowns =
            if plan.Interpolates then
                int64 solution.Space.Size * int64 solution.Basis.Size
            else
                solution.Unknowns
          Condition = condition case.Scheme solution.Basis
          Seconds = seconds
          Warnings =
            [ yield! solution.Warnings
              for warning in readings |> Seq.collect _.Against.Warnings |> Seq.except solution.Warnings do
                  Warning(warning.Kind, $"In the reference solution: {warning.Message}")
              for norm, reading in List.zip plan.Norms readings do
                  for doubt in Option.toList reading.Doubt do
                      Warning(
                          WarningKind.Reference,
                          $"The error in parentheses ({norm}) is not resolved, and has no order: {doubt}. "
                          + "Give an exact solution or a finer reference."
                      ) ] }

    member bench.Identify(case: Case) : Identity =
        let problem = case.Problem

        let ofData () =
            sumsOfData "" case.Space problem case.Exact
            @ sums
                "quantity "
                [ for name, read in plan.Quantities -> Fingerprint.Of(name, read, problem, case.Space.Space.Value) ]

        let ofReference (choice: ReferenceChoice) () =
            sumsOfData "reference's " choice.In problem None
            @ sumsOfBasis "reference's " choice.With problem

        { Description =
            [ case.ProblemKey
              case.Space.Key
              (if plan.Interpolates then "Q_M of " else "") + Plan.schemeName case.Scheme
              "against " + bench.Against _.Key
              "λ = " + Cell.format "R" plan.Lambda
              yield! plan.Norms |> List.map _.Name
              for name, _ in plan.Quantities do
                  "quantity " + name
              for name, value in case.Setting.Parameters do
                  $"""{name} = {Cell.format "R" value}""" ]
          Fingerprint =
            [ yield! dataSums.Get([ problem; case.Exact; case.Space ], ofData)
              yield! sumsOfBasis "" case.Scheme problem
              for choice in Option.toList reference do
                  yield! referenceSums.Get([ problem ], ofReference choice) ] }
