namespace FracWave.FSharp

open System
open FracWave
open FracWave.Analysis
open FracWave.Meshes
open FracWave.Spatial
open FracWave.Temporal

/// Problems, spaces and temporal bases, of which `Study.run` solves and measures every combination.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type Study internal (plans: Plan list) =
    /// One for each setting of the user's parameters.
    member internal _.Plans = plans

    member internal study.Display = study.ToString()

    override _.ToString() =
        let measures = List.map string plans.Head.Norms @ List.map fst plans.Head.Quantities
        $"""Study of {(List.collect Plan.cases plans).Length} cases, measuring {String.concat ", " measures}"""

/// Convergence studies and comparisons. Start from problems, give spaces and bases, and run.
/// Each `with` function replaces one part. The functions of a problem must not change while a study runs.
[<RequireQualifiedAccess>]
module Study =
    let private some (name: string) (values: 'Value list) =
        if values.IsEmpty then
            invalidArg name $"The list of {name} is empty, but a study needs at least one."

        values

    let private start problems =
        Study
            [ { Parameters = []
                Problems = some "problems" problems
                Spaces = Given []
                Families = []
                Tolerances = []
                Norms = [ Norm.maxInTime ]
                Quantities = []
                Reference = None
                Interpolates = false
                Lambda = 1.0
                OrdersIn = None
                Repeats = None
                Folder = None
                Splits = true
                Options = SolverOptions.defaults
                Log = None } ]

    let private change (study: Study) (edit: Plan -> Plan) = Study(List.map edit study.Plans)

    let private withFamilies (families: (string option * (int -> BasisRecipe)) list) degrees (study: Study) =
        let degrees = some "degrees" degrees |> List.distinct

        let families =
            [ for label, family in some "families" families -> Degrees(label, family, degrees) ]

        change study (fun plan -> { plan with Families = families })

    /// A study of several problems with known solutions, such as one for each γ.
    let ofExacts (exacts: ExactSolution list) : Study =
        start [ for exact in exacts -> exact.Problem, Some exact ]

    /// A study of a problem with a known solution.
    let ofExact (exact: ExactSolution) : Study = ofExacts [ exact ]

    /// A study of several problems, such as one for each γ, each measured against a finer solution.
    let ofProblems (problems: Problem list) : Study =
        start [ for problem in problems -> problem, None ]

    /// A study of a problem, measured against a solution that is finer in whatever is swept:
    /// in time, `solveTo 1e-10`, sharpened where an error needs it; in space, m + 1 on the finest mesh, refined once.
    let ofProblem (problem: Problem) : Study = ofProblems [ problem ]

    /// Sweeps a parameter of your own, such as a contrast or a frequency: the function makes the study for each value.
    /// Sweeps may be nested, and later `with` functions apply to every value.
    let sweep (name: string) (values: float list) (studyOf: float -> Study) : Study =
        if String.IsNullOrWhiteSpace name then
            invalidArg (nameof name) "The parameter's name is empty, but its column and its axis need one."

        if not (List.forall Double.IsFinite values) then
            invalidArg (nameof values) $"A value of '{name}' is not finite, but all must be."

        Study
            [ for index, value in some "values" values |> List.distinct |> List.indexed do
                  for plan in (studyOf value).Plans do
                      if plan.Parameters |> List.exists (fun (other, _, _) -> other = name) then
                          invalidArg (nameof name) $"The parameter '{name}' is swept twice. Give each its own name."

                      { plan with
                          Parameters = (name, index, value) :: plan.Parameters } ]

    /// Sweeps over any spaces. Orders between them are in the number of unknowns.
    let withSpaces (spaces: ISpatialSpace list) (study: Study) : Study =
        change study (fun plan ->
            { plan with
                Spaces = Given(some "spaces" spaces) })

    /// Solves every case in one space.
    let withSpace (space: ISpatialSpace) (study: Study) : Study = withSpaces [ space ] study

    /// Sweeps m and h: P_m for each degree on each mesh.
    let withLagrange (degrees: int list) (meshes: Mesh list) (study: Study) : Study =
        change study (fun plan ->
            { plan with
                Spaces = Lagrange(some "degrees" degrees |> List.distinct, some "meshes" meshes) })

    /// Sweeps the basis and M: each family, such as `Basis.jacobi` or `Basis.enrichedWith 4`, at each degree.
    let withBases (families: (int -> BasisRecipe) list) (degrees: int list) (study: Study) : Study =
        withFamilies [ for family in families -> None, family ] degrees study

    /// The same, with your own name for each family.
    let withNamedBases (families: (string * (int -> BasisRecipe)) list) (degrees: int list) (study: Study) : Study =
        withFamilies [ for name, family in families -> Some name, family ] degrees study

    /// Solves every case with one basis.
    let withBasis (recipe: BasisRecipe) (study: Study) : Study =
        change study (fun plan -> { plan with Families = [ Only recipe ] })

    /// Sweeps the tolerance of `Solver.solveTo`, beside any bases that the study has.
    let withTolerances (tolerances: float list) (study: Study) : Study =
        change study (fun plan ->
            { plan with
                Tolerances = some "tolerances" tolerances |> List.distinct })

    /// Sets the norms of the errors. The default is `Norm.maxInTime`.
    let withNorms (norms: Norm list) (study: Study) : Study =
        change study (fun plan -> { plan with Norms = some "norms" norms })

    /// Measures named quantities of each solution beside its errors, such as `"energy", Solution.energy 1.0`.
    /// They must only read it: with a folder, each is also tried on a made-up solution, to notice that it has changed.
    let withQuantities (quantities: (string * (Solution -> float)) list) (study: Study) : Study =
        for name, count in some "quantities" quantities |> List.countBy fst do
            if count > 1 then
                invalidArg (nameof quantities) $"The quantity '{name}' is given twice. Give each its own name."

        change study (fun plan -> { plan with Quantities = quantities })

    /// Measures no errors, and so solves for no reference: only the quantities and the times.
    let withoutErrors (study: Study) : Study =
        change study (fun plan -> { plan with Norms = [] })

    /// Measures against the solution in this space and basis.
    let withReference (space: ISpatialSpace) (recipe: BasisRecipe) (study: Study) : Study =
        change study (fun plan ->
            { plan with
                Reference = Some(Plan.given space, Fixed(lazy recipe)) })

    /// Measures against the solution to this tolerance in this space.
    let withReferenceTo (tolerance: float) (space: ISpatialSpace) (study: Study) : Study =
        change study (fun plan ->
            { plan with
                Reference = Some(Plan.given space, Adaptive tolerance) })

    /// Measures the interpolant Q_M R_h u of the exact solution, and solves nothing.
    let interpolating (study: Study) : Study =
        change study (fun plan -> { plan with Interpolates = true })

    /// Sets the λ of each row's condition number, that of A + λB. The default is 1.
    let withConditionAt (lambda: float) (study: Study) : Study =
        if not (Double.IsFinite lambda) then
            invalidArg (nameof lambda) $"lambda is {Plan.number lambda}, but must be finite."

        change study (fun plan -> { plan with Lambda = lambda })

    /// Sets the variable of the orders and verdicts. The default is the first that is swept of M, h and m.
    let withOrdersIn (axis: Axis) (study: Study) : Study =
        if axis = Axis.gamma || axis = Axis.seconds then
            invalidArg (nameof axis) $"The axis is '{axis}', but orders are in a measure of resolution, such as M or h."

        change study (fun plan -> { plan with OrdersIn = Some axis })

    /// Sets how often each case is solved for its time, of which the least counts. The default is two to ten times,
    /// and once for a solve of more than two seconds.
    let withRepeats (solves: int) (study: Study) : Study =
        if solves < 1 then
            invalidArg (nameof solves) $"The number of solves is {solves}, but must be at least 1."

        change study (fun plan -> { plan with Repeats = Some solves })

    /// Stores each finished case in a folder, so that another run computes only what is missing,
    /// and so that the tasks of a Slurm job array split the cases among them.
    let withFolder (folder: string) (study: Study) : Study =
        if String.IsNullOrWhiteSpace folder then
            invalidArg (nameof folder) "The folder's name is empty. Give a path such as \"out/results\"."

        change study (fun plan -> { plan with Folder = Some folder })

    /// Computes every case in each task of a Slurm job array, for an array whose tasks each run their own study.
    let withoutSplitting (study: Study) : Study =
        change study (fun plan -> { plan with Splits = false })

    /// Sets the options of each solve. Cancellation stops the whole study.
    let withOptions (options: SolverOptions) (study: Study) : Study =
        change study (fun plan -> { plan with Options = options })

    /// Sends the lines of progress to a function, and not to standard error. `ignore` silences them.
    let withLog (log: string -> unit) (study: Study) : Study =
        change study (fun plan -> { plan with Log = Some log })

    let private requireComplete (first: Plan) (plan: Plan) =
        let columns (plan: Plan) =
            [ for name, _, _ in plan.Parameters -> name ]
            @ List.map string plan.Norms
            @ List.map fst plan.Quantities
            |> String.concat ", "

        match plan.Spaces with
        | Given [] -> invalidOp "The study has no space. Give it one with Study.withSpace or Study.withLagrange."
        | _ when plan.Families.IsEmpty && plan.Tolerances.IsEmpty ->
            invalidOp "The study has no temporal basis. Use Study.withBases, Study.withBasis or Study.withTolerances."
        | _ when
            plan.Interpolates
            && ((snd plan.Problems.Head).IsNone || not plan.Tolerances.IsEmpty)
            ->
            invalidOp "Q_M needs an exact solution and given bases. Start from Study.ofExact, and give no tolerances."
        | _ when columns plan <> columns first ->
            invalidOp (
                $"One study of the sweep has the columns {columns first}, and another {columns plan}. "
                + "All must have the same parameters, norms and quantities."
            )
        | _ -> ()

    /// Solves and measures every case. A case that fails becomes a row with its reason, and the rest go on.
    let run (study: Study) : StudyResult =
        study.Plans |> List.iter (requireComplete study.Plans.Head)
        Runner.run (JobArray.task Environment.GetEnvironmentVariable) study.Plans
