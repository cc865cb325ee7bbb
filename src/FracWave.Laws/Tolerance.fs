/// Every tolerance of the laws. Each is relative to the size of the quantities compared.
[<RequireQualifiedAccess>]
module FracWave.Laws.Tolerance

/// What is left of double precision after a long sum, or an adaptive quadrature.
let internal rounding = 1e-13

/// What two sound ways to compute a well-conditioned quantity may differ by.
let private least = 1000.0 * rounding

/// A wider tolerance could hide a real fault.
let private widest = 1e-5

/// The relative step of a second-order difference. Its rounding error is about 1e-16 over the step.
let internal differenceStep = 1e-7

/// The condition number of such a difference, as `derive` counts it.
let internal differenceCondition = 1.0 / differenceStep

/// What an order observed between two finite degrees may fall short of its limit by.
let internal orderSlack = 0.25

/// What a space may lose by reading a linear coefficient at few points of each cell.
let internal coarseCoefficient = 0.02

/// The relative tolerance 1e-10 + 1e-13·condition + 100·quadratureError, for a quantity that amplifies rounding by
/// `condition`, and whose expected value comes from a quadrature with the given estimate of its error.
let derive (condition: float) (quadratureError: float) : float =
    least + rounding * condition + 100.0 * quadratureError

/// Measures with the derived tolerance. If that is above 1e-5, nothing is measured, and the finding is untestable.
let judge (condition: float) (quadratureError: float) (measure: float -> Finding) : Finding =
    let isTooWide (tolerance: float) =
        System.Double.IsNaN tolerance || tolerance > widest

    if isTooWide (derive 0.0 quadratureError) then
        Finding.untestable
            $"too singular or too rough to test: the law's quadrature reaches only %s{Text.figure quadratureError}"
    elif isTooWide (derive condition 0.0) then
        let figure =
            if condition < 1e15 then
                Text.figure condition
            else
                "above 1e15"

        Finding.untestable $"too ill-conditioned to test: the condition number is %s{figure}, even when scaled"
    else
        measure (derive condition quadratureError)
