/// The time of a solve, when the code is compiled and the caches are warm.
module internal FracWave.FSharp.Timing

open System
open System.Collections.Concurrent
open System.Diagnostics

/// Beyond this many seconds, what is cold or noisy is a small part of a solve, and it is not repeated.
let private longSolve = 2.0

/// A short solve is repeated this often, or until so many seconds are spent.
let private mostSolves, mostSeconds = 10, 0.1

/// The runtime optimises code only after it has run for a while, so the first solve of each kind is repeated this long.
let private warmingSeconds = 0.4

let private warmKinds = ConcurrentDictionary<obj, unit>()

let private timed (work: unit -> 'Value) =
    let start = Stopwatch.GetTimestamp()
    let value = work ()
    value, Stopwatch.GetElapsedTime(start).TotalSeconds

/// The result of `first`, and the least time of that and its repeats. Whatever disturbs a solve only makes it slower.
let least (solves: int option) (kindOf: 'Value -> obj) (first: unit -> 'Value) (again: unit -> 'Value) =
    let value, seconds = timed first
    let isCold = solves <> Some 1 && warmKinds.TryAdd(kindOf value, ())
    let mutable count, spent, best = 1, seconds, seconds

    let needsMore count spent =
        match solves with
        | _ when isCold && spent - seconds < warmingSeconds && seconds < 5.0 * longSolve -> true
        | Some wanted -> count < wanted
        | None when count = 1 -> seconds < longSolve
        | None -> count < mostSolves && spent < mostSeconds

    while needsMore count spent do
        let _, next = timed again
        count <- count + 1
        spent <- spent + next
        best <- Math.Min(best, next)

    value, best
