namespace FracWave.FSharp

open System
open FracWave
open FracWave.Analysis
open FracWave.Meshes
open FracWave.Spatial
open FracWave.Temporal

/// A space that is built when a case first needs it.
type internal SpaceChoice =
    {
        /// By this its stored cases are found.
        Key: string
        Name: string
        Space: Lazy<ISpatialSpace>
    }

type internal Spaces =
    | Given of ISpatialSpace list
    | Lagrange of degrees: int list * meshes: Mesh list

/// How time is discretised. A recipe is lazy so that a refused degree fails its own case only.
type internal Scheme =
    | Fixed of Lazy<BasisRecipe>
    | Adaptive of tolerance: float

/// Bases that share a name. Their recipes are made anew for each run.
type internal Family =
    | Only of BasisRecipe
    | Degrees of label: string option * recipeOf: (int -> BasisRecipe) * degrees: int list

/// Everything that a study was told, for one value of each of the user's parameters.
type internal Plan =
    {
        /// The name of each parameter, the index of its value, and the value.
        Parameters: (string * int * float) list
        Problems: (Problem * ExactSolution option) list
        Spaces: Spaces
        Families: Family list
        Tolerances: float list
        Norms: Norm list
        Quantities: (string * (Solution -> float)) list
        Reference: (SpaceChoice * Scheme) option
        Interpolates: bool
        Lambda: float
        OrdersIn: Axis option
        Repeats: int option
        Folder: string option
        Splits: bool
        Options: SolverOptions
        Log: (string -> unit) option
    }

type internal Case =
    {
        Setting: Setting
        /// By this its stored results are found.
        ProblemKey: string
        Problem: Problem
        Exact: ExactSolution option
        Space: SpaceChoice
        Scheme: Scheme
    }

/// What is done about the temporal error of a reference.
type internal Scrutiny =
    /// The study measures the error in space, so nothing.
    | Trusted
    /// The user chose the reference, so it stays, and the errors that it cannot resolve are marked.
    | Checked
    /// It is replaced by a better one wherever it cannot resolve an error.
    | Sharpened

type internal ReferenceChoice =
    { In: SpaceChoice
      With: Scheme
      Scrutiny: Scrutiny }

/// From a plan to its cases.
module internal Plan =
    let number = Cell.format "G6"

    /// Where a reference starts, unless the study's own tolerances ask for less.
    let referenceTolerance = 1e-10

    let given (space: ISpatialSpace) =
        { Key = string space
          Name = Naming.describe space
          Space = lazy space }

    let private lagrange (degree: int) (cells: int64) (mesh: Lazy<Mesh>) =
        let name = $"P{degree} on {cells} cells"

        { Key = name
          Name = name
          Space = lazy (Space.lagrange degree mesh.Value) }

    let schemeName scheme =
        match scheme with
        | Fixed recipe -> recipe.Value.Name
        | Adaptive tolerance -> "solveTo " + Cell.format "R" tolerance

    /// What the names of the recipes share: "enrichedWith 4 8" and "enrichedWith 4 12" give "enrichedWith 4".
    let private familyLabel (members: (int * Lazy<BasisRecipe>) list) =
        let words (degree: int, recipe: Lazy<BasisRecipe>) =
            try
                Some(string degree, List.ofArray (recipe.Value.Name.Split ' '))
            with _ ->
                None

        match List.choose words members with
        | [] -> "basis"
        | [ degree, name ] when name.Length > 1 && List.last name = degree -> String.concat " " name[.. name.Length - 2]
        | (_, first) :: others as all when others |> List.forall (fun (_, name) -> name.Length = first.Length) ->
            let shared index word =
                if others |> List.forall (fun (_, name) -> name[index] = word) then
                    word
                elif all |> List.forall (fun (degree, name) -> name[index] = degree) then
                    "M"
                else
                    "…"

            let label = first |> List.mapi shared |> String.concat " "

            if label.EndsWith(" M", StringComparison.Ordinal) then
                label[.. label.Length - 3]
            else
                label
        | (_, first) :: _ -> first.Head

    /// The label of a family, and its recipes, each with its M if it has one.
    let private members family =
        match family with
        | Only recipe -> recipe.Name, [ None, lazy recipe ]
        | Degrees(label, recipeOf, degrees) ->
            let recipes = [ for degree in degrees -> degree, lazy (recipeOf degree) ]

            label |> Option.defaultWith (fun () -> familyLabel recipes),
            [ for degree, recipe in recipes -> Some degree, recipe ]

    /// Numbers the labels that occur more than once.
    let private distinguish (labels: string list) =
        labels
        |> List.mapi (fun index label ->
            if (List.filter ((=) label) labels).Length > 1 then
                $"{label} ({index + 1})"
            else
                label)

    /// Each space with its place, m and h.
    let private spaces (plan: Plan) =
        match plan.Spaces with
        | Given spaces ->
            let keys, names =
                distinguish (List.map string spaces), distinguish (List.map Naming.describe spaces)

            [ for index, (space, key, name) in List.indexed (List.zip3 spaces keys names) ->
                  { given space with
                      Key = key
                      Name = name },
                  [ Sweep.Space, (index, name) ],
                  None,
                  None ]
        | Lagrange(degrees, meshes) ->
            [ for m in degrees do
                  for index, mesh in List.indexed meshes do
                      let place =
                          [ Sweep.ElementDegree, (m, $"m = {m}")
                            Sweep.Mesh, (index, "h = " + Cell.format "G3" mesh.MeshSize) ]

                      lagrange m (int64 mesh.CellCount) (lazy mesh), place, Some m, Some mesh.MeshSize ]

    /// Each scheme with its family, its level in that, and its M or tolerance.
    let private schemes (plan: Plan) =
        let labels, families = plan.Families |> List.map members |> List.unzip
        let labels = distinguish labels

        [ for index, family in List.indexed families do
              for level, (degree, recipe) in List.indexed family do
                  let name =
                      degree |> Option.map (fun degree -> $"M = {degree}") |> Option.defaultValue ""

                  Fixed recipe, (index, labels[index]), (level, name), degree, None
          for level, tolerance in List.indexed plan.Tolerances do
              let name = "tolerance " + number tolerance
              Adaptive tolerance, (labels.Length, "solveTo"), (level, name), None, Some tolerance ]

    /// A space keeps the matrices of its latest operator only, so the cases of one problem and space are adjacent.
    let cases (plan: Plan) =
        let spaces, schemes = spaces plan, schemes plan

        let named format =
            [ for problem, _ in plan.Problems -> "γ = " + Cell.format format problem.Gamma ]

        let keys = distinguish (named "R")

        // Six digits may not tell γ = 1.9999999 from 2.
        let names =
            if List.distinct (named "G6") = named "G6" then
                named "G6"
            else
                keys

        [ for index, (problem, exact) in List.indexed plan.Problems do
              for space, place, m, h in spaces do
                  for scheme, family, level, degree, tolerance in schemes do
                      let own =
                          [ for name, position, value in plan.Parameters do
                                Sweep.Parameter name, (position, $"{name} = {number value}")
                            Sweep.Problem, (index, names[index])
                            Sweep.Family, family
                            Sweep.Level, level ]

                      { Setting =
                          { Place = Map(own @ place)
                            Parameters = [ for name, _, value in plan.Parameters -> name, value ]
                            Gamma = problem.Gamma
                            Space = space.Name
                            ElementDegree = m
                            MeshSize = h
                            Basis = snd family
                            Degree = degree
                            Tolerance = tolerance }
                        ProblemKey = keys[index]
                        Problem = problem
                        Exact = exact
                        Space = space
                        Scheme = scheme } ]

    /// Straight meshes of one curved domain are different polygons. The default reference is the finest, refined, so it
    /// cannot show the error of that one's domain.
    let sharesPolygon (plan: Plan) (case: Case) =
        match plan.Spaces with
        | Lagrange(_, meshes) when plan.Reference.IsNone ->
            let finest = meshes |> List.minBy _.MeshSize

            finest.Order = 1
            && case.Setting.MeshSize = Some finest.MeshSize
            && meshes
               |> List.exists (fun mesh -> abs (mesh.Measure / finest.Measure - 1.0) > 1e-9)
        | _ -> false

    /// The reference that was asked for, or else one that is finer in whatever the study sweeps.
    let reference (plan: Plan) (cases: Case list) =
        let sweepsTime =
            cases
            |> List.exists (fun case -> not (LanguagePrimitives.PhysicalEquality case.Scheme cases.Head.Scheme))

        let finer () =
            let space, sweepsSpace =
                match plan.Spaces with
                | Given [ _ ]
                | Lagrange([ _ ], [ _ ]) -> cases.Head.Space, false
                | Lagrange(degrees, meshes) ->
                    let finest = meshes |> List.minBy _.MeshSize
                    let cells = int64 finest.CellCount <<< finest.Dimension

                    // At the same degree, the reference's own error would bias the last order by 0.2.
                    let degree = min (List.max degrees + 1) (if finest.Dimension = 3 then 6 else 8)
                    lagrange degree cells (lazy (Mesh.refine finest)), true
                | Given _ ->
                    invalidOp "Several spaces and no exact solution: name a finer space with Study.withReference."

            if sweepsSpace && not sweepsTime then
                { In = space
                  With = cases.Head.Scheme
                  Scrutiny = Trusted }
            else
                { In = space
                  With =
                    Adaptive(List.min (referenceTolerance :: [ for t in plan.Tolerances -> max 1e-13 (t / 100.0) ]))
                  Scrutiny = Sharpened }

        match plan.Reference with
        | _ when plan.Norms.IsEmpty -> None
        | Some(space, scheme) ->
            let measuresTime =
                sweepsTime || cases |> List.forall (fun case -> case.Space.Key = space.Key)

            Some
                { In = space
                  With = scheme
                  Scrutiny = if measuresTime then Checked else Trusted }
        | None when cases.Head.Exact.IsSome -> None
        | None -> Some(finer ())
