/// Checks a basis, a space or a rule in one call. Print the report, or pass it to `Report.require` in a test.
[<RequireQualifiedAccess>]
module FracWave.Laws.Verify

open System.Collections.Concurrent
open FracWave.Meshes
open FracWave.Quadrature
open FracWave.Spatial
open FracWave.Temporal
open Microsoft.FSharp.Reflection

let private report (title: string) settings (laws: Law<'Subject> list) (subject: 'Subject) =
    if laws.IsEmpty then
        invalidArg (nameof laws) "The list of laws is empty, so nothing would be checked; give at least one."

    Report(title, laws |> List.map (Law.run settings subject))

/// Checks any laws, with any settings.
let laws (settings: LawSettings) (laws: Law<'Subject> list) (subject: 'Subject) : Report =
    let title =
        if FSharpType.IsFunction typeof<'Subject> then
            "the family"
        else
            string (box subject)

    report title settings laws subject

/// `basis`, with settings.
let basisWith (settings: LawSettings) (recipe: BasisRecipe) : Report =
    laws settings (BasisLaws.all @ InterpolationLaws.all) recipe

/// Checks a recipe against `BasisLaws.all` and `InterpolationLaws.all`, over γ and T.
let basis (recipe: BasisRecipe) : Report = basisWith LawSettings.defaults recipe

/// `basisFamily`, with settings.
let basisFamilyWith (settings: LawSettings) (lowest: int) (highest: int) (family: int -> BasisRecipe) : Report =
    let overDegrees =
        Law.over (Generators.degree lowest highest) (fun degree -> $"M = {degree}")

    // One recipe for each degree lets the laws share their work on it.
    let recipes = ConcurrentDictionary<int, BasisRecipe>()
    let recipe (degree: int) = recipes.GetOrAdd(degree, family)

    report
        $"{recipe lowest} to {recipe highest}"
        settings
        (List.map overDegrees (BasisLaws.all @ InterpolationLaws.all))
        recipe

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
