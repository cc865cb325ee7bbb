namespace FracWave.FSharp

open System
open System.Collections.Generic
open System.Diagnostics
open FracWave
open FracWave.Analysis
open FracWave.Temporal

/// Keeps the value, or the exception, of the latest key. Cases that share work are adjacent.
type internal Latest<'Value>() =
    let mutable latest: (obj list * Lazy<'Value>) option = None

    member _.Get(key: obj list, compute: unit -> 'Value) =
        if
            not (
                latest
                |> Option.exists (fst >> List.forall2 LanguagePrimitives.PhysicalEquality key)
            )
        then
            latest <- Some(key, lazy (compute ()))

        (snd latest.Value).Value

/// Solves, measures and identifies the cases of one run, and does the work that they share once.
type internal Bench(plan: Plan, reference: (SpaceChoice * Scheme) option) =
    /// The cost of a condition number is cubic in this, and would soon exceed that of the solve.
    static let mostMeasuredFunctions = 500

    /// Compiles the solver and its large kernels, so that the times of the first cases are comparable with the others.
    static let warmUp =
        lazy
            (let problem =
                Problem.create 1.5 1.0 |> Problem.withInitialValue (fun p -> p.X * (1.0 - p.X))

             for recipe in [ Basis.jacobi 4; Basis.enriched 32 ] do
                 Solver.solve (Space.lagrange 2 (Mesh.unitInterval 4)) recipe problem |> ignore)

    let references = Latest<Solution>()
    let dataPrints, referencePrints = Latest(), Latest()
    let conditions = Dictionary<obj * float * float, float option>()

    /// The solution, and its time without the stages whose results the space keeps for other cases.
    let solve (report: float -> unit) (space: SpaceChoice) scheme (problem: Problem) =
        let space = space.Space.Value
        let watch = Stopwatch.StartNew()

        let follow (progress: SolveProgress) =
            if progress.Stage = "assembling" || progress.Stage = "ordering" then
                watch.Stop()
            else
                watch.Start()

            report progress.Fraction
            plan.Options.Progress |> Option.ofObj |> Option.iter _.Invoke(progress)

        let options =
            plan.Options
            |> SolverOptions.reusingMatrices
            |> SolverOptions.withProgress follow

        let solution =
            match scheme with
            | Fixed recipe -> Solver.solveWith options space recipe.Value problem
            | Adaptive tolerance -> Solver.solveToWith options tolerance space problem

        solution, watch.Elapsed.TotalSeconds

    let approximate report (case: Case) =
        match case.Exact, case.Scheme with
        | Some exact, Fixed recipe when plan.Interpolates ->
            let space = case.Space.Space.Value
            let watch = Stopwatch.StartNew()
            let interpolant = Exact.interpolate space recipe.Value exact
            interpolant, watch.Elapsed.TotalSeconds, int64 space.Size * int64 interpolant.Basis.Size
        | _ ->
            warmUp.Force()
            let solution, seconds = solve report case.Space case.Scheme case.Problem
            solution, seconds, solution.Unknowns

    let condition scheme (basis: ITemporalBasis) =
        let measure () =
            if basis.Size <= mostMeasuredFunctions then
                Some(Basis.condition plan.Lambda basis)
            else
                None

        match scheme with
        | Adaptive _ -> measure ()
        | Fixed recipe ->
            let key = box recipe, basis.Gamma, basis.FinalTime

            if not (conditions.ContainsKey key) then
                conditions[key] <- measure ()

            conditions[key]

    let finer (problem: Problem) (space, scheme) =
        references.Get(
            [ problem ],
            fun () ->
                try
                    fst (solve ignore space scheme problem)
                with error when not (error :? OperationCanceledException) ->
                    raise (InvalidOperationException($"The reference solution failed: {error.Message}", error))
        )

    let sums (prefix: string) (parts: struct (string * float * float) seq) =
        [ for name, sum, scale in parts -> prefix + name, sum, scale ]

    let basisPrint prefix scheme (problem: Problem) =
        match scheme with
        | Fixed recipe -> sums prefix (Fingerprint.Of(Basis.on problem.Gamma problem.FinalTime recipe.Value))
        | Adaptive _ -> []

    /// What the errors are measured against.
    member _.Against =
        match reference with
        | Some(space, scheme) -> $"{Plan.schemeName scheme} with {space.Name}"
        | None -> "the exact solution"

    member _.Measure(case: Case, report: float -> unit) : Measurement =
        let solution, seconds, unknowns = approximate report case
        let finer = reference |> Option.map (finer case.Problem)

        let error norm =
            match finer with
            | Some other -> Solution.distance norm other solution
            | None -> Solution.error norm case.Exact.Value solution

        { Errors = List.map error plan.Norms
          Unknowns = unknowns
          Condition = condition case.Scheme solution.Basis
          Seconds = seconds
          Warnings =
            [ yield! solution.Warnings
              for other in Option.toList finer do
                  for warning in other.Warnings |> Seq.except solution.Warnings do
                      Warning(warning.Kind, $"In the reference solution: {warning.Message}") ] }

    member bench.Identify(case: Case) : Identity =
        let problem = case.Problem

        let ofData () =
            sums "" (Fingerprint.Of(problem, case.Space.Space.Value, Option.toObj case.Exact))

        let ofReference (space: SpaceChoice, scheme) () =
            sums "reference's " (Fingerprint.Of(problem, space.Space.Value, null))
            @ basisPrint "reference's " scheme problem

        { Description =
            [ snd case.Setting.Place[Sweep.Problem]
              case.Space.Name
              (if plan.Interpolates then "Q_M of " else "") + Plan.schemeName case.Scheme
              "against " + bench.Against
              "λ = " + Cell.format "R" plan.Lambda
              yield! plan.Norms |> List.map _.Name ]
          Fingerprint =
            [ yield! dataPrints.Get([ problem; case.Exact; case.Space ], ofData)
              yield! basisPrint "" case.Scheme problem
              for finer in Option.toList reference do
                  yield! referencePrints.Get([ problem ], ofReference finer) ] }
