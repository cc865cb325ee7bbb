namespace FracWave.FSharp

open FracWave

/// The directions in which the cases of a study differ.
[<RequireQualifiedAccess>]
type internal Sweep =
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
    { Errors: float list
      Unknowns: int64
      Condition: float option
      Seconds: float
      Warnings: Warning list }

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

    /// The observed order in each norm, between the row before it in its series and this one.
    member _.Orders: float option list = orders

    /// The number of free spatial functions times the number of temporal ones.
    member _.Unknowns: int64 option = measured |> Option.map _.Unknowns

    /// The condition number of A + λB: infinity if too large to measure, and None above 500 temporal functions.
    member _.Condition: float option = measured |> Option.bind _.Condition

    /// The time of the solve, without the work that cases share or that of measuring errors.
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

        let errors = row.Errors |> List.map (Cell.format "0.00e+00") |> String.concat ", "
        String.concat ", " place + ": " + defaultArg row.Failure errors

/// A quantity of a study's rows: the variable of its orders, or the horizontal axis of a figure.
[<Sealed; StructuredFormatDisplay("{Name}")>]
type Axis internal (name: string, sweep: Sweep option, read: StudyRow -> float option) =
    /// What a figure calls it.
    member _.Name: string = name

    /// Its value in a row, if the row has one.
    member _.Of(row: StudyRow) : float option = read row

    member internal _.Sweep = sweep
    override _.ToString() = name

/// The quantities against which errors are compared.
[<RequireQualifiedAccess>]
module Axis =
    /// The temporal degree M.
    let degree: Axis =
        Axis("temporal degree M", Some Sweep.Level, _.Degree >> Option.map float)

    /// The tolerance of `Solver.solveTo`.
    let tolerance: Axis = Axis("tolerance", Some Sweep.Level, _.Tolerance)

    /// The mesh size h.
    let meshSize: Axis = Axis("mesh size h", Some Sweep.Mesh, _.MeshSize)

    /// The element degree m.
    let elementDegree: Axis =
        Axis("element degree m", Some Sweep.ElementDegree, _.ElementDegree >> Option.map float)

    /// The order γ of the equation.
    let gamma: Axis = Axis("order γ", Some Sweep.Problem, fun row -> Some row.Gamma)

    /// The number of space-time unknowns.
    let unknowns: Axis = Axis("unknowns", None, _.Unknowns >> Option.map float)

    /// The time of the solve.
    let seconds: Axis = Axis("time (s)", None, _.Seconds)
