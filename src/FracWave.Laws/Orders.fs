namespace FracWave.Laws

open System
open System.Collections.Concurrent

/// The orders γ at which bases are checked.
type internal Orders =
    /// 0 < γ ≤ 2. A basis must work for 1 < γ < 2; elsewhere it may be unusable, but must not be wrong.
    | Whole
    | Between of low: float * high: float
    | Exactly of float

/// Random draws leave gaps, and never hit a round value. So the orders come in a sequence, every start of which is
/// spread evenly.
module internal Orders =
    /// How near the draws come to an end, as a share of the range.
    let private nearest, near = 1e-6, 1e-2

    /// Below this order, t^γ has most of its rise at times too small for a quadrature to reach.
    let private least = 0.05

    /// The first values, then the others with the loneliest first, and then ever more in the widest gap.
    let private cover (seed: int) (low: float, high: float) (first: float list) (others: float list) =
        seq {
            let random = Random seed
            let taken, waiting = ResizeArray first, ResizeArray(List.except first others)
            yield! first

            while true do
                let next =
                    if waiting.Count > 0 then
                        waiting
                        |> Seq.maxBy (fun x -> taken |> Seq.map (fun y -> abs (x - y)) |> Seq.min)
                    else
                        let start, stop =
                            Seq.append [ low; high ] taken
                            |> Seq.sort
                            |> Seq.pairwise
                            |> Seq.maxBy (fun (start, stop) -> stop - start)

                        let digits = min 15 (2 - int (floor (log10 (stop - start))))
                        Math.Round(start + (stop - start) * (0.4 + 0.2 * random.NextDouble()), digits)

                waiting.Remove next |> ignore
                taken.Add next
                yield next
        }

    let private roundIn (low: float) (high: float) =
        Generators.roundOrders |> List.filter (fun gamma -> gamma > low && gamma < high)

    /// The roundest value of a range, or else its middle.
    let private centre (low: float) (high: float) =
        roundIn low high
        |> List.tryHead
        |> Option.defaultValue (Generators.tidy ((low + high) / 2.0))

    let private between seed (low: float) (high: float) =
        let ends share =
            [ high - share * (high - low)
              max (min least (high / 2.0)) (low + share * (high - low)) ]
            |> List.map Generators.tidy
            |> List.filter (fun gamma -> gamma < high)

        cover seed (low, high) (centre low high :: ends nearest) (roundIn low high @ ends near)

    /// Of every five draws from the whole range, three lie in (1, 2).
    let private sequence (seed: int) orders =
        match orders with
        | Exactly gamma -> Seq.initInfinite (fun _ -> gamma)
        | Between(low, high) -> between seed low high
        | Whole ->
            let rest =
                cover seed (0.0, 1.0) [ 0.5; 2.0; 1.0 ] (roundIn 0.0 1.0 @ [ least; 1.0 - nearest ])

            Seq.zip (Seq.chunkBySize 3 (between seed 1.0 2.0)) (Seq.chunkBySize 2 rest)
            |> Seq.collect (fun (waves, others) -> [ waves[0]; others[0]; waves[1]; waves[2]; others[1] ])

    let private sequences = ConcurrentDictionary<int * Orders, float seq>()

    let item (index: int) (seed: int) orders =
        sequences.GetOrAdd((seed, orders), fun _ -> Seq.cache (sequence seed orders))
        |> Seq.item index

    let simpler orders (gamma: float) =
        match orders with
        | Exactly _ -> Seq.empty
        | Between(low, high) -> Generators.towards (centre low high) gamma
        | Whole -> Generators.towards 1.5 gamma

    /// Whether a finding only shows that the basis was not made for this order. Outside (1, 2), that is whatever keeps
    /// a law from measuring. Beside 1 and 2 it is ill conditioning, as when t^γ all but repeats a polynomial.
    let excuses orders (gamma: float) (finding: Finding) =
        let isUnmeasured =
            finding.Outcome = LawOutcome.Failed && not (Double.IsFinite finding.Miss)

        let isBeside = abs (gamma - 1.5) > 0.5 - near / 2.0

        orders = Whole
        && (finding.Outcome = LawOutcome.Untestable && isBeside
            || isUnmeasured && (gamma <= 1.0 || gamma = 2.0))
