namespace FracWave.FSharp

open FracWave

/// The directions in which the cases of a study differ.
[<RequireQualifiedAccess>]
type internal Sweep =
    /// One of the user's own.
    | Parameter of name: string
    | Problem
    | Space
    | ElementDegree
    | Mesh
    | Family
    /// M, or the tolerance.
    | Level

/// Where a case lies in its study.
type internal Setting =
    {
        /// In each direction, its index and what a legend calls that.
        Place: Map<Sweep, int * string>
        Parameters: (string * float) list
        Gamma: float
        Space: string
        ElementDegree: int option
        MeshSize: float option
        Basis: string
        Degree: int option
        Tolerance: float option
    }

/// What a finished case leaves.
type internal Measurement =
    {
        Errors: float list
        /// The indices of the errors that may be the reference's own.
        Unresolved: int list
        Quantities: (string * float) list
        Unknowns: int64
        Condition: float option
        Seconds: float
        Warnings: Warning list
    }

type internal Outcome =
    | Measured of Measurement
    | Failed of reason: string
    /// It belongs to another task of a job array.
    | Elsewhere

/// One case of a study, with what was measured.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type StudyRow internal (setting: Setting, outcome: Outcome, norms: int, orders: float option list) =
    let measured =
        match outcome with
        | Measured measurement -> Some measurement
        | _ -> None

    let named (what: string) (name: string) (values: (string * float) list) =
        match List.tryFind (fst >> (=) name) values with
        | Some(_, value) -> value
        | None ->
            let known = [ for other, _ in values -> $"'{other}'" ] |> String.concat ", "

            invalidArg
                (nameof name)
                $"""The study has no {what} '{name}'. It has {if known = "" then "none" else known}."""

    /// The value of a parameter of `Study.sweep`.
    member _.Parameter(name: string) : float =
        named "parameter" name setting.Parameters

    /// The value of a quantity of `Study.withQuantities`. It is NaN if the case has no result.
    member _.Quantity(name: string) : float =
        measured |> Option.fold (fun _ -> _.Quantities >> named "quantity" name) nan

    /// The order γ of its problem.
    member _.Gamma: float = setting.Gamma

    /// The name of its space.
    member _.Space: string = setting.Space

    /// m, after `Study.withLagrange`.
    member _.ElementDegree: int option = setting.ElementDegree

    /// h, the largest diameter of a cell, after `Study.withLagrange`.
    member _.MeshSize: float option = setting.MeshSize

    /// The name of its family of bases, or "solveTo".
    member _.Basis: string = setting.Basis

    /// M, after `Study.withBases`.
    member _.Degree: int option = setting.Degree

    /// The tolerance, after `Study.withTolerances`.
    member _.Tolerance: float option = setting.Tolerance

    /// The error in each of the study's norms. They are NaN if the case has no result.
    member _.Errors: float list =
        measured
        |> Option.map _.Errors
        |> Option.defaultValue (List.replicate norms nan)

    /// For each norm, whether the error is known: not if it may be that of the reference, or the case has no result.
    member _.Resolved: bool list =
        List.init norms (fun norm -> measured |> Option.exists (_.Unresolved >> List.contains norm >> not))

    /// The observed order in each norm, between the row before it in its series and this one.
    member _.Orders: float option list = orders

    /// The number of free spatial functions times the number of temporal ones.
    member _.Unknowns: int64 option = measured |> Option.map _.Unknowns

    /// The condition number of A + λB: infinity if too large to measure, and None above 500 temporal functions.
    member _.Condition: float option = measured |> Option.bind _.Condition

    /// The least time of repeated solves, without the assembly that cases share or the measuring of errors.
    member _.Seconds: float option = measured |> Option.map _.Seconds

    /// Reasons not to trust the solution, or the reference that it was measured against.
    member _.Warnings: Warning list =
        measured |> Option.map _.Warnings |> Option.defaultValue []

    /// Why the case has no result, if it has none.
    member _.Failure: string option =
        match outcome with
        | Measured _ -> None
        | Failed reason -> Some reason
        | Elsewhere -> Some "It belongs to another task of the job array. A plain run gathers the whole table."

    member internal _.Setting = setting
    member internal _.Outcome = outcome
    member internal row.Display = row.ToString()

    override row.ToString() =
        let place =
            [ for _, label in setting.Place.Values do
                  if label <> "" then
                      label ]

        let values =
            [ for error in row.Errors do
                  Cell.format "0.00e+00" error
              for name, value in measured |> Option.toList |> List.collect _.Quantities do
                  $"""{name} = {Cell.format "G6" value}""" ]

        String.concat ", " place
        + ": "
        + defaultArg row.Failure (String.concat ", " values)
