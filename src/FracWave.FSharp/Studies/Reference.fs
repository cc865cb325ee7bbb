namespace FracWave.FSharp

open System
open System.Collections.Concurrent
open FracWave
open FracWave.Analysis

/// Better solutions than `solveTo` gives, for errors that its tolerance does not cover or does not reach.
module internal Sharpening =
    /// These norms see ∂u/∂t, which converges only like the root of the tolerance where u is singular.
    let seesVelocity (norm: Norm) =
        norm = Norm.fractional || norm = Norm.fractionalSeminorm

    /// ‖U(t)‖ in L².
    let size (t: float) (solution: Solution) =
        let field = (Solution.coefficients t solution).ToColumnMatrix()
        sqrt (solution.Space.Integrals(Spatial.Integrand(fun _ u results -> results[0] <- u[0] * u[0]), 1, field)[0])

    /// Each interval is this part of the next. A degree more then divides the error near a singularity by 3.
    let private ratio = 0.25

    let private mostIntervals = 60

    /// Intervals cannot be shorter than 1e-13 of their start.
    let private shortestShare = 1e-11

    /// The knots of a solution, graded towards t = 0 and the other starts of a singularity, with a higher degree.
    /// At level 1 or 2, an interval of length h at 0 leaves h^{γ/2} = 1e-12 or 1e-14 in the strongest norm.
    let recipe (level: int) (solution: Solution) =
        let knots, finalTime = Basis.knots solution.Basis, solution.Problem.FinalTime
        let digits = float (10 + 2 * level)

        let depth =
            min (mostIntervals + 10 * level) (int (ceil (2.0 * digits / solution.Problem.Gamma / -log10 ratio)))

        // `solveTo` has graded its own knots after a jump in the data.
        let starts =
            0.0
            :: [ for window in List.windowed 4 knots do
                     let before, short, next =
                         window[1] - window[0], window[2] - window[1], window[3] - window[2]

                     if short < 0.01 * before && short < next then
                         window[1] ]

        let graded =
            [ for start in starts do
                  for k in 1..depth -> start + (finalTime - start) * ratio ** float k ]

        // A knot is added only where the solution's own leave the intervals growing too fast.
        let isNeeded (knot: float) =
            let start = starts |> List.findBack (fun start -> start <= knot)
            let lower = knots |> List.findBack (fun other -> other <= knot)
            let upper = knots |> List.find (fun other -> other > knot)

            min (knot - lower) (upper - knot) > shortestShare * knot
            && lower - start < 0.99 * ratio * (upper - start)

        let own = solution.Basis.Slabs |> Seq.map _.Size |> Seq.max
        let all = knots @ List.filter isNeeded graded |> List.sort

        let apart =
            [ for before, knot in List.pairwise all do
                  if knot - before > 0.1 * shortestShare * knot || List.contains knot knots then
                      knot ]

        Basis.piecewise (0.0 :: List.distinct apart) (max (own + 2 * level) (14 + 6 * level))

/// An error, and the solution that it was measured against.
type internal Reading =
    {
        Error: float
        Against: Solution
        /// Why the reference cannot resolve it, if it cannot.
        Doubt: string option
    }

/// What the errors of one problem are measured against. It is a ladder of ever better solutions in time: `solveTo`, and
/// two sharpenings of it. Each error climbs only as far as it needs, so it does not depend on the other cases.
type internal Reference(choice: ReferenceChoice, solve: Scheme -> Solution) =
    /// An error is resolved if it is this many times that of the reference.
    static let margin = 10.0

    /// The tolerance is on L² norms, and a gradient or a maximum may be this much worse.
    static let spatialAllowance = 10.0

    /// Two solutions may agree by chance to their last digit, but neither is known better than this, relative.
    static let rounding = 1e-15

    let chosen =
        lazy
            (try
                solve choice.With
             with error when not (error :? OperationCanceledException) ->
                 raise (InvalidOperationException($"The reference solution failed: {error.Message}", error)))

    let attempt (scheme: unit -> Scheme) =
        try
            Some(solve (scheme ()))
        with error when not (error :? OperationCanceledException) ->
            None

    let tolerance, lowest =
        match choice.With with
        | Adaptive tolerance -> tolerance, lazy (Some chosen.Value)
        | Fixed _ -> Plan.referenceTolerance, lazy (attempt (fun () -> Adaptive Plan.referenceTolerance))

    let sharpened level =
        lazy
            (lowest.Value
             |> Option.bind (fun solution -> attempt (fun () -> Fixed(lazy (Sharpening.recipe level solution)))))

    let rungs = [| lowest; sharpened 1; sharpened 2 |]

    /// The largest L² norm of the solution.
    let size =
        lazy
            (let solution = lowest.Value.Value
             List.max [ for t in Basis.knots solution.Basis -> Sharpening.size t solution ])

    let promised (solution: Solution) =
        spatialAllowance
        * size.Value
        * max tolerance (defaultArg (Solution.errorEstimate solution) 0.0)

    let distances = ConcurrentDictionary<Norm * Solution * Solution, float>()

    let distance norm first second =
        distances.GetOrAdd((norm, first, second), fun _ -> Solution.distance norm first second)

    /// The rungs that can be solved, from the lowest, each with a bound on its error: its distance from the one below.
    let ladder (norm: Norm) =
        let solutions =
            rungs |> Seq.map _.Value |> Seq.takeWhile Option.isSome |> Seq.map Option.get

        seq {
            for first in Seq.truncate 1 solutions do
                first,
                (if Sharpening.seesVelocity norm then
                     infinity
                 else
                     promised first)

            for below, rung in Seq.pairwise solutions do
                rung, max (rounding * size.Value) (distance norm below rung)
        }

    /// The first step that settles the matter, or else the last that could be taken: a norm may refuse a higher rung.
    let climb (settles: 'Step -> bool) (steps: 'Step seq) =
        let taken = ResizeArray()

        try
            steps
            |> Seq.exists (fun step ->
                taken.Add step
                settles step)
            |> ignore
        with
        | :? ArgumentException
        | :? ConvergenceException
        | :? InvalidOperationException when taken.Count > 0 -> ()

        Seq.tryLast taken

    let reading against error doubt =
        { Error = error
          Against = against
          Doubt =
            if error >= margin * doubt then
                None
            elif Double.IsFinite doubt then
                Some $"""that of the reference may be {Cell.format "0e+00" doubt}"""
            else
                Some "that of the reference could not be measured" }

    member _.Measure(norm: Norm, solution: Solution) : Reading =
        let reference = chosen.Value

        let plain = lazy (reading reference (Solution.distance norm reference solution) 0.0)

        match choice.Scrutiny with
        | Trusted -> None
        | Sharpened ->
            ladder norm
            |> Seq.map (fun (rung, bound) -> reading rung (Solution.distance norm rung solution) bound)
            |> climb _.Doubt.IsNone
        | Checked ->
            let error = plain.Value.Error

            // A rung tells the reference's error once its own is small beside that, or beside the case's.
            ladder norm
            |> Seq.map (fun (rung, bound) ->
                (if rung = reference then
                     0.0
                 else
                     distance norm reference rung),
                bound)
            |> climb (fun (apart, bound) -> margin * (apart + bound) <= error || margin * bound <= apart)
            |> Option.map (fun (apart, bound) -> reading reference error (apart + bound))
        |> Option.defaultWith plain.Force
