namespace FracWave.FSharp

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

    /// A parameter of `Study.sweep`.
    let parameter (name: string) : Axis =
        Axis(name, Some(Sweep.Parameter name), fun row -> Some(row.Parameter name))
