namespace FracWave.FSharp

open System
open FracWave
open FracWave.Analysis
open FracWave.Meshes
open FracWave.Spatial
open FracWave.Temporal

/// Problems, spaces and temporal bases, of which `Study.run` solves and measures every combination.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type Study internal (plan: Plan) =
    member internal _.Plan = plan
    member internal study.Display = study.ToString()

    override _.ToString() =
        let norms = plan.Norms |> List.map _.Name |> String.concat ", "
        $"Study of {(Plan.cases plan).Length} cases, measuring {norms}"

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
            { Problems = some "problems" problems
              Spaces = Given []
              Families = []
              Tolerances = []
              Norms = [ Norm.maxInTime ]
              Reference = None
              Interpolates = false
              Lambda = 1.0
              OrdersIn = None
              Folder = None
              Options = SolverOptions.defaults
              Log = None }

    let private withFamilies (families: (string option * (int -> BasisRecipe)) list) degrees (study: Study) =
        let degrees = some "degrees" degrees |> List.distinct

        let families =
            [ for label, family in some "families" families -> Plan.family label family degrees ]

        Study { study.Plan with Families = families }

    /// A study of several problems with known solutions, such as one for each γ.
    let ofExacts (exacts: ExactSolution list) : Study =
        start [ for exact in exacts -> exact.Problem, Some exact ]

    /// A study of a problem with a known solution.
    let ofExact (exact: ExactSolution) : Study = ofExacts [ exact ]

    /// A study of several problems, such as one for each γ, each measured against a finer solution.
    let ofProblems (problems: Problem list) : Study =
        start [ for problem in problems -> problem, None ]

    /// A study of a problem, measured against a solution that is finer in whatever is swept:
    /// `solveTo 1e-10` in time, and the highest m on the finest mesh, refined once, in space.
    let ofProblem (problem: Problem) : Study = ofProblems [ problem ]

    /// Sweeps over any spaces. Orders between them are in the number of unknowns.
    let withSpaces (spaces: ISpatialSpace list) (study: Study) : Study =
        Study
            { study.Plan with
                Spaces = Given(some "spaces" spaces) }

    /// Solves every case in one space.
    let withSpace (space: ISpatialSpace) (study: Study) : Study = withSpaces [ space ] study

    /// Sweeps m and h: P_m for each degree on each mesh.
    let withLagrange (degrees: int list) (meshes: Mesh list) (study: Study) : Study =
        Study
            { study.Plan with
                Spaces = Lagrange(some "degrees" degrees |> List.distinct, some "meshes" meshes) }

    /// Sweeps the basis and M: each family, such as `Basis.jacobi` or `Basis.enrichedWith 4`, at each degree.
    let withBases (families: (int -> BasisRecipe) list) (degrees: int list) (study: Study) : Study =
        withFamilies [ for family in families -> None, family ] degrees study

    /// The same, with your own name for each family.
    let withNamedBases (families: (string * (int -> BasisRecipe)) list) (degrees: int list) (study: Study) : Study =
        withFamilies [ for name, family in families -> Some name, family ] degrees study

    /// Solves every case with one basis.
    let withBasis (recipe: BasisRecipe) (study: Study) : Study =
        Study
            { study.Plan with
                Families =
                    [ { Label = recipe.Name
                        Members = [ None, lazy recipe ] } ] }

    /// Sweeps the tolerance of `Solver.solveTo`, beside any bases that the study has.
    let withTolerances (tolerances: float list) (study: Study) : Study =
        Study
            { study.Plan with
                Tolerances = some "tolerances" tolerances |> List.distinct }

    /// Sets the norms of the errors. The default is `Norm.maxInTime`.
    let withNorms (norms: Norm list) (study: Study) : Study =
        Study
            { study.Plan with
                Norms = some "norms" norms }

    /// Measures against the solution in this space and basis.
    let withReference (space: ISpatialSpace) (recipe: BasisRecipe) (study: Study) : Study =
        Study
            { study.Plan with
                Reference = Some(Plan.given space, Fixed(lazy recipe)) }

    /// Measures against the solution to this tolerance in this space.
    let withReferenceTo (tolerance: float) (space: ISpatialSpace) (study: Study) : Study =
        Study
            { study.Plan with
                Reference = Some(Plan.given space, Adaptive tolerance) }

    /// Measures the interpolant Q_M R_h u of the exact solution, and solves nothing.
    let interpolating (study: Study) : Study =
        Study { study.Plan with Interpolates = true }

    /// Sets the λ of each row's condition number, that of A + λB. The default is 1.
    let withConditionAt (lambda: float) (study: Study) : Study =
        if not (Double.IsFinite lambda) then
            invalidArg (nameof lambda) $"lambda is {Plan.number lambda}, but must be finite."

        Study { study.Plan with Lambda = lambda }

    /// Sets the variable of the orders and verdicts. The default is the first that is swept of M, h and m.
    let withOrdersIn (axis: Axis) (study: Study) : Study =
        if axis = Axis.gamma || axis = Axis.seconds then
            invalidArg (nameof axis) $"The axis is '{axis}', but orders are in M, the tolerance, h, m or the unknowns."

        Study { study.Plan with OrdersIn = Some axis }

    /// Stores each finished case in a folder, so that another run computes only what is missing,
    /// and so that the tasks of a Slurm job array split the cases among them.
    let withFolder (folder: string) (study: Study) : Study =
        if String.IsNullOrWhiteSpace folder then
            invalidArg (nameof folder) "The folder's name is empty. Give a path such as \"out/results\"."

        Study { study.Plan with Folder = Some folder }

    /// Sets the options of each solve. Cancellation stops the whole study.
    let withOptions (options: SolverOptions) (study: Study) : Study =
        Study { study.Plan with Options = options }

    /// Sends the lines of progress to a function, and not to standard error. `ignore` silences them.
    let withLog (log: string -> unit) (study: Study) : Study =
        Study { study.Plan with Log = Some log }

    /// Solves and measures every case. A case that fails becomes a row with its reason, and the rest go on.
    let run (study: Study) : StudyResult =
        let plan = study.Plan

        match plan.Spaces with
        | Given [] -> invalidOp "The study has no space. Give it one with Study.withSpace or Study.withLagrange."
        | _ when plan.Families.IsEmpty && plan.Tolerances.IsEmpty ->
            invalidOp "The study has no temporal basis. Use Study.withBases, Study.withBasis or Study.withTolerances."
        | _ when
            plan.Interpolates
            && ((snd plan.Problems.Head).IsNone || not plan.Tolerances.IsEmpty)
            ->
            invalidOp "Q_M needs an exact solution and given bases. Start from Study.ofExact, and give no tolerances."
        | _ -> Runner.run (JobArray.task Environment.GetEnvironmentVariable) plan
