/// Names for what users bring, which may have none but the compiler's.
module internal FracWave.FSharp.Naming

open System.Text.RegularExpressions
open FracWave.Quadrature
open FracWave.Spatial
open FracWave.Temporal

/// The text without the names of object expressions and closures, such as FSI_0002+clo@92-14.
let readable (text: string) =
    let plain = Regex.Replace(text, @"[\w.]+\+[\w+']+@\d+(-\d+)?", "your own")
    Regex.Replace(plain, @"FSI_\d+[.+]", "")

/// What the value calls itself or, if it does not, what it is.
let describe (subject: obj) =
    let own = string subject

    if isNull subject then
        "nothing"
    elif own <> subject.GetType().ToString() then
        own
    else
        let name = subject.GetType().Name

        let named what =
            if name.Contains '@' then what else $"{name}, {what}"

        match subject with
        | :? ISpatialSpace as space -> named $"a space of {space.Size} functions in {space.Dimension}D"
        | :? IQuadrature as rule -> named $"a rule of degree {rule.Degree} in {rule.Dimension}D"
        | :? ITemporalBasis as basis -> named $"a basis of {basis.Size} functions"
        | _ when Reflection.FSharpType.IsFunction(subject.GetType()) -> "the family"
        | _ when name.Contains '@' -> "the subject"
        | _ -> name
