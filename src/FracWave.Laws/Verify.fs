/// Checks a basis, a space or a rule in one call. Print the report, or pass it to `Report.require` in a test.
[<RequireQualifiedAccess>]
module FracWave.Laws.Verify

open System.Collections.Concurrent
open FracWave.FSharp
open FracWave.Meshes
open FracWave.Quadrature
open FracWave.Spatial
open FracWave.Temporal

let private some (laws: Law<'Subject> list) =
    if laws.IsEmpty then
        invalidArg (nameof laws) "The list of laws is empty, so nothing would be checked; give at least one."

    laws

let private report (title: string) settings (laws: Law<'Subject> list) (subject: 'Subject) =
    Runner.report title settings SharedWork (some laws) subject

/// Checks any laws, with any settings.
let laws (settings: LawSettings) (laws: Law<'Subject> list) (subject: 'Subject) : Report =
    report (Naming.describe subject) settings laws subject

/// Each law as a name and a check that throws unless it holds, for any test framework. With Expecto:
/// `testList "my basis" [ for name, check in Verify.checks settings laws subject -> testCase name check ]`.
let checks (settings: LawSettings) (laws: Law<'Subject> list) (subject: 'Subject) : (string * (unit -> unit)) list =
    let quiet = LawSettings.withLog (defaultArg settings.Choices.Log ignore) settings
    let work = SharedWork()

    [ for law in some laws ->
          law.Name,
          fun () ->
              Runner.report (Naming.describe subject) quiet (fun () -> work) [ law ] subject
              |> Report.require ]

/// The laws that `basis` checks: `BasisLaws.all` and `InterpolationLaws.all`.
let basisLaws: Law<BasisRecipe> list = BasisLaws.all @ InterpolationLaws.all

/// `basis`, with settings.
let basisWith (settings: LawSettings) (recipe: BasisRecipe) : Report = laws settings basisLaws recipe

/// Checks a recipe against `basisLaws`, over γ and T.
let basis (recipe: BasisRecipe) : Report = basisWith LawSettings.defaults recipe

/// `basisFamily`, with settings.
let basisFamilyWith (settings: LawSettings) (lowest: int) (highest: int) (family: int -> BasisRecipe) : Report =
    let overDegrees =
        Law.over (Generators.degree lowest highest) (fun degree -> $"M = {degree}")

    // One recipe for each degree lets the laws share their work on it.
    let recipes = ConcurrentDictionary<int, BasisRecipe>()
    let recipe (degree: int) = recipes.GetOrAdd(degree, family)

    report $"{recipe lowest} to {recipe highest}" settings (List.map overDegrees basisLaws) recipe

/// The same as `basis` for a family such as `Basis.jacobi`, over the degrees from `lowest` to `highest` too.
let basisFamily (lowest: int) (highest: int) (family: int -> BasisRecipe) : Report =
    basisFamilyWith LawSettings.defaults lowest highest family

/// Checks a space against `SpaceLaws.all`.
let space (space: ISpatialSpace) : Report =
    laws LawSettings.defaults SpaceLaws.all space

/// `spaceFamily`, with settings.
let spaceFamilyWith (settings: LawSettings) (dimension: int) (family: Mesh -> ISpatialSpace) : Report =
    let overMeshes =
        Law.over (Generators.mesh dimension (if dimension = 3 then 2 else 4)) string

    report $"the spaces on meshes of dimension {dimension}" settings (List.map overMeshes SpaceLaws.all) family

/// The same as `space` for a family such as `Space.lagrange 3`, on distorted and renumbered meshes of a dimension.
let spaceFamily (dimension: int) (family: Mesh -> ISpatialSpace) : Report =
    spaceFamilyWith LawSettings.defaults dimension family

/// Checks a rule against `RuleLaws.all`.
let rule (rule: IQuadrature) : Report =
    laws LawSettings.defaults RuleLaws.all rule
