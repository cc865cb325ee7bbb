namespace FracWave.Laws

open MathNet.Numerics

/// A function v(t) = Σ c·t^μ, whose fractional derivatives are known in closed form.
[<Sealed; StructuredFormatDisplay("{Text}")>]
type PowerSum internal (terms: (float * float) list) =
    /// The pairs (c, μ).
    member _.Terms: (float * float) list = terms

    /// v(t).
    member _.Value(t: float) : float =
        terms |> List.sumBy (fun (c, mu) -> c * t ** mu)

    /// v′(t).
    member _.Derivative(t: float) : float =
        terms
        |> List.sumBy (fun (c, mu) -> if mu = 0.0 then 0.0 else c * mu * t ** (mu - 1.0))

    /// The Caputo derivative of an order in (0, 2]. Above order 1 it is D^order (v − v(0) − t·v′(0)).
    member _.Caputo(order: float, t: float) : float =
        if not (order > 0.0 && order <= 2.0) then
            invalidArg (nameof order) $"The order is {string order}, but must be above 0 and at most 2."

        terms
        |> List.filter (fun (_, mu) -> mu > 0.0 && (mu > 1.0 || order <= 1.0))
        |> List.sumBy (fun (c, mu) ->
            c * SpecialFunctions.Gamma(mu + 1.0) / SpecialFunctions.Gamma(mu + 1.0 - order)
            * t ** (mu - order))

    /// t ↦ v(t / factor), which does on (0, factor) what v does on (0, 1).
    member _.Stretch(factor: float) : PowerSum =
        PowerSum [ for c, mu in terms -> c / factor ** mu, mu ]

    member private this.Text = this.ToString()

    /// The formula.
    override _.ToString() =
        let term (c: float, mu: float) =
            if mu = 0.0 then $"{string c}"
            elif mu = 1.0 then $"{string c}·t"
            else $"{string c}·t^{string mu}"

        (terms |> List.map term |> String.concat " + ").Replace("+ -", "− ")
